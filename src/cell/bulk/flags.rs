//! The bit planes that say which slots hold certain values. See [`super::plan`].

use super::lanes::{LANES, Run, block_at, each, select, straddle, window};
use super::plan::DIGITS;
use crate::cell::cells::Cells;
use crate::cell::logic::Tolerance;

/// Enough for the counts of the usual neighbourhoods.
const FEW_DIGITS: usize = 4;

pub struct Flags {
    tolerance: Tolerance,
    all: Vec<Flag>,
}

struct Flag {
    port: usize,
    value: f64,
    words: Vec<u64>,
}

/// A number for each lane: one word for each binary digit, the lowest first.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    digits: [u64; DIGITS],
    length: usize,
}

impl Flags {
    pub fn new(questions: &[(usize, f64)], cells: &Cells) -> Self {
        let (tolerance, slots) = (cells.definition.tolerance(), cells.definition.grid.slot_count());
        let flag = |&(port, value): &(usize, f64)| {
            let word = |start| {
                let held = Run::Each(block_at(&cells.state.values, port * slots + start));
                select(u64::MAX, held, Run::Same(value), |a, b| tolerance.equal(a, b))
            };
            Flag { port, value, words: (0..slots).step_by(LANES).map(word).collect() }
        };
        Self { tolerance, all: questions.iter().map(flag).collect() }
    }

    /// The flag of each lane of the block that starts at any `slot`.
    #[inline]
    pub fn get(&self, flag: usize, slot: usize) -> u64 {
        window(&self.all[flag].words, slot)
    }

    /// The lanes that hold a value, if a flag asks for it.
    #[inline]
    pub fn holding(&self, port: usize, value: f64, block: usize) -> Option<u64> {
        self.all
            .iter()
            .find(|flag| flag.port == port && flag.value == value)
            .map(|flag| flag.words[block])
    }

    /// Follows a change to some lanes of a port.
    #[inline]
    pub fn update(&mut self, port: usize, block: usize, mask: u64, values: Run<'_>) {
        for flag in self.all.iter_mut().filter(|flag| flag.port == port) {
            let set =
                select(mask, values, Run::Same(flag.value), |a, b| self.tolerance.equal(a, b));
            flag.words[block] = flag.words[block] & !mask | set;
        }
    }

    /// Copies the flags of some lanes to the block that starts at any slot `target`.
    #[inline]
    pub fn copy(&mut self, block: usize, mask: u64, target: usize) {
        for Flag { words, .. } in &mut self.all {
            let set = straddle(target, words[block] & mask);
            for ((block, mask), (_, set)) in straddle(target, mask).into_iter().zip(set) {
                words[block] = words[block] & !mask | set;
            }
        }
    }

    /// How many of its neighbours have the flag, for each lane of the block at `start`.
    pub fn count(&self, flag: usize, start: usize, neighbours: &[isize]) -> Counts {
        let words = &self.all[flag].words;
        let windows =
            neighbours.iter().map(|distance| window(words, start.wrapping_add_signed(*distance)));
        if neighbours.len() + 1 < 1 << FEW_DIGITS {
            Counts::of::<FEW_DIGITS>(windows)
        } else {
            Counts::of::<DIGITS>(windows)
        }
    }
}

impl Counts {
    #[inline]
    fn of<const LENGTH: usize>(windows: impl Iterator<Item = u64>) -> Self {
        let mut digits = [0; DIGITS];
        for mut carry in windows {
            for digit in &mut digits[..LENGTH] {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
        }
        Self { digits, length: LENGTH }
    }

    /// The lanes whose count is from `low` to below `high`, which is at most one more than any can be.
    #[inline]
    pub fn within(&self, [low, high]: [u32; 2]) -> u64 {
        if self.length == FEW_DIGITS {
            at_least(&self.digits[..FEW_DIGITS], low) & !at_least(&self.digits[..FEW_DIGITS], high)
        } else {
            at_least(&self.digits, low) & !at_least(&self.digits, high)
        }
    }

    pub fn spread(&self, mask: u64, target: &mut [f64; LANES]) {
        for lane in each(mask) {
            let digits = self.digits[..self.length].iter().rev();
            target[lane] =
                f64::from(digits.fold(0, |count, digit| 2 * count + (digit >> lane & 1) as u32));
        }
    }
}

#[inline(always)]
fn at_least(digits: &[u64], bound: u32) -> u64 {
    digits.iter().enumerate().fold(u64::MAX, |so_far, (place, &digit)| {
        if bound >> place & 1 == 1 { so_far & digit } else { so_far | digit }
    })
}
