//! Runs a case, and decides whether it reproduces its recordings.

use std::ffi::OsString;
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Bench;
use super::case::{Case, Origin, Run};
use super::child::Ended;
use super::recording::Recording;
use super::verdict::{Early, Judgement, Verdict, line_of, time_of, timed};
use crate::input::{Diagnostic, Source};
use crate::model::Time;
use crate::plugin::build::{folder_of, types_in_model};
use crate::plugin::tells_of_crash;
use crate::trace::diff::{self, Difference};
use crate::trace::open_sinks;

/// Results that differ at any of these clocks depend on the clock.
const OTHER_CLOCKS: [u32; 4] = [1_111_111_111, 1_234_567_891, 1_357_924_680, 1_500_450_271];
/// A run may write this much more than four times its recordings.
const SPARE_BYTES: u64 = 64 << 20;
/// The status of a run in which a model failed.
const MODEL_FAILED: i32 = 3;

pub fn judge(case: &Case, bench: &Bench) -> Judgement {
    timed(|| Trial::new(case, bench)?.judge())
}

/// Makes the results of a listed case its recordings.
pub fn bless(case: &Case, bench: &Bench, inputs: &[PathBuf]) -> Judgement {
    timed(|| {
        let trial = Trial { case, bench, recordings: [None, None], bytes: u64::MAX };
        let ended = trial.run(&case.runs[0], None)?;
        if ended.status != Some(0) {
            return Err(Judgement::failed("the run failed", ended.said).into());
        }
        let pairs = || {
            case.recordings
                .iter()
                .zip(&ended.results)
                .filter_map(|(old, new)| Some((old.as_ref()?, new)))
        };
        if pairs().all(|(old, new)| have_same_bytes(old, new)) {
            return Ok(Judgement::new(Verdict::Passed, ""));
        }
        let written = pairs().try_for_each(|(old, new)| replace(old, new, inputs));
        written.map_err(|error| {
            Judgement::failed("its results cannot be written", error.to_string())
        })?;
        Ok(Judgement::new(Verdict::Blessed, ""))
    })
}

fn replace(old: &Path, new: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    fs::create_dir_all(folder_of(old))?;
    let sinks = open_sinks([Some(old)], inputs).map_err(|error| io::Error::other(error.message))?;
    sinks.into_iter().flatten().try_for_each(|mut sink| {
        io::copy(&mut fs::File::open(new)?, &mut sink).and_then(|_| sink.flush())
    })
}

struct Trial<'a> {
    case: &'a Case,
    bench: &'a Bench,
    /// What legacy recordings tell; nothing for a listed case, whose options are complete.
    recordings: [Option<Recording>; 2],
    bytes: u64,
}

impl<'a> Trial<'a> {
    fn new(case: &'a Case, bench: &'a Bench) -> Early<Self> {
        let paths = || case.recordings.iter().flatten();
        let lost = case.runs.first().and_then(Run::missing_input);
        if let Some(name) = lost.filter(|_| case.origin == Origin::Script).and_then(Path::file_name)
        {
            let note = format!("its script names {}, which is missing", name.display());
            return Err(Judgement::new(Verdict::Skipped, &note).into());
        } else if paths().next().is_none() {
            return Err(Judgement::new(Verdict::Skipped, "its results were not recorded").into());
        } else if paths().any(|path| !path.exists()) {
            return Err(Judgement::new(
                Verdict::Failed,
                "it has no expected results yet; --bless writes them",
            )
            .into());
        }
        let read = |path: &Option<PathBuf>| {
            path.as_deref().filter(|_| case.origin != Origin::List).map(Recording::read).transpose()
        };
        let unreadable =
            |error: Diagnostic| Judgement::failed("a recording cannot be read", error.message);
        let recordings = [
            read(&case.recordings[0]).map_err(unreadable)?,
            read(&case.recordings[1]).map_err(unreadable)?,
        ];
        let recorded_bytes: u64 =
            paths().filter_map(|path| path.metadata().ok()).map(|facts| facts.len()).sum();
        // An index of logs is small, however large they are.
        let is_parallel = recordings.iter().flatten().any(|recording| recording.is_parallel);
        Ok(Self {
            case,
            bench,
            recordings,
            bytes: 4 * recorded_bytes + SPARE_BYTES * if is_parallel { 32 } else { 1 },
        })
    }

    fn judge(&self) -> Early<Judgement> {
        let mut nearest: Option<(Judgement, Option<Ended>)> = None;
        for run in &self.case.runs {
            let (run, result) = self.run_to_an_end(run);
            let (judgement, ended) = match result {
                Ok(ended) => {
                    (self.compare(&run, &ended).unwrap_or_else(|early| *early), Some(ended))
                }
                Err(early) => (*early, None),
            };
            let judgement = Judgement { run: Some(run.clone()), ..judgement };
            if judgement.verdict == Verdict::Passed {
                return Ok(judgement);
            }
            let is_nearer = |(other, _): &(Judgement, _)| {
                !run.is_stand_in && judgement.agreement() > other.agreement()
            };
            if nearest.as_ref().is_none_or(is_nearer) {
                nearest = Some((judgement, ended));
            }
        }
        let unmatched =
            Judgement::new(Verdict::Skipped, "no model and event file are known to have made it");
        let Some((judgement, ended)) = nearest else { return Ok(unmatched) };
        if let (Some(run), Some(ended), Some((_, difference))) =
            (&judgement.run, ended, &judgement.difference)
            && self.case.origin != Origin::List
            && self.depends_on_clock(run, &ended, time_of(difference))?
        {
            let note = "it depends on rand(), which CD++ seeded from the clock".to_owned();
            return Ok(Judgement { verdict: Verdict::Clock, note, ..judgement });
        }
        Ok(if self.case.origin == Origin::Guess && judgement.difference.is_some() {
            unmatched
        } else {
            judgement
        })
    }

    /// A script with no stop time ran until its author pressed Ctrl-C, if it does not end by itself.
    fn run_to_an_end(&self, run: &Run) -> (Run, Early<Ended>) {
        let result = self.run(run, None);
        let is_endless = result.as_ref().is_ok_and(|ended| ended.status.is_none());
        match self.recorded_end().filter(|_| is_endless && self.stop(run).is_none()) {
            Some(end) => {
                let stopped = Run { stop: Some(end.to_string()), ..run.clone() };
                let result = self.run(&stopped, None);
                (stopped, result)
            }
            None => (run.clone(), result),
        }
    }

    fn recorded_end(&self) -> Option<Time> {
        self.recordings.iter().flatten().filter_map(|recording| recording.end).max()
    }

    fn run(&self, run: &Run, clock: Option<u32>) -> Early<Ended> {
        let mut arguments = (self.bench.arguments(run, self.case.origin))
            .map_err(|details| Judgement::failed("its model or its C++ cannot be used", details))?;
        let has = |option: &str| run.options.iter().any(|word| word.starts_with(option));
        let last = self.recordings.iter().flatten().last();
        let is_parallel = last.is_some_and(|recording| recording.is_parallel);
        let kinds = last.and_then(Recording::chosen_kinds);
        let more = [
            self.stop(run).map(|stop| format!("--stop={stop}")),
            (is_parallel && !has("--kernel")).then(|| "--kernel=parallel".to_owned()),
            kinds.filter(|_| !has("--log-kinds")).map(|kinds| format!("--log-kinds={kinds}")),
            clock.filter(|_| !has("--clock")).map(|clock| format!("--clock={clock}")),
        ];
        arguments.extend(more.into_iter().flatten().map(OsString::from));
        let ended = self.bench.run(run, &arguments, self.case.recordings[1].is_some(), self.bytes);
        Ok(ended.map_err(|details| Judgement::failed("the run failed", details))?)
    }

    /// The last record tells when to stop, unless a script does and the recording bears that out.
    fn stop(&self, run: &Run) -> Option<String> {
        let end = self.recorded_end();
        let scripted = run.stop.as_deref().and_then(|stop| cdpp_parsers::time::parse(stop).ok());
        let ran_on = scripted.is_some_and(|stop| end > Some(Time::from_literal(stop.nanos)));
        // A whole log ends with the time of the next event, so running on would check no more.
        let has_whole_log = self.recordings[1].as_ref().is_some_and(Recording::is_whole_log);
        let is_stated =
            matches!(self.case.origin, Origin::List | Origin::Script) && !run.is_stand_in;
        if is_stated && !ran_on && !has_whole_log && !self.is_broken_off() {
            run.stop.clone()
        } else {
            end.map(|end| end.to_string())
        }
    }

    fn is_broken_off(&self) -> bool {
        self.recordings.iter().flatten().any(|recording| recording.broken_off_at.is_some())
    }

    fn compare(&self, run: &Run, ended: &Ended) -> Early<Judgement> {
        // A legacy recording may end with the very error that ends this run.
        let has_results =
            ended.status == Some(0) || ended.status != Some(2) && self.case.origin != Origin::List;
        if !has_results || !ended.results[0].exists() {
            return Err(Judgement::failed("the run failed", ended.said.clone()).into());
        }
        for index in [1, 0] {
            let Some(path) = &self.case.recordings[index] else { continue };
            let Some(difference) = self.first_difference(index, path, run, ended)? else {
                continue;
            };
            let name = path.file_name().unwrap_or_default().display();
            let details = if ended.status == Some(0) { String::new() } else { ended.said.clone() };
            let note = match (ended.status, &difference.lines[1]) {
                (None, None) => {
                    format!("the run was stopped before line {} of {name}", line_of(&difference))
                }
                _ => format!("{name} differs at line {}", line_of(&difference)),
            };
            return Ok(Judgement {
                difference: Some((path.clone(), difference)),
                ..Judgement::failed(&note, details)
            });
        }
        Ok(match ended.status {
            _ if self.is_broken_off() => {
                Judgement::new(Verdict::Passed, "as far as the recording goes; it breaks off")
            }
            Some(0) if run.is_stand_in => {
                Judgement::new(Verdict::Passed, "with other input files than its script names")
            }
            Some(0) => Judgement::new(Verdict::Passed, ""),
            // A model's own error ended the recorded run too. Only a log shows that a crash did.
            Some(status)
                if status != MODEL_FAILED
                    || tells_of_crash(&ended.said) && self.case.recordings[1].is_none() =>
            {
                Judgement::failed("the run crashed after the last output", ended.said.clone())
            }
            Some(_) => Judgement::new(
                Verdict::Passed,
                "the run ends with an error where the recording ends",
            ),
            None => Judgement::failed("the run did not end", ended.said.clone()),
        })
    }

    fn first_difference(
        &self,
        index: usize,
        path: &Path,
        run: &Run,
        ended: &Ended,
    ) -> Early<Option<Difference>> {
        let recording = self.recordings[index].as_ref();
        // Parallel versions number and order their messages otherwise, so only outputs compare.
        let has_atomics =
            || Source::read(&run.model).is_ok_and(|model| !types_in_model(&model).is_empty());
        let outputs_only =
            recording.is_some_and(|recording| recording.is_parallel) && has_atomics();
        let result = &ended.results[if outputs_only { 0 } else { index }];
        if have_same_bytes(path, result) {
            return Ok(None);
        }
        let report = diff::compare(path, result, &diff::Options::default()).map_err(|error| {
            Judgement::failed("the results cannot be compared", error.render(false))
        })?;
        let last_line = recording.and_then(|recording| recording.broken_off_at);
        let is_past_the_break = |difference: &Difference| match &difference.lines[0] {
            Some(line) => Some(line.number) == last_line,
            None => {
                self.is_broken_off()
                    && difference.after.iter().all(|line| Some(line.number) == last_line)
            }
        };
        Ok(report.first.filter(|difference| !is_past_the_break(difference)))
    }

    /// Whether the clock can have changed the results by the time at which they differ.
    fn depends_on_clock(&self, run: &Run, ended: &Ended, by: Time) -> Early<bool> {
        if ended.first_rand.is_some_and(|time| time <= by) {
            return Ok(true);
        }
        // A built-in type, or a model that calls `time`, shows it only by its results.
        let differs_in_time = |(a, b): (&PathBuf, &PathBuf)| {
            let first = || diff::compare(a, b, &diff::Options::default()).ok()?.first;
            a.exists()
                && !have_same_bytes(a, b)
                && first().is_some_and(|first| time_of(&first) <= by)
        };
        for clock in OTHER_CLOCKS.into_iter().filter(|_| ended.status.is_some()) {
            let other = self.run(run, Some(clock))?;
            if other.results.iter().zip(&ended.results).any(differs_in_time) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn have_same_bytes(first: &Path, second: &Path) -> bool {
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
