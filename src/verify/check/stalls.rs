//! A zero-time loop keeps a run from all that would come later, so a verdict must mention one.
//!
//! Looking for one takes a search of its own. That is made only if the discrete states of another
//! search have a cycle of steps that no time can come between.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Checker, Verdict};
use crate::verify::Note;
use crate::verify::space::{Aim, Space};

#[derive(Default)]
pub struct Stalls {
    /// The hashes of the target and of the source of each such step.
    steps: FxHashSet<[u64; 2]>,
    is_settled: bool,
    pub note: Option<Note>,
}

impl Stalls {
    #[inline]
    pub fn add(&mut self, space: &Space<'_>) {
        let step = &space.step;
        if step.is_forced && !self.is_settled && step.target.is_urgent() {
            self.steps
                .insert([&step.target, space.source()].map(|own| FxBuildHasher.hash_one(&own.key)));
        }
    }

    /// Takes away the steps that lead to a dead end. Any that are left lead to a cycle.
    fn take_cycle(&mut self) -> bool {
        let mut steps = Vec::from_iter(std::mem::take(&mut self.steps));
        steps.sort_unstable();
        let mut ways = FxHashMap::<u64, usize>::default();
        steps.iter().for_each(|&[_, source]| *ways.entry(source).or_default() += 1);
        let mut ends: Vec<_> =
            steps.iter().map(|own| own[0]).filter(|own| !ways.contains_key(own)).collect();
        ends.dedup();
        while let Some(end) = ends.pop() {
            let first = steps.partition_point(|own| own[0] < end);
            for &[_, source] in steps[first..].iter().take_while(|own| own[0] == end) {
                let left = ways.entry(source).or_default();
                *left -= 1;
                ends.extend((*left == 0).then_some(source));
            }
        }
        ways.values().any(|&left| left > 0)
    }
}

impl Checker<'_> {
    /// After a whole search, finds out whether some run stalls, if its steps suggest that.
    pub(super) fn look_for_stalls(&mut self) {
        if !self.stalls.take_cycle() {
            return;
        }
        self.stalls.is_settled = true;
        let verdict = self.aiming_at(Aim::Formulas, |checker| checker.refute(&[])[0].verdict);
        let claim = if verdict == Verdict::Violated { "are" } else { "may be" };
        let text = format!(
            "some runs {claim} caught in a zero-time loop, so that nothing later happens in them"
        );
        self.stalls.note =
            (verdict != Verdict::Satisfied).then(|| Note::new("zero-time-loop", text));
    }
}
