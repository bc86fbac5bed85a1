//! A model with its inputs and its stop time: what `run`, `view` and `sweep` simulate.

use std::path::{Path, PathBuf};

use super::{Builder, Handle};
use crate::cell::RuleTrace;
use crate::input::{Diagnostic, Diagnostics, Lines, Reported};
use crate::kernel::{self, Control, Observer, RunError, Simulation};
use crate::load::{self, EventFile, Events, Loaded, Recording};
use crate::model::{Dialect, Time};
use crate::realtime::{FakeClock, NoHardware, Referee, Report};
use crate::trace::{Audience, Reader, check_result_paths, open_sinks};
use crate::verify::witness::{self, Directives, Replay};

/// What is simulated: a model file, its inputs, and for how long.
#[derive(Clone, Debug)]
#[must_use]
pub struct Scenario {
    pub(crate) model: PathBuf,
    pub(crate) events: Option<PathBuf>,
    /// A witness, in place of the events.
    pub(crate) replay: Option<PathBuf>,
    pub(crate) stop: Option<Time>,
    /// A log, which speaks for the atomics that are not `live`.
    pub(crate) playback: Option<PathBuf>,
    pub(crate) live: Vec<String>,
    pub(crate) max_instant_steps: Option<u64>,
}

/// A scenario whose files have all been read.
pub(super) struct Ready {
    pub loaded: Loaded,
    pub inputs: Inputs,
}

/// What drives a simulation in virtual time.
pub(super) struct Inputs {
    pub events: Events,
    pub stop: Time,
    pub dialect: Dialect,
    /// What is left to do for a witness, whose losses and lifetimes are in the model.
    pub replay: Option<Replay>,
}

impl Scenario {
    /// The model in this file, with no inputs, until nothing is left to happen.
    pub fn new(model: impl Into<PathBuf>) -> Self {
        let (events, replay, stop, playback, live, max_instant_steps) = Default::default();
        Self { model: model.into(), events, replay, stop, playback, live, max_instant_steps }
    }

    /// Takes the inputs, and their deadlines, from an event file.
    pub fn events(self, path: impl Into<PathBuf>) -> Self {
        Self { events: Some(path.into()), ..self }
    }

    /// Ends the run after this simulated time.
    pub fn stop(self, time: Time) -> Self {
        Self { stop: Some(time), ..self }
    }

    /// `options` start as those of the builder.
    pub(super) fn load(
        &self,
        builder: &Builder,
        mut options: load::Options,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<Ready, Reported> {
        let trace = builder.rule_trace.as_deref().map(|path| (path, RuleTrace::default()));
        options.cells.settings.trace = trace.as_ref().map(|trace| trace.1.clone());
        let stop = self.stop.unwrap_or(Time::INFINITY);
        options.run_facts.push(("stop time", stop.as_nanos().to_string()));
        let mut ready = match &self.replay {
            Some(path) => self.load_witness(path, builder, options, handle, diagnostics),
            None => self.load_plain(builder, options, handle, diagnostics),
        }?;
        diagnostics.take(claim_side_results(&mut ready.loaded, trace))?;
        Ok(ready)
    }

    fn load_plain(
        &self,
        builder: &Builder,
        mut options: load::Options,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<Ready, Reported> {
        let mut files = Vec::new();
        let mut open = |path: &PathBuf, diagnostics: &mut Diagnostics| {
            builder.open(path, diagnostics).inspect(|lines| files.push(lines.path().to_owned()))
        };
        let events = self
            .events
            .as_ref()
            .map(|path| read_events(open(path, diagnostics)?, diagnostics))
            .transpose();
        let recording = self
            .playback
            .as_ref()
            .map(|path| {
                let log = builder.open(path, diagnostics)?;
                diagnostics.take(read_recording(log, &self.live, &mut files))
            })
            .transpose()?;

        options.has_tuple_inputs = matches!(&events, Ok(Some(events)) if events.has_tuples());
        let mut loaded =
            builder.load_file(&self.model, &options, recording, handle, diagnostics)?;
        loaded.files.extend(files);
        let inputs = Inputs {
            events: events?.unwrap_or_default().bind(loaded.model.structure.top(), diagnostics)?,
            stop: self.stop.unwrap_or(Time::INFINITY),
            dialect: loaded.model.dialect,
            replay: None,
        };
        Ok(Ready { loaded, inputs })
    }

    fn load_witness(
        &self,
        path: &Path,
        builder: &Builder,
        mut options: load::Options,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<Ready, Reported> {
        let source = builder.read(path, diagnostics)?;
        let directives = Directives::read(&source, diagnostics)?;
        let events = EventFile::read(Lines::from_text(&source.path, &source.text), diagnostics)?;
        options.kernel = options.kernel.or(directives.kernel);
        options.keep_origins = true;
        let mut loaded = builder.load_file(&self.model, &options, None, handle, diagnostics)?;
        loaded.files.push(source.path);
        let inputs = Inputs {
            events: events.bind(loaded.model.structure.top(), diagnostics)?,
            stop: self.stop.or(directives.stop).unwrap_or(Time::INFINITY),
            dialect: loaded.model.dialect,
            replay: Some(Replay::install(&directives, &mut loaded, diagnostics)?),
        };
        Ok(Ready { loaded, inputs })
    }

    pub(super) fn kernel_options(&self, trace_messages: bool) -> kernel::Options {
        kernel::Options {
            trace_messages,
            max_instant_steps: self.max_instant_steps,
            trace_departures: false,
        }
    }
}

/// Adds the files of the log to `files`.
fn read_recording(
    log: Lines,
    live: &[String],
    files: &mut Vec<PathBuf>,
) -> Result<Recording, Diagnostic> {
    let mut recording = Recording::new(log.path(), live);
    let mut reader = Reader::new(log)?;
    files.extend_from_slice(reader.paths());
    while let Some(lines) = reader.advance()? {
        recording.add_line(lines)?;
    }
    recording.checked()
}

/// Files that the model writes by itself must be no inputs, and no other result may go to them.
fn claim_side_results(
    loaded: &mut Loaded,
    rule_trace: Option<(&Path, RuleTrace)>,
) -> Result<(), Diagnostic> {
    let own: Vec<_> = loaded.own_results.iter().map(|path| Some(path.as_path())).collect();
    check_result_paths(&own, &loaded.files)?;
    loaded.files.append(&mut loaded.own_results);
    if let Some((path, trace)) = rule_trace {
        open_sinks([Some(path)], &loaded.files)?
            .into_iter()
            .flatten()
            .for_each(|sink| trace.attach(sink));
        loaded.files.push(path.to_owned());
    }
    Ok(())
}

impl Inputs {
    /// Runs a new simulation to its end, or until it is interrupted.
    pub fn drive(
        &self,
        simulation: &mut Simulation,
        control: Control<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let events = self.events.iter(self.dialect);
        let stop = if self.stop.is_finite() { self.stop } else { self.dialect.last_time() };
        match &self.replay {
            Some(replay) => replay.run(simulation, events, stop, control, observer),
            None => kernel::run_virtual(simulation, events, stop, control, observer),
        }
    }

    /// Like [`Self::drive`], and judges the deadlines.
    pub fn drive_judged(
        &self,
        simulation: &mut Simulation,
        control: Control<'_>,
        audience: &mut dyn Audience,
    ) -> (Result<(), RunError>, Report) {
        if !self.events.has_deadlines() {
            return (self.drive(simulation, control, audience), Report::default());
        }
        self.drive_refereed(simulation, control, audience)
    }

    /// The same, with a referee even if there is no deadline.
    pub fn drive_refereed(
        &self,
        simulation: &mut Simulation,
        control: Control<'_>,
        audience: &mut dyn Audience,
    ) -> (Result<(), RunError>, Report) {
        let (clock, hardware) = (FakeClock::default(), &mut NoHardware);
        let mut referee = Referee::new(&clock, hardware, audience);
        (self.drive(simulation, control, &mut referee), referee.report().without_lateness())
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

/// A time in an option, where a doubtful spelling can simply be typed again.
pub fn parse_time(text: &str) -> Result<Time, &'static str> {
    let time = cdpp_parsers::time::parse(text.trim_matches('"'))?;
    match time.doubt {
        None => Ok(Time::from_literal(time.nanos)),
        Some(_) => Err("this is ambiguous; write a time as 00:00:01:500 (h:m:s:ms), 1.5s or 100ms"),
    }
}
