//! The driver on a line that misbehaves, with timeouts that pass at once.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::*;
use crate::realtime::tests::model;

const PORTS: &str =
    "[top]\ncomponents : c@epuck\nin : inir0 ir7\nout : outmotor out_led\ninir0 : 100ms\n";
const MOTOR: Port = Port(2);
const LED: Port = Port(3);
const POLL: &[u8] = b"\xB2\0";
/// Raw values of 924 and 281 at the front, which are 0.020005 and 0.040007 m.
const READING: &[u8] = b"\x9C\x03\0\0\0\0\0\0\0\0\0\0\0\0\x19\x01";

#[derive(Default)]
struct Robot {
    heard: Vec<Vec<u8>>,
    /// Replies that stand in for the right ones, in turn.
    mischief: VecDeque<Vec<u8>>,
    /// What follows the eight values.
    extra: &'static [u8],
    unread: VecDeque<u8>,
    waited: Duration,
}

#[derive(Clone, Default)]
struct Line(Arc<Mutex<Robot>>);

impl Link for Line {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut robot = self.0.lock().unwrap();
        robot.heard.push(bytes.to_vec());
        let reply = match bytes {
            protocol::STOP => b"s\r\n".to_vec(),
            b"V\r" => b"v,Version 2.0\r\nHW version: FFFF\r\n".to_vec(),
            b"K\r" => b"k, Starting calibration\r\nk, Calibration finished\r\n".to_vec(),
            POLL => [READING, robot.extra].concat(),
            _ => return Ok(()),
        };
        let reply = robot.mischief.pop_front().unwrap_or(reply);
        robot.unread.extend(reply);
        Ok(())
    }

    /// Every reply comes in pieces of three bytes.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut robot = self.0.lock().unwrap();
        let count = io::Read::read(&mut robot.unread, &mut buffer[..3])?;
        robot.waited += if count == 0 { timeout } else { Duration::ZERO };
        Ok(count)
    }

    fn age(&self) -> Duration {
        self.0.lock().unwrap().waited
    }
}

impl Line {
    fn connect(&self, settings: &str) -> Result<Epuck, Diagnostic> {
        let loaded = model(&format!("{PORTS}[driver.epuck]\n{settings}"));
        let top = loaded.model.structure.top();
        let setup = EpuckSetup::new(top, &loaded.top, &mut Diagnostics::default()).unwrap();
        setup.connect_over(self.clone(), Device { path: "COM5".to_owned(), baud: 9600 })
    }

    fn misbehave(&self, replies: &[&[u8]]) {
        self.0.lock().unwrap().mischief.extend(replies.iter().map(|reply| reply.to_vec()));
    }

    /// What has been sent since the last call.
    fn heard(&self) -> Vec<Vec<u8>> {
        std::mem::take(&mut self.0.lock().unwrap().heard)
    }
}

fn connected(settings: &str) -> (Line, Epuck) {
    let line = Line::default();
    let epuck = line.connect(settings).unwrap();
    line.heard();
    (line, epuck)
}

fn front(epuck: &mut Epuck) -> Result<Value, Diagnostic> {
    Ok(epuck.read(&[Port(0)])?.remove(0).1)
}

#[test]
fn the_greeting_stops_the_robot_first_and_survives_a_lost_command() {
    let line = Line::default();
    line.misbehave(&[b"", b"z,Command not found\r\n"]);
    line.connect("").unwrap();
    let stop = protocol::STOP;
    assert_eq!(line.heard(), [stop, stop, stop, b"V\r", b"K\r", stop, POLL]);
    line.connect("calibrate : no").unwrap();
    assert_eq!(line.heard(), [stop, b"V\r", stop, POLL]);
}

#[test]
fn one_poll_feeds_all_ports_and_one_without_a_period_hears_only_changes() {
    for extra in [&b""[..], b"\x01\0\x02\0"] {
        let line = Line(Arc::new(Mutex::new(Robot { extra, ..Robot::default() })));
        let (mut epuck, _) = (line.connect("").unwrap(), line.heard());
        let both = [(Port(0), 0.020005.into()), (Port(1), 0.040007.into())];
        assert_eq!(epuck.read(&[Port(0), Port(1)]).unwrap(), both);
        assert_eq!(epuck.read(&[Port(0), Port(1)]).unwrap(), both[..1]);
        assert_eq!(line.heard(), [POLL, POLL]);
    }
}

#[test]
fn codes_become_the_bytes_of_the_firmware() {
    let (line, mut epuck) = connected("motor1 : 500 -500\nmotor7 : 1 2");
    for (port, value, bytes) in [
        (MOTOR, 1.0.into(), &b"\xBC\xF4\x01\x0C\xFE\0"[..]),
        (MOTOR, 0.0.into(), b"\xBC\0\0\0\0\0"),
        (MOTOR, 7.0.into(), b"\xBC\x01\0\x02\0\0"),
        (MOTOR, Value::from(&[2.6, -1e9][..]), b"\xBC\x03\0\x50\xFB\0"),
        (LED, 71.0.into(), b"\xB4\x07\x01\0"),
        (LED, 100.0.into(), b"\xB4\x0A\0\0"),
        (LED, 81.0.into(), b"\xB4\x0A\x01\0"),
    ] {
        epuck.write(port, &value).unwrap();
        assert_eq!(line.heard(), [bytes]);
    }
    for (port, code) in [(MOTOR, 8.0), (MOTOR, 1.5), (MOTOR, f64::NAN), (LED, 13.0), (LED, -1.0)] {
        assert!(epuck.write(port, &code.into()).unwrap_err().message.contains("has no"));
    }
    assert!(line.heard().is_empty());
}

#[test]
fn a_curve_can_be_given_as_a_table() {
    let (_, mut epuck) = connected("curve : 1024 0.01\ncurve : 24 0.11");
    assert_eq!(front(&mut epuck), Ok(0.02.into()));
}

#[test]
fn after_a_bad_reply_the_robot_is_stopped_and_then_told_its_state_again() {
    let shifted = [b"\0", READING].concat();
    for bad in [&b""[..], &READING[..9], &shifted, b"z,Command not found\r\n", &[0xFF; 1000]] {
        let (line, mut epuck) = connected("");
        for (port, code) in [(MOTOR, 1.0), (LED, 31.0), (LED, 11.0), (LED, 32.0)] {
            epuck.write(port, &f64::into(code)).unwrap();
        }
        line.heard();
        line.misbehave(&[bad]);
        assert_eq!(front(&mut epuck), Ok(0.020005.into()));
        let restored = b"\xB4\x01\x01\0\xBC\xF4\x01\xF4\x01\0";
        assert_eq!(line.heard(), [POLL, protocol::STOP, POLL, restored]);
    }
}

#[test]
fn silence_is_given_up_on_within_two_seconds_with_advice() {
    let (line, mut epuck) = connected("");
    line.misbehave(&[&b""[..]; 9]);
    let before = line.age();
    let error = front(&mut epuck).unwrap_err();
    assert!(epuck.stop().unwrap_err().message.contains("may still be moving"));
    assert!(line.age() - before < Duration::from_secs(2));
    assert_eq!(line.heard(), [POLL, protocol::STOP, protocol::STOP, protocol::STOP]);
    assert_eq!(error.message, "the robot on COM5 did not answer");
    let help = error.help.unwrap();
    assert!(["selector", "baud rate, now 9600", "permission"].iter().all(|it| help.contains(it)));
}

#[test]
fn a_line_that_needs_a_resync_for_every_poll_is_given_up_on() {
    let (line, mut epuck) = connected("");
    let survived = (0..20).take_while(|_| {
        line.misbehave(&[b"no"]);
        front(&mut epuck).is_ok()
    });
    assert_eq!(survived.count(), 5);
}
