use std::sync::Arc;

use super::simulators::{Counts, Simulators};
use super::{Engine, Observer, RunError, Step, flat, tree};
use crate::model::{ComponentId, Kernel, Model, Port, Structure, Time, Value};

/// How to run a model. No option changes the results.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether observers are told every message, which takes the slower tree.
    pub trace_messages: bool,
    /// Whether they are also told each of those when it is sent.
    pub trace_departures: bool,
    /// How many steps at one instant make a zero-time loop. By default it depends on who takes part.
    pub max_instant_steps: Option<u64>,
}

/// A model in motion. It can be stepped, fed inputs and observed; the caller owns the loop.
pub struct Simulation {
    kernel: Kernel,
    simulators: Simulators,
    engine: Box<dyn Engine>,
    is_flat: bool,
}

impl Simulation {
    /// Call [`Self::start`] next.
    pub fn new(model: Model, options: Options) -> Self {
        let kernel = model.kernel;
        let simulators = Simulators::new(model, options.trace_messages, options.max_instant_steps);
        let structure = &simulators.structure;
        let flat = if options.trace_messages { None } else { flat::engine(kernel, structure) };
        let is_flat = flat.is_some();
        tracing::debug!(?kernel, is_flat, components = structure.len() - 1, "ready");
        let engine = flat.unwrap_or_else(|| tree::engine(kernel, structure, options));
        Self { kernel, simulators, engine, is_flat }
    }

    /// Initialises every component, at time zero.
    pub fn start(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.engine.start(&mut self.simulators, observer)?;
        if self.is_flat
            && let Some(structure) = Arc::get_mut(&mut self.simulators.structure)
        {
            structure.forget_links();
        }
        Ok(())
    }

    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// Once the run has started, it may have no links.
    pub fn structure(&self) -> &Arc<Structure> {
        &self.simulators.structure
    }

    /// The time of the last step.
    pub fn now(&self) -> Time {
        self.simulators.now
    }

    /// When the next internal event is due.
    #[inline]
    pub fn next_time(&self) -> Time {
        self.engine.next_time(&self.simulators)
    }

    /// When an atomic next acts.
    pub fn due(&self, atomic: ComponentId) -> Time {
        self.simulators.due(atomic)
    }

    /// The name of an atomic's present state, if it has one.
    pub fn phase(&self, atomic: ComponentId) -> Option<&str> {
        self.simulators.phase(atomic)
    }

    pub fn counts(&self) -> Counts {
        self.simulators.counts
    }

    /// Carries out the next internal event: that of one atomic on the classic kernel, and of
    /// all that are due on the parallel one. Does nothing if all are passive.
    #[inline]
    pub fn step(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        let time = self.next_time();
        if time.is_finite() { self.step_at(time, observer) } else { Ok(()) }
    }

    /// [`Self::step`], for a caller that has just asked for the next time.
    #[inline]
    pub(super) fn step_at(
        &mut self,
        time: Time,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.simulators.begin_step(time, false);
        self.engine.step(Step::Due, &mut self.simulators, observer)
    }

    /// Like [`Self::step`], but on the classic kernel this atomic wins the tie. It must be due.
    pub fn step_atomic(
        &mut self,
        atomic: ComponentId,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let time = self.due(atomic);
        self.check_order(time)?;
        self.simulators.begin_step(time, false);
        let step = if self.kernel == Kernel::Classic { Step::Chosen(atomic) } else { Step::Due };
        self.engine.step(step, &mut self.simulators, observer)
    }

    /// Delivers inputs to the top model at `time`, which lies between [`Self::now`] and
    /// [`Self::next_time`], both included.
    ///
    /// The classic kernel takes them one by one, ahead of any internal event at that time. The
    /// parallel kernel takes them as one bag, in the same step as such events.
    pub fn inject(
        &mut self,
        time: Time,
        inputs: &[(Port, Value)],
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.check_order(time)?;
        let together = if self.kernel == Kernel::Classic { 1 } else { usize::MAX };
        inputs.chunks(together).try_for_each(|inputs| {
            self.simulators.begin_step(time, true);
            self.engine.step(Step::Inputs(inputs), &mut self.simulators, observer)
        })
    }

    /// Tells the atomics that everything up to `stop` has been simulated.
    pub fn finish(&mut self, stop: Time) -> Result<(), RunError> {
        self.simulators.finish(stop)
    }

    fn check_order(&self, time: Time) -> Result<(), RunError> {
        let (now, next) = (self.now(), self.next_time());
        if time.is_finite() && (now..=next).contains(&time) {
            Ok(())
        } else {
            Err(RunError::OutOfOrder { time, now, next })
        }
    }
}
