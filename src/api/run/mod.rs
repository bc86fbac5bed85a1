//! One run, in virtual or in real time.

mod conduct;
mod devices;
mod report;
mod results;
mod rig;

pub(super) use conduct::Conductor;
pub use devices::{Devices, Named};
pub use report::RunReport;
pub use results::Results;
pub use rig::RealTime;

use std::fmt;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::time::Instant;

use super::scenario::Ready;
use super::{Builder, Error, Handle, Output, Scenario};
use crate::kernel::{Control, Simulation};
use crate::load;
use crate::realtime::OwnDriver;
use crate::trace::LogWriter;
use conduct::Ending;
use report::Cost;

/// The options of [`run`]. By default it is in virtual time, and writes nothing.
#[must_use]
pub struct Run {
    pub(crate) scenario: Scenario,
    pub(crate) results: Results,
    pub(crate) real_time: RealTime,
    /// Whether the process ends after this run, so that the model need not be freed.
    pub(crate) ends_process: bool,
}

impl Run {
    /// A run of this scenario.
    pub fn new(scenario: Scenario) -> Self {
        let (results, real_time) = Default::default();
        Self { scenario, results, real_time, ends_process: false }
    }

    /// Calls `hear` with each output as it leaves. In real time, that is on another thread.
    pub fn on_output(mut self, hear: impl FnMut(Output) + Send + 'static) -> Self {
        self.results.on_output = Some(Box::new(hear));
        self
    }

    /// Writes the outputs to a file, as `cdpp run -o` does.
    pub fn output_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.results.output = Some(path.into());
        self
    }

    /// Writes every message to a file, as `cdpp run -l` does.
    pub fn log_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.results.log = Some(path.into());
        self
    }

    /// Keeps in step with the wall clock, at so many simulated seconds in each second.
    pub fn speed(mut self, speed: f64) -> Self {
        self.real_time.speed = Some(speed);
        self
    }

    /// Connects the top model's ports to a device. The run is then in real time, and goes on until
    /// its stop time or until it is cancelled.
    pub fn driver(mut self, driver: impl OwnDriver + 'static) -> Self {
        self.real_time.own_driver = Some(Box::new(driver));
        self
    }
}

/// Simulates a scenario to its end, and judges its deadlines, as `cdpp run` does.
pub fn run(builder: &Builder, run: Run, handle: &Handle) -> Result<RunReport, Error> {
    let report = perform(builder, run, handle)?;
    report.outcome().map(|_| report)
}

/// The same, but a run that began and failed has a report too, whose outcome is the failure.
pub fn perform(builder: &Builder, run: Run, handle: &Handle) -> Result<RunReport, Error> {
    let Run { scenario, mut results, mut real_time, ends_process } = run;
    let launched = Instant::now();
    let (speed, is_typed_to) = (real_time.speed(), real_time.uses_standard_streams());
    let prints = results.settle_standard_output(is_typed_to)?;
    let options = load::Options { run_facts: results.facts(), ..builder.options.clone() };
    let Ready { mut loaded, inputs } = handle.reporting(|found| {
        results.misleading_names().for_each(|warning| found.add(warning));
        scenario.load(builder, options, handle, found)
    })?;
    let interrupt = handle.heed();
    real_time.check(&scenario, results.drawing.is_some())?;
    // A device that is missing must not cost an earlier result.
    let rig = match (real_time.connect(builder, &scenario, &mut loaded, handle), handle.signal()) {
        (Err(_), Some(signal)) => return Err(Error::cancelled(signal, "")),
        (rig, _) => rig?,
    };
    let (files, drawing) = results.open(&loaded)?;
    let log = files.recorder.log.as_ref();
    let mut options = scenario.kernel_options(log.is_some());
    options.trace_departures = log.is_some_and(LogWriter::wants_departures);
    let mut simulation = Simulation::new(loaded.model, options);

    let started = Instant::now();
    let conduct = |progress: &AtomicU64| {
        let (simulation, deadlines) = (&mut simulation, &loaded.top.deadlines);
        let control = Control { interrupt, progress };
        Conductor { simulation, inputs: &inputs, deadlines, control }
            .conduct(speed, rig, files, interrupt)
    };
    // A progress line would garble results, or what is being typed, on the same terminal.
    let Ending { result, report, trip } =
        if is_typed_to || prints && std::io::stdout().is_terminal() {
            conduct(&AtomicU64::new(0))
        } else {
            handle.simulating(inputs.stop, conduct)
        }?;

    let counts = simulation.counts();
    let cost = Cost {
        transitions: counts.internal + counts.external,
        messages: counts.messages,
        set_up: started - launched,
        simulating: started.elapsed(),
        memory: report::memory(),
    };
    let drawn =
        trip.as_ref().zip(drawing).map_or(Ok(()), |(trip, mut sink)| trip.write_svg(&mut sink));
    let (end, failure) = (simulation.now(), result.and(drawn.map_err(Error::from)).err());
    let report =
        RunReport { end, punctuality: report, trip, cost, failure, signal: handle.signal() };
    // Freeing a large model piece by piece costs as much as simulating it. Only the destructors of
    // a plugin, or of a run that was cut short, may have something left to do.
    let is_whole = report.failure.is_none() && report.signal.is_none();
    if ends_process && is_whole && !builder.has_plugins() {
        std::mem::forget(simulation);
    }
    Ok(report)
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("scenario", &self.scenario).finish_non_exhaustive()
    }
}
