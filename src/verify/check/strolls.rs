//! Random runs. Draws and queues make a search so wide that it may never get deep, where these do.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Checker, Finding};
use crate::model::Streams;
use crate::verify::search::Search;
use crate::verify::space::Space;
use crate::verify::trace::{Ending, Evidence};

/// They are tried once, when a search has so many states.
const STATES: usize = 50_000;
/// How many steps are looked at in all, and from one state; and how many a run takes.
const STEPS: usize = 400_000;
const WIDTH: u32 = 1000;
const LENGTH: usize = 1000;

impl Checker<'_> {
    /// Whether the visit that has just been made is the one after which to stroll.
    pub(super) fn is_time_to_stroll(&self, search: &Search<'_>, is_new: bool) -> bool {
        is_new && search.state_count() == STATES && self.system.may_omit_runs()
    }

    /// Gives each open finding a run whose last step passes its test, if one is met. The search
    /// learns what runs it will have to leave out.
    pub(super) fn stroll<'s>(
        &mut self,
        search: &mut Search<'s>,
        findings: &mut [Option<Finding>],
        test: impl Fn(usize, &mut Space<'s>) -> bool,
    ) {
        let mut space = Space::new(search.space.system, search.space.options.clone());
        let (start, mut dice) = (space.step.target.clone(), Streams::default());
        let (mut state, mut path, mut steps, mut run) = (start.clone(), Vec::new(), 0, 0_u64);
        while steps < STEPS {
            space.expand(|own| own.clone_from(&state));
            let mut next: Option<((u64, u64), _, _)> = None;
            for ordinal in 0..WIDTH {
                steps += 1;
                if !space.advance() {
                    break;
                }
                for (index, finding) in findings.iter_mut().enumerate() {
                    if finding.is_none() && test(index, &mut space) {
                        let sought = space.options.formulas.get(index).copied().cloned();
                        let evidence =
                            Evidence::new([&path[..], &[ordinal]].concat(), Ending::Reached);
                        *finding =
                            Some(self.with_evidence(search, Evidence { sought, ..evidence }));
                    }
                }
                if !space.step.is_idle && space.step.fault.is_none() {
                    // In every other run an atomic keeps drawing alike, which is what fills a queue.
                    let draws = space.step.draws.iter().filter(|_| run % 2 == 1);
                    let habit = draws
                        .map(|&(own, value)| FxBuildHasher.hash_one((run, own, value.to_bits())));
                    let rank = (habit.fold(0, u64::wrapping_add), dice.below(1 << 30));
                    if next.as_ref().is_none_or(|(best, ..)| rank > *best) {
                        next = Some((rank, ordinal, space.step.target.clone()));
                    }
                }
            }
            match next.filter(|_| path.len() < LENGTH) {
                Some((_, ordinal, target)) => {
                    path.push(ordinal);
                    state = target;
                }
                None => (state, path, run) = (start.clone(), Vec::new(), run + 1),
            }
        }
        space.omissions.into_iter().for_each(|note| note.add_to(&mut search.space.omissions));
    }
}
