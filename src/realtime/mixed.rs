//! Simulated robots beside real devices.

use super::hardware::{Command, Readings, both};
use super::{Clock, Hardware, SimulatedRobots, Threaded};
use crate::input::Diagnostic;
use crate::model::Time;

pub struct Mixed<'a> {
    pub robots: &'a mut SimulatedRobots,
    pub devices: &'a mut Threaded,
}

impl Hardware for Mixed<'_> {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        let poll = self.robots.next_poll();
        let readings = self.devices.listen(clock, poll.min(time))?;
        if readings.is_none() && (poll <= time.min(clock.now()) || self.robots.has_failed()) {
            return self.robots.listen(clock, time);
        }
        Ok(readings)
    }

    fn command(&mut self, command: &Command) -> bool {
        self.devices.command(command) || self.robots.command(command)
    }

    fn receipt(&mut self) -> Option<Command> {
        self.devices.receipt().or_else(|| self.robots.receipt())
    }

    fn is_live(&self) -> bool {
        true
    }

    fn close(&mut self, time: Time) -> Result<(), Diagnostic> {
        both(self.devices.close(time), self.robots.close(time))
    }
}
