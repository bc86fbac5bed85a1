//! `cdpp run`.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use super::outcome::{Outcome, Status, reporting, say};
use super::progress;
use super::result_args::ResultArgs;
use super::scenario::{Scenario, ScenarioArgs};
use crate::kernel::Simulation;
use crate::signals;
use crate::trace::open_sinks;

/// Simulate a model
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp run -m epuck.ma -e epuck.ev                       Print the outputs
  cdpp run -m bank.ma -t 8h -o day.out -l day.log        Write the outputs and every message
  cdpp run -m bank.ma -t 8h --set door.mean=30 --seed 7  Change a parameter and the random numbers
  cdpp run -m abp.ma -e abp.ev --playback abp.log        Re-run a model whose C++ is lost")]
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
}

pub fn run(args: &Args) -> Outcome {
    let launched = Instant::now();
    let Scenario { loaded, inputs } = reporting(|diagnostics| {
        args.scenario.load(args.scenario.model_args.options(), diagnostics)
    })?;
    signals::catch();
    let mut recorder =
        args.results.recorder(open_sinks(args.results.paths(), &loaded.files)?, &loaded)?;
    let mut simulation =
        Simulation::new(loaded.model, args.scenario.kernel_options(recorder.log.is_some()));

    let started = Instant::now();
    // A progress line would garble results on the same terminal.
    let shows_progress = !(args.results.uses_standard_output() && std::io::stdout().is_terminal());
    let result = progress::simulating(inputs.stop, shows_progress, |progress| {
        inputs.drive(&mut simulation, progress, &mut recorder)
    });
    let flushed = recorder.finish();

    if args.stats {
        say(&statistics(&simulation, started - launched, started.elapsed()));
    }
    if args.show_end_time {
        say(&format!("Simulation ended at {}\n", simulation.now()));
    }
    result?;
    flushed?;
    let Some(signal) = signals::received() else { return Ok(Status::Fine) };
    say(&format!("interrupted at {}\n", simulation.now()));
    Ok(Status::Signal(signal))
}

fn statistics(simulation: &Simulation, set_up: Duration, simulating: Duration) -> String {
    let counts = simulation.counts();
    format!(
        "transitions: {}\nmessages: {}\nset-up time: {:.6} s\nsimulation time: {:.6} s\n",
        counts.internal + counts.external,
        counts.messages,
        set_up.as_secs_f64(),
        simulating.as_secs_f64(),
    )
}
