//! What came of a case.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use cdpp_parsers::record::{self, Record};

use super::case::Run;
use crate::model::Time;
use crate::trace::diff::Difference;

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
    /// The first difference, and the recording that it is in.
    pub difference: Option<(PathBuf, Difference)>,
    /// The run that matched, or that came nearest.
    pub run: Option<Run>,
    pub duration: Duration,
}

impl Judgement {
    pub(super) fn new(verdict: Verdict, note: &str) -> Self {
        let (note, details) = (note.to_owned(), String::new());
        Self { verdict, note, details, difference: None, run: None, duration: Duration::ZERO }
    }

    pub(super) fn failed(note: &str, details: String) -> Self {
        Self { details, ..Self::new(Verdict::Failed, note) }
    }

    /// How far the run agreed with the recordings.
    pub(super) fn agreement(&self) -> usize {
        self.difference.as_ref().map_or(0, |(_, difference)| line_of(difference))
    }
}

pub(super) fn line_of(difference: &Difference) -> usize {
    difference.lines.iter().flatten().next().map_or(0, |line| line.number)
}

/// When two runs part; infinity if the lines do not tell. A model may put any time on an output,
/// so it is no earlier than the lines before.
pub(super) fn time_of(difference: &Difference) -> Time {
    let time = |text: &str| {
        record::parse_line(text).map(|record| match record {
            Record::Message(message) => Time::from_literal(message.time),
            Record::Output(output) => Time::from_literal(output.time),
        })
    };
    let parting = difference.lines.iter().flatten().filter_map(|line| time(&line.text)).min();
    let before = difference.before.iter().filter_map(|line| time(&line.text));
    before.fold(parting.unwrap_or(Time::INFINITY), Time::max)
}

/// The error is a judgement that was reached early.
pub(super) type Early<T> = Result<T, Box<Judgement>>;

pub(super) fn timed(work: impl FnOnce() -> Early<Judgement>) -> Judgement {
    let started = Instant::now();
    let judgement = work().unwrap_or_else(|early| *early);
    Judgement { duration: started.elapsed(), ..judgement }
}
