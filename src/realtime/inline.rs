//! Runs a driver that never waits on the loop's own thread, by the stamps of the model.

use std::collections::VecDeque;

use super::hardware::{Command, Readings};
use super::{Clock, FakeClock, Station};
use crate::input::Diagnostic;
use crate::model::Time;

pub struct Inline {
    pub station: Station,
    /// The commands that the driver could not take yet.
    queue: VecDeque<Command>,
    pub receipts: VecDeque<Command>,
    pub outcome: Result<(), Diagnostic>,
}

impl Inline {
    pub fn new(station: Station) -> Self {
        Self { station, queue: VecDeque::new(), receipts: VecDeque::new(), outcome: Ok(()) }
    }

    pub fn command(&mut self, command: &Command) {
        self.queue.push_back(command.clone());
        self.offer(command.time);
    }

    pub fn poll(&mut self, time: Time) -> Option<Readings> {
        let polled = self.station.poll(|| time);
        let readings = polled.map_err(|error| self.outcome = Err(error)).ok();
        self.offer(time);
        readings
    }

    fn offer(&mut self, time: Time) {
        let clock = FakeClock::default();
        clock.wait_towards(time);
        while let (Ok(()), Some(command)) = (&self.outcome, self.queue.front_mut()) {
            match self.station.offer(command, &clock) {
                Ok(true) => self.receipts.extend(self.queue.pop_front()),
                Ok(false) => break,
                Err(error) => self.outcome = Err(error),
            }
        }
    }

    pub fn stop(&mut self) -> Result<(), Diagnostic> {
        self.station.stop(std::mem::replace(&mut self.outcome, Ok(())))
    }
}
