//! Most bounds of lifetimes have no bearing on a query, yet each splits zones. So a large search
//! for a state forgets them, which only adds runs: what it does not find, no run reaches. What it
//! finds counts only if a true run goes the same way. If none does, the search starts again, and
//! keeps the bounds that rule that way out. See Clarke, Grumberg, Jha, Lu and Veith,
//! "Counterexample-Guided Abstraction Refinement".

use std::collections::HashMap;

use super::{Search, Visit};
use crate::verify::System;
use crate::verify::space::{Clock, Space, State};
use crate::verify::zone::Zone;

/// Of the zones in which runs can be after each step of a way, so many are followed.
const WIDTH: usize = 16;
/// After so many new starts of searches that were this large, every bound is kept.
const COSTLY_STARTS: (usize, usize) = (3, 1 << 16);
/// The runs that slack adds can split zones too. It is given up when a search has so many zones for
/// each discrete state, beyond so many times the states that it began without slack.
const TOO_MANY_ZONES: (usize, usize) = (8, 16);

/// Which bounds are forgotten. States of one name share theirs, as they mostly come from one graph.
#[derive(Clone, Default)]
pub struct Slack {
    /// For each state of each member, the number of its name, if its lifetime is a range.
    names: Vec<Vec<Option<usize>>>,
    /// For each name, whether its lifetime may end earlier, and whether later.
    is_loose: Vec<[bool; 2]>,
    costly_starts: usize,
}

impl Slack {
    /// As much as there can be.
    pub fn new(system: &System) -> Self {
        let (mut numbers, mut names) = (HashMap::new(), Vec::new());
        for member in &system.network.members {
            let states = member.graph.states.iter().map(|state| {
                let next = numbers.len();
                let is_range = state.lifetime.least != state.lifetime.most;
                is_range.then(|| *numbers.entry(&state.name).or_insert(next))
            });
            names.push(states.collect());
        }
        Self { names, is_loose: vec![[true; 2]; numbers.len()], costly_starts: 0 }
    }

    pub fn is_none(&self) -> bool {
        !self.is_loose.as_flattened().contains(&true)
    }

    fn tightened(&self) -> Self {
        Self { is_loose: vec![[false; 2]; self.is_loose.len()], ..self.clone() }
    }

    /// Enlarges the zone of the step's target.
    pub fn loosen(&self, space: &mut Space<'_>) {
        let mut zone = std::mem::replace(&mut space.step.target.zone, Zone::VACANT);
        space.step.target.clocks().for_each(|(point, clock)| {
            let Clock::Deadline(member) = clock else { return };
            let state = space.local(&space.step.target, member).state;
            let Some(name) = self.names[member][state as usize] else { return };
            let [is_early, is_late] = self.is_loose[name];
            is_early.then(|| zone.forget_how_early(point));
            is_late.then(|| zone.forget_how_late(point));
        });
        space.step.target.zone = zone;
    }
}

impl<'s> Search<'s> {
    /// Lets the search forget bounds. Its steps may then be ones that no run takes, so only
    /// [`Self::confirm`] tells what is reached. It may start again, and number its nodes anew.
    pub fn allow_slack(&mut self) {
        self.slack = Slack::new(self.space.system);
    }

    /// After a visit with slack, looks whether that still pays.
    pub(super) fn review_slack(&mut self, visit: Visit, has_new_key: bool) {
        let (count, (per_key, grace)) = (self.store.count(), TOO_MANY_ZONES);
        if count > per_key * self.store.key_count() + grace * self.budget.exact_states {
            (self.slack, self.must_restart) = (self.slack.tightened(), true);
        } else if has_new_key && count > self.next_sample {
            self.next_sample = 2 * count;
            self.confirm(visit, |_| true);
        }
    }

    /// The path of a true run whose last step passes `test`, as the latest visit does. If it gives
    /// none, the search will come to any such run later.
    pub fn confirm(
        &mut self,
        visit: Visit,
        mut test: impl FnMut(&mut Space<'s>) -> bool,
    ) -> Option<Vec<u32>> {
        let Some(link) = visit.link.filter(|_| self.has_loosened) else {
            return Some(self.path(visit));
        };
        if self.must_restart {
            return None;
        }
        let (source, target) = (self.space.source().clone(), self.space.step.target.clone());
        let nodes = self.store.path(link.from).into_iter().map(|link| link.from).chain([link.from]);
        let mut keys: Vec<_> = nodes.skip(1).map(|node| self.store.key(node)).collect();
        keys.push(&target.key);
        let mut follow =
            |slack: &Slack| follow(&mut self.space, &self.start, &keys, slack, &mut test);

        let mut kept = self.slack.tightened();
        let path = follow(&kept);
        if path.is_none() {
            let loose = self.slack.is_loose.as_flattened().iter().enumerate().filter(|own| *own.1);
            for (bound, _) in loose {
                kept.is_loose.as_flattened_mut()[bound] = true;
                kept.is_loose.as_flattened_mut()[bound] = follow(&kept).is_none();
            }
            kept.costly_starts += usize::from(self.store.count() >= COSTLY_STARTS.1);
            let is_stuck =
                kept.is_loose == self.slack.is_loose || kept.costly_starts >= COSTLY_STARTS.0;
            self.slack = if is_stuck { kept.tightened() } else { kept };
            self.must_restart = true;
        }
        self.space.expand(|state| *state = source);
        (0..=link.ordinal).for_each(|_| _ = self.space.advance());
        self.space.step.target = target;
        path
    }
}

/// The ordinals of a run from `start` through states with these keys, whose last step passes `test`.
fn follow<'s>(
    space: &mut Space<'s>,
    start: &State,
    keys: &[&[u32]],
    slack: &Slack,
    test: &mut impl FnMut(&mut Space<'s>) -> bool,
) -> Option<Vec<u32>> {
    // Each step that was taken, as the one before it and its ordinal.
    let mut steps: Vec<(Option<usize>, u32)> = Vec::new();
    let mut front = vec![(start.clone(), None)];
    for (index, &key) in keys.iter().enumerate() {
        let mut next: Vec<(State, Option<usize>)> = Vec::new();
        for (source, before) in front {
            space.expand(|state| *state = source);
            for ordinal in 0.. {
                if next.len() == WIDTH || !space.advance() {
                    break;
                }
                if space.step.target.key != key {
                    continue;
                }
                slack.loosen(space);
                let is_known = next.iter().any(|own| own.0.zone.contains(&space.step.target.zone));
                if !is_known && (index + 1 < keys.len() || test(space)) {
                    next.retain(|own| !space.step.target.zone.contains(&own.0.zone));
                    next.push((space.step.target.clone(), Some(steps.len())));
                    steps.push((before, ordinal));
                }
            }
        }
        front = Some(next).filter(|next| !next.is_empty())?;
    }
    let backwards = std::iter::successors(front[0].1, |&step| steps[step].0);
    let mut path: Vec<_> = backwards.map(|step| steps[step].1).collect();
    path.reverse();
    Some(path)
}
