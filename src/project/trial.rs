//! Tries one run against the recordings of a case, and no further than it takes to tell.

use super::bench::Prepared;
use super::case::{Case, Origin, Run};
use super::child::Ended;
use super::comparison::{self, DRIFT, Parting, scope_of};
use super::dialects::Choice;
use super::recording::{Form, Recording};
use super::verdict::{Early, Judgement};
use crate::input::Diagnostic;
use crate::model::Time;

/// A run may write this much more than four times what is expected of it.
const SPARE_BYTES: u64 = 16 << 20;
/// A drawing, or one receiver's file, is small however large the log is.
const MOST_BYTES: u64 = 2 << 30;

pub struct Trial<'a> {
    pub case: &'a Case,
    pub recordings: &'a [Recording],
    pub run: &'a Run,
    pub prepared: &'a Prepared<'a>,
    pub dialect: Choice,
}

/// A run, as far as it was needed.
pub struct Outcome {
    pub ended: Ended,
    /// The stop time that it was given.
    pub stop: Option<Time>,
    /// A real difference, or else the place at which only the run goes on.
    pub parting: Option<Parting>,
}

impl Trial<'_> {
    /// Runs to ever later times, so that a wrong run ends soon after its first difference.
    pub fn perform(&self) -> Early<Outcome> {
        let stop = self.stop();
        let marks = self.recordings.iter().flat_map(|one| one.marks.iter().chain(&one.end));
        let mut horizons: Vec<_> = marks.map(|&mark| beyond(mark)).collect();
        horizons.sort();
        // A listed case has only one run, which is best seen whole.
        horizons
            .retain(|&horizon| !self.is_listed() && stop.is_none_or(|stop| beyond(horizon) < stop));
        let mut reached = None;
        for horizon in horizons {
            if reached.is_some_and(|reached| horizon < beyond(reached)) {
                continue;
            }
            reached = Some(horizon);
            let outcome = self.run_until(Some(horizon))?;
            let is_final =
                |parting: &Parting| parting.is_past_the_end || beyond(parting.time) <= horizon;
            if outcome.ended.status != Some(0) || outcome.parting.as_ref().is_some_and(is_final) {
                return Ok(outcome);
            }
        }
        self.run_until(stop)
    }

    /// Whether the run never ends by itself, so that its author stopped it. `sample` went past the
    /// end of the recordings.
    pub fn is_endless(&self, sample: &Outcome) -> Early<bool> {
        if sample.stop.is_none() {
            return Ok(sample.ended.status.is_none());
        }
        let sizes = sample.ended.results.iter().filter_map(|file| file.metadata().ok());
        let bytes = 4 * sizes.map(|facts| facts.len()).sum::<u64>() + SPARE_BYTES;
        Ok(self.prepared.run(&self.options(None), self.wants_log(), bytes)?.status.is_none())
    }

    pub fn run_with_clock(&self, stop: Option<Time>, clock: u32) -> Early<Ended> {
        let options = [self.options(stop), vec![format!("--clock={clock}")]].concat();
        self.prepared.run(&options, self.wants_log(), self.most_bytes())
    }

    pub fn recorded_end(&self) -> Option<Time> {
        self.recordings.iter().filter_map(|recording| recording.end).max()
    }

    /// The stop time of the script or the list, unless the recordings go on beyond it.
    pub fn stated_stop(&self) -> Option<Time> {
        let stop = cdpp_parsers::time::parse(self.run.stop.as_deref()?).ok()?;
        Some(Time::from_literal(stop.nanos)).filter(|&stop| Some(stop) >= self.recorded_end())
    }

    /// Whether the run is to end with the last record, for want of any word on when it did end.
    pub fn stops_at_last_record(&self) -> bool {
        let is_stated = matches!(self.case.origin, Origin::List | Origin::Script);
        !self.is_listed() && (!is_stated || self.run.stop.is_some() && self.stated_stop().is_none())
    }

    fn stop(&self) -> Option<Time> {
        if !self.stops_at_last_record() {
            return self.stated_stop();
        }
        let may_drift = self.recordings.iter().any(|recording| recording.has_fractions);
        self.recorded_end()?.checked_add(if may_drift { DRIFT } else { Time::ZERO })
    }

    fn is_listed(&self) -> bool {
        self.case.origin == Origin::List
    }

    fn wants_log(&self) -> bool {
        self.recordings.iter().any(|recording| !recording.is_outputs())
            || self.is_listed() && self.case.recordings[1].is_some()
    }

    fn most_bytes(&self) -> u64 {
        let is_sample = |one: &Recording| !one.is_outputs() && !one.is_whole_log();
        let sizes = self.recordings.iter().filter_map(|recording| recording.path.metadata().ok());
        let spare = if self.recordings.iter().any(is_sample) { MOST_BYTES } else { SPARE_BYTES };
        4 * sizes.map(|facts| facts.len()).sum::<u64>() + spare
    }

    fn options(&self, stop: Option<Time>) -> Vec<String> {
        if self.is_listed() {
            return Vec::from_iter(self.run.stop.iter().map(|stop| format!("--stop={stop}")));
        }
        let log = self.recordings.iter().find(|recording| !recording.is_outputs());
        let kinds = log.map(|log| match self.run.log_kinds() {
            Some(kinds) if log.is_log() && !log.is_parallel && !log.is_whole_log() => {
                kinds.to_owned()
            }
            _ => scope_of(log, false).kinds,
        });
        let options = [
            stop.map(|stop| format!("--stop={stop}")),
            self.dialect.name.map(|name| format!("--dialect={}", name.word())),
            kinds.filter(|kinds| !kinds.is_empty()).map(|kinds| format!("--log-kinds={kinds}")),
        ];
        options.into_iter().flatten().collect()
    }

    fn run_until(&self, stop: Option<Time>) -> Early<Outcome> {
        let ended = self.prepared.run(&self.options(stop), self.wants_log(), self.most_bytes())?;
        // A legacy recording may end with the very error that ends this run.
        let has_results = ended.status == Some(0) || ended.status != Some(2) && !self.is_listed();
        if !has_results || !ended.results[0].exists() {
            return Err(Judgement::failed("the run failed", ended.said).into());
        }
        let mut partings = Vec::new();
        for recording in self.recordings.iter().rev() {
            partings.extend(self.compare(recording, &ended)?);
        }
        let parting =
            partings.into_iter().min_by_key(|parting| (parting.is_past_the_end, parting.time));
        Ok(Outcome { ended, stop, parting })
    }

    fn compare(&self, recording: &Recording, ended: &Ended) -> Early<Option<Parting>> {
        let unreadable = |error: Diagnostic| {
            Box::new(Judgement::failed("the results cannot be compared", error.render(false)))
        };
        let Form::Drawing(look) = &recording.form else {
            let is_listed_log =
                self.is_listed() && self.case.recordings[1].as_ref() == Some(&recording.path);
            let result = &ended.results[usize::from(recording.is_log() || is_listed_log)];
            let mut scope = scope_of(recording, self.run.log_kinds().is_some());
            if self.run.log_kinds().is_some() && !recording.is_parallel {
                scope.kinds.clear();
            }
            let scope = (!self.is_listed() || scope.receiver.is_some()).then_some(scope);
            return comparison::lines(recording, result, scope).map_err(unreadable);
        };
        let mut nearest: Option<Parting> = None;
        for options in
            look.options(&self.case.drawlog, recording.is_parallel, &self.prepared.cell_ports)
        {
            let drawn = self.prepared.draw(&ended.results[1], &options, self.most_bytes())?;
            let parting = comparison::frames(recording, &drawn.results[1]).map_err(unreadable)?;
            let Some(parting) = parting else { return Ok(None) };
            if parting.is_past_the_end {
                return Ok(Some(parting));
            }
            nearest = nearest.into_iter().chain([parting]).max_by_key(Parting::line);
        }
        nearest.map(Some).ok_or_else(|| Judgement::skipped("nothing shows how it was drawn").into())
    }
}

/// A time by which all that is stamped with this one has surely been written, although a model may
/// stamp an output with an earlier time than its own.
fn beyond(time: Time) -> Time {
    time.checked_add(time)
        .and_then(|twice| twice.checked_add(Time::from_nanos(1_000_000)))
        .unwrap_or(Time::INFINITY)
}
