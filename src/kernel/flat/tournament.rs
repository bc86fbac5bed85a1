use crate::model::Time;

/// A time and a rank in one number, so that one comparison orders by both.
type Entry = u128;
const NEVER: Entry = (Time::INFINITY.as_nanos() as Entry) << 64;

/// An indexed priority queue: a knock-out tournament with one leaf for each atomic.
///
/// Unlike in a heap, the path that an update takes is known in advance, so its loads overlap and
/// it has no branch to mispredict.
pub struct Tournament {
    /// Node `i` holds the winner of `2i` and `2i + 1`. Empty until something is scheduled.
    nodes: Vec<Entry>,
    leaves: usize,
}

impl Tournament {
    pub fn new(leaves: usize) -> Self {
        Self { nodes: Vec::new(), leaves }
    }

    /// The earliest time, and the lowest rank that has it.
    #[inline]
    pub fn first(&self) -> (Time, u32) {
        let winner = self.nodes.get(1).copied().unwrap_or(NEVER);
        (Time::from_nanos((winner >> 64) as u64), winner as u32)
    }

    #[inline]
    pub fn set(&mut self, rank: u32, time: Time) {
        if self.nodes.is_empty() {
            self.nodes = vec![NEVER; 2 * self.leaves];
        }
        let mut winner = Entry::from(time.as_nanos()) << 64 | Entry::from(rank);
        let mut node = self.leaves + rank as usize;
        while node > 1 {
            self.nodes[node] = winner;
            let rival = self.nodes[node ^ 1];
            winner = std::hint::select_unpredictable(rival < winner, rival, winner);
            node /= 2;
        }
        self.nodes[1] = winner;
    }

    /// Calls `found` with every rank that has the earliest time.
    #[inline]
    pub fn for_each_first(&self, found: &mut impl FnMut(u32)) {
        self.for_each_tied(1, found);
    }

    /// Whoever ties with the winner of `top` lost to it somewhere on its way up.
    fn for_each_tied(&self, top: usize, found: &mut impl FnMut(u32)) {
        let winner = self.nodes[top];
        found(winner as u32);
        let mut node = self.leaves + winner as u32 as usize;
        while node > top {
            if self.nodes[node ^ 1] >> 64 == winner >> 64 {
                self.for_each_tied(node ^ 1, found);
            }
            node /= 2;
        }
    }
}
