//! The variables and clocks that exist only so that queries can read them.

use super::passing::Inside;
use super::{Builder, root};
use crate::export::automata::{Edge, Update};
use crate::export::term::Term;

/// What `Root` and `Coordinator` keep up for the queries.
pub struct Observers {
    pub idle: Term,
    pub failed: Term,
    /// A failed step leaves the state as it was before. So before each step, each of these
    /// variables notes what its test would be after a failure.
    pub notes: Vec<(usize, Term)>,
    /// The variables that say what has held inside the latest step.
    pub flags: Vec<usize>,
    /// Each of those and each wait, with what sets it inside a step and what clears it.
    latches: Vec<(usize, Inside, Inside)>,
    pub watches: Vec<Watch>,
}

/// Times the wait from a trigger to a response.
pub struct Watch {
    trigger: Condition,
    response: Condition,
    pub pending: usize,
    /// The same as `pending`, but a trigger inside a step sets it too.
    asked: usize,
    pub clock: usize,
}

/// A condition between steps, what it becomes if the next step fails, and inside a step.
#[derive(Clone, PartialEq)]
pub struct Condition {
    pub running: Term,
    pub failing: Term,
    pub inside: Inside,
}

impl Observers {
    /// Whether the response of a watch is awaited, between steps.
    pub fn waits(&self, watch: usize) -> Term {
        Term::all([self.idle.clone(), Term::is(self.watches[watch].pending, 1)])
    }

    /// What to do just after a member has moved, if `has_moved`.
    pub fn glimpse(&self, member: usize, has_moved: &Term) -> Vec<Update> {
        let updates = self.latches.iter().filter_map(|(variable, sets, clears)| {
            let [sets, clears] = [sets, clears].map(|own| {
                Term::all([has_moved.clone(), own.get(member).cloned().unwrap_or(Term::FALSE)])
            });
            let was = Term::is(*variable, 1);
            let is = Term::all([Term::any([was.clone(), sets]), !clears]);
            (is != was).then_some(Update::Set(*variable, is))
        });
        updates.collect()
    }
}

impl Watch {
    /// Brings it up to date after a step.
    pub fn edges(&self, from: usize, to: usize) -> [Edge; 3] {
        let inside = if self.asked == self.pending { Term::FALSE } else { Term::is(self.asked, 1) };
        let is_asked = Term::any([inside, self.trigger.running.clone()]);
        let (is_new, response) =
            (Term::all([Term::is(self.pending, 0), is_asked]), &self.response.running);
        let mut variables = vec![self.pending, self.asked];
        variables.dedup();
        let set = |value| variables.iter().map(move |&variable| Update::number(variable, value));
        let mut edges = [(); 3].map(|()| Edge::new(from, to));
        edges[0].when(response.clone()).doing(set(0));
        edges[1].when(!response.clone()).when(is_new.clone());
        edges[1].doing(set(1)).doing([Update::Clock(self.clock, 0)]);
        edges[2].when(!response.clone()).when(!is_new);
        edges
    }
}

impl Builder<'_> {
    /// `Coordinator` and `Root` must be the next two automata.
    pub(super) fn observers(&self) -> Observers {
        let at = |location| Term::At(self.automata.processes.len() + 1, location);
        let (idle, failed) =
            (at(root::IDLE), if self.can_fail { at(root::FAILED) } else { Term::FALSE });
        let (notes, flags, latches, watches) = Default::default();
        Observers { idle, failed, notes, flags, latches, watches }
    }

    /// Where a condition holds: between steps, after a failure, and after a step inside which it did.
    pub(super) fn seen(&mut self, condition: Condition, observers: &mut Observers) -> [Term; 3] {
        // Unless it reads `deadlock`, a failure shows nothing that was not seen before the step.
        let is_news = condition.failing != condition.running;
        let failing = if is_news { self.noted(condition.failing, observers) } else { Term::FALSE };
        let inside = self.glimpsed(condition.inside, observers);
        [Term::all([observers.idle.clone(), condition.running]), failing, inside]
    }

    pub(super) fn glimpsed(&mut self, inside: Inside, observers: &mut Observers) -> Term {
        if is_plain(&inside) {
            return Term::FALSE;
        }
        let flag = self.automata.counter(format!("Inside{}", observers.flags.len() + 1), 1);
        observers.flags.push(flag);
        observers.latches.push((flag, inside, Vec::new()));
        Term::all([
            Term::any([observers.idle.clone(), observers.failed.clone()]),
            Term::is(flag, 1),
        ])
    }

    /// Whether a step has failed before which this test held.
    fn noted(&mut self, test: Term, observers: &mut Observers) -> Term {
        if !self.can_fail || matches!(test, Term::Number(_)) {
            return Term::all([observers.failed.clone(), test]);
        }
        let note = self.automata.counter(format!("Note{}", observers.notes.len() + 1), 1);
        observers.notes.push((note, test));
        Term::all([observers.failed.clone(), Term::is(note, 1)])
    }

    /// Whether the run has failed while the response of a watch is awaited.
    pub(super) fn is_lost(&mut self, watch: usize, observers: &mut Observers) -> Term {
        let Watch { trigger, response, asked, .. } = &observers.watches[watch];
        let (p, q, asked) =
            (trigger.failing.clone(), response.failing.clone(), Term::is(*asked, 1));
        Term::all([Term::any([asked, self.noted(p, observers)]), self.noted(!q, observers)])
    }

    /// The index of the watch from one condition to another.
    pub(super) fn watch(
        &mut self,
        trigger: Condition,
        response: Condition,
        observers: &mut Observers,
    ) -> usize {
        let Observers { watches, latches, .. } = observers;
        let known =
            watches.iter().position(|own| own.trigger == trigger && own.response == response);
        known.unwrap_or_else(|| {
            let number = watches.len() + 1;
            let pending = self.automata.counter(format!("Pending{number}"), 1);
            let asked = match is_plain(&trigger.inside) && is_plain(&response.inside) {
                true => pending,
                false => self.automata.counter(format!("Asked{number}"), 1),
            };
            let clock = self.automata.clock(format!("Waited{number}"));
            latches.push((asked, trigger.inside.clone(), response.inside.clone()));
            latches
                .extend((asked != pending).then(|| (pending, Vec::new(), response.inside.clone())));
            watches.push(Watch { trigger, response, pending, asked, clock });
            number - 1
        })
    }
}

pub fn is_plain(inside: &Inside) -> bool {
    inside.iter().all(|test| *test == Term::FALSE)
}
