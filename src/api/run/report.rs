//! What there is to tell of a run.

use std::fmt;
use std::time::Duration;

use crate::api::{Error, Status};
use crate::model::Time;
use crate::realtime;
use crate::trace::trip::Trip;

/// How a run ended. It prints as the lines that `cdpp run` ends with.
pub struct RunReport {
    pub(super) end: Time,
    pub(super) punctuality: realtime::Report,
    pub(super) trip: Option<Trip>,
    pub(crate) cost: Cost,
    pub(super) failure: Option<Error>,
    pub(super) signal: Option<u8>,
}

pub struct Cost {
    pub transitions: u64,
    pub messages: u64,
    pub set_up: Duration,
    pub simulating: Duration,
    /// What the process held at the end, and at most, in KiB.
    pub memory: Option<[u64; 2]>,
}

impl RunReport {
    /// The time of the last step.
    pub fn end(&self) -> Time {
        self.end
    }

    /// Whether it was cancelled before its end.
    pub fn was_cancelled(&self) -> bool {
        self.signal.is_some()
    }

    /// How many deadlines were answered in time.
    pub fn deadlines_met(&self) -> u64 {
        self.punctuality.deadlines.met
    }

    /// How many deadlines were answered late, or never.
    pub fn deadlines_missed(&self) -> u64 {
        self.punctuality.deadlines.missed()
    }

    pub(crate) fn outcome(&self) -> Result<Status, Error> {
        match (&self.failure, self.signal) {
            (Some(failure), _) => Err(failure.clone()),
            (None, Some(signal)) => Ok(Status::Signal(signal)),
            (None, None) if self.deadlines_missed() > 0 => Ok(Status::Refuted),
            (None, None) => Ok(Status::Fine),
        }
    }
}

impl fmt::Display for RunReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.punctuality.fmt(f)?;
        self.trip.as_ref().map_or(Ok(()), |trip| trip.fmt(f))
    }
}

impl fmt::Debug for RunReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RunReport").field("end", &self.end).finish_non_exhaustive()
    }
}

/// `None` on a system that does not tell as Linux does.
pub(super) fn memory() -> Option<[u64; 2]> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = |key: &str| {
        status
            .lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    Some([size("VmRSS:")?, size("VmHWM:")?])
}
