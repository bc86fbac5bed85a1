//! The driver with the emulated firmware, where timeouts pass at once.

use std::cell::RefCell;

use super::protocol::{ASK_AND_STOP, BAUDS, STOP};
use super::*;
use crate::realtime::link::Link;
use crate::realtime::tests::bench::{Bench, FOR_EVER, Fault};
use crate::realtime::tests::model;

const PORTS: &str = "in : inir0 ir7\nout : outmotor out_led\ninir0 : 100ms";
const POLL: &[u8] = b"\xB2\xBB\0";
const FORWARD: &[u8] = b"\xBC\xF4\x01\xF4\x01\0";

/// A driver, and its robot.
struct Pair {
    bench: Bench,
    epuck: Epuck,
}

/// Raw values of 924 and 281 at the front, which are 0.020005 and 0.040007 m.
fn robot(sensors: &[(u8, &[u16])]) -> Bench {
    let bench = Bench::default();
    let all = [(b'N', &[924, 0, 0, 0, 0, 0, 0, 281][..])].into_iter().chain(sensors.to_vec());
    bench.state().robot.sensors.extend(all.map(|(letter, values)| (letter, values.to_vec())));
    bench
}

fn connect(bench: &Bench, ports: &str, settings: &str) -> Result<Pair, Diagnostic> {
    let text = format!("[top]\ncomponents : c@epuck\n{ports}\n[driver.epuck]\n{settings}");
    Ok(Pair { bench: bench.clone(), epuck: bench.connect(&model(&text), &|_| {})? })
}

/// With a robot that is going forward, and has shown that.
fn moving(settings: &str) -> Pair {
    let mut pair = connect(&robot(&[]), PORTS, settings).unwrap();
    pair.write("outmotor", 1.0).unwrap();
    pair.poll().unwrap();
    pair.bench.written();
    pair
}

impl Pair {
    /// Reads all the inputs, however long that takes.
    fn poll(&mut self) -> Result<Vec<f64>, Diagnostic> {
        loop {
            let values = self.epuck.read(&self.epuck.inputs())?;
            if !self.epuck.is_reading() {
                return Ok(values.iter().filter_map(|(_, value)| value.as_real()).collect());
            }
            self.wait(1);
        }
    }

    fn write(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Diagnostic> {
        let mut terminals = self.epuck.setup.wiring.terminals.iter();
        let port = terminals.find(|terminal| terminal.name == name).unwrap().port;
        self.epuck.write(port, &value.into())
    }

    fn wait(&self, millis: u64) {
        let until = self.bench.age() + Duration::from_millis(millis);
        self.bench.state().advance(until);
    }

    fn strike(&self, fault: Fault) {
        self.bench.state().strike(fault, 0);
    }

    fn wheels(&self) -> [i16; 2] {
        self.wait(10);
        self.bench.state().robot.wheels
    }
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

#[test]
fn the_greeting_stops_the_robot_first_and_calibrates_it_if_asked() {
    let bench = robot(&[]);
    connect(&bench, PORTS, "").unwrap();
    assert_eq!(bench.written(), [STOP, b"V\r", b"K\r", STOP, POLL]);
    connect(&bench, PORTS, "calibrate : no").unwrap();
    assert_eq!(bench.written(), [STOP, b"V\r", STOP, POLL]);
}

#[test]
fn a_link_that_is_slow_to_come_up_is_waited_for_and_that_is_said() {
    for fault in [Fault::Delay, Fault::Silence, Fault::HangUp] {
        let (bench, said) = (robot(&[]), RefCell::new(Vec::new()));
        bench.state().strike(fault(seconds(14)), 0);
        let loaded = model(&format!("[top]\ncomponents : c@epuck\n{PORTS}"));
        bench.connect(&loaded, &|news| said.borrow_mut().push(news.to_owned())).unwrap();
        assert_eq!(said.borrow()[0], "waiting for the robot on COM5, for up to 15s");
    }
}

#[test]
fn a_robot_that_never_answers_is_given_up_on_with_advice() {
    let bench = robot(&[]);
    bench.state().strike(Fault::Silence(FOR_EVER), 0);
    let error = connect(&bench, PORTS, "connect : 4s").err().unwrap();
    assert_eq!((&*error.message, bench.age().as_secs()), ("the robot on COM5 did not answer", 4));
    let help = error.help.unwrap();
    assert!(["selector", "STM32F407", "ttyACM2", "channel 2"].iter().all(|it| help.contains(it)));
    assert!(bench.written().iter().all(|bytes| bytes == STOP));
}

#[test]
fn either_speed_is_found() {
    for baud in BAUDS {
        let bench = robot(&[]);
        bench.state().bauds = Some([baud, BAUDS[0]]);
        assert_eq!(connect(&bench, PORTS, "").unwrap().poll().unwrap(), [0.020005, 0.040007]);
    }
}

/// What a receiver makes of `bytes`, if a bit lasts `sent` ticks and it expects `expected`. It may
/// notice an edge `lag` ticks late, and keeps a byte whose stop bit is wrong.
fn misheard(bytes: &[u8], sent: usize, expected: usize, lag: usize) -> Vec<u8> {
    let frames = bytes.iter().map(|&byte| u16::from(byte) << 1 | 1 << 9);
    let bits: Vec<_> = frames.flat_map(|frame| (0..10).map(move |bit| frame >> bit & 1)).collect();
    let level = |tick: usize| bits.get(tick / sent).map_or(1, |&bit| bit as u8);
    let (mut heard, mut tick) = (Vec::new(), 0);
    while let Some(start) = (tick..bits.len() * sent).find(|&tick| level(tick) == 0) {
        let sample = |bit: usize| start + lag + expected * 3 / 8 + bit * expected;
        heard.push((0..8).map(|bit| level(sample(bit + 1)) << bit).sum());
        tick = sample(9);
    }
    heard
}

#[test]
fn the_stop_at_a_wrong_speed_holds_no_command_that_moves_a_wheel() {
    assert_eq!(misheard(STOP, 32, 32, 4), STOP);
    // `D` as text and in binary, and the e-puck2's command for all actuators.
    let moves = [b'D', b'd', 0xBC, 0xF7];
    for (sent, expected) in [(32, 64), (64, 32)] {
        for lag in 0..expected / 4 {
            let heard = misheard(STOP, sent, expected, lag);
            assert!(heard != STOP && !heard.iter().any(|it| moves.contains(it)), "{heard:x?}");
        }
    }
}

#[test]
fn one_poll_feeds_all_ports_and_one_without_a_period_hears_only_changes() {
    for raw in [&[924, 0, 0, 0, 0, 0, 0, 281][..], &[924, 0, 0, 0, 0, 0, 0, 281, 1, 2]] {
        let mut pair = connect(&robot(&[(b'N', raw)]), PORTS, "").unwrap();
        pair.bench.written();
        assert_eq!(pair.poll().unwrap(), [0.020005, 0.040007]);
        assert_eq!(pair.poll().unwrap(), [0.020005]);
        assert_eq!(pair.bench.written(), [POLL, POLL]);
    }
}

#[test]
fn a_poll_asks_for_what_the_model_has_and_each_value_has_its_unit() {
    let bench = robot(&[
        (0x0D, &[1234]),
        (0x0C, &[1, 2, 3, 4]),
        (b'O', &[10, 11, 12, 13, 14, 15, 16, 17]),
        (b'M', &[300, 650, 1000, 7]),
        (b'a', &[2048, 2050, 2800]),
        (b'g', &[1, 2, (-131i16).cast_unsigned()]),
        (b'u', &[1, 2, 3]),
        (b'b', &[3113]),
    ]);
    let ports = "in : distance light7 in_ground_2 accz gyroz mic1 mic3 battery selector";
    let mut pair = connect(&bench, ports, "").unwrap();
    assert_eq!(pair.poll().unwrap(), [1.234, 17.0, 1000.0, 2800.0, -131.0, 2.0, 4.0, 0.5, 3.0]);
    assert_eq!(bench.written().last().unwrap(), b"\xF3\xB1\xB3\x9F\x99\x8B\xF4\x9E\xBB\0C\r");
    assert_eq!(bench.state().robot.calibrations, 0);

    for (raw, charge) in [(0, 0.0), (1, 1.0), (2315, 0.5), (2600, 1.0)] {
        let mut pair = connect(&robot(&[(b'b', &[raw])]), "in : battery", "").unwrap();
        assert_eq!(pair.poll().unwrap(), [charge]);
    }
}

#[test]
fn the_encoders_count_from_the_start_and_do_not_wrap() {
    let bench = robot(&[(b'Q', &[60_000, 10])]);
    let mut pair = connect(&bench, "in : encoderleft encoderright", "").unwrap();
    for (counters, steps) in [([14_464, 45_546], 20_000.0), ([34_464, 25_546], 40_000.0)] {
        bench.state().robot.sensors.insert(b'Q', counters.to_vec());
        assert_eq!(pair.poll().unwrap(), [steps, -steps]);
    }
}

#[test]
fn a_port_that_this_robot_lacks_is_refused_unless_it_is_ignored() {
    let first = robot(&[(b'g', &[0; 3]), (b'M', &[0xFFFF; 5])]);
    let wired = robot(&[(b'N', &[0; 10]), (b'a', &[0; 3])]);
    for (bench, side, port, why) in [
        (&first, "in", "distance", "only the e-puck2"),
        (&first, "in", "gyrox", "only the e-puck2"),
        (&first, "in", "ground1", "ground sensor module"),
        (&first, "out", "rgb3", "only the e-puck2"),
        (&wired, "in", "accx", "serial cable"),
        (&wired, "out", "sound", "serial cable"),
    ] {
        let ports = format!("{PORTS}\n{side} : {port}");
        let error = connect(bench, &ports, "").err().unwrap();
        assert_eq!(error.message, format!("the robot on COM5 has nothing for {port}"));
        assert!(error.help.unwrap().contains(why));
        assert!(connect(bench, &ports, &format!("ignore : {port}")).is_ok());
    }
}

#[test]
fn values_become_the_bytes_of_the_firmware() {
    let ports = "out : motor led speedleft speedright bodyled frontled rgb3 rgb7 sound";
    let settings = "motor1 : 500 -500\nmotor7 : 1 2";
    let mut pair = connect(&robot(&[(0x0D, &[0])]), ports, settings).unwrap();
    pair.bench.written();
    for (port, value, bytes) in [
        ("motor", 1.0.into(), &b"\xBC\xF4\x01\x0C\xFE\0"[..]),
        ("motor", 0.0.into(), b"\xBC\0\0\0\0\0"),
        ("motor", 7.0.into(), b"\xBC\x01\0\x02\0\0"),
        ("motor", Value::from(&[2.6, -1e9][..]), b"\xBC\x03\0\x50\xFB\0"),
        ("speedright", 4.4.into(), b"\xBC\x03\0\x04\0\0"),
        ("speedleft", (-1.0).into(), b"\xBC\xFF\xFF\x04\0\0"),
        ("led", 81.0.into(), b"\xB4\x0A\x01\0"),
        ("led", 100.0.into(), b"\xB4\x0A\0\0"),
        ("led", 11.0.into(), b"\xB4\x01\x01\0"),
        ("bodyled", 1.0.into(), b"\xB4\x08\x01\0"),
        ("frontled", 2.0.into(), b"\xB4\x09\x02\0"),
        ("rgb3", 10_203.0.into(), b"\xF6\x0A\0\0\x01\x02\x03\0\0\0\0\0\0\0"),
        ("rgb7", Value::from(&[0.0, 0.0, 100.0][..]), b"\xF6\x0A\0\0\x01\x02\x03\0\0\0\0\0\x64\0"),
        ("sound", 5.0.into(), b"T,5\r"),
    ] {
        pair.write(port, value).unwrap();
        assert_eq!(pair.bench.written(), [bytes]);
    }
    let codes = [8.0, 1.5, 13.0, -1.0, f64::NAN, 3.0, 1e6, 6.0];
    let ports = ["motor", "motor", "led", "led", "speedleft", "bodyled", "rgb3", "sound"];
    for (port, code) in ports.into_iter().zip(codes) {
        assert!(pair.write(port, code).unwrap_err().message.contains("has no"));
    }
    // The answer to the sound is not taken for that to a poll.
    pair.poll().unwrap();
    assert_eq!(pair.bench.written(), [b"\xBB\0"]);
}

#[test]
fn a_curve_can_be_given_as_a_table() {
    let mut pair = connect(&robot(&[]), PORTS, "curve : 1024 0.01\ncurve : 24 0.11").unwrap();
    assert_eq!(pair.poll().unwrap()[0], 0.02);
}

#[test]
fn an_output_passes_a_poll_that_is_not_answered_yet() {
    let mut pair = moving("");
    pair.epuck.read(&[]).unwrap();
    assert!(pair.epuck.is_reading() && pair.epuck.is_ready());
    pair.write("outmotor", 0.0).unwrap();
    assert_eq!(pair.poll().unwrap(), [0.020005]);
    assert_eq!(pair.bench.written(), [POLL, b"\xBC\0\0\0\0\0"]);
}

#[test]
fn a_speed_that_was_lost_is_corrected_by_the_next_poll() {
    let mut pair = moving("");
    pair.write("outmotor", 2.0).unwrap();
    pair.poll().unwrap();
    pair.strike(Fault::Silence(Duration::from_millis(5)));
    pair.write("outmotor", 1.0).unwrap();
    assert_eq!(pair.wheels(), [-1000, 1000]);
    pair.poll().unwrap();
    assert_eq!(pair.wheels(), [500, 500]);
}

#[test]
fn after_a_bad_reply_the_robot_is_stopped_and_then_told_its_state_again() {
    for bad in [&b"\0"[..], b"z,Command not found\r\n", &[0xFF; 2000]] {
        let mut pair = moving("");
        [31.0, 11.0, 32.0].into_iter().for_each(|code| pair.write("out_led", code).unwrap());
        pair.bench.written();
        pair.bench.state().strike(Fault::Garbage(bad.to_vec()), 1);
        assert_eq!(pair.poll().unwrap(), [0.020005]);
        let (check, restored) = ([b"\xBC\0\0\0\0\0", POLL], [b"\xB4\x01\x01\0", FORWARD]);
        assert_eq!(pair.bench.written(), [ASK_AND_STOP, &check.concat(), &restored.concat()]);
    }
}

#[test]
fn a_lost_link_is_given_up_on_at_once_but_the_stop_is_tried_for_ten_seconds() {
    for fault in [Fault::Silence, Fault::HangUp] {
        for (outage, is_stopped) in [(seconds(9), true), (FOR_EVER, false)] {
            let mut pair = moving("");
            let began = pair.bench.age();
            pair.strike(fault(outage));
            assert!(pair.poll().is_err() && pair.bench.age() - began < seconds(2));
            let stopped = pair.epuck.stop();
            assert!((9..13).contains(&(pair.bench.age() - began).as_secs()));
            assert_eq!((stopped.is_ok(), pair.wheels() == [0; 2]), (is_stopped, is_stopped));
        }
    }
}

#[test]
fn an_interrupt_cuts_the_wait_for_a_lost_link_short() {
    let mut pair = moving("");
    pair.strike(Fault::Silence(FOR_EVER));
    pair.poll().unwrap_err();
    let began = pair.bench.age();
    pair.epuck.connection.wire.interrupt.store(2, std::sync::atomic::Ordering::Relaxed);
    assert!(pair.epuck.stop().unwrap_err().message.contains("may still be moving"));
    assert!(pair.bench.age() - began < seconds(2));
}

#[test]
fn a_resumed_robot_is_calibrated_again_only_if_it_may_have_restarted() {
    let restart = |drops_link| Fault::Restart { boot: seconds(3), drops_link };
    for (fault, calibrations) in [
        (Fault::Silence(seconds(3)), 1),
        (Fault::HangUp(seconds(3)), 1),
        (restart(false), 2),
        (restart(true), 2),
    ] {
        let mut pair = moving("resume : yes");
        pair.strike(fault);
        assert_eq!((pair.poll().unwrap(), pair.wheels()), (vec![0.020005], [500; 2]));
        assert_eq!(pair.bench.state().robot.calibrations, calibrations);
    }
}

#[test]
fn a_restart_ends_the_run_even_if_only_the_speeds_tell_of_it() {
    for settings in ["", "resume : yes\ncalibrate : no"] {
        let mut pair = moving(settings);
        pair.strike(Fault::Restart { boot: seconds(1), drops_link: false });
        pair.strike(Fault::Silence(seconds(2)));
        pair.wait(2000);
        assert!(pair.poll().unwrap_err().message.contains("has restarted"));
    }
}

#[test]
fn a_line_that_needs_a_resync_for_every_poll_is_given_up_on() {
    let mut pair = moving("");
    let survived = (0..20).take_while(|_| {
        pair.bench.state().strike(Fault::Garbage(b"no".to_vec()), 1);
        pair.poll().is_ok()
    });
    assert_eq!(survived.count(), 5);
}
