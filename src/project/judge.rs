//! Decides whether any run of a case reproduces its recordings.

use std::path::Path;

use super::Bench;
use super::case::{Case, Origin, Run};
use super::causes;
use super::comparison::Parting;
use super::dialects::{self, AS_GIVEN, Choice};
use super::recording::{Form, Recording};
use super::trial::{Outcome, Trial};
use super::verdict::{Early, Judgement, Verdict, timed};
use crate::plugin::tells_of_crash;

/// The status of a run in which a model failed.
const MODEL_FAILED: i32 = 3;

pub fn judge(case: &Case, bench: &Bench) -> Judgement {
    let judgement = timed(|| search(case, &read_recordings(case)?, bench));
    if let Some(Choice { name, why }) = judgement.dialect {
        tracing::debug!(
            "{}: dialect {}: {why}",
            case.name,
            name.map_or("none", |name| name.word())
        );
    }
    judgement
}

fn read_recordings(case: &Case) -> Early<Vec<Recording>> {
    let paths = || case.recordings.iter().flatten();
    if paths().next().is_none() {
        return Err(lost_input(case)
            .unwrap_or(Judgement::skipped("its results were not recorded"))
            .into());
    } else if paths().any(|path| !path.exists()) {
        let note = "it has no expected results yet; --bless writes them";
        return Err(Judgement::new(Verdict::Failed, note).into());
    }
    let read = paths().map(|path| Recording::read(path)).collect::<Result<Vec<_>, _>>();
    let verdict = if case.origin == Origin::List { Verdict::Failed } else { Verdict::Skipped };
    let mut recordings = read.map_err(|error| Judgement::new(verdict, &error.message))?.concat();
    // What stands in a log's place may be no log at all, such as a pointer of Git LFS.
    let is_no_log = |one: &Recording| {
        one.is_outputs() && one.end.is_none() && case.recordings[1].as_ref() == Some(&one.path)
    };
    recordings.retain(|one| case.origin == Origin::List || !is_no_log(one));
    // Only the drawing of a single plane has no headings.
    let is_plane = case.drawlog.iter().any(|word| word.starts_with("-f"));
    let has_no_frames = |one: &Recording| matches!(one.form, Form::Drawing(_)) && one.end.is_none();
    if recordings.is_empty() || !is_plane && recordings.iter().any(has_no_frames) {
        return Err(Judgement::empty().into());
    }
    Ok(recordings)
}

fn lost_input(case: &Case) -> Option<Judgement> {
    let lost = case.runs.first()?.missing_input().filter(|_| case.origin != Origin::List)?;
    Some(Judgement::skipped(&format!("its script names {}, which is missing", name_of(lost))))
}

/// Tries each run until one passes. Else the one that came nearest speaks for the case.
fn search(case: &Case, recordings: &[Recording], bench: &Bench) -> Early<Judgement> {
    let mut nearest: Option<(Judgement, Option<Outcome>)> = None;
    for run in case.runs.iter().filter(|run| is_worth_trying(case, recordings, run)) {
        if run.is_stand_in && nearest.as_ref().is_some_and(|it| it.0.agreement() == usize::MAX) {
            break;
        }
        let prepared = bench.prepare(run, case.origin);
        let choices = match &prepared {
            Ok(prepared) if case.origin != Origin::List => {
                dialects::choices(run, recordings, prepared.names_dialect)
            }
            _ => vec![AS_GIVEN],
        };
        for dialect in choices {
            let attempt = prepared.as_ref().map_err(Clone::clone).and_then(|prepared| {
                let trial = Trial { case, recordings, run, prepared, dialect };
                let outcome = trial.perform()?;
                Ok((verdict(&trial, &outcome)?, Some(outcome)))
            });
            let (judgement, outcome) = attempt.unwrap_or_else(|early| (*early, None));
            let judgement =
                Judgement { run: Some(run.clone()), dialect: Some(dialect), ..judgement };
            let agrees = judgement.verdict != Verdict::Failed && outcome.is_some();
            if judgement.verdict == Verdict::Passed
                || agrees && (run.is_stand_in || case.runs.len() == 1)
            {
                return Ok(judgement);
            }
            let is_whole = judgement.agreement() == usize::MAX;
            let is_nearer =
                nearest.as_ref().is_none_or(|other| judgement.agreement() > other.0.agreement());
            if is_nearer && !run.is_stand_in {
                nearest = Some((judgement, outcome));
            }
            if is_whole {
                break;
            }
        }
    }
    let unmatched = || Judgement::skipped("no model and event file are known to have made it");
    let Some((judgement, outcome)) = nearest else {
        return Ok(lost_input(case).unwrap_or_else(unmatched));
    };
    let (Some(run), Some(dialect), Some(outcome), Some(parting)) =
        (&judgement.run, judgement.dialect, &outcome, &judgement.parting)
    else {
        return Ok(judgement);
    };
    let prepared = &bench.prepare(run, case.origin)?;
    let trial = Trial { case, recordings, run, prepared, dialect };
    if case.origin != Origin::List && causes::depends_on_clock(&trial, outcome, parting.time)? {
        let note = "it depends on rand(), which CD++ seeded from the clock".to_owned();
        return Ok(Judgement { verdict: Verdict::Clock, note, ..judgement });
    } else if case.origin == Origin::Guess {
        return Ok(unmatched());
    }
    let newer = causes::newer(&prepared.sources, &parting.path);
    let note = match newer.first() {
        Some(file) => format!("{}; {} is newer than it", judgement.note, name_of(file)),
        None => judgement.note.clone(),
    };
    Ok(Judgement { note, newer, ..judgement })
}

/// Other files than the script's may be tried, unless they could match by chance, or an old copy of
/// the model could hide what an edit has broken.
fn is_worth_trying(case: &Case, recordings: &[Recording], run: &Run) -> bool {
    let stated = &case.runs[0];
    let is_edited =
        || recordings.iter().any(|one| !causes::newer([&stated.model], &one.path).is_empty());
    let is_fair = || {
        recordings.iter().any(Recording::has_results) && (run.model == stated.model || !is_edited())
    };
    case.origin == Origin::List || run.missing_input().is_none() && (!run.is_stand_in || is_fair())
}

fn verdict(trial: &Trial<'_>, outcome: &Outcome) -> Early<Judgement> {
    let (ended, recordings) = (&outcome.ended, trial.recordings);
    let is_broken_off = recordings.iter().any(|recording| recording.is_broken_off);
    let last_record = trial.recorded_end().unwrap_or_default();
    let is_bare_log = trial.case.origin != Origin::List
        && recordings.iter().any(Recording::is_log)
        && !recordings.iter().any(Recording::has_results);
    let mut notes = Vec::new();
    match (&outcome.parting, ended.status) {
        (Some(parting), _) if parting.is_past_the_end && is_bare_log => {
            return Ok(Judgement::empty());
        }
        (Some(parting), _) => {
            // Only these show that the recorded run would have gone on too.
            let shows_it = |log: &Recording| {
                log.shows_steps() && (log.path == parting.path || parting.time > last_record)
            };
            let was_cut_short = is_broken_off || recordings.iter().any(shows_it);
            let is_open_ended = trial.run.stop.is_none() && !trial.stops_at_last_record();
            if !parting.is_past_the_end
                || trial.case.origin == Origin::List
                || !(was_cut_short || is_open_ended && trial.is_endless(outcome)?)
            {
                return Ok(differing(parting, outcome));
            } else if let Some(stop) = trial.stated_stop().filter(|_| !trial.stops_at_last_record())
            {
                let note = format!(
                    "it agrees, but it ends at {last_record}, and its script runs to {stop}"
                );
                return Ok(Judgement::skipped(&note));
            }
            notes.push("as far as the recording goes".to_owned());
            notes.extend(is_broken_off.then(|| "it breaks off".to_owned()));
        }
        (None, None) => return Ok(Judgement::failed("the run did not end", ended.said.clone())),
        (None, Some(0)) if trial.stops_at_last_record() => {
            notes.push(format!("up to its last record, at {last_record}"))
        }
        (None, Some(0)) => {}
        // A log that breaks off at the same line shows that CD++ failed there too.
        (None, Some(_)) if is_broken_off => {
            notes.push("the run ends with an error where the recording ends".to_owned())
        }
        (None, Some(status)) if status != MODEL_FAILED || tells_of_crash(&ended.said) => {
            return Ok(Judgement::failed(
                "the run crashed after the last output",
                ended.said.clone(),
            ));
        }
        (None, Some(_)) => {
            let note = "it agrees, but the run ends with an error, and no log shows that CD++ did";
            return Ok(Judgement { details: ended.said.clone(), ..Judgement::skipped(note) });
        }
    }
    if !recordings.iter().any(Recording::has_results) {
        return Ok(Judgement::empty());
    }
    if trial.case.origin != Origin::List {
        let is_partial = |one: &Recording| one.is_log() && !one.is_whole_log();
        let partial = recordings.iter().find(|one| is_partial(one));
        let what = partial.map(|log| {
            if log.is_parallel { "by its Y lines" } else { "by the kept part of its log" }
        });
        notes.splice(
            ..0,
            trial.run.in_place_of(&trial.case.runs[0]).into_iter().chain(what.map(str::to_owned)),
        );
    }
    Ok(Judgement::new(Verdict::Passed, &notes.join("; ")))
}

fn differing(parting: &Parting, outcome: &Outcome) -> Judgement {
    let (name, line, ended) = (parting.file_name(), parting.line(), &outcome.ended);
    let note = match (ended.status, &parting.difference.lines[1]) {
        _ if parting.is_past_the_end => format!("the run goes on after {name} ends"),
        (None, None) => format!("the run was stopped before line {line} of {name}"),
        _ => format!("{name} differs at line {line}"),
    };
    let details = if ended.status == Some(0) { String::new() } else { ended.said.clone() };
    Judgement { parting: Some(parting.clone()), ..Judgement::failed(&note, details) }
}

fn name_of(file: &Path) -> std::ffi::os_str::Display<'_> {
    file.file_name().unwrap_or_default().display()
}
