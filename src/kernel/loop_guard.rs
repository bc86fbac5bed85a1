//! Tells a zero-time loop from an instant that is merely busy.
//!
//! An instant has an allowance of steps. Once that is spent, the next steps are watched. If they
//! show a component that no earlier watch has seen, the instant is getting somewhere, and has a new
//! allowance. So a small loop is found quickly, however large the model around it.

use std::collections::BTreeSet;

use crate::model::{ComponentId, Fault};

const ALLOWANCE: i64 = 1_000_000;
const ALLOWANCE_PER_COMPONENT: i64 = 10_000;
const WATCHED_STEPS: i64 = 20_000;

pub struct LoopGuard {
    first_allowance: i64,
    /// Whether the first allowance is the only one.
    is_fixed: bool,
    /// Negative during a watch.
    left: i64,
    /// Whether the sets are those of the present instant.
    has_watched: bool,
    seen_before: BTreeSet<ComponentId>,
    seen_now: BTreeSet<ComponentId>,
    has_tripped: bool,
}

impl LoopGuard {
    pub fn new(fixed_allowance: Option<u64>) -> Self {
        let first_allowance =
            fixed_allowance.map_or(ALLOWANCE, |steps| steps.try_into().unwrap_or(i64::MAX));
        Self {
            first_allowance,
            is_fixed: fixed_allowance.is_some(),
            left: first_allowance,
            has_watched: false,
            seen_before: BTreeSet::new(),
            seen_now: BTreeSet::new(),
            has_tripped: false,
        }
    }

    #[inline]
    pub fn begin_instant(&mut self) {
        (self.left, self.has_watched) = (self.first_allowance, false);
    }

    /// Counts a step that cannot keep a loop going, but takes time.
    #[inline]
    pub fn count_delivery(&mut self) {
        self.left -= 1;
    }

    #[inline]
    pub fn count_firing(&mut self, id: ComponentId) -> Result<(), Fault> {
        self.left -= 1;
        if self.left < 0 { self.watch(id) } else { Ok(()) }
    }

    /// The components of the loop, if one has ended the run.
    pub fn culprits(&self) -> Option<&BTreeSet<ComponentId>> {
        self.has_tripped.then_some(&self.seen_now)
    }

    #[cold]
    fn watch(&mut self, id: ComponentId) -> Result<(), Fault> {
        if !std::mem::replace(&mut self.has_watched, true) {
            self.seen_before.clear();
            self.seen_now.clear();
        }
        self.seen_now.insert(id);
        if self.left > -WATCHED_STEPS {
            return Ok(());
        }
        if self.is_fixed || self.seen_now.is_subset(&self.seen_before) {
            self.has_tripped = true;
            return Err(Fault::new("it is part of a zero-time loop"));
        }
        self.seen_before.append(&mut self.seen_now);
        self.left = ALLOWANCE + ALLOWANCE_PER_COMPONENT * self.seen_before.len() as i64;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many firings pass, of at most ten million.
    fn firings(mut guard: LoopGuard, deliveries: u32, who: impl Fn(u32) -> u32) -> usize {
        let passes = |&step: &u32| {
            (0..deliveries).for_each(|_| guard.count_delivery());
            guard.count_firing(ComponentId(who(step))).is_ok()
        };
        (0..10_000_000).take_while(passes).count()
    }

    #[test]
    fn the_same_components_again_are_a_loop_but_new_ones_are_not() {
        assert_eq!(firings(LoopGuard::new(None), 0, |step| step % 2), 2_059_999);
        assert_eq!(firings(LoopGuard::new(None), 0, |step| step / 900_000), 10_000_000);
        assert_eq!(firings(LoopGuard::new(Some(5)), 0, |step| step), 20_004);
    }

    #[test]
    fn a_loop_that_broadcasts_is_found_in_fewer_rounds() {
        assert_eq!(firings(LoopGuard::new(None), 999, |_| 0), 2_049);
    }
}
