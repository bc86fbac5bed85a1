//! Links that go and come back, TCP, and several devices at once.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::time::{Duration, Instant};

use serialport::{SerialPort, TTYPort};

use crate::robot::{self, Answer, PATIENT, hears, serve};
use crate::support::{Finished, Sandbox};
use crate::{EPUCK, FORWARD, RIGHT, free_space};

const TWO: &str = "run -m ma-files/two-epucks.ma";
const CAR: &str = "run -m ma-files/car/car.ma -e e.ev --driver lines";

fn finish(child: Child) -> Finished {
    child.wait_with_output().unwrap().into()
}

/// Makes `name` a new terminal, as plugging a robot in does. Gives its near and far ends.
fn plug(sandbox: &Sandbox, name: &str) -> (TTYPort, TTYPort) {
    let (near, far) = robot::terminal();
    std::os::unix::fs::symlink(near.name().unwrap(), sandbox.path("new")).unwrap();
    std::fs::rename(sandbox.path("new"), sandbox.path(name)).unwrap();
    (near, far)
}

/// A robot that hangs up once it is moving, when told to.
fn hanging_up(told: crossbeam_channel::Receiver<()>) -> impl FnMut(u32) -> Answer {
    move |poll| if poll > 0 && told.try_recv().is_ok() { Answer::HangUp } else { free_space(poll) }
}

#[test]
fn after_a_hang_up_the_port_is_opened_again_to_stop_the_robot_or_to_go_on() {
    for resume in ["no", "yes"] {
        let (sandbox, (tell, told)) = (Sandbox::with_examples(), crossbeam_channel::unbounded());
        let (_near, far) = plug(&sandbox, "port");
        let settings =
            format!("--set driver.epuck.resume={resume} --set driver.epuck.reconnect=9min");
        let child = robot::spawn(&sandbox, &format!("{EPUCK} --port port {PATIENT} {settings}"));
        let first = serve(far, hanging_up(told));
        hears(&first, FORWARD);
        let (_near, far) = plug(&sandbox, "port");
        let journal = serve(far, free_space);
        tell.send(()).unwrap();
        hears(&journal, "stop");
        if resume == "no" {
            finish(child)
                .exits(3)
                .says("was disconnected")
                .says("has confirmed that it has stopped");
        } else {
            hears(&journal, FORWARD);
            robot::signal(&child, "INT");
            finish(child).exits(130).says("goes on");
        }
    }
}

#[test]
fn ctrl_c_ends_the_wait_for_a_robot_that_is_gone() {
    let sandbox = Sandbox::with_examples();
    let (listener, port) = robot::listener();
    let line = format!("{EPUCK} --port {port} {PATIENT} --set driver.epuck.reconnect=1h");
    let child = robot::spawn(&sandbox, &line);
    let answer = |poll| if poll > 0 { Answer::HangUp } else { free_space(poll) };
    let _journal = serve(listener.accept().unwrap().0, answer);
    // It has come back for the stop, which is never answered.
    let mut silent = listener.accept().unwrap().0;
    silent.read_exact(&mut [0]).unwrap();
    robot::signal(&child, "INT");
    finish(child).exits(3).says("may still be moving");
}

#[test]
fn a_silent_port_is_tried_at_each_speed_in_turn() {
    let sandbox = Sandbox::with_examples();
    let line = format!("{EPUCK} --set driver.epuck.connect=9min --set driver.epuck.timeout=100ms");
    let (mut child, near, mut far) = robot::on_terminal(&sandbox, &line);
    let mut speeds = Vec::new();
    while speeds.len() < 3 {
        assert!(far.read(&mut [0; 64]).unwrap() > 0);
        speeds.push(near.baud_rate().unwrap());
        speeds.dedup();
    }
    child.kill().unwrap();
    finish(child).says("waiting for the robot");
    speeds.sort();
    speeds.dedup();
    assert_eq!(speeds, [115_200, 230_400]);
}

#[test]
fn the_record_repeats_a_run_with_a_robot_on_tcp_and_a_simulated_one() {
    let (sandbox, (listener, port)) = (Sandbox::with_examples(), robot::listener());
    let line = format!("{TWO} --port left={port} --port right=sim {PATIENT} --record r.ev");
    let child = robot::spawn(&sandbox, &line);
    let journal = serve(listener.accept().unwrap().0, |poll| {
        let raw = if (2..5).contains(&poll) { 2000 } else { 0 };
        Answer::Raw(vec![0, 0, 0, 0, 0, 0, raw, raw])
    });
    [FORWARD, RIGHT, FORWARD].iter().for_each(|entry| hears(&journal, entry));
    robot::signal(&child, "INT");
    let live = finish(child).exits(130).prints("left_motor 3").says("collisions of right: 0");
    assert_eq!(journal.iter().last().unwrap(), "stop");

    let record = sandbox.read("r.ev");
    assert!(record.contains(" left_ir7 ") && record.contains(" right_ir7 "));
    let options = record.lines().last().unwrap().split_once("add: ").unwrap().1;
    assert_eq!(
        robot::cdpp(&sandbox, &format!("{TWO} -e r.ev {options}")).quiet_output(),
        live.stdout
    );
}

#[test]
fn one_robot_that_fails_stops_the_other_at_once_and_a_kill_stops_both() {
    for is_killed in [false, true] {
        let (sandbox, (tell, told)) = (Sandbox::with_examples(), crossbeam_channel::unbounded());
        let [(_a, left), (_b, right)] = ["a", "b"].map(|name| plug(&sandbox, name));
        let (left, right) = (serve(left, hanging_up(told)), serve(right, free_space));
        let line = format!("{TWO} --port left=a --port right=b --set driver.epuck.reconnect=1h");
        let child = robot::spawn(&sandbox, &format!("{line} {PATIENT}"));
        [&left, &right].iter().for_each(|journal| hears(journal, FORWARD));
        if is_killed {
            robot::signal(&child, "KILL");
            [&left, &right].iter().for_each(|journal| hears(journal, "stop"));
            assert_eq!(finish(child).status, None);
        } else {
            std::fs::remove_file(sandbox.path("a")).unwrap();
            tell.send(()).unwrap();
            hears(&right, "stop");
            robot::signal(&child, "INT");
            finish(child).exits(3).says("the robot `left` on a did not confirm");
        }
    }
}

#[test]
fn lines_wait_for_a_board_to_boot_and_bring_it_the_stop_values_after_a_hang_up() {
    let (sandbox, (listener, port)) = (Sandbox::with_examples(), robot::listener());
    sandbox.write("e.ev", "0s incommand 1");
    let began = Instant::now();
    let child =
        robot::spawn(&sandbox, &format!("{CAR} --port {port} --set driver.lines.boot=300ms"));
    let mut board = listener.accept().unwrap().0;
    let mut lines = BufReader::new(board.try_clone().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.nth(1).unwrap(), "outright 1");
    assert!(began.elapsed() >= Duration::from_millis(300));
    board.write_all(b"insonar 50\n").unwrap();
    assert_eq!(lines.nth(1).unwrap(), "outright 1.5");
    drop((board, lines));

    let mut last_words = String::new();
    listener.accept().unwrap().0.read_to_string(&mut last_words).unwrap();
    assert_eq!(last_words, "\noutleft 0\noutright 0\n");
    finish(child).exits(3).says("lost the link").says("sent the `onstop` values");
}
