use std::hint::select_unpredictable;

use crate::model::Time;

/// Marks a winner that shares its time with another rank below the same node.
const TIED: u32 = 1 << 31;

/// An indexed priority queue: a knock-out tournament with one leaf for each rank.
///
/// Unlike in a heap, the path that an update takes is known in advance, so its loads overlap and
/// it has hardly a branch to mispredict.
pub struct Tournament {
    /// Node `i` holds the winner of `2i` and `2i + 1`. Both lists are empty until something is
    /// scheduled.
    times: Vec<Time>,
    /// Perhaps with [`TIED`] added.
    ranks: Vec<u32>,
    leaves: usize,
    first: (Time, u32),
}

impl Tournament {
    /// Every rank starts at infinity.
    pub fn new(leaves: usize) -> Self {
        Self { times: Vec::new(), ranks: Vec::new(), leaves, first: (Time::INFINITY, 0) }
    }

    /// The earliest time and, if that is finite, the lowest rank that has it.
    #[inline]
    pub fn first(&self) -> (Time, u32) {
        (self.first.0, self.first.1 & !TIED)
    }

    #[inline]
    pub fn set(&mut self, rank: u32, time: Time) {
        if self.times.is_empty() {
            if !time.is_finite() {
                return;
            }
            self.allocate();
        }
        let leaf = self.leaves + rank as usize;
        self.first =
            climb(&mut self.times[..=leaf | 1], &mut self.ranks[..=leaf | 1], leaf, time, rank);
    }

    #[cold]
    fn allocate(&mut self) {
        (self.times, self.ranks) =
            (vec![Time::INFINITY; 2 * self.leaves], vec![0; 2 * self.leaves]);
    }

    /// Appends, in order, every rank that has the earliest time, which must be finite.
    #[inline]
    pub fn append_all_first(&self, found: &mut Vec<u32>) {
        if self.first.1 & TIED == 0 {
            return found.push(self.first.1);
        }
        let start = found.len();
        self.append_tied(1, found);
        found[start..].sort_unstable();
    }

    fn append_tied(&self, node: usize, found: &mut Vec<u32>) {
        for child in
            [2 * node, 2 * node + 1].into_iter().filter(|&child| self.times[child] == self.first.0)
        {
            match self.ranks[child] {
                rank if rank & TIED == 0 => found.push(rank),
                _ => self.append_tied(child, found),
            }
        }
    }
}

/// Replays the matches from a leaf to the top, and gives the winner.
#[inline]
fn climb(
    times: &mut [Time],
    ranks: &mut [u32],
    mut node: usize,
    mut time: Time,
    mut rank: u32,
) -> (Time, u32) {
    while node > 1 {
        let (rival_time, rival) = (times[node ^ 1], ranks[node ^ 1]);
        (times[node], ranks[node]) = (time, rank);
        if rival_time == time {
            std::hint::cold_path();
            rank = (rank | TIED).min(rival | TIED);
        } else {
            rank = select_unpredictable(rival_time < time, rival, rank);
            time = select_unpredictable(rival_time < time, rival_time, time);
        }
        node /= 2;
    }
    (time, rank)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Streams;

    #[test]
    fn it_finds_what_a_scan_finds() {
        let mut dice = Streams::new(Default::default(), Some(1), None);
        for leaves in 1..40 {
            let (mut tournament, mut times) =
                (Tournament::new(leaves), vec![Time::INFINITY; leaves]);
            for _ in 0..300 {
                let rank = dice.below(leaves as u64) as usize;
                times[rank] = Some(dice.below(12))
                    .filter(|&seconds| seconds < 9)
                    .map_or(Time::INFINITY, Time::from_secs);
                tournament.set(rank as u32, times[rank]);

                let least = *times.iter().min().unwrap();
                assert_eq!(tournament.first().0, least);
                if least.is_finite() {
                    let expected: Vec<_> =
                        (0..leaves as u32).filter(|&rank| times[rank as usize] == least).collect();
                    let mut found = Vec::new();
                    tournament.append_all_first(&mut found);
                    assert_eq!((tournament.first().1, found), (expected[0], expected));
                }
            }
        }
    }
}
