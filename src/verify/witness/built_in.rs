//! A built-in atomic that loses messages, and waits, as a witness says.

use crate::graph::{Director, Graph, Lifetime, StateId};
use crate::library::Blueprint;
use crate::model::{Arrival, Atomic, Bag, Context, Fault, Sent, Time};

pub struct DirectedBuiltIn<D> {
    atomic: Box<dyn Atomic>,
    director: D,
    /// The state of its stand-in whose lifetime is its random delay, if it has one.
    delay: Option<(StateId, Lifetime)>,
    /// Whether that is drawn for each input, and not after each output.
    draws_on_input: bool,
    chosen: Option<Time>,
    /// The time for which it has had only lost messages.
    unheard: Time,
}

impl<D: Director> DirectedBuiltIn<D> {
    pub fn new(blueprint: &Blueprint, stand_in: &Graph, director: D) -> Self {
        let mut lifetimes = (0..).zip(stand_in.states.iter().map(|state| state.lifetime));
        Self {
            atomic: blueprint.build(),
            director,
            delay: lifetimes.find(|(_, lifetime)| lifetime.is_open()),
            draws_on_input: matches!(blueprint, Blueprint::Cpu(_)),
            chosen: None,
            unheard: Time::ZERO,
        }
    }

    /// Follows a transition in which the atomic has drawn so many delays.
    fn restart(&mut self, draws: usize, now: Time) {
        (self.chosen, self.unheard) = (None, Time::ZERO);
        for (state, range) in self.delay.into_iter().cycle().take(draws) {
            self.chosen = self.director.lifetime(now, state, range);
        }
    }
}

impl<D: Director> Atomic for DirectedBuiltIn<D> {
    fn time_advance(&self) -> Time {
        self.chosen.unwrap_or(self.atomic.time_advance()).saturating_sub(self.unheard)
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.atomic.init(context)
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.atomic.output(context)
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.atomic.internal(context)?;
        self.restart(usize::from(!self.draws_on_input), context.now);
        Ok(())
    }

    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.unheard = self.unheard.checked_add(elapsed).unwrap_or(Time::INFINITY);
        let (stamp, mut sent, mut arrivals) = (context.now, Vec::new(), Vec::new());
        for (port, value) in inputs.iter().filter(|own| !self.director.loses(stamp, own.0)) {
            arrivals.push(Arrival { port, lane: 0, sent: sent.len() as u32 });
            sent.push(Sent { port, value: value.clone(), stamp });
        }
        if !sent.is_empty() {
            self.atomic.external(self.unheard, Bag::new(&arrivals, &sent), context)?;
            self.restart(if self.draws_on_input { sent.len() } else { 0 }, stamp);
        }
        Ok(())
    }
}
