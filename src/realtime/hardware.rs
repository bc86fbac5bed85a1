//! The world outside the model, as the loop sees it.

use super::Clock;
use crate::input::Diagnostic;
use crate::model::{Port, Time, Value};

/// Values that a driver read together.
#[derive(Debug)]
pub struct Readings {
    /// What the clock showed when they arrived.
    pub time: Time,
    pub values: Vec<(Port, Value)>,
}

pub trait Hardware {
    /// Waits towards `time`, and gives the first readings that have arrived by the end of the wait.
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic>;

    /// Hands an output over without waiting. A failure shows in a later call of the other methods.
    fn command(&mut self, time: Time, port: Port, value: &Value);

    /// Whether the run must go on although the model has nothing left to do.
    fn is_live(&self) -> bool;

    /// Leaves the device standing still. The run has ended at `time`.
    fn close(&mut self, time: Time) -> Result<(), Diagnostic>;
}

pub struct NoHardware;

impl Hardware for NoHardware {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        clock.wait_towards(time);
        Ok(None)
    }

    fn command(&mut self, _: Time, _: Port, _: &Value) {}

    fn is_live(&self) -> bool {
        false
    }

    fn close(&mut self, _: Time) -> Result<(), Diagnostic> {
        Ok(())
    }
}
