//! The simulators: each atomic with the times of its last and next events.
//!
//! Trees and flat engines share this, so they can differ only in the order of their calls.

use std::sync::Arc;

use super::held::Held;
use super::loop_guard::LoopGuard;
use super::{Observer, RunError};
use crate::model::{
    Arrival, Bag, ComponentId, Context, Fault, Handle, Model, Port, Process, Sent, Store,
    Structure, Time,
};

/// How much has been simulated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// A confluent transition counts as one of each.
    pub internal: u64,
    pub external: u64,
    /// Values delivered to atomics.
    pub messages: u64,
}

pub struct Simulators {
    pub structure: Arc<Structure>,
    pub context: Context,
    pub counts: Counts,
    /// The time of the present step.
    pub now: Time,
    slots: Vec<Slot>,
    store: Store,
    /// By component, what [`Self::hold_outputs`] holds. In most runs there is no list at all.
    held: Vec<Vec<Sent>>,
    guard: LoopGuard,
}

struct Slot {
    process: Handle,
    last: Time,
    due: Time,
}

impl Simulators {
    pub fn new(model: Model, logging: bool, max_instant_steps: Option<u64>) -> Self {
        let slot = |process| Slot { process, last: Time::ZERO, due: Time::ZERO };

        Self {
            structure: model.structure,
            context: Context::new(model.streams, logging),
            counts: Counts::default(),
            now: Time::ZERO,
            slots: model.processes.handles.into_iter().map(slot).collect(),
            store: model.processes.store,
            held: Vec::new(),
            guard: LoopGuard::new(max_instant_steps),
        }
    }

    /// Starts a step. An input shows that an instant is not a loop, as the passing of time does.
    #[inline]
    pub fn begin_step(&mut self, time: Time, has_input: bool) {
        if time > self.now || has_input {
            self.guard.begin_instant();
        }
        (self.now, self.context.now) = (time, time);
        self.context.sent.clear();
    }

    /// When a component next acts.
    #[inline]
    pub fn due(&self, id: ComponentId) -> Time {
        self.slots[id.index()].due
    }

    /// Coordinators keep their own next time here too, so that a parent reads all children alike.
    pub fn set_coupled_due(&mut self, id: ComponentId, due: Time) {
        self.slots[id.index()].due = due;
    }

    pub fn phase(&self, id: ComponentId) -> Option<&str> {
        self.store.get(self.slots[id.index()].process).atomic().phase()
    }

    #[inline]
    pub fn start(&mut self, id: ComponentId) -> Result<Time, Fault> {
        self.context.now = Time::ZERO;
        let slot = &mut self.slots[id.index()];
        let advance = self.store.get_mut(slot.process).start(&mut self.context)?;
        slot.schedule(Time::ZERO, advance)
    }

    /// Runs the output function. What it sends is appended to `context.sent`.
    #[inline(always)]
    pub fn emit(&mut self, id: ComponentId) -> Result<(), Fault> {
        self.guard.count_firing(id)?;
        let process = self.slots[id.index()].process;
        match held(&mut self.held, &mut self.store, id, process) {
            None => self.store.emit(process, &mut self.context),
            Some(mut held) => held.emit(&mut self.context),
        }
    }

    /// The classic `*`: the output function, then the internal transition.
    #[inline]
    pub fn fire(&mut self, id: ComponentId) -> Result<Time, Fault> {
        self.emit(id)?;
        self.transition(id, true, Bag::EMPTY)
    }

    /// The classic X: an external transition, at the time that `context.sent[sent]` carries.
    #[inline]
    pub fn receive(&mut self, id: ComponentId, port: Port, sent: u32) -> Result<Time, Fault> {
        let input: Sent = self.context.sent[sent as usize].clone();
        self.context.now = input.stamp;
        if self.due(id) < input.stamp {
            return Err(Fault::new("an input is stamped later than its next event"));
        }
        let sent_before = self.context.sent.len();
        let arrival = [Arrival { port, lane: 0, sent: 0 }];
        let due = self.transition(id, false, Bag::new(&arrival, std::slice::from_ref(&input)))?;
        if due < self.now {
            return Err(Fault::new("an input stamped in the past puts its next event there"));
        }
        if self.context.sent.len() > sent_before {
            self.guard.count_firing(id)?;
        } else {
            self.guard.count_delivery();
        }
        Ok(due)
    }

    /// Makes a transition at `context.now`, and gives the time of the next event.
    #[inline(always)]
    pub fn transition(
        &mut self,
        id: ComponentId,
        imminent: bool,
        inputs: Bag<'_>,
    ) -> Result<Time, Fault> {
        self.counts.internal += u64::from(imminent);
        self.counts.external += u64::from(!inputs.is_empty());
        self.counts.messages += inputs.len() as u64;
        let (slot, now) = (&mut self.slots[id.index()], self.context.now);
        let (elapsed, context) = (now.saturating_sub(slot.last), &mut self.context);
        let advance = match held(&mut self.held, &mut self.store, id, slot.process) {
            None => self.store.transition(slot.process, imminent, elapsed, inputs, context)?,
            Some(mut held) => held.transition(imminent, elapsed, inputs, context)?,
        };
        slot.schedule(now, advance)
    }

    /// Parallel DEVS has no outputs from transitions. Any that `id` has just sent are held for
    /// another step at this instant. Gives the time of its next event.
    #[inline]
    pub fn hold_outputs(&mut self, id: ComponentId, due: Time) -> Time {
        if self.context.sent.is_empty() { due } else { self.hold(id) }
    }

    /// How many outputs of `id` are held. They lead what it emits next.
    pub fn held_count(&self, id: ComponentId) -> usize {
        self.held.get(id.index()).map_or(0, Vec::len)
    }

    #[cold]
    fn hold(&mut self, id: ComponentId) -> Time {
        self.held.resize_with(self.slots.len(), Vec::new);
        self.held[id.index()].append(&mut self.context.sent);
        self.slots[id.index()].due = self.now;
        self.now
    }

    /// Ends a call of an atomic: passes on what it noted, even if it then failed.
    #[inline(always)]
    pub fn conclude<T>(
        &mut self,
        id: ComponentId,
        result: Result<T, Fault>,
        observer: &mut dyn Observer,
    ) -> Result<T, RunError> {
        if !self.context.notes.is_empty() {
            self.drain_notes(id, observer)?;
        }
        result.map_err(|fault| self.failure(id, fault))
    }

    #[cold]
    fn drain_notes(
        &mut self,
        id: ComponentId,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let now = self.context.now;
        Ok(self.context.notes.drain(..).try_for_each(|note| observer.note(now, id, &note))?)
    }

    pub fn finish(&mut self, stop: Time) -> Result<(), RunError> {
        self.context.now = self.now;
        for id in self.structure.components() {
            self.store
                .get_mut(self.slots[id.index()].process)
                .atomic_mut()
                .finish(stop)
                .map_err(|fault| self.failure(id, fault))?;
        }
        Ok(())
    }

    /// The error that a fault of `id` ends the run with.
    #[cold]
    pub fn failure(&self, id: ComponentId, fault: Fault) -> RunError {
        if let Some(error) = fault.failed_write() {
            return error.into();
        }
        let name = |id| self.structure.label(id).to_owned();
        let Some(looping) = self.guard.culprits() else {
            return RunError::Model { component: name(id), time: self.context.now, fault };
        };
        let mut components: Vec<_> = looping.iter().copied().take(20).map(name).collect();
        if looping.len() > components.len() {
            components.push(format!("and {} more", looping.len() - components.len()));
        }
        RunError::ZeroTimeLoop { time: self.now, components }
    }
}

/// The process with its held outputs, if it has any.
#[inline(always)]
fn held<'a>(
    held: &'a mut [Vec<Sent>],
    store: &'a mut Store,
    id: ComponentId,
    process: Handle,
) -> Option<Held<'a>> {
    let outputs = held.get_mut(id.index()).filter(|outputs| !outputs.is_empty())?;
    std::hint::cold_path();
    Some(Held { inner: store.get_mut(process), outputs })
}

impl Slot {
    #[inline]
    fn schedule(&mut self, now: Time, advance: Time) -> Result<Time, Fault> {
        let due = now
            .checked_add(advance)
            .ok_or_else(|| Fault::new("its next event is beyond the longest time, 292 years"))?;
        (self.last, self.due) = (now, due);
        Ok(due)
    }
}
