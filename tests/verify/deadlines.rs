//! Deadlines, from event files and from the model.

use crate::support::Sandbox;
use crate::{network, notes, report};

const SERVER: &str = "unmatched: ignore\nstate: idle busy\ninitial: idle\next: idle busy Any(in)
    busy: 1s .. 3s\nint: busy idle out!1";

/// Gives the status of the proof, and checks that a witness fails in a run.
fn judge(sandbox: &Sandbox, options: &str) -> i32 {
    let status =
        sandbox.cdpp(&format!("verify -m m.ma -q deadlines --witness w.ev {options}")).status;
    if status == Some(1) {
        sandbox.cdpp("run -m m.ma --replay w.ev").exits(1).says("missed");
    }
    status.unwrap()
}

#[test]
fn those_of_an_event_file_are_paired_first_come_first_served() {
    let sandbox = network(&[("a", SERVER)]);
    for (events, status) in [
        ("1s 4s in out 1", 0),
        ("1s 3999ms in out 1", 1),
        ("1s 4s in out 1\n5s 8s in out 1", 0),
        ("1s 4s in out 1\n3s 9s in out 1", 1),
        ("1s infinite in out 1\n1500ms 9s in out 1", 1),
        ("1s in 1\n1500ms 9s in out 1", 0),
        ("2s 1s in out 1", 1),
    ] {
        sandbox.write("e.ev", events);
        assert_eq!(judge(&sandbox, "-e e.ev"), status, "{events}");
    }
}

#[test]
fn a_key_of_the_model_holds_for_free_inputs() {
    let counting =
        "var: n\nstate: s t\ninitial: s\non: in {n = n + 1;}\next: s t 1\next: t t 1 keep
        t: 1s\nint: t s out!1 {n = 0;}";
    let sandbox = network(&[("a", counting)]);
    let model = sandbox.read("m.ma").replace("[top]\n", "[top]\ndeadline : in out 2s\n");
    sandbox.write("m.ma", &model);
    assert_eq!(judge(&sandbox, "--input in=1"), 1);

    sandbox.write(
        "a.cdd",
        "in: in\nout: out\nstate: s t\ninitial: s\next: s t 1\nt: 0s\nint: t s out!1",
    );
    assert_eq!(judge(&sandbox, "--input in=1 --kernel parallel"), 0);
    let idle = report(&sandbox, "-m m.ma -q deadlines", 0);
    assert_eq!(notes(&idle, 0), ["vacuous", "undriven-input", "unjudged-deadline"]);
}

#[test]
fn they_are_judged_with_no_query_and_else_said_not_to_be() {
    let sandbox = network(&[("a", SERVER)]);
    sandbox.write("e.ev", "1s 2s in out 1");
    sandbox.cdpp("verify -m m.ma -e e.ev").exits(1).prints("violated   no missed deadline");
    let other = report(&sandbox, "-m m.ma -e e.ev -q 'E<> a.busy'", 0);
    assert_eq!(notes(&other, 0), ["unjudged-deadline"]);
}
