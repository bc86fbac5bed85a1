use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use super::Error;
use super::scenario::read_events;
use crate::input::{Diagnostic, Diagnostics, Shelf, suggest};
use crate::kernel::{self, Control, Observer, RunError};
use crate::model::{Dialect, Event, Interface, Model, Port, Time, Value};

/// A running model. The caller gives it inputs, moves it on, and takes its outputs.
pub struct Simulation {
    kernel: kernel::Simulation,
    dialect: Dialect,
    shelf: Shelf,
    inputs: BTreeMap<Time, Vec<(Port, Value)>>,
    outputs: Outputs,
    /// How far it has been run, which may be later than its last step.
    now: Time,
    failure: Option<Error>,
    warnings: Vec<String>,
}

/// A value that left the top model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// When it left.
    pub time: Time,
    /// The name of its port, in lower case.
    pub port: Arc<str>,
    /// The value.
    pub value: Value,
}

/// The names of the top model's ports, which all its outputs share.
pub(super) struct PortNames(Vec<Arc<str>>);

impl PortNames {
    pub fn of(top: &Interface) -> Self {
        Self(top.names().map(Arc::from).collect())
    }

    pub fn output(&self, time: Time, port: Port, value: &Value) -> Output {
        Output { time, port: Arc::clone(&self.0[port.index()]), value: value.clone() }
    }
}

struct Outputs {
    ports: PortNames,
    waiting: Vec<Output>,
}

impl Observer for Outputs {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        self.waiting.push(self.ports.output(time, port, value));
        Ok(())
    }
}

impl Simulation {
    pub(super) fn start(model: Model, shelf: Shelf, found: &Diagnostics) -> Result<Self, Error> {
        let mut simulation = Self {
            dialect: model.dialect,
            outputs: Outputs { ports: PortNames::of(model.structure.top()), waiting: Vec::new() },
            kernel: kernel::Simulation::new(model, kernel::Options::default()),
            shelf,
            inputs: BTreeMap::new(),
            now: Time::ZERO,
            failure: None,
            warnings: found.iter().map(Diagnostic::to_string).collect(),
        };
        simulation.attempt(kernel::Simulation::start)?;
        Ok(simulation)
    }

    /// How far the simulation has come.
    pub fn now(&self) -> Time {
        self.now
    }

    /// When the next input or internal event is due; infinity if there is none.
    pub fn next_time(&self) -> Time {
        self.inputs.keys().next().map_or(Time::INFINITY, |&time| time).min(self.kernel.next_time())
    }

    /// Schedules an input to a port of the top model, at a time that is not before [`Self::now`].
    pub fn inject(&mut self, time: Time, port: &str, value: impl Into<Value>) -> Result<(), Error> {
        let top = self.kernel.structure().top();
        let Some(found) = top.find(&port.to_ascii_lowercase()) else {
            let advice =
                suggest(port, top.names()).map_or(String::new(), |advice| format!("; {advice}"));
            return Err(Error::input(format!("the top model has no port `{port}`{advice}")));
        };
        self.check_ahead(time)?;
        self.inputs.entry(time).or_default().push((found, value.into()));
        Ok(())
    }

    /// Schedules the inputs of an event file, as `cdpp run -e` reads them. Deadlines are not judged.
    pub fn inject_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (events, found) = Error::finding(|diagnostics| {
            let lines = self.shelf.locate(path.as_ref()).and_then(|path| self.shelf.lines(&path));
            let events = read_events(diagnostics.take(lines)?, diagnostics)?;
            events.bind(self.kernel.structure().top(), diagnostics)
        })?;
        self.warnings.extend(found.iter().map(Diagnostic::to_string));
        // They come in time order, so either all are scheduled or none.
        for event in events.iter(self.dialect) {
            self.check_ahead(event.time)?;
            self.inputs.entry(event.time).or_default().push((event.port, event.value));
        }
        Ok(())
    }

    /// Delivers the inputs of the next instant, or else carries out the next internal event.
    /// Gives its time, or `None` if nothing is left to happen.
    pub fn step(&mut self) -> Result<Option<Time>, Error> {
        let time = self.next_time();
        match self.inputs.remove(&time) {
            Some(inputs) => {
                self.attempt(|kernel, outputs| kernel.inject(time, &inputs, outputs))?
            }
            None => self.attempt(kernel::Simulation::step)?,
        }
        Ok(time.is_finite().then(|| {
            self.now = time;
            time
        }))
    }

    /// Steps through everything up to and including `stop`. With [`Time::INFINITY`], that is until
    /// nothing is left to happen.
    pub fn run_until(&mut self, stop: Time) -> Result<(), Error> {
        let later =
            stop.checked_add(Time::from_nanos(1)).map(|after| self.inputs.split_off(&after));
        let due = std::mem::replace(&mut self.inputs, later.unwrap_or_default());
        let events = due.into_iter().flat_map(|(time, inputs)| {
            inputs.into_iter().map(move |(port, value)| Event { time, port, value, deadline: None })
        });
        let control = Control { interrupt: &Default::default(), progress: &Default::default() };
        let result = self.attempt(|kernel, outputs| {
            kernel::run_on(kernel, events, stop, control, outputs).map(drop)
        });
        let has_reached_stop = result.is_ok() && stop.is_finite();
        self.now = self.now.max(if has_reached_stop { stop } else { self.kernel.now() });
        result
    }

    /// The outputs since the last call, in the order in which they left.
    pub fn take_outputs(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.outputs.waiting)
    }

    /// The state that a graph is in, or what another atomic gives as its [`phase`](crate::Atomic::phase).
    ///
    /// A name that several components share gives `None`. Put the parent's before it, as in
    /// `left.worker`, or if that is not enough count them, as in `worker#2`.
    pub fn phase(&self, component: &str) -> Option<&str> {
        self.kernel.phase(self.kernel.structure().find(&component.to_ascii_lowercase())?)
    }

    /// What was doubtful in the files that have been read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn check_ahead(&self, time: Time) -> Result<(), Error> {
        if time.is_finite() && time >= self.now {
            return Ok(());
        }
        Err(Error::input(format!("an input needs a finite time from {} on, not {time}", self.now)))
    }

    /// A failed step leaves the kernel half-way, so its error answers every later call.
    fn attempt(
        &mut self,
        call: impl FnOnce(&mut kernel::Simulation, &mut dyn Observer) -> Result<(), RunError>,
    ) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = call(&mut self.kernel, &mut self.outputs)
                .err()
                .map(|error| Error::from(error).at(self.kernel.now()));
        }
        self.failure.clone().map_or(Ok(()), Err)
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("now", &self.now).finish_non_exhaustive()
    }
}
