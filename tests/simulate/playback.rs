//! `--playback`: atomics say what a log recorded for them.

use crate::classic::nested;
use crate::support::Sandbox;

/// The nested model, with a type that nobody has.
fn lost_code() -> Sandbox {
    let sandbox = nested();
    sandbox.write("lost.ma", sandbox.read("nested.ma").replace("late@Queue", "late@Lost"));
    sandbox
}

#[test]
fn the_atomics_own_lines_give_the_whole_log_again() {
    let sandbox = lost_code();
    let log = sandbox.read("nested.log");
    let own = log.lines().filter(|line| line.contains("/ early(") || line.contains("/ late("));
    sandbox.write(
        "own.log",
        own.flat_map(|line| [line, "\r\n"]).collect::<String>() + "Mensaje D / 00:0",
    );
    sandbox.cdpp("run -m lost.ma -e nested.ev --playback own.log -l got.log").quiet_output();
    assert_eq!(sandbox.read("got.log"), log);
}

#[test]
fn a_parallel_run_plays_back_too() {
    let sandbox = lost_code();
    sandbox.cdpp("run -m nested.ma -e nested.ev --kernel parallel -l first.log").quiet_output();
    sandbox.cdpp("run -m lost.ma -e nested.ev --playback first.log -l second.log").quiet_output();
    assert_eq!(sandbox.read("second.log"), sandbox.read("first.log"));
}

#[test]
fn a_live_atomic_runs_among_recorded_ones() {
    let run = lost_code().cdpp(
        "run -m lost.ma -e nested.ev --playback nested.log --live Early --set early.preparation=5s",
    );
    assert_eq!(run.quiet_output(), "00:00:03:000 ready 7.5\n00:00:06:000 ready 7.5\n");
}

#[test]
fn leaving_the_recording_names_the_component_and_the_time() {
    let sandbox = lost_code();
    for (events, message) in [
        (
            "2s job 1",
            "`late` failed at 00:00:02:000: the run has left the recording: an input arrives, but in the log it next acts at 00:00:01:000",
        ),
        (
            "1s job 1\n9s job 1",
            "`late` failed at 00:00:09:000: the run has left the recording: an input arrives, but the log has no more",
        ),
        (
            "",
            "`early` failed at 00:00:00:000: the run has left the recording: the log has it act at 00:00:01:000",
        ),
    ] {
        sandbox.write("e.ev", events);
        sandbox.cdpp("run -m lost.ma -e e.ev --playback nested.log").exits(3).says(message);
    }
}

#[test]
fn a_log_that_does_not_fit_is_refused() {
    let sandbox = lost_code();
    sandbox
        .cdpp("run -m lost.ma --playback nested.log --live erly")
        .exits(2)
        .says("did you mean `early`?");
    sandbox.cdpp("run -m lost.ma --playback nested.ev").exits(2).says("holds no Y or D message");
    sandbox.write("other.log", sandbox.read("nested.log").replace("late(", "tardy("));
    sandbox.cdpp("run -m lost.ma --playback other.log").exits(2).says("has no line from `late`");
    sandbox.write("damaged.log", sandbox.read("nested.log").replacen("/ ... para", "/ para", 1));
    sandbox.cdpp("run -m lost.ma --playback damaged.log").exits(2).says("damaged.log:5:1");
}
