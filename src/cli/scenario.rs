//! A model with its inputs and its stop time: what `run`, `view` and `sweep` simulate.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;

use super::model_args::ModelArgs;
use crate::input::{Diagnostic, Diagnostics, Lines, Reported, Source, locate};
use crate::kernel::{self, Control, Observer, RunError, Simulation};
use crate::load::{self, EventFile, Events, Loaded, Recording};
use crate::model::{Dialect, Time};
use crate::realtime::{FakeClock, NoHardware, Referee, Report};
use crate::signals;
use crate::trace::{Audience, check_result_paths};
use crate::verify::witness::{self, Directives, Replay};

#[derive(Clone, Debug, clap::Args)]
pub struct ScenarioArgs {
    /// The model file
    #[arg(short, long, value_name = "M.ma")]
    pub model: PathBuf,

    /// The event file, whose lines are `time port value`
    #[arg(short, long, value_name = "E.ev")]
    pub events: Option<PathBuf>,

    /// Run a witness of `cdpp verify`: its events, losses, tie orders and lifetimes
    #[arg(long, value_name = "WITNESS", conflicts_with_all = ["events", "playback"])]
    pub replay: Option<PathBuf>,

    /// Stop after this simulated time, such as 00:01:30:000 or 90s [default: when all is passive]
    #[arg(short = 't', long, value_name = "TIME", value_parser = parse_time)]
    pub stop: Option<Time>,

    /// Let atomics say what this log recorded for them, instead of running them
    #[arg(long, value_name = "LOG")]
    pub playback: Option<PathBuf>,

    /// Under --playback, run this atomic for real; repeatable
    #[arg(long, value_name = "NAME", requires = "playback")]
    pub live: Vec<String>,

    /// How many steps at one instant make a zero-time loop [default: two million or more]
    #[arg(long, value_name = "N")]
    pub max_instant_steps: Option<u64>,

    #[command(flatten)]
    pub model_args: ModelArgs,
}

/// A scenario whose files have all been read.
pub struct Scenario {
    pub loaded: Loaded,
    pub inputs: Inputs,
}

/// What drives a simulation in virtual time.
pub struct Inputs {
    pub events: Events,
    pub stop: Time,
    pub dialect: Dialect,
    /// What is left to do for a witness, whose losses and lifetimes are in the model.
    pub replay: Option<Replay>,
}

impl ScenarioArgs {
    /// `options` start as `self.model_args.options()`.
    pub fn load(
        &self,
        mut options: load::Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Scenario, Reported> {
        if let Some(path) = &self.replay {
            return self.load_witness(path, options, diagnostics);
        }
        let mut files = Vec::new();
        let mut open = |path: &PathBuf, diagnostics: &mut Diagnostics| {
            diagnostics
                .take(locate(path).and_then(|path| Lines::open(&path)))
                .inspect(|lines| files.push(lines.path().to_owned()))
        };
        let events = self
            .events
            .as_ref()
            .map(|path| read_events(open(path, diagnostics)?, diagnostics))
            .transpose();
        let recording = self
            .playback
            .as_ref()
            .map(|path| Recording::read(open(path, diagnostics)?, &self.live, diagnostics))
            .transpose()?;

        options.has_tuple_inputs = matches!(&events, Ok(Some(events)) if events.has_tuples());
        let mut loaded = self.model_args.load(&self.model, &options, recording, diagnostics)?;
        loaded.files.extend(files);
        let events =
            events?.unwrap_or_default().bind(loaded.model.structure.top(), false, diagnostics)?;
        diagnostics.take(self.claim_side_results(&options, &mut loaded))?;
        let dialect = loaded.model.dialect;
        Ok(Scenario {
            loaded,
            inputs: Inputs {
                events,
                stop: self.stop.unwrap_or(Time::INFINITY),
                dialect,
                replay: None,
            },
        })
    }

    fn load_witness(
        &self,
        path: &Path,
        mut options: load::Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Scenario, Reported> {
        let source = diagnostics.take(locate(path).and_then(|path| Source::read(&path)))?;
        let directives = Directives::read(&source, diagnostics)?;
        let events = EventFile::read(Lines::from_text(&source.path, &source.text), diagnostics)?;
        options.kernel = options.kernel.or(directives.kernel);
        options.keep_origins = true;
        let mut loaded = self.model_args.load(&self.model, &options, None, diagnostics)?;
        loaded.files.push(source.path);
        let inputs = Inputs {
            events: events.bind(loaded.model.structure.top(), false, diagnostics)?,
            stop: self.stop.or(directives.stop).unwrap_or(Time::INFINITY),
            dialect: loaded.model.dialect,
            replay: Some(Replay::install(&directives, &mut loaded, diagnostics)?),
        };
        diagnostics.take(self.claim_side_results(&options, &mut loaded))?;
        Ok(Scenario { loaded, inputs })
    }

    /// Files that the model writes by itself must be no inputs, and no other result may go to them.
    fn claim_side_results(
        &self,
        options: &load::Options,
        loaded: &mut Loaded,
    ) -> Result<(), Diagnostic> {
        let own: Vec<_> = loaded.own_results.iter().map(|path| Some(path.as_path())).collect();
        check_result_paths(&own, &loaded.files)?;
        loaded.files.append(&mut loaded.own_results);
        self.model_args.cells.open_trace(&options.cells, &mut loaded.files)
    }

    pub fn kernel_options(&self, trace_messages: bool) -> kernel::Options {
        kernel::Options { trace_messages, max_instant_steps: self.max_instant_steps }
    }
}

impl Inputs {
    /// Runs a new simulation to its end, or until a signal comes. `progress` follows its time.
    pub fn drive(
        &self,
        simulation: &mut Simulation,
        progress: &AtomicU64,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let control = Control { interrupt: signals::catch(), progress };
        let events = self.events.iter(self.dialect);
        match &self.replay {
            Some(replay) => replay.run(simulation, events, self.stop, control, observer),
            None => kernel::run_virtual(simulation, events, self.stop, control, observer),
        }
    }

    /// Like [`Self::drive`], and judges the deadlines.
    pub fn drive_judged(
        &self,
        simulation: &mut Simulation,
        progress: &AtomicU64,
        audience: &mut dyn Audience,
    ) -> (Result<(), RunError>, Report) {
        if !self.events.has_deadlines() {
            return (self.drive(simulation, progress, audience), Report::default());
        }
        self.drive_refereed(simulation, progress, audience)
    }

    /// The same, with a referee even if there is no deadline.
    pub fn drive_refereed(
        &self,
        simulation: &mut Simulation,
        progress: &AtomicU64,
        audience: &mut dyn Audience,
    ) -> (Result<(), RunError>, Report) {
        let (clock, hardware) = (FakeClock::default(), &mut NoHardware);
        let mut referee = Referee::new(&clock, hardware, audience);
        (self.drive(simulation, progress, &mut referee), referee.report().without_lateness())
    }
}

/// The file of `-e`, to which the directives of a witness are mere comments.
pub fn read_events(mut lines: Lines, diagnostics: &mut Diagnostics) -> Result<EventFile, Reported> {
    if lines.starts_with(witness::HEADER) {
        let path = lines.path().display();
        let message = format!("-e leaves out the losses, tie orders and lifetimes of {path}");
        let help = format!("this is a witness; follow it with `cdpp run --replay {path}`");
        diagnostics.add(Diagnostic::warning(message).with_help(help));
    }
    EventFile::read(lines, diagnostics)
}

/// A time on the command line, where a doubtful spelling can simply be typed again.
pub fn parse_time(text: &str) -> Result<Time, &'static str> {
    let time = cdpp_parsers::time::parse(text.trim_matches('"'))?;
    match time.doubt {
        None => Ok(Time::from_literal(time.nanos)),
        Some(_) => Err("this is ambiguous; write a time as 00:00:01:500 (h:m:s:ms), 1.5s or 100ms"),
    }
}
