//! The built-in atomics on the classic kernel.

use crate::support::Sandbox;
use crate::{outputs, single};

#[test]
fn a_generator_counts_from_time_zero() {
    let model = single(
        "Generator",
        "",
        "out",
        "distribution : normal mean : 3 deviation : 1 initial : 10 increment : 5",
    );
    assert_eq!(outputs(&model, "", "-t 5s"), "0 out 10, 2.987 out 15, 4.783 out 20");
}

#[test]
fn a_queue_offers_its_head_until_it_is_done() {
    let model = single("Queue", "in done stop", "out", "preparation : 2s");
    assert_eq!(outputs(&model, "1s in 7\n2s in 8\n10s done 0", ""), "3 out 7, 12 out 8");
}

#[test]
fn a_stopped_queue_resumes_with_the_time_that_had_passed() {
    let model = single("Queue", "in done stop", "out", "preparation : 5s");
    assert_eq!(outputs(&model, "0s in 7\n2s stop 1\n10s stop 0", ""), "12 out 7");
}

#[test]
fn a_cpu_sends_the_whole_part_of_its_latest_job() {
    let model = single("CPU", "in", "out", "distribution : constant value : 0.7");
    assert_eq!(outputs(&model, "0s in 1\n500ms in 2.9", ""), "1.199 out 2");
}

#[test]
fn a_transducer_reports_throughput_and_load() {
    let model = single(
        "Transducer",
        "arrived solved",
        "throughput cpuusage",
        "frecuence : 10s timeunit : 5s",
    );
    assert_eq!(
        outputs(&model, "0s arrived 1\n2s arrived 2\n4s solved 1", "-t 10s"),
        "10 throughput 0.5, 10 cpuusage 1.2"
    );
}

#[test]
fn trafico_follows_the_clock_seeded_stream() {
    let model = single("Trafico", "in", "north east south west", "");
    let events = "0s in 0\n2s in 0\n4s in 0\n4.5s in 0";
    assert_eq!(outputs(&model, events, "--clock 1288934749"), "1 west 0, 3 east 0");
}

#[test]
fn a_built_in_type_does_not_replace_the_users_own_in_silence() {
    let sandbox = Sandbox::with(&[
        ("m.ma", &single("Queue", "in", "out", "preparation : 1s")),
        ("Queue.cpp", ""),
    ]);
    sandbox
        .cdpp("run -m m.ma")
        .exits(0)
        .says("the built-in `queue`, not the one in")
        .says("--plugin .");
    sandbox.write("m.ma", single("Teller", "in", "out", ""));
    sandbox.cdpp("run -m m.ma").exits(2).says("unknown type `teller`").says("--plugin .");
}

#[test]
fn a_distribution_takes_a_time_for_its_seconds() {
    let model = single("CPU", "in", "out", "distribution : constant value : 250ms");
    let sandbox = Sandbox::with(&[("m.ma", &model), ("e.ev", "0s in 1")]);
    let run = |options| sandbox.cdpp(&format!("run -m m.ma -e e.ev {options}")).exits(0);
    run("").prints("00:00:00:250 out 1").says("--legacy-bugs");
    run("--legacy-bugs").prints("00:08:10:000 out 1").says("is read as 250");
}
