//! `cdpp sweep`.

mod given;

use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::outcome::{Outcome, print, print_bytes, print_json, say};
use super::scenario::ScenarioArgs;
use crate::api::sweep::{self, Errand, MERGE_ADVICE, Shard, Sweep, SweepReport};
use crate::api::{Diagnostic, Error, Handle, Status, counted};
use given::Given;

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

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let builders = || args.scenario.model_args.builder();
    let given = Given::from_command_line();
    let program =
        std::env::current_exe().map_err(Error::doing("find cdpp's own file"))?.into_os_string();
    let mut options = Sweep {
        axes: builders().options.overrides,
        runs: args.runs.get(),
        jobs: args.jobs,
        table: args.output.clone().or_else(|| (!args.json).then(|| "-".into())),
        summary: args.summary.clone(),
        settings: given.settings(),
        command: [program].into_iter().chain(std::env::args_os().skip(1)).collect(),
        ..Sweep::new(args.scenario.scenario())
    };
    if let Some(errand) = args.only_run.map(Errand::Run).or(args.only_load.map(Errand::Load)) {
        // On a line of its own, the last, since a plugin may have printed too.
        let answer = sweep::answer(&builders, &options, errand, handle)?;
        print_bytes(format!("\n{answer}\n").as_bytes())?;
        return Ok(Status::Fine);
    }
    let report = if let Some(parts) = &args.merge {
        let has_model = given.names().any(|name| name == "model");
        if let Some(name) = given.names().next().filter(|_| !has_model) {
            let message = format!("without -m, --{name} cannot be checked against the parts");
            return Err(Diagnostic::error(message).with_help(MERGE_ADVICE).into());
        }
        sweep::merge(has_model.then_some(&builders), &options, parts, handle)?
    } else {
        let from_launcher = || Shard::from_environment(|name| std::env::var(name).ok());
        options.shard = args.shard.map_or_else(from_launcher, Ok).map_err(Diagnostic::error)?;
        sweep::sweep(builders, &options, handle)?
    };
    show_summary(args, &options, &report)?;
    show_missed_deadlines(&report);
    show_failures(&report);
    Ok(report.status())
}

fn show_summary(args: &Args, options: &Sweep, report: &SweepReport) -> std::io::Result<()> {
    if let Some(part) = &report.part {
        let runs = counted(report.results.len(), "run");
        say(&format!("{runs} in {}; when all shares are done, add --merge\n", part.display()));
    } else if args.json {
        print_json(&report.to_json())?;
    } else if [&options.table, &options.summary]
        .map(Option::as_deref)
        .contains(&Some(Path::new("-")))
    {
        say(&report.to_string());
    } else {
        print(&report.to_string())?;
    }
    Ok(())
}

fn show_missed_deadlines(report: &SweepReport) {
    for (run, count) in report.missed_deadlines().take(FAILURES_SHOWN) {
        let options = report.plan.describe(run);
        say(&format!("run {run} missed {}: {options}\n", counted(count, "deadline")));
    }
    if let count @ 1.. = report.missed_deadlines().count() {
        say(&format!("{count} of {} missed a deadline\n", counted(report.results.len(), "run")));
    }
}

fn show_failures(report: &SweepReport) {
    for (run, error) in report.failures().take(FAILURES_SHOWN) {
        let error = Diagnostic::error(format!("run {run}: {error}"))
            .with_help(format!("`cdpp run` repeats it with {}", report.plan.describe(run)));
        say(&format!("{}\n", error.render(true)));
    }
    if let count @ 1.. = report.failures().count() {
        say(&format!("{count} of {} failed\n", counted(report.results.len(), "run")));
    }
}
