//! A grid of parameter values, each run with several seeds.

mod inputs;
mod report;
mod worker;

pub use crate::sweep::Shard;
pub use report::{PortFigures, SweepReport, SweepRun};

use std::ffi::OsString;
use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Builder, Error, Handle, Progress, Remark, Scenario};
use crate::input::{Diagnostic, counted};
use crate::load::Override;
use crate::sweep::{self, Identity, Journal, Results, Summary};
use crate::trace::{check_result_paths, open_sinks, probe_result_paths};
use worker::Worker;

pub const MERGE_ADVICE: &str =
    "give --merge all the options that the shares had, or only the result files";

/// Atomic types need not be `Send`, so each run makes a builder of its own.
type Builders<'a> = &'a (dyn Fn() -> Builder + Sync);

/// The options of [`sweep`](sweep()).
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep {
    pub(crate) scenario: Scenario,
    pub(crate) axes: Vec<Override>,
    pub(crate) runs: u64,
    pub(crate) jobs: Option<NonZero<usize>>,
    pub(crate) shard: Shard,
    /// The table of runs. Beside a regular file, the runs are kept as they end.
    pub(crate) table: Option<PathBuf>,
    pub(crate) summary: Option<PathBuf>,
    /// The other options that bear on the results, as text. Only runs with the same are resumed.
    pub(crate) settings: Vec<String>,
    /// What starts this very sweep in another process, to [`answer`] there. Plugins need it.
    pub(crate) command: Vec<OsString>,
}

/// What a sweep asks of another process, about the run with this index.
#[derive(Clone, Copy)]
pub enum Errand {
    Run(u64),
    Load(u64),
}

impl Sweep {
    /// One run of this scenario, until axes and seeds are added.
    pub fn new(scenario: Scenario) -> Self {
        let (axes, jobs, table, summary, settings, command) = Default::default();
        Self {
            scenario,
            axes,
            runs: 1,
            jobs,
            shard: Shard::WHOLE,
            table,
            summary,
            settings,
            command,
        }
    }

    /// Varies a parameter over a list of values and ranges, such as `1,2,5` or `0.5..3:0.5`.
    pub fn axis(mut self, component: &str, key: &str, values: &str) -> Self {
        let (section, key) = (component.to_ascii_lowercase(), key.to_ascii_lowercase());
        self.axes.push(Override { section, key, value: values.to_owned() });
        self
    }

    /// Runs each point of the grid with so many seeds. The first is the builder's, or else 1.
    pub fn runs(self, runs: u64) -> Self {
        Self { runs, ..self }
    }

    /// Makes so many runs at once. The default, and 0, is one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: NonZero::new(jobs), ..self }
    }

    /// The table of runs, if it is a regular file or will be one.
    fn table_file(&self) -> Option<&Path> {
        self.table
            .as_deref()
            .filter(|path| *path != Path::new("-") && (path.is_file() || !path.exists()))
    }

    fn result_paths(&self) -> [Option<&Path>; 2] {
        [self.table.as_deref(), self.summary.as_deref()]
    }
}

/// Makes every run of a grid on all cores, as `cdpp sweep` does. `builder` is called for each run.
///
/// A run that fails does not end the sweep: the report has its error.
pub fn sweep(
    builder: impl Fn() -> Builder + Sync,
    options: &Sweep,
    handle: &Handle,
) -> Result<SweepReport, Error> {
    let worker = Worker::new(&builder, options, handle)?;
    handle.check_names(&options.result_paths().map(|path| (path, "csv")))?;
    let is_whole = options.shard == Shard::WHOLE;
    if !is_whole && options.table_file().is_none() {
        return Err(Error::input(
            "a share of a sweep needs -o FILE, beside which it leaves its part",
        ));
    }
    let inputs = inputs::check(&worker)?;
    probe_result_paths(&options.result_paths(), &inputs)?;

    let open = |table| Journal::open(table, options.shard, &identify(&worker, &inputs)?);
    let (mut journal, results) = options.table_file().map(open).transpose()?.unzip();
    let mut results = results.unwrap_or_default();
    let part = journal.as_ref().map(|journal| journal.path.clone());
    check_result_paths(&options.result_paths(), part.as_slice())?;
    make_missing_runs(&worker, journal.as_mut(), &mut results)?;

    if let Some(signal) = handle.signal() {
        let advice = if part.is_some() {
            "the same command resumes the sweep"
        } else {
            "with -o FILE a sweep can be resumed"
        };
        let runs = counted(results.len(), "run");
        return Err(Error::cancelled(signal, format!("interrupted after {runs}; {advice}")));
    }
    let mut report = SweepReport { plan: worker.plan, results, part };
    if is_whole {
        write_tables(options, &report, &inputs)?;
        if let Some(part) = report.part.take() {
            std::fs::remove_file(&part)
                .map_err(Error::doing(format!("remove {}", part.display())))?;
        }
    }
    Ok(report)
}

/// Joins the `parts`, or else those beside the table. With `builders`, the options must describe
/// the sweep that the parts are of; without, only their result files count.
pub fn merge(
    builders: Option<Builders<'_>>,
    options: &Sweep,
    parts: &[PathBuf],
    handle: &Handle,
) -> Result<SweepReport, Error> {
    handle.check_names(&options.result_paths().map(|path| (path, "csv")))?;
    let mut files = match options.table_file() {
        Some(table) if parts.is_empty() => sweep::parts_of(table),
        _ => parts.to_vec(),
    };
    let (identity, results) = sweep::read_parts(&files)?;
    if let Some(builders) = builders {
        let worker = Worker::new(builders, options, handle)?;
        let inputs = inputs::check(&worker)?;
        if identify(&worker, &inputs)? != identity {
            let message = "the parts hold runs with other options or other input files";
            return Err(Diagnostic::error(message).with_help(MERGE_ADVICE).into());
        }
        files.extend(inputs);
    }
    let report = SweepReport { plan: identity.plan, results, part: None };
    write_tables(options, &report, &files).map(|()| report)
}

/// Runs an errand for the sweep that started this process, and gives the line to print for it.
pub fn answer(
    builders: Builders<'_>,
    options: &Sweep,
    errand: Errand,
    handle: &Handle,
) -> Result<String, Error> {
    let worker = Worker::new(builders, options, handle)?;
    let line = match errand {
        Errand::Run(run) => serde_json::to_string(&worker.run_here(run % worker.plan.runs())),
        Errand::Load(run) => {
            serde_json::to_string(&inputs::inspect(&worker, run % worker.plan.runs()))
        }
    };
    match handle.signal() {
        Some(signal) => Err(Error::cancelled(signal, "")),
        None => Ok(line.map_err(io::Error::from)?),
    }
}

fn identify(worker: &Worker<'_>, inputs: &[PathBuf]) -> Result<Identity, Diagnostic> {
    let checksums = inputs.iter().map(|path| sweep::checksum(path)).collect::<Result<_, _>>()?;
    Ok(Identity::new(worker.plan.clone(), worker.sweep.settings.clone(), checksums))
}

fn make_missing_runs(
    worker: &Worker<'_>,
    mut journal: Option<&mut Journal>,
    results: &mut Results,
) -> io::Result<()> {
    let (options, handle) = (worker.sweep, worker.handle);
    let missing: Vec<_> = (0..worker.plan.runs())
        .filter(|run| options.shard.contains(*run) && !results.contains_key(run))
        .collect();
    let (done, total) = (Arc::new(AtomicUsize::new(0)), missing.len());
    if !results.is_empty() {
        let news = format!("resuming: {} done, {total} to go", counted(results.len(), "run"));
        handle.remark(Remark::News(&news));
    }
    handle.heed();
    let jobs =
        options.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let seen = Arc::clone(&done);
    let gauge = move || {
        let done = seen.load(Relaxed);
        let share = Some(done as f64 / total.max(1) as f64);
        Progress { message: format!("{done} of {total} runs"), share }
    };
    let record = |run, result| {
        done.fetch_add(1, Relaxed);
        journal.iter_mut().try_for_each(|journal| journal.record(run, &result))?;
        results.insert(run, result);
        Ok(())
    };
    handle.showing(gauge, || sweep::run_all(&missing, jobs, |run| worker.run(run), record))
}

fn write_tables(options: &Sweep, report: &SweepReport, inputs: &[PathBuf]) -> Result<(), Error> {
    let (plan, results) = (&report.plan, &report.results);
    let [table, summary] = open_sinks(options.result_paths(), inputs)?;
    table.map(|sink| sweep::write_runs(plan, results, sink)).transpose()?;
    summary.map(|sink| Summary::new(plan, results).write_csv(sink)).transpose()?;
    Ok(())
}
