//! Ties, inputs, liveness and limits, as `docs/verify.md` defines them.

use crate::{network, report, verdicts};

/// It fires after a second, unless it hears from another first.
const RACER: &str = "unmatched: ignore\nstate: running won lost\ninitial: running\nrunning: 1s\n\
    int: running won out!1\next: running lost Any(in)";
/// Each input starts its time again.
const WATCHDOG: &str = "unmatched: ignore\nstate: armed barked\ninitial: armed\narmed: 3s\n\
    int: armed barked out!1\next: armed armed Any(in)";

#[test]
fn ties_follow_the_kernel_unless_all_are_asked_for() {
    let sandbox = network(&[("a", RACER), ("b", RACER)]);
    let queries =
        "-m m.ma -q 'E<> a.won and b.lost' -q 'E<> a.lost and b.won' -q 'E<> a.won and b.won'";
    for (options, expected) in [("", "svv"), ("--ties all", "ssv"), ("--kernel parallel", "vvs")] {
        assert_eq!(verdicts(&report(&sandbox, &format!("{queries} {options}"), 1)), expected);
    }
}

#[test]
fn a_fixed_input_wins_a_tie_or_joins_the_step() {
    let sandbox = network(&[("a", RACER)]);
    sandbox.write("e.ev", "1s in 1");
    report(&sandbox, "-m m.ma -e e.ev --ties all -q 'A<> a.lost'", 0);
    report(&sandbox, "-m m.ma -e e.ev --kernel parallel -q 'A<> a.won'", 0);
}

#[test]
fn inputs_need_not_come_but_cannot_stop_time() {
    let kept = WATCHDOG.replace("Any(in)", "Any(in) keep");
    let sandbox = network(&[("a", &kept)]);
    report(
        &sandbox,
        "-m m.ma --input in=1 -q 'A<> a.barked' -q 'a.armed --> a.barked within 3s'",
        0,
    );

    let kicked = report(
        &network(&[("a", WATCHDOG)]),
        "-m m.ma --input in=1 -q 'sup a.armed --> a.barked'",
        1,
    );
    assert_eq!(kicked["queries"][0]["trace"]["ending"], "repeats");

    let waiting = network(&[(
        "a",
        "state: idle done\ninitial: idle\next: idle done Any(in)\next: done done Any(in)",
    )]);
    let idle = report(
        &waiting,
        "-m m.ma --input in=1 -q 'A<> a.done' -q 'E[] a.idle' -q 'A[] not deadlock'",
        1,
    );
    assert_eq!(
        (verdicts(&idle).as_str(), &idle["queries"][0]["trace"]["ending"]),
        ("vss", &"idles".into())
    );
}

#[test]
fn a_strict_guard_makes_a_worst_time_that_is_only_approached() {
    let graph = "unmatched: ignore\nstate: first second done\ninitial: first\nfirst: 2s\nsecond: 2s\n\
        int: first done\nint: second done\next: first second Any(in) and elapsed < 1s";
    let options = "verify -m m.ma --input in=1 -q 'sup a.first --> a.done'";
    network(&[("a", graph)])
        .cdpp(options)
        .exits(0)
        .prints("just under 3s")
        .prints("at 00:00:02:999");
    network(&[("a", &graph.replace('<', "<="))]).cdpp(options).exits(0).prints("time is 3s");
}

#[test]
fn a_proof_that_rests_on_nothing_says_so() {
    let sandbox = network(&[("a", RACER)]);
    let found = sandbox.cdpp("verify -m m.ma -q 'a.lost --> false'");
    found.exits(0).prints("the left side never holds").says("nothing arrives");
    let strict = sandbox.cdpp("verify -m m.ma --input in=1 --unmatched error -q 'A[] true'");
    strict.exits(0).says("some runs end because `a` fails");
}

#[test]
fn an_unbounded_variable_gives_no_verdict_unless_nothing_reads_it() {
    let sandbox = network(&[("a", "var: n\nstate: s\ninitial: s\ns: 1s\nint: s s {n = n + 1;}")]);
    for limit in ["--max-states 5000", "--max-memory 1"] {
        let queries =
            "-q 'A[] a.n >= 0' -q 'A<> a.n < 0' -q 'sup a.s --> a.n < 0' -q 'E<> a.n < 0'";
        let stopped = sandbox.cdpp(&format!("verify -m m.ma {queries} {limit}")).exits(4);
        assert_eq!(stopped.stdout.matches("unknown").count(), 4);
        assert!(!stopped.says("`a.n` has taken").says("a.cdd:3:6").stdout.contains("satisfied"));
    }
    assert_eq!(
        verdicts(&report(
            &sandbox,
            "-m m.ma -q 'A[] a.n < 9' -q 'A[] a.n >= 0' --max-states 99",
            1
        )),
        "vu"
    );
    assert_eq!(report(&sandbox, "-m m.ma -q 'A[] a.s'", 0)["queries"][0]["states"], 1);
}

#[test]
fn nanoseconds_and_years_mix() {
    let graph = "state: brief long done\ninitial: brief\nbrief: 1ns .. 3ns\nlong: 1s .. 8760h\n\
        int: brief long\nint: long done";
    let worst = report(&network(&[("a", graph)]), "-m m.ma -q 'sup a.brief --> a.done'", 0);
    assert_eq!(worst["queries"][0]["worst"]["nanoseconds"], 8760 * 3_600_000_000_000_u64 + 3);
}

#[test]
fn deadlock_is_a_query_and_one_option_takes_several() {
    let sandbox = network(&[("a", "state: s\ninitial: s")]);
    sandbox.write("m.q", "\t% a comment\nE<> \\\t\n\ta.s\n");
    let found = report(&sandbox, "-m m.ma -q deadlock 'not deadlock' m.q", 1);
    assert_eq!(verdicts(&found), "vvs");
    let texts = [0, 1, 2].map(|index| &found["queries"][index]["query"]);
    assert_eq!(texts, ["A[] not deadlock", "A[] not deadlock", "E<> a.s"]);
}

#[test]
fn a_deadlock_begins_when_no_input_can_be_taken_any_more() {
    for (window, seconds) in [("< 3s", 3_u64), ("<= 3s", 3), ("> 1s and elapsed < 2s", 2)] {
        let graph = format!(
            "unmatched: ignore\nstate: idle busy\ninitial: idle\nbusy: 1s\nint: busy busy
             ext: idle busy Any(in) and elapsed {window}"
        );
        let queries =
            "-q deadlock 'inf a.idle --> deadlock' 'A<> deadlock' 'A<> deadlock or a.busy'";
        let found =
            report(&network(&[("a", &graph)]), &format!("-m m.ma --input in=1 {queries}"), 1);
        assert_eq!(verdicts(&found), "vsvs");
        assert_eq!(found["queries"][0]["trace"]["nanoseconds"], seconds * 1_000_000_000);
        assert_eq!(found["queries"][1]["best"]["nanoseconds"], seconds * 1_000_000_000);
    }
}

#[test]
fn storing_inputs_is_a_deadlock_unless_it_can_lead_to_a_transition() {
    let graph = "unmatched: ignore\nvar: last before\non: in {before = last; last = in;}
        state: locked\ninitial: locked\next: locked locked before == 4 and last == 7";
    for (values, status) in [("4,7", 0), ("4,5", 1), ("7", 1)] {
        report(
            &network(&[("a", graph)]),
            &format!("-m m.ma --input in={values} -q deadlock"),
            status,
        );
    }
}

#[test]
fn an_open_lifetime_ends_at_any_time_or_never() {
    let graph = "state: idle done\ninitial: idle\nidle: 2s .. infinite\nint: idle done out!1";
    let sandbox = network(&[("a", graph)]);
    let queries =
        "'E<> a.idle and a.elapsed > 99h' 'E<> a.idle and deadlock' 'inf a.idle --> a.done'";
    let found = report(&sandbox, &format!("-m m.ma -q {queries} 'A<> a.done' --witness w.ev"), 1);
    assert_eq!(verdicts(&found), "svsv");
    assert_eq!(found["queries"][2]["best"]["time"], "00:00:02:000");
    assert_eq!(sandbox.cdpp("run -m m.ma --replay w.ev -t 99h").quiet_output(), "");
    assert!(sandbox.cdpp("run -m m.ma").quiet_output().as_str() >= "00:00:02:000 out 1");
}

#[test]
fn a_trace_beyond_the_memory_limit_is_left_out_of_the_verdict() {
    let sandbox = network(&[("a", "state: s t\ninitial: s\ns: 1ms\nint: s s")]);
    let options = "-m m.ma -q 'a.s --> a.t within 5s' --max-memory";
    let finished = sandbox.cdpp(&format!("verify {options} 8")).exits(1);
    finished.prints("violated").says("5000 steps are too many to show");
    let shown = report(&sandbox, &format!("{options} 32"), 1);
    assert_eq!(shown["queries"][0]["trace"]["steps"].as_array().unwrap().len(), 5000);
}
