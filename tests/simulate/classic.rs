//! The classic kernel's order of events, its log, and the options of a run.

use crate::support::Sandbox;
use crate::{outputs, single};

/// A folder with `nested.ma`, its events and the log that the kernel's rules give for them.
pub fn nested() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("testdata/run", ".");
    sandbox
}

#[test]
fn the_log_has_every_message_in_queue_order() {
    let sandbox = nested();
    sandbox.cdpp("run -m nested.ma -e nested.ev -o got.out -l got.log").quiet_output();
    assert_eq!(sandbox.read("got.log"), sandbox.read("nested.log"));
    assert_eq!(sandbox.read("got.out"), "00:00:03:000 ready 7.5\n".repeat(2));
}

#[test]
fn the_log_can_be_filtered_and_its_numbers_laid_out() {
    let log = nested().cdpp("run -m nested.ma -e nested.ev -t 2s -l -LX -w6-1").quiet_output();
    assert_eq!(log.lines().count(), 4);
    assert!(log.starts_with("Mensaje X / 00:00:01:000 / Root(00) / job /    7.5 para top(01)\n"));
}

#[test]
fn an_input_wins_a_tie_with_an_internal_event() {
    let cpu = single("cpu", "in", "out", "distribution : constant value : 2");
    assert_eq!(outputs(&cpu, "1s in 1\n3s in 2", ""), "5 out 2");
}

#[test]
fn events_are_sorted_by_time_and_keep_their_order_within_an_instant() {
    let cpu = single("cpu", "in", "out", "distribution : constant value : 1");
    assert_eq!(outputs(&cpu, "5s in 3\n1s in 2\n1s in 1", ""), "2 out 1, 6 out 3");
}

#[test]
fn the_stop_time_is_included() {
    let ticks = single("ConstGenerator", "", "out", "frecuency : 1.5s");
    assert_eq!(outputs(&ticks, "", "-t 3s"), "1.5 out 0, 3 out 0");
    assert_eq!(outputs(&ticks, "", "-t 2999ms"), "1.5 out 0");
}

#[test]
fn among_links_to_one_component_the_later_delivers_first_and_a_repeated_one_twice() {
    let model = "[top] components : g@ConstGenerator out : a b link : out@g a out@g b out@g b [g] frecuency : 1s";
    assert_eq!(outputs(model, "", "-t 1s --quiet"), "1 b 0, 1 b 0, 1 a 0");
}

#[test]
fn macros_come_from_included_files() {
    let sandbox = Sandbox::with(&[
        (
            "models/m.ma",
            &format!(
                "#include(Shared.inc)\n{}",
                single("ConstGenerator", "", "out", "#Macro(pace)")
            ),
        ),
        ("models/shared.INC", "#BeginMacro(Pace)\nfrecuency : 2s\n#EndMacro\n"),
    ]);
    assert_eq!(sandbox.cdpp("run -m models/m.ma -t 2s").quiet_output(), "00:00:02:000 out 0\n");
}

#[test]
fn set_replaces_a_parameter_and_refuses_a_typo() {
    let model = single("ConstGenerator", "", "out", "frecuency : 1s");
    assert_eq!(outputs(&model, "", "-t 3s --set A.frecuency=9s --set a.Frecuency=2s"), "2 out 0");
    let sandbox = Sandbox::with(&[("m.ma", &model)]);
    sandbox
        .cdpp("run -m m.ma -t 3s --set a.frequency=2s")
        .exits(2)
        .says("did you mean `frecuency`?");
    sandbox
        .cdpp("run -m m.ma -t 3s --set b.frecuency=2s")
        .exits(2)
        .says("no component uses the section [b]");
}

#[test]
fn runs_repeat_unless_the_seed_changes() {
    let model = single("Generator", "", "out", "distribution : exponential mean : 1");
    let [first, again, other] =
        ["", "", "--seed 1"].map(|seed| outputs(&model, "", &format!("-t 5s {seed}")));
    assert!(first.starts_with("0 out 0, 0.041 out 1, 0.637 out 2"), "{first}");
    assert!(first == again && first != other);
}

#[test]
fn statistics_count_both_kinds_of_transition() {
    nested()
        .cdpp("run -m nested.ma -e nested.ev --stats -s")
        .exits(0)
        .says("transitions: 4\nmessages: 2\n")
        .says("ended at 00:00:03:000");
}
