//! Queries, as questions about the automata.

use super::Builder;
use super::observers::{Condition, Observers, is_plain};
use crate::export::automata::{Bound, Form, Guard, Question};
use crate::export::refusal;
use crate::export::rules::{quantity, rewrite};
use crate::export::term::Term;
use crate::export::timing::Span;
use crate::graph::{Binary, Comparison, Expr, Unary};
use crate::input::{Diagnostic, Place};
use crate::model::Time;
use crate::verify::{Atom, Formula, Property, Query};

const ZENO: &str = "UPPAAL also counts runs with infinitely many inputs or ever shorter lifetimes \
    in a finite time, and runs in which a random delay never ends.";
const NO_LOOPS: &str = "A zero-time loop during the wait is not seen.";
const ENDING: &str = "This is the worst time only if the same query without `sup` holds.";
const SETTLED: &str = "No location breaks this, with any values that the variables can have, so there is nothing left to search for.";
/// How many stretches of time the `elapsed` tests of one query may tell apart.
const MAX_CASES: usize = 256;

pub fn elapsed_test(atom: Atom) -> Option<(usize, Comparison, Time)> {
    let Atom::Elapsed { member, comparison, time } = atom else { return None };
    Some((member, comparison, time))
}

impl Builder<'_> {
    pub(super) fn add_questions(&mut self, queries: &[Query]) -> Result<Observers, Diagnostic> {
        let mut observers = self.observers();
        for query in queries {
            let (form, caveat) = self.form(query, &mut observers)?;
            self.automata.questions.push(Question { text: query.text.clone(), form, caveat });
        }
        Ok(observers)
    }

    fn form(
        &mut self,
        query: &Query,
        observers: &mut Observers,
    ) -> Result<(Form, Option<&'static str>), Diagnostic> {
        self.check_deadlock(query)?;
        let place = &query.place;
        let mut seen = |formula: &Formula| {
            self.condition(formula, place).map(|own| Term::any(self.seen(own, observers)))
        };
        Ok(match &query.property {
            Property::Eventually(p) => (Form::Eventually(seen(p)?), Some(ZENO)),
            Property::PossiblyAlways(p) => (Form::PossiblyAlways(!seen(&p.negated())?), Some(ZENO)),
            Property::Possibly(p) => (Form::Possibly(self.cases(p, place, observers)?), None),
            Property::Always(p) => {
                let cases = self.cases(&p.negated(), place, observers)?;
                let caveat = cases.is_empty().then_some(SETTLED);
                (Form::Never(cases), caveat)
            }
            Property::LeadsTo(p, q) => {
                let [p, q] = [self.condition(p, place)?, self.condition(q, place)?];
                if is_plain(&p.inside) && is_plain(&q.inside) {
                    let [p, q] = [p, q].map(|own| Term::any(self.seen(own, observers)));
                    return Ok((Form::LeadsTo(p, q), Some(ZENO)));
                }
                let index = self.watch(p, q, observers);
                let (waits, is_lost) = (observers.waits(index), self.is_lost(index, observers));
                let is_over = Term::any([
                    Term::is(observers.watches[index].pending, 0),
                    observers.failed.clone(),
                ]);
                let is_answered = Term::all([is_over, !is_lost.clone()]);
                (Form::LeadsTo(Term::any([waits, is_lost]), is_answered), Some(ZENO))
            }
            Property::Within(p, q, _) | Property::WorstResponse(p, q) => {
                let [p, q] = [self.condition(p, place)?, self.condition(q, place)?];
                let index = self.watch(p, q, observers);
                let (test, clock) = (observers.waits(index), observers.watches[index].clock);
                let Property::Within(.., limit) = query.property else {
                    return Ok((Form::Longest(test, clock), Some(ENDING)));
                };
                let bounds = vec![Bound(clock, Comparison::Greater, Time::from_literal(limit))];
                let mut cases = guards([self.is_lost(index, observers)]);
                cases.push(Guard { bounds, test });
                (Form::Never(cases), Some(NO_LOOPS))
            }
            _ => return Err(refusal("this query is not exported".to_owned(), Some(place))),
        })
    }

    /// In the automata a deadlock begins with the wait that ends in it, not when its time is up.
    /// That makes no difference to whether one can be reached.
    fn check_deadlock(&self, query: &Query) -> Result<(), Diagnostic> {
        let is_harmless = match &query.property {
            Property::Possibly(p) => only_helps(&p.expr, p, true),
            Property::Always(p) => only_helps(&p.expr, p, false),
            other => other.conditions().iter().all(|own| !own.atoms.contains(&Atom::Deadlock)),
        };
        let Some(state) = (!is_harmless).then(|| self.timed_wait()).flatten() else {
            return Ok(());
        };
        let message = format!(
            "this query needs the instant at which a deadlock begins, which is not exported: \
             state `{}` ({}) takes inputs according to `elapsed`",
            state.name, state.place
        );
        Err(refusal(message, Some(&query.place)))
    }

    /// Where a formula holds, for each stretch of time that its `elapsed` tests tell apart.
    fn cases(
        &mut self,
        formula: &Formula,
        place: &Place,
        observers: &mut Observers,
    ) -> Result<Vec<Guard>, Diagnostic> {
        let condition = self.condition(formula, place)?;
        if !formula.is_timed() {
            return Ok(guards(self.seen(condition, observers)));
        }
        let mut choices: Vec<Vec<(usize, Span)>> = vec![Vec::new()];
        for member in 0..self.parts.len() {
            let tests = formula.atoms.iter().filter_map(|&atom| elapsed_test(atom));
            let tests: Vec<_> = tests
                .filter(|own| own.0 == member)
                .map(|own| Expr::Elapsed(own.1, own.2))
                .collect();
            let spans = Span::all(&tests, Time::INFINITY);
            let longer = |own: &Vec<_>| {
                spans.iter().map(|&span| [&own[..], &[(member, span)]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
            if choices.len() > MAX_CASES {
                let message = format!("these `elapsed` tests make more than {MAX_CASES} cases");
                return Err(refusal(message, Some(place)));
            }
        }
        let mut cases = guards([self.glimpsed(condition.inside, observers)]);
        for spans in choices {
            let meets =
                |atom| elapsed_test(atom).is_some_and(|own| spans[own.0].1.meets(own.1, own.2));
            let holds = self.term(
                &formula.expr,
                &formula.atoms,
                |own| Term::Number(meets(own).into()),
                Vec::new(),
                place,
            )?;
            let bounds =
                spans.iter().flat_map(|&(member, span)| span.bounds(self.parts[member].clock));
            let test = Term::all([observers.idle.clone(), holds]);
            cases.extend((test != Term::FALSE).then(|| Guard { bounds: bounds.collect(), test }));
        }
        Ok(cases)
    }

    fn condition(&mut self, formula: &Formula, place: &Place) -> Result<Condition, Diagnostic> {
        let reads_deadlock = formula.atoms.contains(&Atom::Deadlock);
        let stuck = if reads_deadlock { self.is_stuck()? } else { Term::TRUE };
        let mut with = |deadlock: &Term| {
            self.term(&formula.expr, &formula.atoms, |_| deadlock.clone(), Vec::new(), place)
        };
        Ok(Condition {
            running: with(&stuck)?,
            failing: with(&Term::TRUE)?,
            inside: self.inside(formula, place)?,
        })
    }

    /// Where an expression holds whose variables are these atoms, and then `more` tests. `special`
    /// gives `deadlock` and the tests of `elapsed`.
    pub(super) fn term(
        &mut self,
        expr: &Expr,
        atoms: &[Atom],
        special: impl Fn(Atom) -> Term,
        more: Vec<Term>,
        place: &Place,
    ) -> Result<Term, Diagnostic> {
        let first = self.numbers.quantities.len();
        let expr = rewrite(expr, &|part| {
            let &Expr::Variable(index) = part else { return None };
            Some(quantity(match atoms.get(index as usize) {
                Some(&Atom::Variable { member, variable }) => {
                    self.plan.cells[member].variables[variable as usize]
                }
                _ => first + index as usize,
            }))
        });
        let test = |&atom: &Atom| match atom {
            Atom::InState { member, state } => {
                let phases = self.parts[member].phases.iter().enumerate();
                Term::any(
                    phases.filter(|own| own.1.state == state).map(|own| Term::At(member, own.0)),
                )
            }
            Atom::Unmatched { member } => {
                Term::any(self.parts[member].unmatched.map(|own| Term::is(own, 1)))
            }
            Atom::Variable { .. } | Atom::Awaited => Term::FALSE,
            Atom::Deadlock | Atom::Elapsed { .. } => special(atom),
        };
        let tests: Vec<_> = atoms.iter().map(test).chain(more).collect();
        self.numbers.test_with(&expr, &tests, place)
    }
}

fn guards(tests: impl IntoIterator<Item = Term>) -> Vec<Guard> {
    tests.into_iter().filter(|test| *test != Term::FALSE).map(Guard::from).collect()
}

/// Whether `deadlock` can only bring an expression nearer to being as `wanted`.
fn only_helps(expr: &Expr, formula: &Formula, wanted: bool) -> bool {
    let is_deadlock = |part: &Expr| matches!(*part, Expr::Variable(own) if formula.atoms[own as usize] == Atom::Deadlock);
    match expr {
        Expr::Unary(Unary::Not, inner) => only_helps(inner, formula, !wanted),
        Expr::Binary(Binary::And | Binary::Or, sides) => {
            sides.iter().all(|side| only_helps(side, formula, wanted))
        }
        _ => (wanted && is_deadlock(expr)) || !expr.contains(&is_deadlock),
    }
}
