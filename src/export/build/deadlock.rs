//! `deadlock`, spelt out.

use super::Builder;
use crate::export::plan::Source;
use crate::export::refusal;
use crate::export::rules::Ports;
use crate::export::term::Term;
use crate::export::timing::Span;
use crate::export::values::{MAX_COMBINATIONS, too_many_combinations};
use crate::graph::{Expr, Scope, State, StateId};
use crate::input::Diagnostic;
use crate::model::{Port, Streams, Time};
use crate::verify::space::facts::input_cuts;
use crate::verify::waking::{Waker, Window};

impl Builder<'_> {
    /// Nothing is scheduled, no event is left, and after a long wait no free inputs would be taken.
    pub(super) fn is_stuck(&self) -> Result<Term, Diagnostic> {
        let mut all = vec![Term::Number((!self.plan.system.passes_inputs_through()).into())];
        if self.plan.senders.first().is_some_and(|first| first.source == Source::Script) {
            let events = self.parts.len();
            all.push(Term::At(events, self.automata.processes[events].locations.len() - 1));
        }
        for (member, part) in self.parts.iter().enumerate() {
            let (mut waker, mut stuck) = (Waker::new(self.plan.system, member), Vec::new());
            for (location, phase) in part.phases.iter().enumerate().filter(|own| !own.1.is_timed())
            {
                let state = self.plan.graph(member).state(phase.state);
                let is_deaf = if waker.actions().next().is_some() {
                    self.is_deaf(&mut waker, member, phase.state)?
                } else {
                    let taken = waker.arrivals().map(|input| self.takes(member, state, input));
                    !Term::any(taken.collect::<Result<Vec<_>, _>>()?)
                };
                stuck.push(Term::all([Term::At(member, location), is_deaf]));
            }
            all.push(Term::any(stuck));
        }
        Ok(Term::all(all))
    }

    /// A passive state in which it matters when a free input comes.
    pub(super) fn timed_wait(&self) -> Option<&State> {
        let mut listening = (0..self.parts.len())
            .filter(|&member| Waker::new(self.plan.system, member).arrivals().next().is_some());
        listening.find_map(|member| {
            let (graph, phases) = (self.plan.graph(member), self.parts[member].phases.iter());
            let mut passive =
                phases.filter(|own| !own.is_timed()).map(|own| graph.state(own.state));
            passive.find(|state| !input_cuts(graph, state).is_empty())
        })
    }

    /// Whether exactly one `ext:` would match after a long enough wait.
    fn takes(
        &self,
        member: usize,
        state: &State,
        (port, value): (Port, f64),
    ) -> Result<Term, Diagnostic> {
        let (mut one, mut none) = (Vec::new(), Term::TRUE);
        for external in &state.externals {
            let guard =
                self.plan.lower(member, &external.guard, Ports::Given(port, value), Span::LAST);
            let guard = self.numbers.test(&guard, Some(&external.place))?;
            one = one.into_iter().map(|earlier| Term::all([earlier, !guard.clone()])).collect();
            one.push(Term::all([none.clone(), guard.clone()]));
            one.retain(|test| *test != Term::FALSE);
            none = Term::all([none, !guard]);
        }
        Ok(Term::any(one))
    }

    /// Lists the values of a member's variables from which no `on:` actions lead to a match.
    fn is_deaf(
        &self,
        waker: &mut Waker<'_>,
        member: usize,
        state: StateId,
    ) -> Result<Term, Diagnostic> {
        let (graph, cells) = (self.plan.graph(member), &self.plan.cells[member].variables);
        let (relevant, place) = (waker.relevant(state), Some(&graph.state(state).place));
        let columns: Vec<_> = (0..cells.len()).filter(|&own| relevant[own]).collect();
        let values = |own: usize| self.numbers.quantities[cells[own]].values.iter().collect();
        let stored = stored_values(waker, cells.len()).filter(|_| graph.ignores_unmatched);
        let mut rows = |sets: Vec<Vec<f64>>| {
            let count = sets.iter().map(Vec::len).fold(1, usize::saturating_mul);
            (count <= MAX_COMBINATIONS).then_some(()).ok_or_else(too_many_combinations)?;
            let row = |mut number: usize| {
                let mut variables = vec![0.0; cells.len()];
                for (&column, set) in columns.iter().zip(&sets) {
                    (variables[column], number) = (set[number % set.len()], number / set.len());
                }
                let is_deaf = waker.window(state, &variables) != Window::Always;
                (columns.iter().map(|&column| variables[column]).collect(), is_deaf)
            };
            let rows: Vec<(Vec<_>, _)> = (0..count).map(row).collect();
            waker.doubts.first().map_or(Ok(rows), |doubt| Err(refusal(doubt.text.clone(), None)))
        };
        let placed =
            |error: Diagnostic| Diagnostic { place: place.cloned().map(Box::new), ..error };
        // If inputs can overwrite some variables and then be taken, what those held is no matter.
        if let Some(stored) = stored {
            let set = |&own: &usize| stored[own].map_or_else(|| values(own), |value| vec![value]);
            if rows(columns.iter().map(set).collect()).map_err(placed)?.iter().all(|row| !row.1) {
                return Ok(Term::FALSE);
            }
        }
        let rows = rows(columns.iter().copied().map(values).collect()).map_err(placed)?;
        let reads: Vec<_> = columns.iter().map(|&column| cells[column]).collect();
        self.numbers.listed(&reads, rows).map_err(placed)
    }
}

/// What each variable holds once every free input has come, if `on:` actions only store inputs.
fn stored_values(waker: &Waker<'_>, count: usize) -> Option<Vec<Option<f64>>> {
    let mut values = vec![None; count];
    for (action, input) in waker.actions() {
        let varies = |part: &Expr| matches!(part, Expr::Variable(_) | Expr::Elapsed(..));
        (!action.value.contains(&varies)).then_some(())?;
        let streams = &mut Streams::default();
        let scope =
            &mut Scope { variables: &mut [], input: Some(input), elapsed: Time::ZERO, streams };
        values[action.variable as usize] = action.value.evaluate(scope).ok();
    }
    Some(values)
}
