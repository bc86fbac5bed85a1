//! Each bug of CD++ is corrected with a notice, and comes back under `--legacy-bugs`.

use crate::support::Sandbox;
use crate::{brief, outputs_in, single};

#[track_caller]
fn corrected_and_reproduced(model: &str, events: &str) -> [String; 2] {
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", events)]);
    let corrected = sandbox.cdpp("run -m m.ma -e e.ev --format lopez -w0-2").exits(0);
    assert_eq!(corrected.stderr.matches("--legacy-bugs").count(), 1, "{}", corrected.stderr);
    [brief(&corrected.stdout), outputs_in(&sandbox, "--legacy-bugs --format lopez -w0-2")]
}

#[test]
fn minutes_counted_twice() {
    let cpu = single("cpu", "in", "out", "distribution : constant value : 75.5");
    assert_eq!(
        corrected_and_reproduced(&cpu, "0s in 1\n1s in 1"),
        ["76.5 out 1.00", "136.5 out 1.00"]
    );
}

#[test]
fn undefined_and_large_event_values() {
    let queue = single("queue", "in", "out", "preparation : 0");
    assert_eq!(corrected_and_reproduced(&queue, "0s in ?\n1s in ?"), ["0 out ?", "0 out -0.38"]);
    assert_eq!(
        corrected_and_reproduced(&queue, "0s in 16777217"),
        ["0 out 16777217.00", "0 out 16777216.00"]
    );
}

#[test]
fn a_link_to_the_models_own_input() {
    let model = "[top]\ncomponents : q@queue\nin : in\nlink : in in@q\nlink : out@q in\n[q]\npreparation : 1s";
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", "0s in 1\n5s in 2")]);
    sandbox
        .cdpp("run -m m.ma -e e.ev")
        .exits(2)
        .says("leads to an input of `top` itself")
        .says("m.ma:5:14");
    sandbox
        .cdpp("run -m m.ma -e e.ev --legacy-bugs -l m.log")
        .exits(3)
        .says("stuck at 00:00:01:000");
    assert!(
        sandbox.read("m.log").ends_with("Mensaje D / 00:00:01:000 / q(02) / ... para top(01)\n")
    );
}
