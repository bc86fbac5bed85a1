//! What is said beside a verdict.

use crate::support::Sandbox;
use crate::{network, notes, report};

const TOGGLE: &str =
    "var: n\nstate: off on never\ninitial: off\next: off on Any(in)\next: on off Any(in)";

#[test]
fn an_input_that_nothing_drives_is_named_unless_a_run_decides() {
    let model = "[top]\ncomponents : a@ggad\nin : go halt spare\nlink : go in@a\nlink : halt in@a\n[a]\nsource : a.cdd";
    let sandbox = Sandbox::with(&[("m.ma", model), ("a.cdd", &format!("in: in\n{TOGGLE}"))]);
    let options = "-m m.ma --input go=1 -q 'A[] not a.never' 'E<> a.never' 'E<> a.on'";
    let found = report(&sandbox, options, 1);
    assert_eq!(
        [0, 1, 2].map(|own| notes(&found, own)),
        [&["undriven-input"][..], &["undriven-input"], &[]]
    );
    let text = sandbox.cdpp(&format!("verify {options}"));
    text.prints("\n    note: nothing arrives at `halt`\n").prints("note: as above");
    sandbox.write("e.ev", "1s halt 1");
    assert_eq!(notes(&report(&sandbox, &format!("{options} -e e.ev"), 1), 0), [""; 0]);
}

#[test]
fn an_invariant_whose_premise_never_holds_is_vacuous() {
    let sandbox = network(&[("a", TOGGLE)]);
    for (query, absent) in [
        ("A[] a.never imply n == 9", Some("`a.never` never holds")),
        (
            "A[] (a.on or a.never) and a.off imply n == 9",
            Some("`(a.on or a.never) and a.off` never holds"),
        ),
        ("A[] n == 0 and not (a.on and n > 0)", Some("`n > 0` never holds")),
        ("A[] out < 5", Some("nothing is ever sent on `out`")),
        ("A[] a.on imply n == 0", None),
        ("A[] not a.never", None),
    ] {
        let found =
            &report(&sandbox, &format!("-m m.ma --input in=1 -q '{query}'"), 0)["queries"][0];
        let said = absent.map(|absent| format!("this holds vacuously: {absent}"));
        assert_eq!(found["notes"][0]["text"].as_str(), said.as_deref(), "{query}");
        assert_eq!(found["vacuous"], absent.is_some());
    }
}

#[test]
fn a_table_of_losses_has_its_notes_below() {
    let sender = "unmatched: ignore\nstate: s t\ninitial: s\ns: 1s\nint: s t out!1";
    let table = network(&[("a", TOGGLE), ("b", sender)])
        .cdpp("verify -m m.ma -q 'A[] not a.never' --lose each");
    table.exits(0).prints("out@b    satisfied [1]\n[1] nothing arrives at `in`\n");
}

#[test]
fn a_zero_time_loop_that_keeps_later_events_away_is_named() {
    let graph =
        "state: idle busy spin bad\ninitial: idle\next: idle busy 1\nbusy: 0s\nint: busy spin out!1
        ext: spin bad 1\nspin: 0s\nint: spin ";
    for (next, expected) in [("spin", &["zero-time-loop"][..]), ("idle", &[])] {
        let sandbox = network(&[("a", &format!("{graph}{next}"))]);
        sandbox.write("e.ev", "1s 2s in out 1\n3s 4s in out 1");
        let found = report(&sandbox, "-m m.ma -e e.ev -q deadlines 'A[] not a.bad'", 0);
        assert_eq!([notes(&found, 0), notes(&found, 1)], [expected; 2]);
    }
}

#[test]
fn a_run_that_keeps_a_test_of_an_output_by_silence_says_so() {
    let found = report(&network(&[("a", TOGGLE)]), "-m m.ma --input in=1 -q 'E[] out == 2'", 0);
    assert_eq!(notes(&found, 0), ["vacuous"]);
}

#[test]
fn a_frame_does_not_pretend_to_judge_deadlines() {
    let sandbox = network(&[("a", TOGGLE)]);
    sandbox.write("f.ma", "[top]\ncomponents : f@ggad\n[f]\nsource : a.cdd");
    sandbox.write("m.ma", sandbox.read("m.ma").replace("[top]", "[top]\ndeadline : in out 1s"));
    sandbox.cdpp("frame -m m.ma -f f.ma").says("does not judge the model's `deadline`");
    sandbox.cdpp("frame -m m.ma -f f.ma -q deadlines").exits(2).says("does not judge deadlines");
}
