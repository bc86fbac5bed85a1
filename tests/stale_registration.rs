//! A registered type that does not build blocks only the models that use it.

#[allow(dead_code, reason = "it needs only a part")]
mod legacy_support;
mod plugins_support;
mod support;

use legacy_support::{probe, project};
use plugins_support::{cdpp, one_component};
use support::Sandbox;

/// A project that registers `Probe`, which is sound, and `Queue`, from `stale.h` and these files.
fn with_stale(files: &[(&str, &str)], class: &str) -> Sandbox {
    let register = format!(
        "#include \"stale.h\"\n#include \"probe.h\"\nvoid MainSimulator::registerNewAtomics() {{
            SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<{class}>(),\n \"Queue\");
            SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<Probe>(), \"Probe\"); }}\n"
    );
    let sound = probe("Probe", "", "say(5);");
    let sandbox = project(&[files, &[("register.cpp", &register), ("probe.h", &sound)]].concat());
    sandbox.write("queue.ma", one_component("queue", "preparation : 1s"));
    sandbox
}

/// The built-in queue must not run in place of the project's own.
#[track_caller]
fn fails_only_when_used(sandbox: &Sandbox, cause: &str) {
    cdpp(sandbox, "build . -o p.so").exits(0).says("lacks `queue`").says(cause);
    cdpp(sandbox, "run -m m.ma -e m.ev --plugin p.so").exits(0).prints("out 5\n");
    cdpp(sandbox, "run -m queue.ma -e m.ev --plugin p.so").exits(2).says(cause);
}

#[test]
fn a_missing_header() {
    let sandbox = with_stale(&[], "Line");
    fails_only_when_used(&sandbox, "stale.h");
    cdpp(&sandbox, "run -m m.ma -e m.ev --plugin .").exits(0).prints("out 5\n").says("warning");
    cdpp(&sandbox, "run -m queue.ma --plugin .").exits(2).says("cannot compile");
}

#[test]
fn a_broken_header() {
    let header = probe("Queue", "", "say(oops);");
    fails_only_when_used(&with_stale(&[("stale.h", &header)], "Queue"), "oops");
}

#[test]
fn a_missing_source_file() {
    let header = probe("Line", "int lost();", "say(lost());");
    fails_only_when_used(&with_stale(&[("stale.h", &header)], "Line"), "Line::lost()");
}

#[test]
fn a_broken_source_file_for_which_no_old_copy_stands_in() {
    let files = [
        ("stale.h", &*probe("Line", "", "int size(); say(size());")),
        ("stale.cpp", "int size() { return oops; }"),
        ("Copy of stale.cpp", "int size() { return 1; }"),
    ];
    fails_only_when_used(&with_stale(&files, "Line"), "size()");
}
