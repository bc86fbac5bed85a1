//! Real time without a serial port: pacing, the `lines` driver on a pipe, and the simulated robot.
//! Nothing here depends on how fast the machine is.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use support::{Finished, Sandbox, words};

const ECHO: &str = "[top]
components : queue@Queue
in : ask
out : answer
link : ask in@queue
link : out@queue answer
link : out@queue done@queue
[queue]
preparation : 5ms
[top]
";

const EPUCK: &str = "run -m ma-files/epuck.ma";

fn spawn(sandbox: &Sandbox, line: &str) -> Child {
    let mut command = sandbox.command();
    command.args(words(line)).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// Runs the `lines` driver on this input, with these keys added to `[top]`.
fn lines(top: &str, options: &str, input: &[u8]) -> (Sandbox, Finished) {
    let sandbox = Sandbox::with(&[("m.ma", &format!("{ECHO}{top}"))]);
    let mut child = spawn(&sandbox, &format!("run -m m.ma --driver lines {options}"));
    child.stdin.take().unwrap().write_all(input).unwrap();
    (sandbox, child.wait_with_output().unwrap().into())
}

#[test]
fn real_time_gives_the_files_of_virtual_time_and_is_never_early() {
    let sandbox = Sandbox::with_examples();
    for kernel in ["classic", "parallel"] {
        let run = format!("{EPUCK} -e ev-files/epuck.ev --kernel {kernel} -l -o -");
        let started = Instant::now();
        let paced = sandbox.cdpp(&format!("{run} --realtime --speed 50")).exits(0);
        assert!(started.elapsed() >= Duration::from_millis(8000 / 50));
        assert_eq!(paced.says("lateness: p50 ").stdout, sandbox.cdpp(&run).quiet_output());
    }
}

#[test]
fn the_flag_of_old_scripts_asks_for_real_time() {
    let sandbox = Sandbox::with(&[("m.ma", ECHO), ("e.ev", "0s 1h ask answer 7")]);
    sandbox.cdpp("-mm.ma -ee.ev -F -W").exits(0).prints("succeeded answer 7").says("lateness");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_ends_an_endless_run() {
    let run = Sandbox::with_examples().cdpp(&format!("{EPUCK} --port sim --realtime -o /dev/full"));
    run.exits(3).says("cannot write /dev/full");
}

#[test]
fn lines_are_answered_as_they_come_and_the_record_repeats_them() {
    let sandbox = Sandbox::with(&[("m.ma", ECHO), ("e.ev", "0s ask 9")]);
    let mut child = spawn(&sandbox, "run -m m.ma -e e.ev --driver lines -o live.out --record r.ev");
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(answers.next().unwrap().unwrap(), "answer 9");
    for (question, answer) in [("ask 1\n", "answer 1"), (" ASK\t-2.5 % why\r\n", "answer -2.5")] {
        child.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    Finished::from(child.wait_with_output().unwrap()).exits(0);
    assert_eq!(sandbox.cdpp("run -m m.ma -e r.ev").quiet_output(), sandbox.read("live.out"));
    assert_eq!(sandbox.read("live.out").lines().count(), 3);
}

#[test]
fn a_flood_of_lines_loses_none() {
    let input: String = (0..3000).map(|number| format!("ask {number}\n")).collect();
    let (_, run) = lines("", "--speed 1000", input.trim_end().as_bytes());
    assert_eq!(run.exits(0).stdout, input.replace("ask", "answer"));
}

#[test]
fn a_periodic_port_repeats_its_latest_value() {
    let sandbox = Sandbox::with(&[("m.ma", &format!("{ECHO}ask : 10ms"))]);
    let mut child = spawn(&sandbox, "run -m m.ma --driver lines");
    child.stdin.as_mut().unwrap().write_all(b"ask 1\nask 2\n").unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(answers.by_ref().take(3).collect::<Vec<_>>(), ["answer 2"; 3]);
    Finished::from(child.wait_with_output().unwrap()).exits(0);
}

#[test]
fn the_end_of_the_input_does_not_lose_a_value_that_waits_for_its_period() {
    assert_eq!(lines("ask : 1h", "", b"ask 1\nask 2\n").1.exits(0).stdout, "answer 2\n");
}

#[test]
fn a_late_answer_is_withheld_but_the_stop_value_is_not() {
    let (sandbox, run) =
        lines("deadline : ask answer 4ms\nonstop : answer 0", "-o m.out", b"ask 1\n");
    assert_eq!(run.exits(1).says("deadlines: 0 met, 1 missed").stdout, "answer 0\n");
    assert!(sandbox.read("m.out").ends_with(" not succeeded answer 1\n"));
}

#[test]
fn bad_lines_are_skipped_with_a_warning_until_there_are_too_many() {
    let long = format!("{}ask 5\n", " ".repeat(4096));
    let input = [b"Booting\nsak 1\nask one\nask [1,2]\n\xFF\xFE\n", long.as_bytes(), b"ask 2\n"];
    let run = lines("", "", &input.concat()).1.exits(0);
    let run = run.says("did you mean `ask`?").says("a tuple needs --kernel parallel");
    assert_eq!(run.stdout, "answer 2\n");

    let run = lines("onstop : answer 0", "", &b"\x80\x81\n".repeat(50)).1.exits(3);
    assert_eq!(run.says("check the baud rate").stdout, "answer 0\n");
}

#[test]
fn the_simulated_robot_avoids_the_walls_on_either_kernel() {
    let sandbox = Sandbox::with_examples();
    for (port, kernel) in [("sim", "classic"), ("sim:ma-files/arenas/rooms.arena", "parallel")] {
        let run = format!("{EPUCK} --kernel {kernel} -t 1min");
        let live = sandbox.cdpp(&format!("{run} --port {port} --record r.ev")).exits(0);
        assert!(
            live.stderr.starts_with("distance: 3.") && live.stderr.ends_with("collisions: 0\n")
        );
        assert!(live.stdout.matches("outmotor").count() > 20);
        assert_eq!(sandbox.cdpp(&format!("{run} -e r.ev")).quiet_output(), live.stdout);
        assert_eq!(sandbox.cdpp(&format!("{run} --port {port} --speed 500")).stdout, live.stdout);
    }
}

#[test]
fn a_blind_robot_hits_the_wall_and_the_drawing_shows_where() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("a.txt", "size 1 0.5\r\nRobot 0.2 0.25 0 # facing east\r\n");
    let blind = "--set 'driver.epuck.curve=0 1 4095 1'";
    let run = sandbox.cdpp(&format!("{EPUCK} --port sim:a.txt -t 20s --draw-path p.svg {blind}"));
    assert_eq!(run.exits(0).stderr, "distance: 0.765 m\ncollisions: 1\n");
    let drawing = sandbox.read("p.svg");
    assert_eq!(drawing.matches(r#"class="wall""#).count(), 4);
    assert!(drawing.contains(r#"class="way" d="M172.0,210.0 753.4,210.0"#), "{drawing}");
    assert!(drawing.contains("collision at 00:00:11:8"), "{drawing}");
}

#[test]
fn a_mistake_in_an_arena_is_shown_in_its_place() {
    let sandbox = Sandbox::with_examples();
    for (line, message) in [
        ("wal 0 0 1 1", "did you mean `wall`?"),
        ("wall 0 0 1", "expected `wall X1 Y1 X2 Y2`"),
        ("box 0 0 1 0,5", "found `0,5`"),
        ("box 0 0 1 -1", "above zero"),
        ("size 2 2", "twice"),
        ("arena 2", "version 1"),
        ("line 0 0 1 1 0", "above zero"),
        ("arc 0 0 -1 0 90", "above zero"),
        ("arc 0 0 1 0", "expected `arc X Y RADIUS"),
        ("robot 0.03 0.5 0", "no room"),
        ("robot 2 2 0", "no room"),
        ("robot 0.5 0.5 0\nbox 0.2 0.2 0.6 0.6", "no room"),
    ] {
        sandbox.write("a.txt", format!("size 1 1\n{line}"));
        let run = sandbox.cdpp(&format!("{EPUCK} --port sim:a.txt -t 1s"));
        run.exits(2).says(message).says("a.txt:2:");
    }
}

#[test]
fn bad_options_and_settings_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("old.out", "kept");
    sandbox.write("w.ev", "%! cdpp-witness 1\n");
    for (options, status, message) in [
        ("--speed 0", 2, "above zero"),
        ("--port sim", 2, "add -t 1min, or --realtime"),
        ("--port sim --driver lines", 2, "is an e-puck"),
        ("--draw-path p.svg", 2, "add --port sim"),
        ("--realtime --replay w.ev", 2, "virtual time only"),
        ("--driver epuck", 2, "add --port DEVICE"),
        ("--driver line", 2, "did you mean `lines`?"),
        ("--driver lines -l", 2, "two things would be written to standard output"),
        ("-e ev-files/epuck.ev --record ev-files/epuck.ev", 2, "is an input"),
        ("--port sim:nowhere -t 1s", 2, "nowhere"),
        ("--port sim -t 1s --set driver.epuck.curv=webots", 2, "did you mean `curve`?"),
        ("--port sim -t 1s --set driver.epuck.curve=flat", 2, "`RAW METRES` pairs"),
        ("--port sim -t 1s --set 'driver.epuck.curve=0.1 5 0.2 9'", 2, "starts with a raw value"),
        ("--port sim -t 1s --set 'driver.epuck.motor1=5000 0'", 2, "up to ±1200"),
        ("--port sim -t 1s --set driver.epuck.timeout=5", 2, "such as 500ms"),
        ("--port sim -t 1s --set driver.epuck.resume=maybe", 2, "`yes` or `no`"),
        ("--port sim -t 1s --set driver.sim.loss=2", 2, "from 0 to 1"),
        ("--driver lines --set driver.lines.bot=1s", 2, "did you mean `boot`?"),
        (
            "--port sim -t 1s --set 'top.in=inir0 inir1 inir2 inir3 inir4 inir5 inir6 inir7 gyrox'",
            2,
            "nothing for gyrox",
        ),
        ("--port sim --port sim -t 1s", 2, "twice without a name"),
        ("--port a=sim --port A=sim -t 1s", 2, "twice for `a`"),
        ("--port a=sim -t 1s", 2, "no port for the device `a`"),
        ("--port a=./p --port b=./p", 2, "two devices are on `./p`"),
        ("--port ./p --baud b=9600", 2, "no device `b`"),
        ("--port tcp:2000", 2, "write tcp:HOST:PORT"),
        ("--port ./no-such-port", 3, "serial ports"),
    ] {
        sandbox.cdpp(&format!("{EPUCK} -o old.out {options}")).exits(status).says(message);
        assert_eq!(sandbox.read("old.out"), "kept");
    }
    sandbox.cdpp("run -m ma-files/car/car.ma --port sim -t 1s").exits(2).says("--driver lines");
}

#[test]
fn the_ports_are_listed_for_people_and_for_scripts() {
    let sandbox = Sandbox::new();
    let listed = sandbox.cdpp("ports --json").quiet_output();
    let listed: serde_json::Value = serde_json::from_str(&listed).unwrap();
    let run = sandbox.cdpp("ports").exits(0);
    assert_eq!(run.stdout.lines().count(), listed["ports"].as_array().unwrap().len());
    assert_eq!(run.stdout.is_empty(), run.stderr.contains("no serial ports"));
}
