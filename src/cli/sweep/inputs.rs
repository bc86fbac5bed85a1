//! What a sweep reads, and what is doubtful in it, found before any run.

use std::path::{Path, PathBuf};

use cdpp_parsers::Severity;
use serde::{Deserialize, Serialize};

use super::worker::Worker;
use crate::cli::outcome::{Failure, reporting, say};
use crate::input::{Diagnostic, Diagnostics, Reported, find_file};

/// How many points of the grid may fail to load before the fault is taken to lie in the files.
const POINTS_TRIED: usize = 20;

/// What loading the model of one run has shown.
#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    /// As they are printed.
    warnings: Vec<String>,
    /// `None` if it did not load. The run itself will say why.
    files: Option<Vec<PathBuf>>,
}

/// Shows each warning that the model and the values of the axes cause, and gives the files that the
/// runs read.
pub fn check(worker: &Worker<'_>) -> Result<Vec<PathBuf>, Failure> {
    let (base, diagnostics, files) = first_to_load(worker);
    let mut files = reporting(|shown| {
        diagnostics.iter().for_each(|diagnostic| shown.add(diagnostic.clone()));
        files
    })
    .and_then(readable_again)?;
    let mut shown = warnings(&diagnostics);
    for run in worker.plan.variations(base) {
        let findings = if worker.scenario.model_args.has_plugins() {
            worker.ask_apart(&format!("--only-load={run}")).unwrap_or_default()
        } else {
            inspect(worker, run)
        };
        for warning in findings.warnings {
            if !shown.contains(&warning) {
                say(&format!("{warning}\n\n"));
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

fn warnings(diagnostics: &Diagnostics) -> Vec<String> {
    let warnings = diagnostics.iter().filter(|found| found.severity == Severity::Warning);
    warnings.map(|warning| warning.render(true)).collect()
}

/// The files among a run's values. One that does not load is an input all the same.
fn named_files(worker: &Worker<'_>, run: u64) -> Vec<PathBuf> {
    let beside = worker.scenario.model.parent().unwrap_or(Path::new(""));
    worker.plan.values(run).filter_map(|value| find_file(value, beside).ok()).collect()
}

/// Every run reads the files anew, which a pipe does not allow.
fn readable_again(files: Vec<PathBuf>) -> Result<Vec<PathBuf>, Failure> {
    match files.iter().find(|path| !path.is_file() && !path.is_dir()) {
        Some(path) => Err(Diagnostic::error(format!(
            "{} is not a regular file, so a sweep cannot read it for each run",
            path.display()
        ))
        .into()),
        None => Ok(files.into_iter().filter(|path| path.is_file()).collect()),
    }
}
