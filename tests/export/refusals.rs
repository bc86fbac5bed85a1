//! What timed automata cannot hold is refused, with its place.

use crate::single;
use crate::support::Finished;

/// The graph's lines start at the fifth.
fn export(lines: &str, options: &str) -> Finished {
    let sandbox = single(&format!("var: v w\nstate: s t\ninitial: s\n{lines}"));
    sandbox.write("old.xml", "kept");
    let finished = sandbox.cdpp(&format!("export -m m.ma --to uppaal -o old.xml {options}"));
    assert_eq!(sandbox.read("old.xml") == "kept", finished.status != Some(0));
    finished
}

#[test]
fn times_that_no_unit_fits() {
    let lines = |long: &str| format!("s: 1ms\nt: {long}\nint: s t\nint: t s");
    export(&lines("250000s"), "").exits(0);
    export(&lines("250001s"), "").exits(2).says("more than 250000000 units of 1ms").says("g.cdd:");
    export("s: 5ms\nt: 1000000s\nint: s t\nint: t s", "").exits(0);
}

#[test]
fn values_that_no_scale_fits() {
    let refused = |value: &str| export(&format!("s: 1s\nint: s t {{v = {value};}}"), "").exits(2);
    refused("1 / 3").says("`g.v` can be 0.333").says("g.cdd:2:6");
    refused("1000000000").says("cannot be scaled");
    refused("0.001; v = 5000000").says("`g.v` can be 5000000");
}

#[test]
fn a_counter_with_no_bound() {
    let counting = |next| export(&format!("s: 1s\nint: s s {{v = {next};}}"), "-q 'A[] v >= 0'");
    counting("v + 1").exits(2).says("`g.v` could overflow").says("g.cdd:2:6");
    counting("2 * v + 1").exits(2).says("`g.v`").says("g.cdd:2:6");
}

#[test]
fn a_counter_is_fine_if_a_guard_or_timing_bounds_it_or_nothing_reads_it() {
    let declarations = |lines: &str, options: &str| {
        let sandbox = single(&format!("var: v w\nstate: s t\ninitial: s\n{lines}"));
        let file = sandbox.cdpp(&format!("export -m m.ma --to tchecker {options}")).quiet_output();
        file.lines().filter(|line| line.ends_with(":g_v")).collect::<String>()
    };
    let guarded = "ext: s s Any(a) and v < 50 {v = v + a;}";
    assert_eq!(declarations(guarded, "--input a=1"), "int:1:0:50:0:g_v");
    let timed = "s: 1s\nint: s t {v = v + 1;}\nt: 1s\nint: t s {v = v - 1;}";
    assert_eq!(declarations(timed, "-q 'E<> v == 2'"), "int:1:-1:2:0:g_v");
    assert_eq!(declarations("s: 1s\nint: s s {v = v + 1;}", ""), "");
}

#[test]
fn a_value_that_no_run_has_is_no_reason() {
    let converting =
        |factor| format!("s: 1s\nt: 1s\nv: 8\nint: s t {{v = v * {factor};}}\nint: t s {{v = 8;}}");
    export(&converting("100000000"), "-q 'A[] v > 0'").exits(0);
    export(&converting("200000000"), "-q 'A[] v > 0'").exits(2).says("`g.v` can be 1600000000");
    export("s: 1s\nint: s t {v = 3; w = 6;}\nt: 1s\nint: t t {w = 6 / v;}", "-q 'A[] w < 7'")
        .exits(0);
    export("v: 7\ns: 1s\nint: s t {v = 3;}\nt: 1s\nint: t t {w = 6 / v;}", "-q 'A[] w < 7'")
        .exits(0);
}

#[test]
fn what_only_the_checker_answers() {
    for query in ["inf s --> t", "sup v", "deadlines"] {
        export("", &format!("-q '{query}'")).exits(2).says("is not exported").says("<query>:1:1");
    }
    let timely = "unmatched: ignore\next: s t Any(a) and elapsed < 1s";
    export(timely, "--input a=1 -q 'A[] not deadlock'").exits(0);
    export(timely, "--input a=1 -q 'A<> deadlock'").exits(2).says("state `s` (g.cdd:");
}

#[test]
fn a_result_that_depends_on_rounding() {
    let lines = "ext: s t Any(a) {v = a + 0.2; w = 0.3;}\next: t s v == w {v = 0.3;}";
    export(lines, "--input a=0.1 --kernel parallel")
        .exits(2)
        .says("how floats are rounded")
        .says("g.cdd:6");
}

#[test]
fn too_many_cases_or_combinations() {
    export("ext: s s Round(a / 3) == 300", "--input a=1..1000").exits(0);
    export("ext: s s Round(a / 3) > 150", "--input a=1..1000")
        .exits(2)
        .says("32-bit")
        .says("g.cdd:5");
    let lines = "ext: s t Any(a) {v = a;}\next: t s v / 2 == a";
    export(lines, "--input a=1..1001").exits(2).says("combinations").says("g.cdd:6");
}

#[test]
fn rand_and_what_the_checker_refuses() {
    export("s: 1s\nint: s t {v = Rand(0, 1);}", "").exits(2).says("`Rand`").says("g.cdd:6");
    export("", "-q 'E<> g.nowhere'").exits(2).says("nowhere");
}

#[test]
fn every_word_of_uppaal_is_escaped() {
    let sandbox = single("state: invariant enum\ninitial: enum\next: enum invariant Any(a)");
    let file = sandbox.cdpp("export -m m.ma --to uppaal --input a=1").quiet_output();
    assert!(file.contains(">invariant_</name>") && file.contains(">enum_</name>"));
}

#[test]
fn options_that_do_not_fit() {
    export("", "--lose each").exits(2).says("--lose all");
    let sandbox = single("state: s\ninitial: s");
    sandbox.cdpp("export -m m.ma --to dot --input a=1").exits(2).says("a diagram does not show");
    sandbox.write("m.q", "E<> s");
    sandbox.cdpp("export -m m.ma -q m.q --to tchecker -o m.q").exits(2);
    assert_eq!(sandbox.read("m.q"), "E<> s");
}
