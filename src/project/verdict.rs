//! What came of a case.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::case::Run;
use super::comparison::Parting;
use super::dialects::Choice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Passed,
    Failed,
    /// It differs, but depends on a `rand()` that CD++ seeded from the wall clock.
    Clock,
    Skipped,
    Blessed,
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    /// A few words on why.
    pub note: String,
    /// What the compiler or the run said about a failure.
    pub details: String,
    pub parting: Option<Parting>,
    /// The inputs that were changed after the recording that they fail to give.
    pub newer: Vec<PathBuf>,
    /// The run that matched, or that came nearest.
    pub run: Option<Run>,
    pub dialect: Option<Choice>,
    pub duration: Duration,
}

impl Judgement {
    pub(super) fn new(verdict: Verdict, note: &str) -> Self {
        let (note, details) = (note.to_owned(), String::new());
        let (parting, newer, run, dialect, duration) = Default::default();
        Self { verdict, note, details, parting, newer, run, dialect, duration }
    }

    pub(super) fn skipped(note: &str) -> Self {
        Self::new(Verdict::Skipped, note)
    }

    /// For a run that agrees with recordings which any model might agree with.
    pub(super) fn empty() -> Self {
        Self::skipped("its recording holds no result that could have differed")
    }

    pub(super) fn failed(note: &str, details: String) -> Self {
        Self { details, ..Self::new(Verdict::Failed, note) }
    }

    /// How far the run agreed with the recordings: the most there is, if to their end.
    pub(super) fn agreement(&self) -> usize {
        match &self.parting {
            Some(parting) if parting.is_past_the_end => usize::MAX,
            Some(parting) => parting.line(),
            None if self.verdict == Verdict::Failed => 0,
            None => usize::MAX,
        }
    }
}

/// The error is a judgement that was reached early.
pub(super) type Early<T> = Result<T, Box<Judgement>>;

pub(super) fn timed(work: impl FnOnce() -> Early<Judgement>) -> Judgement {
    let started = Instant::now();
    let judgement = work().unwrap_or_else(|early| *early);
    Judgement { duration: started.elapsed(), ..judgement }
}
