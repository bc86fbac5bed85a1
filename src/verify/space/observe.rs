//! What queries see of a step.

use super::{Aim, Clock, Flag, Space};
use crate::graph::Scope;
use crate::model::Time;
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
    /// Whether a formula holds after the step; if it reads `elapsed`, at some time before the next.
    /// It must be among those of the options.
    pub fn holds(&mut self, formula: &Formula) -> bool {
        if formula.is_timed() {
            self.timings(formula).is_some()
        } else {
            self.number(formula) != 0.0
        }
    }

    /// Whether a formula holds after the step or inside it.
    pub fn sees(&mut self, formula: &Formula) -> bool {
        self.holds(formula) || self.passes(formula).is_some()
    }

    /// The value of a formula after the step.
    pub fn number(&mut self, formula: &Formula) -> f64 {
        self.evaluate(formula, Self::value)
    }

    #[inline]
    pub(super) fn evaluate(
        &mut self,
        formula: &Formula,
        mut value: impl FnMut(&mut Self, Atom) -> f64,
    ) -> f64 {
        let mut values = std::mem::take(&mut self.work.values);
        values.clear();
        values.extend(formula.atoms.iter().map(|&atom| value(self, atom)));
        let (variables, streams) = (&mut values[..], &mut self.streams);
        let mut scope = Scope { variables, input: None, elapsed: Time::ZERO, streams };
        let number = formula.expr.evaluate(&mut scope).unwrap_or(0.0);
        self.work.values = values;
        number
    }

    pub(super) fn value(&mut self, atom: Atom) -> f64 {
        match atom.member() {
            Some(member) => self.local(&self.step.target, member).value(atom),
            None if atom == Atom::Deadlock => self.is_deadlocked().into(),
            None => (self.step.target.ledger()[1] > 0).into(),
        }
    }

    pub(super) fn update_watch(&mut self, is_start: bool) {
        let Some(watch) = self.options.watch else { return };
        let was_pending = self.source.state.is(Flag::Pending);
        let is_fresh = !self.source.state.is(Flag::Triggered);
        let (mut is_pending, mut goes_on, mut is_at_once) = (was_pending, was_pending, false);
        let passing = (0..self.passing_count()).map(Some);
        for moment in passing.chain([None]) {
            let mut holds = |formula| match moment {
                Some(index) => self.holds_inside(index, formula),
                None => self.holds(formula),
            };
            let is_asked = is_pending || watch.trigger.map_or(is_start, &mut holds);
            let is_answered = is_asked && holds(watch.response);
            is_at_once |= is_answered && !goes_on && (is_pending || is_fresh);
            is_pending = is_asked && !is_answered;
            goes_on &= is_pending;
        }
        if self.options.aim == Aim::ShortestWait {
            let is_triggered = watch.trigger.is_some_and(|trigger| self.holds(trigger));
            self.step.target.set(Flag::Triggered, is_triggered);
        }
        (self.step.responds, self.step.responds_at_once) = (was_pending && !goes_on, is_at_once);
        self.step.is_idle &= is_pending == was_pending && !self.step.responds;
        let is_timed = is_pending && watch.limit.is_some();
        self.step.target.set(Flag::Pending, is_pending);
        self.step.target.set(Flag::HasWatch, is_timed);
        let clock = self.clock(Clock::Watch);
        *clock = is_timed.then(|| clock.filter(|_| goes_on).unwrap_or(Anchor::at(NOW)));
    }
}
