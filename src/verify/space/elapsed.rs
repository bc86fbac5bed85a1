//! Formulas that read `elapsed`, and so change while time passes between steps.

use super::{Choices, Clock, Flag, Space};
use crate::model::Time;
use crate::verify::zone::{Bound, NOW, Zone};
use crate::verify::{Atom, Formula};

/// The times that formulas compare `elapsed` with, each with its member.
pub(super) fn times(formulas: &[&Formula]) -> impl Iterator<Item = (usize, Time)> {
    formulas.iter().flat_map(|formula| &formula.atoms).filter_map(|atom| match *atom {
        Atom::Elapsed { member, time, .. } => Some((member, time)),
        _ => None,
    })
}

impl Space<'_> {
    /// Some timings of the target, after a delay, in which a formula holds.
    pub fn timings(&mut self, formula: &Formula) -> Option<Zone> {
        let target = Some(&self.step.target).filter(|target| !target.is(Flag::Failed))?;
        let (clocks, mut waited): (Vec<_>, _) = (target.clocks().collect(), target.zone.clone());
        waited.wait(false);
        waited.precede(&target.deadlines().collect::<Vec<_>>(), Bound::ZERO)?;
        let mut choices = Choices::default();
        while choices.next_pass() {
            let mut zone = waited.clone();
            let holds = self.evaluate(formula, |space, atom| {
                let Atom::Elapsed { member, comparison, time } = atom else {
                    return space.value(atom);
                };
                let stopwatch = clocks.iter().find(|own| own.1 == Clock::Stopwatch(member));
                let bounds = [Bound::below, Bound::at_most].map(|bound| bound(space.ticks(time)));
                // 0 is before the time, 1 at it, and 2 after it, as a stopwatch that is dropped is.
                let side = stopwatch.and_then(|&(point, _)| {
                    bounds.iter().position(|&bound| choices.ask(&mut zone, NOW, point, bound))
                });
                comparison.holds(side.unwrap_or(2), 1).into()
            });
            if holds != 0.0 {
                return Some(zone);
            }
        }
        None
    }
}
