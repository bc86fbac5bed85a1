//! The limits of a search, and its progress. Proofs and frames share them.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::Verdict;
use crate::api::{Handle, Progress, Remark, Status};
use crate::input::Diagnostics;
use crate::verify::Budget;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_states: Option<usize>,
    pub max_mebibytes: usize,
}

/// What the searches of a job took.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Effort {
    pub states: u64,
    pub steps: u64,
    pub seconds: f64,
    /// The most that one search held.
    pub bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_states: None, max_mebibytes: 2048 }
    }
}

impl Limits {
    /// Runs searches, and then passes on what they warn of.
    pub(in crate::api) fn searching<T>(
        self,
        handle: &Handle,
        work: impl FnOnce(&Budget, &mut Diagnostics) -> T,
    ) -> (T, Effort) {
        let max_bytes = self.max_mebibytes.saturating_mul(1 << 20);
        let budget = Arc::new(Budget::new(self.max_states, max_bytes, Arc::clone(handle.heed())));
        let (started, mut diagnostics) = (Instant::now(), Diagnostics::default());
        let seen = Arc::clone(&budget);
        let gauge = move || {
            let (states, held) = (seen.states.load(Relaxed), seen.bytes.load(Relaxed) >> 20);
            Progress::endless(format!("{states} states, {held} of {} MiB", self.max_mebibytes))
        };
        let result = handle.showing(gauge, || work(&budget, &mut diagnostics));
        let [states, steps, bytes] =
            [&budget.states, &budget.steps, &budget.bytes].map(|own| own.load(Relaxed));
        let effort = Effort { states, steps, seconds: started.elapsed().as_secs_f64(), bytes };
        handle.remark(Remark::Found(&diagnostics));
        (result, effort)
    }
}

/// One violation decides, whatever else is unknown.
pub(in crate::api) fn status(verdicts: impl Iterator<Item = Verdict>, handle: &Handle) -> Status {
    match (handle.signal(), verdicts.max()) {
        (Some(signal), _) => Status::Signal(signal),
        (None, Some(Verdict::Satisfied) | None) => Status::Fine,
        (None, Some(Verdict::Violated)) => Status::Refuted,
        (None, Some(_)) => Status::NoVerdict,
    }
}
