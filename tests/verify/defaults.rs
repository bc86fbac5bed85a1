//! With no query: deadlock, unmatched, ambiguous, gaps, failing `int:` and zero-time loops.

use crate::{network, report, verdicts};

#[track_caller]
fn examined(graph: &str, status: i32) -> String {
    verdicts(&report(&network(&[("a", graph)]), "-m m.ma --input in=1,2", status))
}

fn timed(early: &str, late: &str) -> String {
    format!(
        "state: s\ninitial: s\next: s s Any(in) and elapsed {early}\next: s s Any(in) and elapsed {late}"
    )
}

#[test]
fn each_fault_has_its_own_verdict() {
    let one_state = |rest: &str| format!("state: s\ninitial: s\n{rest}");
    assert_eq!(examined(&one_state("ext: s s Any(in)"), 0), "ssssss");
    assert_eq!(examined(&one_state("unmatched: ignore"), 1), "vsssss");
    assert_eq!(examined(&one_state("ext: s s in == 1"), 1), "vvssss");
    assert_eq!(examined(&one_state("ext: s s Any(in)\next: s s in == 2"), 1), "vsvsss");
    assert_eq!(examined(&one_state("ext: s s Any(in)\ns: 1s"), 1), "vsssvs");
    assert_eq!(examined(&one_state("ext: s s Any(in)\ns: 0s\nint: s s"), 1), "sssssv");
}

#[test]
fn a_lifetime_that_can_be_zero_is_no_zero_time_loop() {
    assert_eq!(
        examined("state: s\ninitial: s\next: s s Any(in)\ns: 0s .. 1s\nint: s s", 0),
        "ssssss"
    );
}

#[test]
fn gaps_and_overlaps_are_found_with_the_time_that_hits_them() {
    assert_eq!(examined(&timed("< 3s", ">= 3s"), 0), "ssssss");
    assert_eq!(examined(&timed("< 3s", "> 3s"), 1), "vvsvss");
    assert_eq!(examined(&timed("<= 3s", ">= 3s"), 1), "vsvvss");
    assert_eq!(examined(&(timed("< 3s", "> 3s") + "\nunmatched: ignore"), 1), "sssvss");
    assert_eq!(examined(&(timed("> 9s", "< 0s") + "\nunmatched: ignore"), 0), "ssssss");

    let sandbox = network(&[("a", &timed("<= 1414ms", ">= 1415ms"))]);
    sandbox.cdpp("verify -m m.ma --input in=1 --witness w.ev").exits(1).prints("00:00:01:414:0.1");
    sandbox.cdpp("run -m m.ma -e w.ev").exits(3).says("no `ext:`");
}

#[test]
fn a_gap_that_no_run_hits_is_a_warning() {
    let sender = "state: s\ninitial: s\ns: 2s\nint: s s out!1";
    let found = network(&[("a", &timed("< 3s", "> 3s")), ("b", sender)]).cdpp("verify -m m.ma");
    found.exits(0).says("leave a gap at 3s").says("a.cdd:3:8");
}
