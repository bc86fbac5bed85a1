//! What a sweep reads, and what is doubtful in it, found before any run.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::worker::Worker;
use crate::api::Error;
use crate::input::{Diagnostic, Diagnostics, Place, Reported, find_file};

/// How many points of the grid may fail to load before the fault is taken to lie in the files.
const POINTS_TRIED: usize = 20;

/// What loading the model of one run has shown.
#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    warnings: Vec<Warning>,
    /// `None` if it did not load. The run itself will say why.
    files: Option<Vec<PathBuf>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Warning {
    message: String,
    place: Option<Box<Place>>,
    help: Option<String>,
}

/// Passes on each warning that the model and the values of the axes cause, and gives the files that the
/// runs read.
pub fn check(worker: &Worker<'_>) -> Result<Vec<PathBuf>, Error> {
    let (base, diagnostics, files) = first_to_load(worker);
    let mut files = worker
        .handle
        .reporting(|shown| {
            shown.tool_output += &diagnostics.tool_output;
            diagnostics.iter().for_each(|diagnostic| shown.add(diagnostic.clone()));
            files
        })
        .and_then(readable_again)?;
    let mut shown = warnings(&diagnostics);
    for run in worker.plan.variations(base) {
        let findings = if worker.has_plugins {
            worker.ask_apart(&format!("--only-load={run}")).unwrap_or_default()
        } else {
            inspect(worker, run)
        };
        for warning in findings.warnings {
            if !shown.contains(&warning) {
                let (place, help) = (warning.place.clone(), warning.help.clone());
                worker.handle.reporting(|found| {
                    found.add(Diagnostic { place, help, ..Diagnostic::warning(&warning.message) });
                    Ok(())
                })?;
                shown.push(warning);
            }
        }
        for file in readable_again(findings.files.unwrap_or_else(|| named_files(worker, run)))? {
            if !files.contains(&file) {
                files.push(file);
            }
        }
    }
    Ok(files)
}

pub fn inspect(worker: &Worker<'_>, run: u64) -> Findings {
    let (diagnostics, files) = load(worker, run);
    Findings { warnings: warnings(&diagnostics), files: files.ok() }
}

/// The first point that loads, or else the first of all.
fn first_to_load(worker: &Worker<'_>) -> (u64, Diagnostics, Result<Vec<PathBuf>, Reported>) {
    let attempt = |run| {
        let (diagnostics, files) = load(worker, run);
        (run, diagnostics, files)
    };
    let first = attempt(0);
    if first.2.is_ok() {
        return first;
    }
    let mut others = worker.plan.points().take(POINTS_TRIED).skip(1).map(attempt);
    others.find(|(_, _, files)| files.is_ok()).unwrap_or(first)
}

fn load(worker: &Worker<'_>, run: u64) -> (Diagnostics, Result<Vec<PathBuf>, Reported>) {
    let mut diagnostics = Diagnostics::default();
    let files = worker.load(run, &mut diagnostics).map(|scenario| scenario.loaded.files);
    (diagnostics, files)
}

fn warnings(diagnostics: &Diagnostics) -> Vec<Warning> {
    let warnings = diagnostics.iter().filter(|found| !found.is_error());
    warnings
        .cloned()
        .map(|Diagnostic { message, place, help, .. }| Warning { message, place, help })
        .collect()
}

/// The files among a run's values. One that does not load is an input all the same.
fn named_files(worker: &Worker<'_>, run: u64) -> Vec<PathBuf> {
    let beside = worker.sweep.scenario.model.parent().unwrap_or(Path::new(""));
    worker.plan.values(run).filter_map(|value| find_file(value, beside).ok()).collect()
}

/// Every run reads the files anew, which a pipe does not allow. Those in memory are left out.
fn readable_again(files: Vec<PathBuf>) -> Result<Vec<PathBuf>, Error> {
    match files
        .iter()
        .find(|path| *path == Path::new("-") || path.exists() && !path.is_file() && !path.is_dir())
    {
        Some(path) => Err(Diagnostic::error(format!(
            "{} is not a regular file, so a sweep cannot read it for each run",
            path.display()
        ))
        .into()),
        None => Ok(files.into_iter().filter(|path| path.is_file()).collect()),
    }
}
