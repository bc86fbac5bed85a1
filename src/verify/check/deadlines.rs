//! Whether every input that has a deadline is answered by then.

use super::{Checker, Finding, Verdict};
use crate::verify::space::{Aim, Duty};
use crate::verify::{Atom, Formula};

impl Checker<'_> {
    /// Each output and delay is a response time of its own. The first that fails decides.
    pub(super) fn meets_deadlines(&mut self) -> Finding {
        let (awaited, duties) = (Formula::of(Atom::Awaited), Duty::all(self.system));
        let mut all = Finding::new(Verdict::Satisfied, 0);
        for &duty in &duties {
            let own = self.aiming_at(Aim::Deadline(duty), |checker| {
                checker.responds(Some(&awaited), &awaited.negated(), Some(duty.limit()))
            });
            let states = all.states + own.states;
            all = Finding { states, ..if own.verdict > all.verdict { own } else { all } };
            if all.verdict == Verdict::Violated {
                break;
            }
        }
        if duties.is_empty() {
            all.add_vacuity("no input that comes has a deadline");
        }
        all
    }
}
