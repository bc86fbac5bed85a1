//! Native code: a model that goes wrong while the robot moves, and a driver from a plugin.

use std::time::Duration;

use crate::robot::{self, Answer, Session};
use crate::support::{Sandbox, repository};
use crate::{EPUCK, free_space, stopped};

/// The examples, and the plugin `hazards.so`.
fn with_plugin() -> Sandbox {
    let sandbox = Sandbox::with_examples();
    sandbox.copy("tests/epuck_driver/hazards.c", "hazards.c");
    let mut compiler = std::process::Command::new("cc");
    compiler.current_dir(sandbox.path("")).arg("-I").arg(repository("plugins"));
    robot::finished(compiler.args(["-shared", "-fPIC", "hazards.c", "-o", "hazards.so"])).exits(0);
    sandbox
}

/// A robot whose model goes wrong at the first obstacle, which comes once it is moving.
fn doomed(sandbox: &Sandbox, how: &str) -> Session {
    let hazard = format!("[top]\ncomponents : h@hazard\nlink : inir3 in@h\n[h]\nhow : {how}");
    sandbox.write("m.ma", sandbox.read("ma-files/epuck.ma") + &hazard);
    Session::start(sandbox, "run -m m.ma --plugin hazards.so", |poll| match poll {
        0 => free_space(poll),
        _ => Answer::Raw(vec![0, 0, 0, 3000, 0, 0, 0, 0]),
    })
}

#[test]
fn a_crash_in_a_plugin_stops_the_robot() {
    let sandbox = with_plugin();
    for (how, message) in [("segv", "segmentation"), ("abort", "aborted"), ("exit", "called exit")]
    {
        stopped(doomed(&sandbox, how)).exits(3).says("`h` failed").says(message);
    }
}

#[test]
fn ctrl_c_stops_the_robot_while_a_model_hangs_and_a_later_signal_ends_the_process() {
    let sandbox = with_plugin();
    let mut session = doomed(&sandbox, "hang");
    session.until(crate::FORWARD);
    while !sandbox.path("hanging").exists() {
        std::thread::sleep(Duration::from_millis(10));
    }
    session.signal("INT");
    session.until("stop");
    // Any sooner, and it would be taken for an echo of the first.
    std::thread::sleep(Duration::from_millis(510));
    session.signal("TERM");
    stopped(session).exits(143);
}

#[test]
fn a_driver_from_a_plugin_is_opened_polled_and_always_left_safe() {
    let sandbox = with_plugin();
    let run = |how: &str| {
        let driver = "--plugin hazards.so --driver PROBE --port Bus1 --baud 50";
        let settings = "--set 'driver.probe.greeting=Good day' --set 'top.onstop=outmotor 0'";
        robot::cdpp(&sandbox, &format!("{EPUCK} {driver} {settings} --set driver.probe.how={how}"))
    };
    let calls = "open Bus1 50 inir0 outled Good day\nmotor 1\nmotor 2\nmotor 0\nclose\nlateness";
    assert!(!run("well").exits(143).says(calls).prints("outmotor 2").stderr.contains("halt"));
    run("fail").exits(3).says("motor 0\nclose\n").says("in its read function, no power");
    run("infinite").exits(3).says("motor 0\nclose\n").says("read an infinite number");
    assert!(!run("segv").exits(3).says("halt\nerror: `probe` failed").stderr.contains("close"));

    let misspelt = robot::cdpp(&sandbox, &format!("{EPUCK} --plugin hazards.so --driver prob"));
    misspelt.exits(2).says("did you mean `probe`?");
}
