//! `cdpp run`.

mod real_time_args;

use super::outcome::{Outcome, say};
use super::result_args::ResultArgs;
use super::scenario::ScenarioArgs;
use crate::api::run::{Results, Run, RunReport, perform};
use crate::api::{Handle, Status};
use real_time_args::RealTimeArgs;

/// Simulate a model
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp run -m epuck.ma -e epuck.ev                       Print the outputs
  cdpp run -m bank.ma -t 8h -o day.out -l day.log        Write the outputs and every message
  cdpp run -m bank.ma -t 8h --set door.mean=30 --seed 7  Change a parameter and the random numbers
  cdpp run -m abp.ma -e abp.ev --playback abp.log        Re-run a model whose C++ is lost
  cdpp run -m epuck.ma --realtime --port /dev/rfcomm0    Drive an e-puck until Ctrl-C
  cdpp run -m epuck.ma --port sim -t 1min                Drive a simulated one")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    results: ResultArgs,

    /// Report the transitions, messages and time taken on standard error
    #[arg(long)]
    stats: bool,

    /// Print the final simulated time on standard error
    #[arg(short = 's', long)]
    show_end_time: bool,

    /// Accepted for old scripts; the flat engine runs whenever there is no log
    #[arg(short = 'F', hide = true)]
    flat: bool,

    #[command(flatten)]
    real_time: RealTimeArgs,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let (record, drawing) = (args.real_time.record.clone(), args.real_time.draw_path.clone());
    let run = Run {
        scenario: args.scenario.scenario(),
        results: Results { record, drawing, ..args.results.results() },
        real_time: args.real_time.real_time(),
        ends_process: true,
    };
    let report = perform(&args.scenario.model_args.builder(), run, handle)?;
    say(&report.to_string());
    if args.stats {
        say(&statistics(&report));
    }
    if args.show_end_time {
        say(&format!("Simulation ended at {}\n", report.end()));
    }
    let status = report.outcome()?;
    if matches!(status, Status::Signal(_)) {
        say(&format!("interrupted at {}\n", report.end()));
    }
    Ok(status)
}

fn statistics(report: &RunReport) -> String {
    let cost = &report.cost;
    let memory =
        cost.memory.map(|[now, peak]| format!("memory: {now} kB\npeak memory: {peak} kB\n"));
    format!(
        "transitions: {}\nmessages: {}\nset-up time: {:.6} s\nsimulation time: {:.6} s\n{}",
        cost.transitions,
        cost.messages,
        cost.set_up.as_secs_f64(),
        cost.simulating.as_secs_f64(),
        memory.unwrap_or_default(),
    )
}
