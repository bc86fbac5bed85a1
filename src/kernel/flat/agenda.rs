use super::bitset::BitSet;
use crate::kernel::tournament::Tournament;
use crate::model::Time;

/// When each atomic next acts. Events with no delay go round the queue, into a plain set.
pub struct Agenda {
    /// The atomics that were given no delay at the present instant.
    ready: BitSet,
    later: Tournament,
}

impl Agenda {
    pub fn new(atomics: usize) -> Self {
        Self { ready: BitSet::new(atomics), later: Tournament::new(atomics) }
    }

    #[inline]
    pub fn next_time(&self, now: Time) -> Time {
        if self.ready.is_empty() { self.later.first().0 } else { now }
    }

    /// The lowest rank among those that are due `now`.
    #[inline]
    pub fn first(&mut self, now: Time) -> u32 {
        match (self.ready.first(), self.later.first()) {
            (Some(ready), (time, rank)) if time == now => ready.min(rank),
            (Some(rank), _) | (None, (_, rank)) => rank,
        }
    }

    /// Moves an atomic's event from `old` to `new`.
    #[inline]
    pub fn reschedule(&mut self, rank: u32, old: Time, new: Time, now: Time) {
        if old == new {
            return;
        }
        let was_ready = old == now && self.ready.contains(rank);
        if was_ready {
            self.ready.remove(rank);
        }
        self.enter(rank, old.is_finite() && !was_ready, new, now);
    }

    /// Schedules an atomic that is not in `ready`, but may be `queued` in `later`.
    #[inline]
    pub fn enter(&mut self, rank: u32, queued: bool, due: Time, now: Time) {
        let later = if due == now {
            self.ready.insert(rank);
            Time::INFINITY
        } else {
            due
        };
        if queued || later.is_finite() {
            self.later.set(rank, later);
        }
    }
}
