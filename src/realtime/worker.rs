//! What a driver's thread does.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use crossbeam_channel::{Receiver, Select, Sender, TryRecvError};

use super::clock::LONGEST_WAIT;
use super::hardware::{Command, Readings};
use super::{Clock, Station, WallClock};
use crate::input::Diagnostic;
use crate::signals::Interrupt;

/// How many polls may wait for the model before the device is left unread.
const MAX_READINGS: usize = 64;
/// How often to look for what cannot be waited on: a reply, a free line, room for readings.
const GLANCE: Duration = Duration::from_millis(1);

pub struct Worker {
    pub station: Station,
    pub clock: WallClock,
    pub interrupt: Interrupt,
    /// Shared with the other devices.
    pub has_failed: Arc<AtomicBool>,
    pub commands: Receiver<Command>,
    /// The command whose fate is not settled yet.
    pub current: Option<Command>,
    pub readings: Option<Sender<Readings>>,
    pub receipts: Sender<Command>,
}

impl Worker {
    /// Serves the device, and stops it.
    pub fn run(mut self) -> Result<(), Diagnostic> {
        let served = self.serve();
        // The others must not wait while this one is being stopped.
        self.has_failed.fetch_or(served.is_err(), SeqCst);
        self.station.stop(served)
    }

    /// Returns when the loop has hung up and its outputs are written, or at once on an interrupt or
    /// a failure.
    fn serve(&mut self) -> Result<(), Diagnostic> {
        let bell = self.station.driver.bell();
        while !self.must_stop() && self.write()? {
            self.poll(bell.as_ref())?;
            self.wait(bell.as_ref());
        }
        Ok(())
    }

    fn must_stop(&self) -> bool {
        self.interrupt.load(SeqCst) != 0 || self.has_failed.load(SeqCst)
    }

    /// Says whether more may come. There is one poll for each round of outputs, so that neither
    /// starves the other.
    fn write(&mut self) -> Result<bool, Diagnostic> {
        for _ in 0..=self.commands.len() {
            let mut command = match self.current.take().map_or_else(|| self.commands.try_recv(), Ok)
            {
                Ok(_) if self.must_stop() => return Ok(false),
                Ok(command) => command,
                Err(error) => return Ok(error.is_empty()),
            };
            if !self.station.offer(&mut command, &self.clock)? {
                self.current = Some(command);
                break;
            }
            // This fails only if the run is over.
            let _ = self.receipts.send(command);
        }
        Ok(true)
    }

    fn poll(&mut self, bell: Option<&Receiver<()>>) -> Result<(), Diagnostic> {
        let is_reading = self.station.driver.is_reading();
        let can_take = |readings: &&Sender<_>| is_reading || readings.len() < MAX_READINGS;
        let Some(readings) = self.readings.as_ref().filter(can_take) else { return Ok(()) };
        let rung = bell.map_or(Err(TryRecvError::Empty), Receiver::try_recv);
        let is_due = is_reading || self.clock.now() >= self.station.next_poll();
        if rung == Err(TryRecvError::Empty) && !is_due {
            return Ok(());
        }
        let polled = self.station.poll(|| self.clock.now())?;
        if !polled.values.is_empty() {
            let _ = readings.send(polled);
        }
        if rung == Err(TryRecvError::Disconnected) {
            self.readings = None;
        }
        Ok(())
    }

    /// Waits for an output, the bell or the next poll.
    fn wait(&self, bell: Option<&Receiver<()>>) {
        if self.current.is_some() {
            return std::thread::sleep(GLANCE);
        }
        let mut select = Select::new();
        select.recv(&self.commands);
        let patience = match &self.readings {
            None => LONGEST_WAIT,
            Some(readings) if readings.len() >= MAX_READINGS => GLANCE,
            Some(_) if self.station.driver.is_reading() => GLANCE,
            Some(_) => {
                bell.map(|bell| select.recv(bell));
                self.clock.wall_time_until(self.station.next_poll()).min(LONGEST_WAIT)
            }
        };
        // Whatever ended the wait, the next round finds it.
        let _ = select.ready_timeout(patience);
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.has_failed.fetch_or(std::thread::panicking(), SeqCst);
    }
}
