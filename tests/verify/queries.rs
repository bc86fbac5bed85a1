//! Queries over outputs and over time in a state, and `sup` and `inf`.

use crate::{network, report, verdicts};

/// It counts to 3, and sends each count and its negative.
const COUNTER: &str =
    "outputs: written\nvar: n\nstate: rest work\ninitial: rest\nrest: 1s .. 2s\nwork: 5s
    int: rest work {n = Compare(n, 3, n + 1, 1, 1);}\nint: work rest out!n out!(0 - n)";

#[test]
fn an_output_is_its_latest_value_and_has_none_before() {
    let queries = "'A[] out != 7' 'A[] out != 3' 'A[] a.out != 0' 'E<> out == 0' \
        'A[] a.rest and out < 0 imply out == 0 - n' 'out == 3 --> out == 1 within 7s'";
    let found = report(&network(&[("a", COUNTER)]), &format!("-m m.ma -q {queries}"), 1);
    assert_eq!(verdicts(&found), "svsvss");
    assert_eq!(found["queries"][1]["trace"]["inside"]["variables"]["out"], 3.0);
}

#[test]
fn an_output_is_seen_though_it_is_lost() {
    let deaf = "unmatched: ignore\nstate: s\ninitial: s";
    report(&network(&[("a", COUNTER), ("b", deaf)]), "-m m.ma --lose all -q 'A<> a.out == 3'", 0);
}

#[test]
fn elapsed_is_seen_between_steps() {
    let queries = "'A[] a.work imply a.elapsed <= 5s' 'A[] a.work imply a.elapsed < 5s' \
        'E<> a.rest and 1500ms < a.elapsed' 'E<> a.rest and a.elapsed > 2s'";
    let found = report(&network(&[("a", COUNTER)]), &format!("-m m.ma -q {queries}"), 1);
    assert_eq!(verdicts(&found), "svsv");
    assert_eq!(found["queries"][1]["trace"]["time"], "00:00:06:000");
}

#[test]
fn sup_and_inf_give_the_ends_of_numbers_and_of_waits() {
    let queries = "'sup n' 'inf n' 'inf{a.work}: n' 'sup out' 'inf out' 'inf a.rest --> n == 3' 'inf a.rest --> n == 4'";
    let found = report(&network(&[("a", COUNTER)]), &format!("-m m.ma -q {queries}"), 1);
    assert_eq!(verdicts(&found), "ssssssv");
    assert_eq!(
        [0, 1, 2, 3, 4].map(|own| &found["queries"][own]["value"]),
        [3.0, 0.0, 1.0, 3.0, -3.0]
    );
    assert_eq!(found["queries"][5]["best"]["time"], "00:00:00:000");
}

#[test]
fn a_strict_guard_makes_a_best_time_that_is_only_approached() {
    let graph = "unmatched: ignore\nstate: s t\ninitial: s\next: s t Any(in) and elapsed > 2s";
    let found = network(&[("a", graph)]).cdpp("verify -m m.ma --input in=1 -q 'inf a.s --> a.t'");
    found.exits(0).prints("the best response time is just over 2s").prints("at 00:00:02:001");
}
