//! The world outside the model, as the loop sees it.

use std::time::Duration;

use super::Clock;
use super::clock::after;
use crate::input::Diagnostic;
use crate::model::{Port, Time, Value};

/// Values that a driver read together.
#[derive(Debug)]
pub struct Readings {
    /// What the clock showed when they arrived.
    pub time: Time,
    pub values: Vec<(Port, Value)>,
}

/// An output on its way to a device. It comes back as its own receipt.
#[derive(Clone, Debug)]
pub struct Command {
    /// Its place among the outputs of the run.
    pub number: u64,
    pub time: Time,
    pub port: Port,
    pub value: Value,
    pub deadline: Option<Time>,
    pub progress: Progress,
    /// The wall time from when it was due until it was last looked at.
    pub lateness: Duration,
    /// The same moment in simulated time.
    pub departure: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Waiting,
    /// It may still be in a buffer of this computer.
    Written,
    Left,
    /// The driver will act on it when its link is back.
    Postponed,
}

impl Command {
    pub fn new(number: u64, time: Time, port: Port, value: Value, deadline: Option<Time>) -> Self {
        let (progress, lateness) = (Progress::Waiting, Duration::ZERO);
        Self { number, time, port, value, deadline, progress, lateness, departure: time }
    }

    /// Notes that it has not left before now.
    pub fn stamp(&mut self, clock: &dyn Clock) {
        let lateness = clock.lateness(self.time);
        // Only whole milliseconds count, or no output that is due at its deadline could meet it.
        let counted = clock.simulated(Duration::from_millis(lateness.as_millis() as u64));
        self.lateness = self.lateness.max(lateness);
        self.departure = self.departure.max(after(self.time, counted));
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| self.departure > deadline)
    }

    pub fn has_left_in_time(&self) -> bool {
        self.progress == Progress::Left && !self.is_late()
    }
}

pub trait Hardware {
    /// Waits towards `time`, and gives the first readings that have arrived by the end of the wait.
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic>;

    /// Hands an output over without waiting, if a device has its port. A failure shows in a later
    /// call of [`Self::listen`] or [`Self::close`].
    fn command(&mut self, command: &Command) -> bool;

    /// A command that has left, or been withheld or postponed. One that a failure overtook never comes back.
    fn receipt(&mut self) -> Option<Command>;

    /// Whether the run must go on although the model has nothing left to do.
    fn is_live(&self) -> bool;

    /// Leaves the devices standing still. The run has ended at `time`.
    fn close(&mut self, time: Time) -> Result<(), Diagnostic>;
}

pub struct NoHardware;

impl Hardware for NoHardware {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        clock.wait_towards(time);
        Ok(None)
    }

    fn command(&mut self, _: &Command) -> bool {
        false
    }

    fn receipt(&mut self) -> Option<Command> {
        None
    }

    fn is_live(&self) -> bool {
        false
    }

    fn close(&mut self, _: Time) -> Result<(), Diagnostic> {
        Ok(())
    }
}

/// The first error, with the message of the second added so that neither is lost.
pub fn both(
    first: Result<(), Diagnostic>,
    second: Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    match (first, second) {
        (Err(first), Err(second)) if first.message != second.message => Err(Diagnostic {
            message: format!("{}; {}", first.message, second.message),
            help: first.help.or(second.help),
            ..first
        }),
        (first, second) => first.and(second),
    }
}
