//! Re-running a project, and comparing with the results recorded in it.

mod report;

pub use crate::project::{Case, Judgement, Verdict};
pub use report::TestReport;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Error, Handle, Progress};
use crate::input::{Diagnostic, locate};
use crate::plugin::build::{self, has_extension, in_parallel, is_source};
use crate::project::{self, Bench, CASE_LIST, Origin, Project, junit};
use crate::trace::open_sinks;

pub struct Test {
    pub folder: PathBuf,
    /// Part of the names of the cases to run.
    pub only: Option<String>,
    /// Writes the expected results, instead of comparing.
    pub bless: bool,
    /// For each run.
    pub timeout: Duration,
    pub junit: Option<PathBuf>,
}

pub fn test(options: &Test, handle: &Handle) -> Result<TestReport, Error> {
    let started = Instant::now();
    let folder = locate(&options.folder)?;
    if !folder.is_dir() {
        return Err(Error::input(format!("{} is not a folder", folder.display())));
    }
    let project = handle.reporting(|diagnostics| Project::open(&folder, diagnostics))?;
    handle.check_names(&[(options.junit.as_deref(), "xml")])?;
    let cases = select(options, &project)?;
    let inputs = inputs(&project);
    let recordings =
        project.cases.iter().flat_map(|case| case.recordings.iter().flatten().cloned());
    let [junit] = open_sinks(
        [options.junit.as_deref()],
        &recordings.chain(inputs.clone()).collect::<Vec<_>>(),
    )?;

    let bench = Arc::new(
        Bench::new(&project, options.timeout, Arc::clone(handle.heed()))
            .map_err(Error::doing("copy the project"))?,
    );
    let results = run_all(&cases, &bench, handle, |case| {
        if options.bless {
            project::bless(case, &bench, &inputs)
        } else {
            project::judge(case, &bench)
        }
    });
    if let Some(signal) = handle.signal() {
        return Err(Error::cancelled(signal, ""));
    }
    let report = TestReport { root: project.root, results, elapsed: started.elapsed() };
    if let Some(sink) = junit {
        let name = report.root.file_name().unwrap_or_default().to_string_lossy();
        junit::write(sink, &name, &report.results, |judgement| report.explanation(judgement))?;
    }
    Ok(report)
}

fn select<'a>(options: &Test, project: &'a Project) -> Result<Vec<&'a Case>, Diagnostic> {
    let wanted = options.only.as_deref().unwrap_or_default().to_lowercase();
    let cases: Vec<_> =
        project.cases.iter().filter(|case| case.name.to_lowercase().contains(&wanted)).collect();
    let advice = format!(
        "list cases in {CASE_LIST}, as in `busy: -m bank.ma -e busy.ev -t 1h -o expected/busy.out`"
    );
    if project.cases.is_empty() {
        Err(Diagnostic::error(format!("found no recorded runs in {}", options.folder.display()))
            .with_help(advice))
    } else if cases.is_empty() {
        Err(Diagnostic::error(format!("no case has `{wanted}` in its name")))
    } else if options.bless && cases[0].origin != Origin::List {
        Err(Diagnostic::error("--bless never overwrites the recordings of a legacy project")
            .with_help(advice))
    } else {
        Ok(cases)
    }
}

/// The files that nothing may overwrite, even with `--bless`.
fn inputs(project: &Project) -> Vec<PathBuf> {
    let is_input = |file: &&PathBuf| {
        is_source(file)
            || has_extension(file, &["ma", "ev", "cdd", "h", "bat", "sh"])
            || file.ends_with(CASE_LIST)
    };
    let runs = project.cases.iter().flat_map(|case| &case.runs);
    let named = runs.flat_map(|run| run.events.iter().chain([&run.model]));
    project.files.iter().filter(is_input).chain(named).cloned().collect()
}

fn run_all(
    cases: &[&Case],
    bench: &Arc<Bench>,
    handle: &Handle,
    judge: impl Fn(&Case) -> Judgement + Sync,
) -> Vec<(Case, Judgement)> {
    let judged = Arc::new(build::Progress::default());
    judged.expect(cases.len());
    let seen = (Arc::clone(bench), Arc::clone(&judged));
    let gauge = move || match seen.0.building.counts() {
        (done, total) if done < total => Progress::counted("compiling C++", (done, total)),
        _ => Progress::counted("running cases", seen.1.counts()),
    };
    let one = |&case: &&Case| {
        let result = handle.signal().is_none().then(|| (case.clone(), judge(case)));
        judged.advance();
        result
    };
    handle.showing(gauge, || in_parallel(cases, one)).into_iter().flatten().collect()
}
