//! The serial protocol of the stock firmware.
//!
//! Text commands end in one CR and are answered. Binary ones end in a zero, and their replies have
//! neither header nor checksum, so a reply is trusted only if its length and its values fit and
//! nothing else was on the line. The robot's buffer is small: one exchange is in flight at a time.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::SENSORS;
use super::curve::MAX_RAW;
use crate::input::Diagnostic;
use crate::realtime::Device;
use crate::realtime::clock::LONGEST_WAIT;
use crate::realtime::serial::Link;
use crate::signals::Interrupt;

/// Ends whatever command was half sent, then stops the wheels and clears the ring.
pub const STOP: &[u8] = b"\0\0\0\0\0\rS\r";
pub const RING_LEDS: usize = 8;

const SET_SPEEDS: u8 = b'D'.wrapping_neg();
const SET_LED: u8 = b'L'.wrapping_neg();
const PROXIMITY: u8 = b'N'.wrapping_neg();
/// In binary commands, 8 and 9 are the body and front LEDs.
const WHOLE_RING: u8 = 10;

/// After this much silence, the robot has said all that it will.
const QUIET: Duration = Duration::from_millis(50);
const CALIBRATION: Duration = Duration::from_secs(15);
/// More than any reply, the boot text included.
const MAX_REPLY_BYTES: usize = 1024;
/// The first command after connecting is often lost, and Bluetooth is slow to wake.
const GREETINGS: u32 = 5;
const RESYNCS: u32 = 2;
/// So many polls in a row that each needed a resync are a broken link too.
const MAX_BAD_POLLS: u32 = 5;

pub struct Connection {
    link: Box<dyn Link>,
    device: Device,
    timeout: Duration,
    interrupt: Interrupt,
    /// Eight, or ten in the wired mode.
    sensors: usize,
    bad_polls: u32,
    has_failed: bool,
    /// What the robot was last told, to tell it again after a resync.
    speeds: [i16; 2],
    ring: [bool; RING_LEDS],
}

enum Trouble {
    Silence,
    Garbage(Vec<u8>),
    Lost(io::Error),
    Interrupted,
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Lost(error)
    }
}

impl Connection {
    pub fn new(
        link: Box<dyn Link>,
        device: Device,
        timeout: Duration,
        interrupt: Interrupt,
    ) -> Self {
        let (bad_polls, has_failed, speeds, ring) = Default::default();
        Self {
            link,
            device,
            timeout,
            interrupt,
            sensors: SENSORS,
            bad_polls,
            has_failed,
            speeds,
            ring,
        }
    }

    /// Stops the robot, makes sure that it is one, and finds out how many sensors it has.
    pub fn greet(&mut self, calibrates: bool) -> Result<(), Diagnostic> {
        let mut greet = || {
            let version = self.retrying(GREETINGS, |this| {
                this.halt()?;
                this.ask(b"V\r", this.timeout, |reply| contains(reply, b"v,"))
            })?;
            tracing::debug!("the robot says {:?}", String::from_utf8_lossy(&version).trim());
            if calibrates {
                self.ask(b"K\r", CALIBRATION, |reply| contains(reply, b"finished"))?;
            }
            self.retrying(RESYNCS, Self::resync)
        };
        greet().map(drop).map_err(|trouble| self.give_up(trouble))
    }

    /// The raw values of the sensors, unless an interrupt came first.
    pub fn proximity(&mut self) -> Result<Option<[u16; SENSORS]>, Diagnostic> {
        let result = match self.poll() {
            Ok(raw) => {
                self.bad_polls = 0;
                Ok(raw)
            }
            Err(trouble) if trouble.can_pass() && self.bad_polls < MAX_BAD_POLLS => {
                self.bad_polls += 1;
                self.recover(&trouble)
            }
            Err(trouble) => Err(trouble),
        };
        match result {
            Err(Trouble::Interrupted) => Ok(None),
            result => result.map(Some).map_err(|trouble| self.give_up(trouble)),
        }
    }

    pub fn set_speeds(&mut self, speeds: [i16; 2]) -> Result<(), Diagnostic> {
        self.speeds = speeds;
        self.link.send(&speeds_command(speeds)).map_err(|error| self.give_up(error.into()))
    }

    /// `action` is 0 for off, 1 for on and 2 to toggle. No number means the whole ring.
    pub fn set_led(&mut self, number: Option<u8>, action: u8) -> Result<(), Diagnostic> {
        let leds = number.map_or(0..RING_LEDS, |n| usize::from(n)..usize::from(n) + 1);
        self.ring[leds].iter_mut().for_each(|on| *on = action == 1 || (action == 2 && !*on));
        let command = [SET_LED, number.unwrap_or(WHOLE_RING), action, 0];
        self.link.send(&command).map_err(|error| self.give_up(error.into()))
    }

    /// Stops the robot, and waits for it to say so whatever signal has come.
    pub fn stop(&mut self) -> Result<(), Diagnostic> {
        self.interrupt = Interrupt::default();
        // A link that has just failed gets one more try, but no long wait.
        self.timeout = if self.has_failed { QUIET } else { self.timeout };
        self.retrying(if self.has_failed { 1 } else { RESYNCS }, Self::halt).map_err(|_| {
            Diagnostic::error(
                "the robot did not confirm that it has stopped; it may still be moving",
            )
        })
    }

    fn poll(&mut self) -> Result<[u16; SENSORS], Trouble> {
        let mut stray = Vec::new();
        if self.receive(&mut stray, Duration::ZERO)? {
            return Err(Trouble::Garbage(stray));
        }
        self.link.send(&[PROXIMITY, 0])?;
        let length = 2 * self.sensors;
        let reply = self.reply(self.timeout, |reply| reply.len() >= length)?;
        decode(&reply).filter(|_| reply.len() == length).ok_or(Trouble::Garbage(reply))
    }

    fn recover(&mut self, trouble: &Trouble) -> Result<[u16; SENSORS], Trouble> {
        let raw = self.retrying(RESYNCS, Self::resync)?;
        let lit = (0..).zip(self.ring).filter(|(_, is_on)| *is_on);
        let leds = lit.flat_map(|(number, _)| [SET_LED, number, 1, 0]);
        self.link.send(&leds.chain(speeds_command(self.speeds)).collect::<Vec<_>>())?;
        let (what, path) = (trouble.describe(), &self.device.path);
        tracing::warn!("the robot on {path} {what}; it was stopped, and goes on after a resync");
        Ok(raw)
    }

    /// Brings both ends back in step, and reads the sensors without assuming their number.
    fn resync(&mut self) -> Result<[u16; SENSORS], Trouble> {
        self.halt()?;
        let reply = self.ask(&[PROXIMITY, 0], self.timeout, |reply| reply.len() >= 2 * SENSORS)?;
        let Some(raw) = decode(&reply) else { return Err(Trouble::Garbage(reply)) };
        self.sensors = reply.len() / 2;
        Ok(raw)
    }

    fn halt(&mut self) -> Result<(), Trouble> {
        self.ask(STOP, self.timeout, |reply| contains(reply, b"s\r\n")).map(drop)
    }

    fn retrying<T>(
        &mut self,
        tries: u32,
        attempt: impl Fn(&mut Self) -> Result<T, Trouble>,
    ) -> Result<T, Trouble> {
        let mut result = attempt(self);
        for _ in 1..tries {
            if result.as_ref().is_err_and(Trouble::can_pass) {
                result = attempt(self);
            }
        }
        result
    }

    /// Sends a command, and gives its reply with all that follows until the line is quiet.
    fn ask(
        &mut self,
        command: &[u8],
        timeout: Duration,
        is_complete: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<u8>, Trouble> {
        self.link.send(command)?;
        let mut reply = self.reply(timeout, is_complete)?;
        let limit = self.link.age() + timeout.max(4 * QUIET);
        while self.receive(&mut reply, QUIET)? {
            if self.link.age() > limit {
                return Err(Trouble::Garbage(reply));
            }
        }
        Ok(reply)
    }

    /// `timeout` is for the whole reply, in however many pieces it comes.
    fn reply(
        &mut self,
        timeout: Duration,
        is_complete: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<u8>, Trouble> {
        let (limit, mut reply) = (self.link.age() + timeout, Vec::new());
        while !is_complete(&reply) {
            if self.interrupt.load(Relaxed) != 0 {
                return Err(Trouble::Interrupted);
            }
            let left = limit.saturating_sub(self.link.age());
            if !self.receive(&mut reply, left.min(LONGEST_WAIT))? && left.is_zero() {
                return Err(if reply.is_empty() {
                    Trouble::Silence
                } else {
                    Trouble::Garbage(reply)
                });
            }
        }
        Ok(reply)
    }

    /// Appends what comes within `timeout`, and says whether anything did.
    fn receive(&mut self, reply: &mut Vec<u8>, timeout: Duration) -> Result<bool, Trouble> {
        let mut buffer = [0; MAX_REPLY_BYTES];
        let count = self.link.receive(&mut buffer, timeout)?;
        reply.extend_from_slice(&buffer[..count]);
        if reply.len() > MAX_REPLY_BYTES {
            return Err(Trouble::Garbage(std::mem::take(reply)));
        }
        Ok(count > 0)
    }

    fn give_up(&mut self, trouble: Trouble) -> Diagnostic {
        self.has_failed = true;
        let Device { path, baud } = &self.device;
        let error = Diagnostic::error(format!("the robot on {path} {}", trouble.describe()));
        error.with_help(format!(
            "check {}; that its selector was at 3 (Bluetooth), 8 (e-puck2 on USB) or 10 (cable, \
             --baud 230400) when it was switched on; the baud rate, now {baud}; and that you alone \
             have permission to use the port",
            if trouble.can_pass() { "that it is on" } else { "its battery, cable and range" },
        ))
    }
}

impl Trouble {
    /// Whether a resync may cure it.
    fn can_pass(&self) -> bool {
        matches!(self, Self::Silence | Self::Garbage(_))
    }

    fn describe(&self) -> String {
        match self {
            Self::Silence => "did not answer".to_owned(),
            Self::Garbage(bytes) if contains(bytes, b"WELCOME") => {
                "has restarted, which loses its calibration".to_owned()
            }
            Self::Garbage(bytes) => {
                format!("sent a garbled reply, \"{}\"", bytes[..bytes.len().min(24)].escape_ascii())
            }
            Self::Lost(error) => format!("was disconnected ({error})"),
            Self::Interrupted => "had not answered when the run was interrupted".to_owned(),
        }
    }
}

fn speeds_command(speeds: [i16; 2]) -> [u8; 6] {
    let [left, right] = speeds.map(i16::to_le_bytes);
    [SET_SPEEDS, left[0], left[1], right[0], right[1], 0]
}

/// The first eight of eight or ten values, low byte first.
fn decode(reply: &[u8]) -> Option<[u16; SENSORS]> {
    let raw: Vec<_> = reply.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)).collect();
    let fits = matches!(reply.len(), 16 | 20) && raw.iter().all(|&raw| raw <= MAX_RAW);
    raw.first_chunk().copied().filter(|_| fits)
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(bytes, part).is_some()
}
