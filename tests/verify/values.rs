//! Real inputs, lists that leave a class out, and `Rand`.

use crate::support::Sandbox;
use crate::{network, notes, report, verdicts};

fn storing(guard: &str) -> Sandbox {
    let graph = format!(
        "unmatched: ignore\nvar: seen\nstate: s t u\ninitial: s\next: s t {guard} {{seen = in;}}
         t: 0s\nint: t u out!seen"
    );
    network(&[("a", &graph)])
}

#[test]
fn a_real_range_has_a_value_for_all_that_guards_and_queries_tell_apart() {
    for (guard, query, value) in [
        ("in > 0.03", "seen < 0.04", Some("0.035")),
        ("in >= 0.03", "seen <= 0.03", Some("0.03")),
        ("in > 0.03", "seen <= 0.03", None),
        ("in * 100 - 2 > 5", "1 - seen > 0.92", Some("0.075")),
        ("Round(in * 10) == 7", "seen > 0.74", Some("0.745")),
        ("Between(0.2, in, 0.4)", "seen < 0.2 or seen > 0.4", None),
        ("in > 0.9", "seen > 1", None),
    ] {
        for kernel in ["classic", "parallel"] {
            let (sandbox, model) = (storing(guard), format!("-m m.ma --kernel {kernel}"));
            let options =
                format!("{model} --input in=0..1:real -q 'E<> u and ({query})' --witness w.ev");
            report(&sandbox, &options, value.is_none().into());
            if let Some(value) = value {
                let output = sandbox.cdpp(&format!("run {model} -e w.ev")).quiet_output();
                assert_eq!(output, format!("00:00:00:000 out {value}\n"), "{guard}, {kernel}");
            }
        }
    }
}

#[test]
fn a_real_value_is_followed_from_one_atomic_to_the_next() {
    let model = "[top]\ncomponents : a@ggad b@ggad\nin : in\nlink : in in@a\nlink : out@a in@b
        [a]\nsource : a.cdd\n[b]\nsource : b.cdd";
    let sandbox = storing("Any(in)");
    sandbox.write("m.ma", model);
    sandbox.write("b.cdd", "in: in\nunmatched: ignore\nvar: key\nkey: 3\nstate: s t\ninitial: s\next: s t in / 4 == key");
    report(&sandbox, "-m m.ma --input in=0..20:real -q 'E<> b.t' --witness w.ev", 0);
    assert!(sandbox.read("w.ev").ends_with(" in 12\n"));
}

#[test]
fn arithmetic_beyond_classes_is_refused_with_its_place() {
    for (guard, why) in
        [("in > seen", "compared with a value that varies"), ("in * in < 2", "is computed from it")]
    {
        let refused = storing(guard).cdpp("verify -m m.ma --input in=0..2:real");
        refused.exits(2).says("`in` cannot be `:real`").says(why).says("a.cdd:7:1");
    }
    storing("Any(in)")
        .cdpp("verify -m m.ma --input in=0..2:real -q 'sup seen'")
        .exits(2)
        .says("<query>:1:1");
}

#[test]
fn a_list_names_the_classes_that_it_leaves_out() {
    let (sandbox, query) = (storing("in >= 0.03"), "-q 'A[] a.s or seen >= 0.04'");
    let verify =
        |values: &str| sandbox.cdpp(&format!("verify -m m.ma --input in={values} {query}"));
    verify("0.02,0.06").exits(0).prints("tells apart: between 0.03 and 0.04, such as 0.035\n");
    verify("0.06").exits(0).prints("below 0.03, such as 0; between 0.03 and 0.04");
    verify("0.02,0.035,0.06").exits(1);
    let whole = report(&sandbox, "-m m.ma --input in=0,1 -q 'A[] true'", 0);
    assert_eq!(notes(&whole, 0), [""; 0]);
}

#[test]
fn rand_is_a_free_choice_and_its_witness_replays() {
    let graph = "var: r\nstate: s t\ninitial: s\ns: 1s\nint: s t {r = Rand(0, 100);}
        t: 1s\nint: t s out!r {r = 0;}";
    let sandbox = network(&[("a", graph)]);
    let queries = "-q 'E<> out > 99.5 and out < 99.7' 'A[] a.r <= 100'";
    let found = report(&sandbox, &format!("-m m.ma {queries} --witness w.ev"), 0);
    assert_eq!([notes(&found, 0), notes(&found, 1)], [["chosen-draws"], ["undriven-input"]]);
    assert!(sandbox.read("w.ev").starts_with("%! cdpp-witness 2\n"));
    assert_eq!(sandbox.cdpp("run -m m.ma --replay w.ev").quiet_output(), "00:00:02:000 out 99.6\n");

    sandbox.write("w.ev", sandbox.read("w.ev").replace("a 99.6", "a 101"));
    sandbox.cdpp("run -m m.ma --replay w.ev").exits(0).says("never came to the directive");
}

#[test]
fn samples_of_rand_can_refute_but_not_prove() {
    for value in ["Rand(0, 1) + Rand(0, 1)", "Rand(0, sum + 2)"] {
        let graph = format!("var: sum\nstate: s t\ninitial: s\ns: 1s\nint: s t {{sum = {value};}}");
        let found = report(
            &network(&[("a", &graph)]),
            "-m m.ma -q 'A[] sum < 2' 'A[] sum <= 2' 'E<> sum > 2'",
            1,
        );
        assert_eq!((verdicts(&found).as_str(), notes(&found, 1)), ("vuu", vec!["sampled"]));
    }
}

#[test]
fn random_runs_reach_what_a_wide_search_does_not() {
    let graph = "var: n sum\nstate: s\ninitial: s\ns: 1s
        int: s s {sum = 2 * sum + Round(Rand(0, 1)); n = n + 1;}";
    let options = "-m m.ma -q 'A[] n < 40 or sum < 0' --max-states 51000";
    let found = report(&network(&[("a", graph)]), options, 1);
    assert_eq!(found["queries"][0]["trace"]["variables"]["a.n"], 40.0);
}

#[test]
fn a_real_range_reaches_large_whole_numbers_overflows_and_rescaled_values() {
    let verify = |lines: &str, options: &str, status| {
        let graph = format!("unmatched: ignore\nvar: v\nstate: s t\ninitial: s\n{lines}");
        report(
            &network(&[("a", &graph)]),
            &format!("-m m.ma --input in=0..1e9:real {options}"),
            status,
        );
    };
    verify("ext: s t in + 1 == 123456790", "-q 'E<> t'", 0);
    verify("ext: s t in > 1 {v = in;}\nt: 1s\nint: t s out!(v * 1e300)", "-q deadlock", 1);
    verify("ext: s t 1 {v = in; v = v * 100;}", "-q 'E<> v == 50'", 0);
}
