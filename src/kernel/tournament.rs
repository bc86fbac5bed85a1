use std::hint::select_unpredictable;

use crate::model::Time;

/// Marks a winner that shares its time with another rank below the same node.
const TIED: u32 = 1 << 31;

/// An indexed priority queue: a knock-out tournament with one leaf for each rank.
///
/// Unlike in a heap, the path that an update takes is known in advance, so its loads overlap and
/// it has hardly a branch to mispredict.
pub struct Tournament {
    /// Node `i` holds the winner of `2i` and `2i + 1`. Empty until something is scheduled.
    nodes: Vec<Winner>,
    leaves: usize,
    first: Winner,
}

#[derive(Clone, Copy)]
struct Winner {
    time: Time,
    /// Perhaps with [`TIED`] added.
    rank: u32,
}

const NOBODY: Winner = Winner { time: Time::INFINITY, rank: 0 };

impl Tournament {
    /// Every rank starts at infinity.
    pub fn new(leaves: usize) -> Self {
        Self { nodes: Vec::new(), leaves, first: NOBODY }
    }

    /// The earliest time and, if that is finite, the lowest rank that has it.
    #[inline]
    pub fn first(&self) -> (Time, u32) {
        (self.first.time, self.first.rank & !TIED)
    }

    pub fn set(&mut self, rank: u32, time: Time) {
        if self.nodes.is_empty() {
            if !time.is_finite() {
                return;
            }
            self.nodes = vec![NOBODY; 2 * self.leaves];
        }
        let (matches, _) = self.nodes.as_chunks_mut::<2>();
        let (mut node, mut winner) = (self.leaves + rank as usize, Winner { time, rank });
        while node > 1 {
            let pair = &mut matches[node / 2];
            let rival = pair[!node & 1];
            pair[node & 1] = winner;
            if rival.time == winner.time {
                std::hint::cold_path();
                winner.rank = (winner.rank | TIED).min(rival.rank | TIED);
            }
            winner.rank = select_unpredictable(rival.time < winner.time, rival.rank, winner.rank);
            winner.time = select_unpredictable(rival.time < winner.time, rival.time, winner.time);
            node /= 2;
        }
        self.first = winner;
    }

    /// Appends, in order, every rank that has the earliest time, which must be finite.
    #[inline]
    pub fn append_all_first(&self, ranks: &mut Vec<u32>) {
        if self.first.rank & TIED == 0 {
            return ranks.push(self.first.rank);
        }
        let start = ranks.len();
        self.append_tied(1, ranks);
        ranks[start..].sort_unstable();
    }

    fn append_tied(&self, node: usize, ranks: &mut Vec<u32>) {
        for child in [2 * node, 2 * node + 1] {
            match self.nodes[child] {
                Winner { time, .. } if time != self.first.time => {}
                Winner { rank, .. } if rank & TIED == 0 => ranks.push(rank),
                _ => self.append_tied(child, ranks),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Kernel, Streams};

    #[test]
    fn it_finds_what_a_scan_finds() {
        let mut dice = Streams::new(Kernel::Classic, Some(1), None);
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
