//! Compares one recording with what a run wrote.

use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::{fs, io};

use cdpp_parsers::record::{self, Record};

use super::drawing;
use super::recording::Recording;
use crate::input::Diagnostic;
use crate::model::Time;
use crate::trace::diff::{self, Difference, Scope};

/// CD++ 4 keeps fractions of a millisecond as doubles, and cdpp as nanoseconds, so sums drift apart.
pub const DRIFT: Time = Time::from_nanos(10_000);

/// Where a run and a recording part.
#[derive(Clone, Debug)]
pub struct Parting {
    pub path: PathBuf,
    pub difference: Difference,
    /// Infinity if the lines do not tell.
    pub time: Time,
    /// Whether they agree as far as the recording goes, and only the run goes on.
    pub is_past_the_end: bool,
}

impl Parting {
    pub fn line(&self) -> usize {
        self.difference.lines.iter().flatten().next().map_or(0, |line| line.number)
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// What the log of a run must be cut down to, if a log was recorded with less than all its messages.
pub fn scope_of(recording: &Recording, was_filtered: bool) -> Scope {
    let kinds = match recording {
        _ if recording.is_outputs() || recording.is_whole_log() => String::new(),
        // CD++ 3 and 4 differ in their other messages, and in what they log of them.
        _ if recording.is_parallel || !recording.is_log() => "Y".to_owned(),
        _ => recording.kinds.iter().collect(),
    };
    let receiver = match &recording.receivers[..] {
        [only] if recording.is_parallel || !was_filtered && !kinds.is_empty() => Some(only.clone()),
        _ => None,
    };
    Scope { kinds, receiver, after: recording.cut_in_at() }
}

/// Without a scope, they are compared as by `cdpp diff`.
pub fn lines(
    recording: &Recording,
    result: &Path,
    scope: Option<Scope>,
) -> Result<Option<Parting>, Diagnostic> {
    if have_same_bytes(&recording.path, result) {
        return Ok(None);
    }
    let is_legacy = scope.is_some() && recording.is_parallel;
    let options = diff::Options {
        ignore_order: is_legacy && recording.is_log(),
        time_tolerance: if is_legacy && recording.has_fractions { DRIFT } else { Time::ZERO },
        scope,
        ..diff::Options::default()
    };
    let first = diff::compare(&recording.path, result, &options)?.first;
    Ok(first.map(|difference| {
        let (time, [recorded, _]) = (time_of(&difference), &difference.lines);
        let mut rest = recorded.iter().chain(&difference.after);
        // The order within the last instant of a parallel log is not compared, so any of it may be lost.
        let is_in_last_instant =
            is_legacy && recording.is_broken_off && Some(time) >= recording.end;
        let is_past_the_end =
            is_in_last_instant || rest.all(|line| Some(line.number) == recording.cut_line);
        Parting { path: recording.path.clone(), difference, time, is_past_the_end }
    }))
}

pub fn frames(recording: &Recording, drawn: &Path) -> Result<Option<Parting>, Diagnostic> {
    Ok(drawing::first_difference(&recording.path, drawn)?.map(|(time, difference)| {
        let is_past_the_end = match &difference.lines {
            [None, _] => {
                difference.before.is_empty() || recording.is_broken_off && time == recording.end
            }
            [Some(recorded), Some(new)] => {
                recording.is_broken_off
                    && time == recording.end
                    && new.text.starts_with(&recorded.text)
            }
            _ => false,
        };
        Parting {
            path: recording.path.clone(),
            difference,
            time: time.unwrap_or(Time::INFINITY),
            is_past_the_end,
        }
    }))
}

/// When two runs part; infinity if the lines do not tell. A model may put any time on an output,
/// so it is no earlier than the lines before.
pub fn time_of(difference: &Difference) -> Time {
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

pub fn have_same_bytes(first: &Path, second: &Path) -> bool {
    let open = |path| fs::File::open(path).map(io::BufReader::new);
    let compare = || -> io::Result<bool> {
        let (mut first, mut second) = (open(first)?, open(second)?);
        loop {
            let (a, b) = (first.fill_buf()?, second.fill_buf()?);
            let count = a.len().min(b.len());
            if count == 0 || a[..count] != b[..count] {
                return Ok(a.is_empty() && b.is_empty());
            }
            first.consume(count);
            second.consume(count);
        }
    };
    compare().unwrap_or(false)
}
