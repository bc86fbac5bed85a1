//! However a plugin fails, the run ends with status 3, says where, and keeps its results.

mod plugins_support;
mod support;

use std::sync::LazyLock;

use plugins_support::{cdpp, one_component, quoted, rust_plugin};
use support::{Finished, Sandbox};

static RUST: LazyLock<String> = LazyLock::new(|| rust_plugin("testdata/plugins/faults/faults.rs"));
static CPP: LazyLock<String> = LazyLock::new(|| quoted("testdata/plugins/faults/faults.cpp"));

/// Sends a harmless input, and at five seconds the one that chooses the fault.
#[track_caller]
fn provoke(plugin: &str, fault: u32) -> Finished {
    let events = format!("1s in 0\n5s in {fault}\n");
    let sandbox = Sandbox::with(&[("m.ma", &one_component("faulty", "")), ("m.ev", &events)]);
    let finished =
        cdpp(&sandbox, &format!("run -m m.ma -e m.ev -l m.log --plugin {plugin}")).exits(3);
    assert_eq!(finished.stdout, "00:00:02:000 out 0\n");
    assert!(sandbox.read("m.log").contains("X / 00:00:05:000 / top(01) / in /"));
    finished
}

#[track_caller]
fn fails_on_input(plugin: &str, fault: u32, reason: &str) -> Finished {
    provoke(plugin, fault)
        .says(&format!("`it` failed at 00:00:05:000: in its external function, {reason}"))
}

#[test]
fn a_rust_panic_or_error() {
    fails_on_input(&RUST, 1, "it panicked: the kettle is dry");
    fails_on_input(&RUST, 2, "trouble");
}

#[test]
fn a_cpp_exception() {
    fails_on_input(&CPP, 1, "it threw MException: trouble").says("faults.cpp:");
    fails_on_input(&CPP, 9, "it threw an exception");
    provoke(&CPP, 10)
        .says("at 00:00:06:000: in its output function, it threw an exception: the kettle is dry");
}

#[test]
fn a_failed_assertion() {
    fails_on_input(&CPP, 2, "it threw AssertException: the assertion `held != 2` failed");
    fails_on_input(&CPP, 3, "it aborted").says("held != 3");
}

#[test]
fn a_call_to_exit() {
    fails_on_input(&CPP, 4, "it called exit");
    fails_on_input(&CPP, 11, "it called exit");
    fails_on_input(&RUST, 3, "it called exit");
}

#[cfg(unix)]
#[test]
fn a_second_signal_ends_a_model_that_is_stuck_and_keeps_the_results() {
    let files = [("m.ma", &*one_component("faulty", "")), ("m.ev", "1s in 0\n5s in 12\n")];
    cdpp(&Sandbox::with(&files), &format!("run -m m.ma -e m.ev --plugin {}", *CPP))
        .exits(143)
        .prints("00:00:02:000 out 0\n")
        .says("`it` failed at 00:00:05:000: in its external function, it was interrupted");
}

#[test]
fn a_crash_keeps_the_files_of_each_receiver() {
    let files = [("m.ma", &*one_component("faulty", "")), ("m.ev", "5s in 5\n")];
    let sandbox = Sandbox::with(&files);
    cdpp(&sandbox, &format!("run -m m.ma -e m.ev -l m.log --dialect lopez --plugin {}", *CPP))
        .exits(3)
        .says("it crashed");
    assert!(sandbox.read("m.log01").ends_with("* / 00:00:05:000:0 / top(02) / it(01)\n"));
}

#[test]
fn a_bad_pointer_or_a_stack_overflow() {
    fails_on_input(&CPP, 5, "it crashed");
    fails_on_input(&CPP, 6, "it crashed");
}

#[cfg(target_arch = "x86_64")]
#[test]
fn a_division_by_zero() {
    fails_on_input(&CPP, 7, "it divided a whole number by zero");
}

#[test]
fn what_the_kernel_cannot_do() {
    provoke(&CPP, 8).says("after its external function, its time advance is negative: -1 s");
    fails_on_input(&RUST, 4, "it sent a tuple, which needs --kernel parallel");
    fails_on_input(&RUST, 5, "cannot draw from `poisson`");
}

#[test]
fn a_missing_parameter_is_bad_input_with_its_place() {
    let sandbox = Sandbox::with(&[("m.ma", &one_component("faulty", "needs : delay\ndelai : 1s"))]);
    for plugin in [&RUST, &CPP] {
        let finished = cdpp(&sandbox, &format!("run -m m.ma --plugin {}", **plugin)).exits(2);
        finished
            .says("`it` needs the parameter `delay`")
            .says("m.ma:9:1")
            .says("did you mean `delay`?");
    }
}
