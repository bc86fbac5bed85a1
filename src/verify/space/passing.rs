//! The states that an atomic enters and leaves within one step.
//!
//! A formula is tried on each, with the other atomics as they are once every `int:` is made. If a
//! message is on its way to another, the order of delivery would decide, so that one is unknown.

use super::{Choices, Event, Local, Space};
use crate::graph::{Binary, Expr, Scope, Unary};
use crate::model::{Streams, Time};
use crate::verify::note::listed;
use crate::verify::{Atom, Formula, Note};

/// How many orders of delivery are tried before one is taken to make a formula hold.
const MAX_TRIALS: usize = 256;

pub struct Passing {
    member: usize,
    /// The event by which it was entered.
    entered_at: usize,
    local: Local,
}

impl Space<'_> {
    /// A member is about to move, or its step has failed. If it has moved before, it passes a state.
    #[inline]
    pub(super) fn leave(&mut self, member: usize) {
        if let Some(entered_at) = self.work.moved_at[member].take()
            && self.members[member].is_observed
        {
            let index = self.work.passing.partition_point(|own| own.entered_at < entered_at);
            let local = self.work.locals[member].clone();
            self.work.passing.insert(index, Passing { member, entered_at, local });
        }
    }

    /// How many states the step passes, of the members that formulas read.
    pub fn passing_count(&self) -> usize {
        self.work.passing.len()
    }

    /// The first member and state inside the step at which a formula holds.
    pub fn passes(&mut self, formula: &Formula) -> Option<(usize, &Local)> {
        let index = (0..self.passing_count()).find(|&index| self.holds_inside(index, formula))?;
        Some((self.work.passing[index].member, &self.work.passing[index].local))
    }

    /// Whether a formula holds at one of the states that the step passes, in their order.
    pub fn holds_inside(&mut self, index: usize, formula: &Formula) -> bool {
        if !formula.reads(self.work.passing[index].member) {
            return false;
        }
        let answer = decide(&formula.expr, &self.values_inside(index, formula));
        if answer.is_none() && self.undecided(formula).is_none() && self.may_hold(index, formula) {
            self.undecided.push((formula, self.undecided_note(index, formula)));
        }
        answer == Some(true)
    }

    /// The value of a number at one of those states, if it is known.
    pub fn value_inside(&self, index: usize, formula: &Formula) -> Option<f64> {
        evaluate(&formula.expr, &self.values_inside(index, formula))
    }

    /// Like [`Self::value_inside`], and notes a value that is not known.
    pub fn measure_inside(&mut self, index: usize, formula: &Formula) -> Option<f64> {
        let value = self.value_inside(index, formula);
        if value.is_none() && self.undecided(formula).is_none() {
            self.undecided.push((formula, self.undecided_note(index, formula)));
        }
        value
    }

    /// A warning that a formula may have held inside some step, though that did not count.
    pub fn undecided(&self, formula: &Formula) -> Option<&Note> {
        self.undecided.iter().find(|own| std::ptr::eq(own.0, formula)).map(|own| &own.1)
    }

    fn values_inside(&self, index: usize, formula: &Formula) -> Vec<Option<f64>> {
        let Passing { member, local, .. } = &self.work.passing[index];
        let value = |atom: &Atom| match atom.member() {
            _ if matches!(atom, Atom::Elapsed { .. }) => None,
            Some(own) if own == *member => Some(local.value(*atom)),
            Some(own) if !self.is_addressed(own) || !atom.heeds_inputs(&self.system.network) => {
                Some(self.latest(own).value(*atom))
            }
            _ => None,
        };
        formula.atoms.iter().map(value).collect()
    }

    fn is_addressed(&self, member: usize) -> bool {
        self.work.post.iter().any(|(delivery, _)| delivery.receiver == Some(member))
    }

    fn latest(&self, member: usize) -> &Local {
        match self.work.touched.contains(&member) {
            true => &self.work.locals[member],
            false => self.local(&self.source.state, member),
        }
    }

    /// Whether a formula holds for some choice among the states of the others in this step.
    fn may_hold(&self, index: usize, formula: &Formula) -> bool {
        let history = |member: usize| -> Vec<&Local> {
            if member == self.work.passing[index].member {
                return vec![&self.work.passing[index].local];
            }
            let fires = |event: &Event<'_>| matches!(event, Event::Fired { member: own, .. } if *own == member);
            let first = (!self.step.events.iter().any(fires))
                .then(|| self.local(&self.source.state, member));
            let passed = self.work.passing.iter().filter(|own| own.member == member);
            first
                .into_iter()
                .chain(passed.map(|own| &own.local))
                .chain([self.latest(member)])
                .collect()
        };
        let members: Vec<_> = (0..self.members.len()).filter(|&own| formula.reads(own)).collect();
        let histories: Vec<_> = members.iter().map(|&member| history(member)).collect();
        let (mut choices, mut trials) = (Choices::default(), 0..MAX_TRIALS);
        while choices.next_pass() {
            let locals: Vec<_> = histories.iter().map(|all| all[choices.pick(all.len())]).collect();
            let value = |atom: &Atom| {
                let position = members.iter().position(|&own| atom.member() == Some(own));
                Some(position.map_or(0.0, |position| locals[position].value(*atom)))
            };
            let values: Vec<_> = formula.atoms.iter().map(value).collect();
            if trials.next().is_none() || decide(&formula.expr, &values) == Some(true) {
                return true;
            }
        }
        false
    }

    fn undecided_note(&self, index: usize, formula: &Formula) -> Note {
        let (Passing { member, local, .. }, members) =
            (&self.work.passing[index], &self.system.network.members);
        let is_other =
            |&own: &usize| own != *member && formula.reads(own) && self.is_addressed(own);
        let others =
            listed((0..members.len()).filter(is_other).map(|own| members[own].name.as_str()));
        let (owner, why) = (
            &members[*member],
            match others.is_empty() {
                true => "no time passes there".to_owned(),
                false => format!("its order against the messages to {others} would decide"),
            },
        );
        let passed = match owner.is_recorder() {
            true => format!("a value on `{}`", owner.name),
            false => format!("`{}.{}`", owner.name, owner.graph.state(local.state).name),
        };
        Note::new(
            "inside-a-step",
            format!("{passed} comes and goes within a step, and was not counted: {why}"),
        )
    }
}

impl Local {
    /// The value of an atom of its member, just as it is entered.
    pub(super) fn value(&self, atom: Atom) -> f64 {
        match atom {
            Atom::InState { state, .. } => (self.state == state).into(),
            Atom::Variable { variable, .. } => self.variables[variable as usize],
            Atom::Unmatched { .. } => self.is_unmatched.into(),
            Atom::Elapsed { comparison, time, .. } => comparison.holds(Time::ZERO, time).into(),
            Atom::Deadlock | Atom::Awaited => 0.0,
        }
    }
}

/// The truth of a condition, unless it turns on a test that reads an unknown value.
fn decide(expr: &Expr, values: &[Option<f64>]) -> Option<bool> {
    match expr {
        Expr::Unary(Unary::Not, inner) => decide(inner, values).map(|holds| !holds),
        Expr::Binary(operator @ (Binary::And | Binary::Or), sides) => {
            let (decisive, sides) =
                (*operator == Binary::Or, sides.each_ref().map(|own| decide(own, values)));
            if sides.contains(&Some(decisive)) { Some(decisive) } else { sides[0].and(sides[1]) }
        }
        test => evaluate(test, values).map(|value| value != 0.0),
    }
}

fn evaluate(expr: &Expr, values: &[Option<f64>]) -> Option<f64> {
    let is_unknown =
        |part: &Expr| matches!(*part, Expr::Variable(own) if values[own as usize].is_none());
    (!expr.contains(&is_unknown)).then_some(())?;
    let variables = &mut values.iter().map(|own| own.unwrap_or_default()).collect::<Vec<_>>();
    let streams = &mut Streams::default();
    expr.evaluate(&mut Scope { variables, input: None, elapsed: Time::ZERO, streams }).ok()
}
