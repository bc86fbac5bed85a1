//! For each time, the cells that next emit then.
//!
//! On the classic kernel their order decides which cell gets which random number. A cell that
//! enters a list passes the leading cells with higher numbers, and stops at the first other. But
//! if it passed none and the list is the earliest, it goes to the end.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::NONE;
use crate::model::Time;

/// A walk longer than this leaves a short cut behind.
const SHORT_WALK: usize = 16;

pub struct DueLists {
    keeps_order: bool,
    lists: BTreeMap<Time, List>,
    /// For each cell in a list, the one before it and the one after it.
    links: Vec<[u32; 2]>,
}

struct List {
    first: u32,
    last: u32,
    /// For a number, a cell up to which none is lower. Without these, a round that goes through
    /// the cells in descending order would take quadratic time.
    short_cuts: BTreeMap<u32, u32>,
    /// The same pairs, by cell.
    bounds: FxHashMap<u32, u32>,
}

impl DueLists {
    pub fn new(cells: usize, keeps_order: bool) -> Self {
        Self { keeps_order, lists: BTreeMap::new(), links: vec![[0; 2]; cells] }
    }

    pub fn next_time(&self) -> Time {
        self.lists.first_key_value().map_or(Time::INFINITY, |(time, _)| *time)
    }

    /// Takes the earliest list away.
    pub fn take_first(&mut self, cells: &mut Vec<u32>) {
        cells.clear();
        let mut cell = self.lists.pop_first().map_or(NONE, |(_, list)| list.first);
        while cell != NONE {
            cells.push(cell);
            cell = self.links[cell as usize][1];
        }
    }

    /// No cell is listed for infinity.
    #[inline]
    pub fn enter(&mut self, cell: u32, time: Time) {
        if !time.is_finite() {
            return;
        }
        let is_earliest = time <= self.next_time();
        let list = self.lists.entry(time).or_insert_with(List::new);
        let goes_last = !self.keeps_order || is_earliest && list.first < cell;
        let before = if goes_last { list.last } else { list.last_passed(cell, &self.links) };
        let after = std::mem::replace(list.after(before, &mut self.links), cell);
        *list.before(after, &mut self.links) = cell;
        self.links[cell as usize] = [before, after];
    }

    #[inline]
    pub fn leave(&mut self, cell: u32, time: Time) {
        if !time.is_finite() {
            return;
        }
        let Some(list) = self.lists.get_mut(&time) else { return };
        let [before, after] = self.links[cell as usize];
        *list.after(before, &mut self.links) = after;
        *list.before(after, &mut self.links) = before;
        if list.first == NONE {
            self.lists.remove(&time);
        } else if let Some(bound) = list.forget_short_cut(cell) {
            list.add_short_cut(bound, before);
        }
    }
}

impl List {
    fn new() -> Self {
        Self { first: NONE, last: NONE, short_cuts: BTreeMap::new(), bounds: FxHashMap::default() }
    }

    /// The link that leads on from a cell, or from the start.
    fn after<'a>(&'a mut self, cell: u32, links: &'a mut [[u32; 2]]) -> &'a mut u32 {
        links.get_mut(cell as usize).map_or(&mut self.first, |link| &mut link[1])
    }

    /// The link that leads back from a cell, or from the end.
    fn before<'a>(&'a mut self, cell: u32, links: &'a mut [[u32; 2]]) -> &'a mut u32 {
        links.get_mut(cell as usize).map_or(&mut self.last, |link| &mut link[0])
    }

    /// The last of the leading cells whose numbers are above `cell`.
    fn last_passed(&mut self, cell: u32, links: &[[u32; 2]]) -> u32 {
        if self.first < cell {
            return NONE;
        }
        let short_cut = self.short_cuts.range(cell..).next();
        let (mut lowest, mut passed) = short_cut.map_or((NONE, NONE), |(&bound, &at)| (bound, at));
        for steps in 1.. {
            let next = links.get(passed as usize).map_or(self.first, |link| link[1]);
            if next == NONE || next < cell {
                break;
            }
            (lowest, passed) = (lowest.min(next), next);
            if steps % SHORT_WALK == 0 {
                self.add_short_cut(lowest, passed);
            }
        }
        passed
    }

    fn add_short_cut(&mut self, bound: u32, cell: u32) {
        if cell == NONE || self.bounds.contains_key(&cell) {
            return;
        }
        self.bounds.insert(cell, bound);
        if let Some(replaced) = self.short_cuts.insert(bound, cell) {
            self.bounds.remove(&replaced);
        }
    }

    /// Gives the bound of the short cut that led to this cell.
    #[inline]
    fn forget_short_cut(&mut self, cell: u32) -> Option<u32> {
        let bound = if self.bounds.is_empty() { None } else { self.bounds.remove(&cell) }?;
        self.short_cuts.remove(&bound);
        Some(bound)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Streams;

    /// The rule as it is stated, on plain vectors.
    fn enter_plainly(lists: &mut BTreeMap<Time, Vec<u32>>, cell: u32, time: Time) {
        let is_earliest = lists.keys().all(|&other| time <= other);
        let list = lists.entry(time).or_default();
        let passed = list.iter().take_while(|&&other| other > cell).count();
        list.insert(if passed == 0 && is_earliest { list.len() } else { passed }, cell);
    }

    #[test]
    fn short_cuts_do_not_change_the_order() {
        const CELLS: u64 = 400;
        let mut random = Streams::new(Default::default(), Some(1), None);
        let (mut lists, mut plain) = (DueLists::new(CELLS as usize, true), BTreeMap::new());
        let (mut listed, mut taken, mut short_cuts) =
            ([Time::INFINITY; CELLS as usize], Vec::new(), 0);
        for round in 0..60 {
            for step in 0..random.below(3 * CELLS) {
                let descending = CELLS - 1 - (step + random.below(20)) % CELLS;
                let cell = if round % 3 == 0 { random.below(CELLS) } else { descending } as u32;
                let time = Time::from_millis(round + random.below(3));
                lists.leave(cell, std::mem::replace(&mut listed[cell as usize], time));
                plain.retain(|_, list: &mut Vec<u32>| {
                    list.retain(|&other| other != cell);
                    !list.is_empty()
                });
                lists.enter(cell, time);
                enter_plainly(&mut plain, cell, time);
            }
            short_cuts += lists.lists.values().map(|list| list.short_cuts.len()).sum::<usize>();
            lists.take_first(&mut taken);
            assert_eq!(taken, plain.pop_first().unwrap_or_default().1, "round {round}");
            taken.iter().for_each(|&cell| listed[cell as usize] = Time::INFINITY);
        }
        assert!(short_cuts > 100, "only {short_cuts} short cuts were tested");
    }
}
