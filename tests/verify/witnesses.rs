//! Saving a trace, and running it again.

use crate::network;
use crate::support::Sandbox;

/// A witness as version 1 writes it. It must replay for ever.
const STORED: &str = "\
%! cdpp-witness 1
%! kernel classic
%! stop 00:00:02:000
%! lifetime 00:00:00:000 b waiting 2s
%! fire 00:00:02:000 b
%! lose 00:00:02:000 a in 1
00:00:01:000 in 5
";

fn pair() -> Sandbox {
    let graph = |lifetime, value| {
        format!(
            "unmatched: ignore\nstate: waiting sent heard\ninitial: waiting\nwaiting: {lifetime}\n\
             int: waiting sent out!{value}\next: waiting heard in < 5"
        )
    };
    network(&[("a", &graph("2s", 1)), ("b", &graph("2s .. 9s", 2))])
}

#[test]
fn inputs_alone_make_a_plain_event_file() {
    let graph = "unmatched: ignore\nstate: s t u\ninitial: s\next: s t in == 0.1 and elapsed > 2s\n\
        t: 0s\nint: t u out!in";
    let sandbox = network(&[("a", graph)]);
    for kernel in ["classic", "parallel"] {
        let options = format!("-m m.ma --kernel {kernel}");
        sandbox
            .cdpp(&format!("verify {options} --input in=0.1,1..3 -q 'E<> u' --witness w.ev"))
            .exits(0)
            .says("-e w.ev -t 3s");
        let events: Vec<_> = sandbox
            .read("w.ev")
            .lines()
            .filter(|line| !line.starts_with("% "))
            .map(str::to_owned)
            .collect();
        assert_eq!(events, ["00:00:03:000 in 0.1"]);
        assert_eq!(
            sandbox.cdpp(&format!("run {options} -e w.ev")).quiet_output(),
            "00:00:03:000 out 0.1\n"
        );
    }
}

#[test]
fn a_tie_and_a_lifetime_replay() {
    let sandbox = pair();
    sandbox.cdpp("verify -m m.ma -q 'A[] not a.heard'").exits(0);
    sandbox
        .cdpp("verify -m m.ma --ties all -q 'E<> a.sent' -q 'A[] not a.heard' --witness w.ev")
        .exits(1);
    assert_eq!(sandbox.cdpp("run -m m.ma --replay w.ev").quiet_output(), "00:00:02:000 out 2\n");
}

#[test]
fn a_stored_witness_still_replays() {
    let sandbox = pair();
    sandbox.write("w.ev", STORED.replace('\n', "\r\n"));
    let outputs = sandbox.cdpp("run -m m.ma --replay w.ev").quiet_output();
    assert_eq!(outputs, "00:00:02:000 out 2\n00:00:02:000 out 1\n");
}

#[test]
fn a_witness_that_does_not_fit_says_where() {
    let sandbox = pair();
    for (from, to, status, message) in [
        ("witness 1", "witness 3", 2, "only version"),
        ("000 b\n", "000 c\n", 2, "no graph `c`"),
        ("waiting 2s", "waiting 10s", 2, "that can last so long"),
        ("in 1\n", "in\n", 2, "this is no directive"),
        (
            "lose 00:00:02",
            "lose 00:00:01:000 a in 2\n%! lose 00:00:02",
            0,
            "never came to the directive at w.ev:6",
        ),
    ] {
        sandbox.write("w.ev", STORED.replace(from, to));
        sandbox.cdpp("run -m m.ma --replay w.ev").exits(status).says(message);
    }
}

#[test]
fn nothing_is_overwritten_without_cause() {
    let sandbox = pair();
    sandbox.write("w.ev", "earlier");
    sandbox
        .cdpp("verify -m m.ma -q 'A[] true' --witness w.ev")
        .exits(0)
        .says("w.ev is not written");
    assert_eq!(sandbox.read("w.ev"), "earlier");
    sandbox.cdpp("verify -m m.ma -q 'E<> a.sent' --witness a.cdd").exits(2).says("is an input");
}
