//! What queries see of the target of a step.

use super::{Clock, Flag, Space};
use crate::graph::{Response, Scope};
use crate::model::{Port, Time};
use crate::verify::gaps::{LONG_AGO, Probe};
use crate::verify::zone::{Anchor, NOW};
use crate::verify::{Atom, Formula};

/// Marks the states in which a response is awaited, as [`Flag::Pending`].
#[derive(Clone, Copy)]
pub struct Watch<'s> {
    /// What starts a wait. Without it, only the start of the run does.
    pub trigger: Option<&'s Formula>,
    pub response: &'s Formula,
    /// With a limit, even an infinite one, [`Clock::Watch`] times each wait.
    pub limit: Option<Time>,
}

impl Space<'_> {
    /// Whether a formula holds after the step. It must be among those of the options.
    pub fn holds(&mut self, formula: &Formula) -> bool {
        let mut values = std::mem::take(&mut self.work.values);
        values.clear();
        values.extend(formula.atoms.iter().map(|&atom| self.value(atom)));
        let (variables, streams) = (&mut values[..], &mut self.streams);
        let mut scope = Scope { variables, input: None, elapsed: Time::ZERO, streams };
        let holds = formula.expr.evaluate(&mut scope).is_ok_and(|value| value != 0.0);
        self.work.values = values;
        holds
    }

    /// Whether `deadlock` holds after the step.
    pub fn is_deadlocked(&mut self) -> bool {
        let (target, free) = (&self.step.target, &self.system.environment.free);
        let mut inputs =
            free.iter().flat_map(|own| own.values.iter().map(|&value| (own.port, value)));
        target.is(Flag::Failed)
            || (target.is_passive() && !inputs.any(|(port, value)| self.would_take(port, value)))
    }

    fn would_take(&mut self, port: Port, value: f64) -> bool {
        let network = &self.system.network;
        network.inputs[port.index()].iter().any(|delivery| {
            let Some(member) = delivery.receiver else { return false };
            let (graph, port) = (&*network.members[member].graph, delivery.port);
            let local = self.members[member].locals.get(self.step.target.local(member));
            let probe =
                Probe { graph, state: local.state, variables: &local.variables, port, value };
            graph.on_ports.contains(&port)
                || matches!(probe.at(LONG_AGO, &mut self.streams), Response::Taken(_))
        })
    }

    fn value(&mut self, atom: Atom) -> f64 {
        let local = |member| self.local(&self.step.target, member);
        match atom {
            Atom::InState { member, state } => (local(member).state == state).into(),
            Atom::Variable { member, variable } => local(member).variables[variable as usize],
            Atom::Unmatched { member } => local(member).is_unmatched.into(),
            Atom::Deadlock => self.is_deadlocked().into(),
        }
    }

    pub(super) fn update_watch(&mut self, is_start: bool) {
        let Some(watch) = self.options.watch else { return };
        let is_asked = self.source.state.is(Flag::Pending)
            || watch.trigger.map_or(is_start, |trigger| self.holds(trigger));
        let is_pending = is_asked && !self.holds(watch.response);
        let is_timed = is_pending && watch.limit.is_some();
        self.step.target.set(Flag::Pending, is_pending);
        self.step.target.set(Flag::HasWatch, is_timed);
        let clock = self.clock(Clock::Watch);
        *clock = is_timed.then(|| clock.unwrap_or(Anchor::at(NOW)));
    }
}
