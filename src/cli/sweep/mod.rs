//! `cdpp sweep`.

mod given;
mod inputs;
mod worker;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::outcome::{Failure, Outcome, Status, counted, print, print_json, say};
use super::progress;
use super::scenario::ScenarioArgs;
use crate::input::Diagnostic;
use crate::signals;
use crate::sweep::{self, Identity, Journal, Plan, Results, Shard, Summary};
use crate::trace::{check_result_paths, open_sinks, probe_result_paths};
use given::Given;
use worker::Worker;

/// How many failed runs, and how many that missed a deadline, are shown.
const FAILURES_SHOWN: usize = 10;

/// Run a grid of parameter values, each with several seeds, on all cores
///
/// Here --set takes a list of values and ranges, such as gen.mean=1,2,5 or gen.mean=0.5..3:0.5, and
/// --seed is the first seed (default 1). An interrupted sweep with -o resumes when it is started again.
/// Under mpirun, srun or a Slurm job array, each process takes its share.
#[derive(clap::Args)]
#[command(mut_arg("model", |model| model.required(false).required_unless_present("merge").default_value("-").hide_default_value(true)))]
#[command(after_help = "\
Examples:
  cdpp sweep -m bank.ma -t 8h --set door.mean=20..60:10 --runs 30 -o bank.csv
  mpirun -n 64 cdpp sweep -m bank.ma -t 8h --runs 10000 -o bank.csv
  cdpp sweep --merge -o bank.csv")]
pub struct Args {
    /// How many seeds each point of the grid is run with
    #[arg(long, value_name = "N", default_value = "1")]
    runs: NonZero<u64>,

    /// The table of runs [default: standard output]
    #[arg(short, long, value_name = "RUNS.csv")]
    output: Option<PathBuf>,

    /// Also write the means and their confidence intervals as a table
    #[arg(long, value_name = "SUMMARY.csv")]
    summary: Option<PathBuf>,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    /// How many runs at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,

    /// Make only share I of N, into a .part file beside the output
    #[arg(long, value_name = "I/N", requires = "output")]
    shard: Option<Shard>,

    /// Run nothing, but join the shares [default: those beside the output]
    #[arg(long, value_name = "PART", num_args = 0.., conflicts_with = "shard")]
    merge: Option<Vec<PathBuf>>,

    /// Make this one run, and print its result for the sweep that started this process
    #[arg(long, hide = true)]
    only_run: Option<u64>,

    /// Only load the model of this run, and print what that shows for the same purpose
    #[arg(long, hide = true)]
    only_load: Option<u64>,

    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub fn run(args: &Args) -> Outcome {
    let options = args.scenario.model_args.options();
    let plan = Plan::new(&options.overrides, args.runs.get(), options.seed.unwrap_or(1))?;
    let worker = Worker::new(&args.scenario, &plan)?;
    if let Some(run) = args.only_run {
        return worker::answer(&worker.run_here(run % plan.runs()));
    }
    if let Some(run) = args.only_load {
        return worker::answer(&inputs::inspect(&worker, run % plan.runs()));
    }
    if let Some(parts) = &args.merge {
        return merge(args, &worker, parts);
    }
    let shard = args
        .shard
        .map_or_else(|| Shard::from_environment(|name| std::env::var(name).ok()), Ok)
        .map_err(Diagnostic::error)?;
    if shard != Shard::WHOLE && args.table_file().is_none() {
        return Err(Diagnostic::error(
            "a share of a sweep needs -o FILE, beside which it leaves its part",
        )
        .into());
    }
    let inputs = inputs::check(&worker)?;
    let paths = [args.output.as_deref(), args.summary.as_deref()];
    probe_result_paths(&paths, &inputs)?;

    let identity = identify(&plan, &inputs)?;
    let opened =
        args.table_file().map(|output| Journal::open(output, shard, &identity)).transpose()?;
    let (mut journal, mut results) =
        opened.map_or((None, Results::new()), |(journal, results)| (Some(journal), results));
    let part = journal.as_ref().map(|journal| journal.path.clone());
    check_result_paths(&paths, part.as_slice())?;
    make_missing_runs(args, &worker, shard, journal.as_mut(), &mut results)?;

    if let Some(signal) = signals::received() {
        let advice = if part.is_some() {
            "the same command resumes the sweep"
        } else {
            "with -o FILE a sweep can be resumed"
        };
        say(&format!("interrupted after {}; {advice}\n", counted(results.len(), "run")));
        return Ok(Status::Signal(signal));
    }
    if let Some(part) = part.as_ref().filter(|_| shard != Shard::WHOLE) {
        say(&format!(
            "{} in {}; when all shares are done, add --merge\n",
            counted(results.len(), "run"),
            part.display()
        ));
        return Ok(show_troubles(&plan, &results));
    }
    let status = report(args, &plan, &results, &inputs)?;
    part.map(std::fs::remove_file).transpose()?;
    Ok(status)
}

/// Options that describe a sweep are not needed, but must then describe that of the parts.
fn merge(args: &Args, worker: &Worker<'_>, parts: &[PathBuf]) -> Outcome {
    const ADVICE: &str =
        "give --merge all the options that the shares had, or only the result files";
    let mut files = match args.table_file() {
        Some(table) if parts.is_empty() => sweep::parts_of(table),
        _ => parts.to_vec(),
    };
    let (identity, results) = sweep::read_parts(&files)?;
    let given = Given::from_command_line();
    if given.names().any(|name| name == "model") {
        let inputs = inputs::check(worker)?;
        if identify(worker.plan, &inputs)? != identity {
            let message = "the parts hold runs with other options or other input files";
            return Err(Diagnostic::error(message).with_help(ADVICE).into());
        }
        files.extend(inputs);
    } else if let Some(name) = given.names().next() {
        let message = format!("without -m, --{name} cannot be checked against the parts");
        return Err(Diagnostic::error(message).with_help(ADVICE).into());
    }
    report(args, &identity.plan, &results, &files)
}

fn identify(plan: &Plan, inputs: &[PathBuf]) -> Result<Identity, Diagnostic> {
    let checksums = inputs.iter().map(|path| sweep::checksum(path)).collect::<Result<_, _>>()?;
    Ok(Identity::new(plan.clone(), Given::from_command_line().settings(), checksums))
}

impl Args {
    /// The table of runs, if it is a regular file or will be one.
    fn table_file(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| *path != Path::new("-") && (path.is_file() || !path.exists()))
    }
}

fn make_missing_runs(
    args: &Args,
    worker: &Worker<'_>,
    shard: Shard,
    mut journal: Option<&mut Journal>,
    results: &mut Results,
) -> Result<(), Failure> {
    let missing: Vec<_> = (0..worker.plan.runs())
        .filter(|run| shard.contains(*run) && !results.contains_key(run))
        .collect();
    if !results.is_empty() {
        say(&format!(
            "resuming: {} done, {} to go\n",
            counted(results.len(), "run"),
            missing.len()
        ));
    }
    signals::catch();
    let jobs =
        args.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let done = AtomicUsize::new(0);
    let status = || {
        (
            format!("{} of {} runs", done.load(Relaxed), missing.len()),
            Some(done.load(Relaxed) as f64 / missing.len() as f64),
        )
    };
    let record = |run, result| {
        done.fetch_add(1, Relaxed);
        journal.iter_mut().try_for_each(|journal| journal.record(run, &result))?;
        results.insert(run, result);
        Ok(())
    };
    Ok(progress::showing(status, || sweep::run_all(&missing, jobs, |run| worker.run(run), record))?)
}

fn report(args: &Args, plan: &Plan, results: &Results, inputs: &[PathBuf]) -> Outcome {
    let table = args.output.as_deref().or((!args.json).then_some(Path::new("-")));
    let paths = [table, args.summary.as_deref()];
    let [table, summary_table] = open_sinks(paths, inputs)?;
    let summary = Summary::new(plan, results);
    table.map(|sink| sweep::write_runs(plan, results, sink)).transpose()?;
    summary_table.map(|sink| summary.write_csv(sink)).transpose()?;
    if args.json {
        let failed = results.iter().filter_map(|(run, result)| {
            Some(serde_json::json!({ "run": run, "error": result.as_ref().err()? }))
        });
        let missed = missed_deadlines(results)
            .map(|(run, count)| serde_json::json!({ "run": run, "deadlines": count }));
        print_json(
            &serde_json::json!({ "runs": results.len(), "failed": failed.collect::<Vec<_>>(), "missed": missed.collect::<Vec<_>>(), "summary": summary.to_json() }),
        )?;
    } else if paths.contains(&Some(Path::new("-"))) {
        say(&summary.text());
    } else {
        print(&summary.text())?;
    }
    Ok(show_troubles(plan, results))
}

/// The runs that missed deadlines, and how many.
fn missed_deadlines(results: &Results) -> impl Iterator<Item = (u64, u64)> {
    let counts = results.iter().map(|(&run, result)| {
        (run, result.iter().flatten().map(|port| port.missed).fold(0, u64::saturating_add))
    });
    counts.filter(|&(_, count)| count > 0)
}

fn show_troubles(plan: &Plan, results: &Results) -> Status {
    for (run, count) in missed_deadlines(results).take(FAILURES_SHOWN) {
        say(&format!("run {run} missed {}: {}\n", counted(count, "deadline"), plan.describe(run)));
    }
    let late_runs = missed_deadlines(results).count();
    if late_runs > 0 {
        say(&format!("{late_runs} of {} missed a deadline\n", counted(results.len(), "run")));
    }
    match show_failures(plan, results) {
        Status::Fine if late_runs > 0 => Status::Refuted,
        status => status,
    }
}

fn show_failures(plan: &Plan, results: &Results) -> Status {
    let failures =
        || results.iter().filter_map(|(&run, result)| Some((run, result.as_ref().err()?)));
    for (run, error) in failures().take(FAILURES_SHOWN) {
        let error = Diagnostic::error(format!("run {run}: {error}"))
            .with_help(format!("`cdpp run` repeats it with {}", plan.describe(run)));
        say(&format!("{}\n", error.render(true)));
    }
    match failures().count() {
        0 => Status::Fine,
        count => {
            say(&format!("{count} of {} failed\n", counted(results.len(), "run")));
            Status::RunFailed
        }
    }
}
