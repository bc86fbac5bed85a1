//! Drivers on a pseudo-terminal. Above all, the robot must be stopped however the run ends.
#![cfg(target_os = "linux")]

mod links;
mod plugins;
mod robot;
#[path = "../support/mod.rs"]
mod support;

use std::io::{BufRead, BufReader, Write};

use robot::{Answer, Session};
use support::{Finished, Sandbox};

const EPUCK: &str = "run -m ma-files/epuck.ma --realtime";
const FORWARD: &str = "motors 500 500";
const RIGHT: &str = "motors 1000 -1000";

fn free_space(_: u32) -> Answer {
    Answer::Raw(vec![0; 8])
}

/// Waits for the end, and asserts that the robot had been moving and was left stopped.
#[track_caller]
fn stopped(session: Session) -> Finished {
    let (finished, journal) = session.finish();
    assert!(journal.iter().any(|entry| entry == FORWARD), "{journal:?}\n{}", finished.stderr);
    assert_eq!(journal.last().unwrap(), "stop", "{}", finished.stderr);
    finished
}

#[test]
fn it_greets_goes_forward_and_stops_at_the_stop_time() {
    let sandbox = Sandbox::with_examples();
    let (run, journal) =
        Session::start(&sandbox, &format!("{EPUCK} -t 250ms"), free_space).finish();
    run.exits(0).prints("00:00:00:000 outmotor 1");
    assert_eq!(
        journal,
        ["stop", "version", "calibrate", "stop", "led 10 0", FORWARD, "led 0 1", "stop"]
    );
}

#[test]
fn it_turns_right_when_the_front_left_is_blocked_and_the_record_repeats_that() {
    for (sensors, kernel) in [(8, "classic"), (10, "parallel")] {
        let sandbox = Sandbox::with_examples();
        let line = format!("{EPUCK} --kernel {kernel} --record r.ev");
        let mut session = Session::start(&sandbox, &line, move |poll| {
            let mut raw = vec![0; sensors];
            raw[6..8].fill(if (2..5).contains(&poll) { 2000 } else { 0 });
            Answer::Raw(raw)
        });
        [FORWARD, RIGHT, FORWARD].iter().for_each(|entry| session.until(entry));
        session.signal("INT");
        let live = stopped(session).exits(130);

        let record = sandbox.read("r.ev");
        let options = record.lines().last().unwrap().split_once("add: ").unwrap().1;
        let replay = robot::cdpp(&sandbox, &format!("run -m ma-files/epuck.ma -e r.ev {options}"));
        assert_eq!(replay.quiet_output(), live.stdout);
    }
}

#[test]
fn every_signal_that_can_be_caught_stops_it() {
    let sandbox = Sandbox::with_examples();
    for (name, number) in [
        ("INT", libc::SIGINT),
        ("TERM", libc::SIGTERM),
        ("HUP", libc::SIGHUP),
        ("QUIT", libc::SIGQUIT),
        ("TSTP", libc::SIGTSTP),
    ] {
        let mut session = Session::start(&sandbox, EPUCK, free_space);
        session.until(FORWARD);
        session.signal(name);
        stopped(session).exits(128 + number).prints("outmotor 1");
    }
}

#[test]
fn an_abort_stops_it_without_unwinding() {
    let sandbox = Sandbox::with_examples();
    let mut session = Session::start(&sandbox, EPUCK, free_space);
    session.until(FORWARD);
    session.signal("ABRT");
    stopped(session).exits(134);
}

#[test]
fn the_watchdog_stops_it_after_a_kill_and_keeps_no_pipe_open() {
    let sandbox = Sandbox::with_examples();
    let mut session = Session::start(&sandbox, EPUCK, free_space);
    session.until(FORWARD);
    session.signal("KILL");
    session.until("stop");
    assert_eq!(stopped(session).status, None);
}

#[test]
fn a_signal_does_not_wait_for_a_poll_that_is_never_answered() {
    let (sandbox, (polled, waiting)) = (Sandbox::with_examples(), crossbeam_channel::unbounded());
    let mut session = Session::start(&sandbox, EPUCK, move |poll| {
        if poll < 3 {
            return free_space(poll);
        }
        polled.send(()).unwrap();
        Answer::Bytes(b"")
    });
    waiting.recv().unwrap();
    session.until(FORWARD);
    session.signal("TERM");
    stopped(session).exits(143);
}

#[test]
fn an_error_in_the_model_stops_it() {
    let sandbox = Sandbox::with_examples();
    let line = format!("{EPUCK} --unmatched error");
    stopped(Session::start(&sandbox, &line, free_space)).exits(3).says("no `ext:`");
}

#[test]
fn a_code_that_the_robot_lacks_stops_it() {
    let model = "[top]\ncomponents : q@Queue\nin : code\nout : motor\nlink : code in@q\n\
                 link : out@q motor\nlink : out@q done@q\n[q]\npreparation : 1ms";
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", "0s code 1\n0s code 9")]);
    let run = stopped(Session::start(&sandbox, "run -m m.ma -e e.ev", free_space));
    run.exits(3).says("not connected to code").says("no motor code 9");
}

#[test]
fn a_result_that_cannot_be_written_stops_it() {
    let sandbox = Sandbox::with_examples();
    let line = format!("{EPUCK} -o /dev/full");
    stopped(Session::start(&sandbox, &line, free_space)).exits(3).says("cannot write /dev/full");
}

#[test]
fn garbage_leads_to_a_resync_and_lasting_garbage_to_status_3() {
    let sandbox = Sandbox::with_examples();
    let garbage = || Answer::Bytes(b"z,Command not found\r\n");
    let answer = move |poll| if poll == 3 { garbage() } else { free_space(poll) };
    let mut session = Session::start(&sandbox, EPUCK, answer);
    [FORWARD, "stop", FORWARD].iter().for_each(|entry| session.until(entry));
    session.signal("INT");
    stopped(session).exits(130).says("goes on after a resync");

    let answer = move |poll| if poll >= 3 { garbage() } else { free_space(poll) };
    let run = stopped(Session::start(&sandbox, EPUCK, answer)).exits(3);
    run.says("garbled reply").says("it has confirmed that it has stopped");
}

#[test]
fn a_hang_up_gives_status_3_and_keeps_the_results() {
    let sandbox = Sandbox::with_examples();
    let answer = |poll| if poll < 3 { free_space(poll) } else { Answer::HangUp };
    let slow: String = (0..8).map(|sensor| format!(" --set top.inir{sensor}=1h")).collect();
    for periods in ["", &slow] {
        let line = format!("{EPUCK}{periods} --set driver.epuck.reconnect=0s");
        let (run, _) = Session::start(&sandbox, &line, answer).finish();
        run.exits(3).says("was disconnected").says("may still be moving").prints("outmotor 1");
    }
}

#[test]
fn a_device_that_never_answers_gives_status_3() {
    let line = format!("{EPUCK} --set driver.epuck.timeout=10ms --set driver.epuck.connect=100ms");
    let sandbox = Sandbox::with_examples();
    let (child, _near, _far) = robot::on_terminal(&sandbox, &line);
    let run = Finished::from(child.wait_with_output().unwrap());
    assert_eq!(run.exits(3).says("did not answer").says("selector").stdout, "");
}

#[test]
fn lines_drive_the_car_and_brake_it_at_the_end() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("e.ev", "0s incommand 1");
    let line = "run -m ma-files/car/car.ma -e e.ev --driver lines --baud 9600";
    let (child, _near, mut far) = robot::on_terminal(&sandbox, line);
    let mut lines = BufReader::new(far.try_clone_native().unwrap()).lines().map(Result::unwrap);
    let mut next_two = || [lines.next().unwrap(), lines.next().unwrap()];
    assert_eq!(next_two(), ["outleft 1", "outright 1"]);
    far.write_all(b"insonar 50\r\n").unwrap();
    assert_eq!(next_two(), ["outleft 1.5", "outright 1.5"]);
    robot::signal(&child, "TERM");
    assert_eq!(next_two(), ["outleft 0", "outright 0"]);
    Finished::from(child.wait_with_output().unwrap()).exits(143).prints(" outright 1.5");
}
