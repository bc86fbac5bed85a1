//! Queries, as questions about the automata.

use super::Builder;
use crate::export::automata::{Bound, Edge, Form, Guard, Question, Update};
use crate::export::plan::Source;
use crate::export::rules::{Ports, quantity, rewrite};
use crate::export::term::Term;
use crate::export::timing::Span;
use crate::graph::{Comparison, Expr, State};
use crate::input::{Diagnostic, Place};
use crate::model::{Port, Time};
use crate::verify::{Atom, Formula, Property, Query};

const ZENO: &str = "UPPAAL also counts runs with infinitely many inputs or ever shorter lifetimes \
    in a finite time.";
const NO_LOOPS: &str = "A zero-time loop during the wait is not seen.";
const ENDING: &str = "This is the worst time only if the same query without `sup` holds.";

/// What `Root` keeps up for the queries.
pub struct Observers {
    idle: Term,
    failed: Term,
    /// A failed step leaves the state as it was before. So before each step, each of these
    /// variables notes what its test would be after a failure.
    pub notes: Vec<(usize, Term)>,
    pub watches: Vec<Watch>,
}

/// Times the wait from a trigger to a response.
pub struct Watch {
    trigger: Term,
    response: Term,
    pending: usize,
    clock: usize,
}

/// A condition between steps, and what it becomes if the next step fails.
#[derive(Clone)]
struct Condition {
    running: Term,
    failing: Term,
}

impl Observers {
    /// The tests of where `Root` is.
    pub fn new(idle: Term, failed: Term) -> Self {
        Self { idle, failed, notes: Vec::new(), watches: Vec::new() }
    }
}

impl Watch {
    /// Brings it up to date after a step.
    pub fn edges(&self, from: usize, to: usize) -> [Edge; 3] {
        let is_new = Term::all([Term::is(self.pending, 0), self.trigger.clone()]);
        let mut edges = [(); 3].map(|()| Edge::new(from, to));
        edges[0].when(self.response.clone()).doing([Update::number(self.pending, 0)]);
        edges[1].when(!self.response.clone()).when(is_new.clone());
        edges[1].doing([Update::number(self.pending, 1), Update::Clock(self.clock, 0)]);
        edges[2].when(!self.response.clone()).when(!is_new);
        edges
    }
}

pub fn formulas(query: &Query) -> Vec<&Formula> {
    match &query.property {
        Property::Always(p) | Property::Possibly(p) => vec![p],
        Property::Eventually(p) | Property::PossiblyAlways(p) => vec![p],
        Property::LeadsTo(p, q) | Property::Within(p, q, _) | Property::WorstResponse(p, q) => {
            vec![p, q]
        }
    }
}

impl Builder<'_> {
    pub(super) fn question(
        &mut self,
        query: &Query,
        observers: &mut Observers,
    ) -> Result<Question, Diagnostic> {
        let negated = |p: Condition| Condition { running: !p.running, failing: !p.failing };
        let guards = |tests: [Term; 2]| {
            tests.into_iter().filter(|test| *test != Term::FALSE).map(Guard::from).collect()
        };
        let property = query.property.try_map(|formula| self.condition(formula, &query.place))?;
        let mut seen = |condition| self.seen(condition, observers);
        use cdpp_parsers::query::Query as Kind;
        let (form, caveat) = match property {
            Kind::Possibly(p) => (Form::Possibly(guards(seen(p))), None),
            Kind::Always(p) => (Form::Never(guards(seen(negated(p)))), None),
            Kind::Eventually(p) => (Form::Eventually(Term::any(seen(p))), Some(ZENO)),
            Kind::PossiblyAlways(p) => {
                (Form::PossiblyAlways(!Term::any(seen(negated(p)))), Some(ZENO))
            }
            Kind::LeadsTo(p, q) => {
                (Form::LeadsTo(Term::any(seen(p)), Term::any(seen(q))), Some(ZENO))
            }
            Kind::Within(p, q, limit) => {
                let (is_pending, clock) = self.watch(&p, &q, observers);
                let is_asked = Term::any([is_pending.clone(), p.failing]);
                let is_lost = self.noted(Term::all([is_asked, !q.failing]), observers);
                let mut cases: Vec<_> = guards([is_lost, Term::FALSE]);
                let limit = Time::from_literal(limit);
                cases.extend(limit.is_finite().then(|| Guard {
                    bounds: vec![Bound(clock, Comparison::Greater, limit)],
                    test: Term::all([observers.idle.clone(), is_pending]),
                }));
                (Form::Never(cases), Some(NO_LOOPS))
            }
            Kind::WorstResponse(p, q) => {
                let (is_pending, clock) = self.watch(&p, &q, observers);
                (
                    Form::Longest(Term::all([observers.idle.clone(), is_pending]), clock),
                    Some(ENDING),
                )
            }
        };
        Ok(Question { text: query.text.clone(), form, caveat })
    }

    /// Where a condition holds: between steps, and after a failure.
    fn seen(&mut self, condition: Condition, observers: &mut Observers) -> [Term; 2] {
        // Unless it reads `deadlock`, a failure shows nothing that was not seen before the step.
        let is_news = condition.failing != condition.running;
        let failing = if is_news { self.noted(condition.failing, observers) } else { Term::FALSE };
        [Term::all([observers.idle.clone(), condition.running]), failing]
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

    /// Gives the test of whether a response is awaited, and the clock that says for how long.
    fn watch(&mut self, p: &Condition, q: &Condition, observers: &mut Observers) -> (Term, usize) {
        let (trigger, response) = (p.running.clone(), q.running.clone());
        let watches = &mut observers.watches;
        let known =
            watches.iter().position(|own| own.trigger == trigger && own.response == response);
        let index = known.unwrap_or_else(|| {
            let pending = self.automata.counter(format!("Pending{}", watches.len() + 1), 1);
            let clock = self.automata.clock(format!("Waited{}", watches.len() + 1));
            watches.push(Watch { trigger, response, pending, clock });
            watches.len() - 1
        });
        (Term::is(watches[index].pending, 1), watches[index].clock)
    }

    fn condition(&mut self, formula: &Formula, place: &Place) -> Result<Condition, Diagnostic> {
        let first = self.numbers.quantities.len();
        let expr = rewrite(&formula.expr, &|part| {
            let &Expr::Variable(index) = part else { return None };
            Some(quantity(match formula.atoms[index as usize] {
                Atom::Variable { member, variable } => {
                    self.plan.cells[member].variables[variable as usize]
                }
                _ => first + index as usize,
            }))
        });
        let mut with = |deadlock: Term| {
            let tests: Vec<_> =
                formula.atoms.iter().map(|&atom| self.atom(atom, &deadlock)).collect();
            self.numbers.test_with(&expr, &tests, place)
        };
        let failing = with(Term::TRUE)?;
        if !formula.atoms.contains(&Atom::Deadlock) {
            return Ok(Condition { running: failing.clone(), failing });
        }
        let stuck = self.is_stuck()?;
        let tests: Vec<_> = formula.atoms.iter().map(|&atom| self.atom(atom, &stuck)).collect();
        Ok(Condition { running: self.numbers.test_with(&expr, &tests, place)?, failing })
    }

    fn atom(&self, atom: Atom, deadlock: &Term) -> Term {
        match atom {
            Atom::InState { member, state } => {
                let phases = self.parts[member].phases.iter().enumerate();
                Term::any(
                    phases.filter(|own| own.1.state == state).map(|own| Term::At(member, own.0)),
                )
            }
            Atom::Unmatched { member } => {
                Term::any(self.parts[member].unmatched.map(|own| Term::is(own, 1)))
            }
            Atom::Deadlock => deadlock.clone(),
            Atom::Variable { .. } => Term::FALSE,
        }
    }

    /// Nothing is scheduled, no event is left, and no free input would be taken.
    fn is_stuck(&self) -> Result<Term, Diagnostic> {
        let mut all = Vec::new();
        if self.plan.senders.first().is_some_and(|first| first.source == Source::Script) {
            let events = self.parts.len();
            all.push(Term::At(events, self.automata.processes[events].locations.len() - 1));
        }
        for (member, part) in self.parts.iter().enumerate() {
            let (graph, inputs) = (self.plan.graph(member), self.free_inputs(member));
            if inputs.iter().any(|(port, _)| graph.on_ports.contains(port)) {
                return Ok(Term::FALSE);
            }
            let mut stuck = Vec::new();
            for (location, phase) in part.phases.iter().enumerate().filter(|own| !own.1.is_timed())
            {
                let taken =
                    inputs.iter().map(|&input| self.takes(member, graph.state(phase.state), input));
                let takes_any = Term::any(taken.collect::<Result<Vec<_>, _>>()?);
                stuck.push(Term::all([Term::At(member, location), !takes_any]));
            }
            all.push(Term::any(stuck));
        }
        Ok(Term::all(all))
    }

    /// The ports of a member that free inputs reach, with each value.
    fn free_inputs(&self, member: usize) -> Vec<(Port, f64)> {
        let system = self.plan.system;
        let reaching = system.environment.free.iter().flat_map(|free| {
            let deliveries = system.network.inputs[free.port.index()].iter();
            let own = deliveries.filter(|delivery| delivery.receiver == Some(member));
            own.flat_map(|delivery| free.values.iter().map(|&value| (delivery.port, value)))
        });
        reaching.collect()
    }

    /// Whether exactly one `ext:` would match after a long enough wait.
    fn takes(&self, member: usize, state: &State, input: (Port, f64)) -> Result<Term, Diagnostic> {
        let (mut one, mut none) = (Vec::new(), Term::TRUE);
        for external in &state.externals {
            let guard = self.plan.lower(
                member,
                &external.guard,
                Ports::Given(input.0, input.1),
                Span::LAST,
            );
            let guard = self.numbers.test(&guard, Some(&external.place))?;
            one = one.into_iter().map(|earlier| Term::all([earlier, !guard.clone()])).collect();
            one.push(Term::all([none.clone(), guard.clone()]));
            one.retain(|test| *test != Term::FALSE);
            none = Term::all([none, !guard]);
        }
        Ok(Term::any(one))
    }
}
