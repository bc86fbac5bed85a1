//! What queries see of the target of a step.

use super::{Clock, Flag, Space};
use crate::graph::{Response, Scope};
use crate::model::Time;
use crate::verify::gaps::{LONG_AGO, Probe, times};
use crate::verify::zone::{Anchor, Bound, NOW};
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
        let target = &self.step.target;
        target.is(Flag::Failed) || (target.is_passive() && !self.would_take(|_| true, LONG_AGO))
    }

    /// After a step to a deadlock, the stopwatches of the members that would still take a timely
    /// input. Each is a point of the target, with the bound on the time at which one is taken.
    pub fn input_windows(&mut self) -> Vec<(usize, Bound)> {
        let clocks: Vec<_> = self.step.target.clocks().collect();
        let window = |(point, clock)| {
            let Clock::Stopwatch(member) = clock else { return None };
            let state = self.local(&self.step.target, member).state;
            let cuts = self.members[member].facts[state as usize].input_cuts.clone();
            let taking = times(&cuts).zip(&cuts);
            let last =
                taking.filter(|own| self.would_take(|other| other == member, own.0)).last()?;
            Some((point, self.bound(*last.1)))
        };
        clocks.into_iter().filter_map(window).collect()
    }

    /// Whether one of some members would take a free input after this time.
    fn would_take(&mut self, is_asked: impl Fn(usize) -> bool, elapsed: Time) -> bool {
        let (network, free) = (&self.system.network, &self.system.environment.free);
        let mut arriving = free.iter().flat_map(|own| {
            network.inputs[own.port.index()].iter().map(move |to| (to, &own.values))
        });
        arriving.any(|(delivery, values)| {
            let Some(member) = delivery.receiver.filter(|&own| is_asked(own)) else { return false };
            let (graph, port) = (&*network.members[member].graph, delivery.port);
            let local = self.members[member].locals.get(self.step.target.local(member));
            let (state, variables) = (local.state, &local.variables[..]);
            graph.on_ports.contains(&port)
                || values.iter().any(|&value| {
                    let probe = Probe { graph, state, variables, port, value };
                    matches!(probe.at(elapsed, &mut self.streams), Response::Taken(_))
                })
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
