//! A robot for those who have none: an e-puck in a walled arena, behind the real driver.

mod arena;
mod body;
mod firmware;

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::hardware::Readings;
use super::serial::Link;
use super::{Clock, Device, EpuckSetup, Hardware, Station};
use crate::input::{Diagnostic, Diagnostics, Reported, Source, locate};
use crate::load::{HardwareDeadline, Loaded};
use crate::model::{Port, Time, Value};
use crate::trace::trip::Trip;
use arena::Arena;
use body::Body;
use firmware::Firmware;

/// It moves by the stamps of the model's outputs and never waits, so it needs no thread, and a run
/// is the same on any clock and at any speed.
pub struct SimulatedRobot {
    /// What the model file asks of its readings.
    pub deadlines: Vec<HardwareDeadline>,
    station: Station,
    wire: Wire,
    failure: Option<Diagnostic>,
}

/// The driver's end of the line to the firmware.
#[derive(Clone)]
struct Wire {
    firmware: Arc<Mutex<Firmware>>,
    waited: Duration,
}

impl SimulatedRobot {
    /// Whether `--port` asks for it, as `sim` or `sim:ARENA`.
    pub fn is_named_by(port: &str) -> bool {
        port == "sim" || port.starts_with("sim:")
    }

    /// Reads the arena that `port` names, which joins the model's files, and greets the robot.
    pub fn new(
        port: &str,
        loaded: &mut Loaded,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let setup = EpuckSetup::new(loaded.model.structure.top(), &loaded.top, diagnostics)?;
        let arena = match port.strip_prefix("sim:").filter(|path| !path.is_empty()) {
            None => Arena::default(),
            Some(path) => {
                let source = locate(Path::new(path)).and_then(|path| Source::read(&path));
                let source = diagnostics.take(source)?;
                loaded.files.push(source.path.clone());
                Arena::read(&source, diagnostics)?
            }
        };
        let wire = Wire::new(arena);
        let device = Device { path: port.to_owned(), baud: 115_200 };
        let driver = diagnostics.take(setup.connect_over(wire.clone(), device))?;
        let (station, deadlines) =
            (Station::new(driver, &loaded.top), loaded.top.deadlines.clone());
        Ok(Self { deadlines, station, wire, failure: None })
    }

    /// Where it has been.
    pub fn trip(&self) -> Trip {
        self.wire.firmware().body.trip()
    }

    fn check(&mut self) -> Result<(), Diagnostic> {
        self.failure.take().map_or(Ok(()), Err)
    }
}

impl Hardware for SimulatedRobot {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        self.check()?;
        let poll = self.station.next_poll();
        clock.wait_towards(poll.min(time));
        if poll > time.min(clock.now()) {
            return Ok(None);
        }
        self.wire.firmware().body.advance(poll);
        self.station.poll(|| poll).map(Some)
    }

    fn command(&mut self, time: Time, port: Port, value: &Value) {
        if self.failure.is_none() {
            self.wire.firmware().body.advance(time);
            self.failure = self.station.driver.write(port, value).err();
        }
    }

    fn is_live(&self) -> bool {
        true
    }

    fn close(&mut self, time: Time) -> Result<(), Diagnostic> {
        self.wire.firmware().body.advance(time);
        self.check().and(self.station.stop())
    }
}

impl Wire {
    fn new(arena: Arena) -> Self {
        let firmware = Arc::new(Mutex::new(Firmware::new(Body::new(arena))));
        Self { firmware, waited: Duration::ZERO }
    }

    fn firmware(&self) -> MutexGuard<'_, Firmware> {
        self.firmware.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Link for Wire {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut firmware = self.firmware();
        bytes.iter().for_each(|&byte| firmware.receive(byte));
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let count = io::Read::read(&mut self.firmware().replies, buffer)?;
        if count == 0 {
            self.waited += timeout;
        }
        Ok(count)
    }

    fn age(&self) -> Duration {
        self.waited
    }
}
