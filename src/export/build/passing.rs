//! What queries see inside a step, each time that a member has moved.

use super::Builder;
use super::coordinator::has_sent;
use crate::export::term::Term;
use crate::graph::Expr;
use crate::input::{Diagnostic, Place};
use crate::verify::{Atom, Formula, despite_unknowns};

/// For each member, the test that a condition holds just after it has moved.
pub type Inside = Vec<Term>;

impl Builder<'_> {
    /// The test is false for a member whose every state is seen at the end of a step.
    pub(super) fn inside(
        &mut self,
        formula: &Formula,
        place: &Place,
    ) -> Result<Inside, Diagnostic> {
        let is_sound = if self.can_fail { Term::is(self.failure, 0) } else { Term::TRUE };
        let members = 0..self.parts.len();
        let test = |member| {
            if !formula.reads(member) || !(self.can_fail || self.plan.can_move_twice(member)) {
                return Ok(Term::FALSE);
            }
            let mut known = Vec::new();
            let expr = despite_unknowns(&formula.expr, true, &mut |test| {
                known.push(self.is_known(test, formula, member));
                Some(Expr::Variable((formula.atoms.len() + known.len() - 1) as u32))
            });
            let holds = self.term(&expr, &formula.atoms, |_| Term::FALSE, known, place)?;
            Ok(Term::all([is_sound.clone(), holds]))
        };
        members.map(test).collect()
    }

    /// Whether a test reads nothing but the member that has moved, and those that get no message.
    fn is_known(&self, test: &Expr, formula: &Formula, mover: usize) -> Term {
        let mut tests = Vec::new();
        test.walk(&mut |part| {
            let Expr::Variable(index) = *part else { return };
            tests.push(match formula.atoms[index as usize] {
                Atom::Elapsed { .. } => Term::FALSE,
                atom => atom.member().map_or(Term::FALSE, |own| {
                    if own == mover || !atom.heeds_inputs(&self.plan.system.network) {
                        Term::TRUE
                    } else {
                        !self.is_addressed(own)
                    }
                }),
            });
        });
        Term::all(tests)
    }

    fn is_addressed(&self, member: usize) -> Term {
        Term::any(self.plan.senders.iter().zip(&self.handles).flat_map(|(sender, &handle)| {
            let batches = sender.batches.iter().enumerate();
            let own = batches.filter(|(_, batch)| batch.iter().any(|own| own.receiver == member));
            own.map(move |(index, _)| has_sent(handle, index))
        }))
    }
}
