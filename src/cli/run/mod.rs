//! `cdpp run`.

mod conduct;
mod real_time_args;

use std::io::IsTerminal;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::time::{Duration, Instant};

use super::outcome::{Failure, Outcome, Status, reporting, say};
use super::progress;
use super::result_args::ResultArgs;
use super::scenario::{Inputs, Scenario, ScenarioArgs};
use crate::input::Diagnostic;
use crate::kernel::Simulation;
use crate::realtime::{EventWriter, Files, Report, SimulatedRobot};
use crate::signals;
use crate::trace::{Audience, open_sinks};
use conduct::{Ending, Run};
pub use real_time_args::RealTimeArgs;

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

pub fn run(args: &Args) -> Outcome {
    let launched = Instant::now();
    let paths = args.result_paths()?;
    let Scenario { mut loaded, inputs } = reporting(|diagnostics| {
        args.scenario.load(args.scenario.model_args.options(), diagnostics)
    })?;
    signals::catch();
    // A device that is missing must not cost an earlier result.
    let rig = match (args.real_time.connect(&args.scenario, &mut loaded), signals::received()) {
        (Err(_), Some(signal)) => return Ok(Status::Signal(signal)),
        (rig, _) => rig?,
    };
    let [output, log, record, drawing] = open_sinks(paths, &loaded.files)?;
    let files = Files {
        recorder: args.results.recorder([output, log], &loaded)?,
        inputs: record.map(|sink| EventWriter::new(sink, &loaded.model)),
    };
    let options = args.scenario.kernel_options(files.recorder.log.is_some());
    let mut simulation = Simulation::new(loaded.model, options);

    let started = Instant::now();
    let shows_progress = args.shows_progress(paths);
    let Ending { result, report, trip } =
        progress::simulating(inputs.stop, shows_progress, |progress| {
            let (simulation, deadlines) = (&mut simulation, &loaded.top.deadlines);
            Run { simulation, inputs: &inputs, deadlines, progress }.conduct(
                args.real_time.speed(),
                rig,
                files,
            )
        })?;

    say(&report.to_string());
    trip.as_ref().inspect(|trip| say(&trip.to_string()));
    if args.stats {
        say(&statistics(&simulation, started - launched, started.elapsed()));
    }
    if args.show_end_time {
        say(&format!("Simulation ended at {}\n", simulation.now()));
    }
    let drawn = trip.zip(drawing).map_or(Ok(()), |(trip, mut sink)| trip.write_svg(&mut sink));
    result?;
    drawn?;
    if let Some(signal) = signals::received() {
        say(&format!("interrupted at {}\n", simulation.now()));
        return Ok(Status::Signal(signal));
    }
    // Freeing a large model piece by piece costs as much as simulating it. Only a plugin's
    // destructors may have something left to do.
    if !args.scenario.model_args.has_plugins() {
        std::mem::forget(simulation);
    }
    Ok(if report.deadlines.missed() > 0 { Status::Refuted } else { Status::Fine })
}

/// Runs a new simulation with the simulated robot, as fast as possible and repeatably.
pub fn rehearse(
    robot: &mut SimulatedRobot,
    inputs: &Inputs,
    simulation: &mut Simulation,
    progress: &AtomicU64,
    observer: &mut impl Audience,
) -> (Result<(), Failure>, Report) {
    let deadlines = &robot.deadlines.clone();
    Run { simulation, inputs, deadlines, progress }.rehearse(robot, observer)
}

impl Args {
    /// Where the outputs, the log, the record of inputs and the drawing go.
    fn result_paths(&self) -> Result<[Option<&Path>; 4], Diagnostic> {
        let (real_time, stream) = (&self.real_time, Some(Path::new("-")));
        let [mut output, log] = self.results.paths();
        let (record, drawing) = (real_time.record.as_deref(), real_time.draw_path.as_deref());
        let claims = [real_time.uses_standard_streams(), record == stream, drawing == stream];
        let claims = claims.into_iter().filter(|&claims| claims).count();
        if claims > 0 {
            output = self.results.output.as_deref();
        }
        if claims + usize::from(output == stream || log == stream) > 1 {
            return Err(Diagnostic::error("two things would be written to standard output")
                .with_help("give a file name to -o, -l, --record or --draw-path"));
        }
        Ok([output, log, record, drawing])
    }

    /// A progress line would garble results, or what is being typed, on the same terminal.
    fn shows_progress(&self, paths: [Option<&Path>; 4]) -> bool {
        let prints = paths.contains(&Some(Path::new("-"))) && std::io::stdout().is_terminal();
        !prints && !self.real_time.uses_standard_streams()
    }
}

fn statistics(simulation: &Simulation, set_up: Duration, simulating: Duration) -> String {
    let counts = simulation.counts();
    format!(
        "transitions: {}\nmessages: {}\nset-up time: {:.6} s\nsimulation time: {:.6} s\n{}",
        counts.internal + counts.external,
        counts.messages,
        set_up.as_secs_f64(),
        simulating.as_secs_f64(),
        memory(),
    )
}

/// Nothing, on a system that does not tell as Linux does.
fn memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = |(label, key): (&str, &str)| {
        let size = status.lines().find_map(|line| line.strip_prefix(key))?;
        Some(format!("{label}: {}\n", size.trim()))
    };
    [("memory", "VmRSS:"), ("peak memory", "VmHWM:")].into_iter().filter_map(line).collect()
}
