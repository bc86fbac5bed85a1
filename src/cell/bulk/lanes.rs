//! A block is 64 adjacent slots, its *lanes*. A set of lanes is a `u64`.

use std::ops::Range;

pub const LANES: usize = 64;
/// Up to so many lanes are quicker to visit one by one than all 64 together.
const FEW: u32 = 10;

pub type Lanes = [f64; LANES];

/// A value for each lane.
#[derive(Clone, Copy)]
pub enum Run<'a> {
    Same(f64),
    Each(&'a Lanes),
}

impl Run<'_> {
    #[inline]
    pub fn get(self, lane: usize) -> f64 {
        match self {
            Self::Same(value) => value,
            Self::Each(values) => values[lane % LANES],
        }
    }

    /// Copies the values of some lanes, and leaves the others as they are.
    #[inline]
    pub fn store(self, mask: u64, target: &mut Lanes) {
        match self {
            Self::Same(value) => each(mask).for_each(|lane| target[lane] = value),
            Self::Each(values) if is_patchy(mask) => {
                each(mask).for_each(|lane| target[lane] = values[lane])
            }
            Self::Each(values) => {
                stretches(mask).for_each(|part| target[part.clone()].copy_from_slice(&values[part]))
            }
        }
    }
}

#[inline]
pub fn block_at(values: &[f64], start: usize) -> &Lanes {
    values[start..].first_chunk().expect("planes have a margin")
}

#[inline]
pub fn block_at_mut(values: &mut [f64], start: usize) -> &mut Lanes {
    values[start..].first_chunk_mut().expect("planes have a margin")
}

#[inline]
pub fn each(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % LANES);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// The stretches of adjacent lanes.
#[inline]
pub fn stretches(mask: u64) -> impl Iterator<Item = Range<usize>> {
    let (starts, ends) = (mask & !(mask << 1), mask & !(mask >> 1));
    each(starts).zip(each(ends)).map(|(start, end)| start..end + 1)
}

/// Whether the stretches are too short to be worth copying whole.
#[inline]
pub fn is_patchy(mask: u64) -> bool {
    mask != u64::MAX && (mask & !(mask << 1)).count_ones() * 8 > mask.count_ones()
}

#[inline]
pub fn is_sparse(mask: u64) -> bool {
    mask != u64::MAX && mask.count_ones() <= FEW
}

/// The lanes of `mask` for which a cheap test holds.
#[inline(always)]
pub fn select(mask: u64, a: Run<'_>, b: Run<'_>, test: impl Fn(f64, f64) -> bool) -> u64 {
    mask & match (a, b) {
        (Run::Same(a), Run::Same(b)) => u64::from(test(a, b)).wrapping_neg(),
        (Run::Each(a), Run::Same(b)) if !is_sparse(mask) => gather(|lane| test(a[lane], b)),
        (Run::Each(a), Run::Each(b)) if !is_sparse(mask) => gather(|lane| test(a[lane], b[lane])),
        _ => select_slowly(mask, |lane| test(a.get(lane), b.get(lane))),
    }
}

#[inline(always)]
pub fn select_slowly(mask: u64, test: impl Fn(usize) -> bool) -> u64 {
    each(mask).fold(0, |found, lane| found | u64::from(test(lane)) << lane)
}

/// Written so that it vectorises.
#[inline(always)]
fn gather(test: impl Fn(usize) -> bool) -> u64 {
    const BITS: [u64; LANES] = {
        let (mut bits, mut lane) = ([0; LANES], 0);
        while lane < LANES {
            bits[lane] = 1 << lane;
            lane += 1;
        }
        bits
    };
    (0..LANES).fold(0, |found, lane| found | BITS[lane] & u64::from(test(lane)).wrapping_neg())
}

/// Applies a cheap operation in place to the lanes of `mask`, and perhaps to the others too.
#[inline(always)]
pub fn update(mask: u64, left: &mut Lanes, right: Run<'_>, operation: impl Fn(f64, f64) -> f64) {
    match right {
        _ if is_sparse(mask) => {
            each(mask).for_each(|lane| left[lane] = operation(left[lane], right.get(lane)))
        }
        Run::Same(b) => left.iter_mut().for_each(|a| *a = operation(*a, b)),
        Run::Each(right) => left.iter_mut().zip(right).for_each(|(a, &b)| *a = operation(*a, b)),
    }
}

/// Adds up the blocks at these distances from `start`, in this order. Says whether all sums are
/// in range: the terms are finite, so an overflow on the way would still show at the end.
pub fn add_up(values: &[f64], start: usize, distances: &[isize], target: &mut Lanes) -> bool {
    /// As many lanes as fit in registers.
    const PART: usize = 16;
    let mut overflows = 0;
    for (index, target) in target.as_chunks_mut::<PART>().0.iter_mut().enumerate() {
        let mut sums = [-0.0; PART];
        for &distance in distances {
            let terms = &values[start.wrapping_add_signed(distance) + index * PART..][..PART];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        *target = sums;
    }
    target.iter().for_each(|sum| overflows |= u64::from(sum.is_infinite()).wrapping_neg());
    overflows == 0
}

/// The 64 bits of a bit plane from any slot on.
#[inline]
pub fn window(words: &[u64], slot: usize) -> u64 {
    let pair = &words[slot / LANES..][..2];
    ((u128::from(pair[1]) << LANES | u128::from(pair[0])) >> (slot % LANES)) as u64
}

/// A mask that starts at any slot, as the two blocks that it lies across.
#[inline]
pub fn straddle(slot: usize, mask: u64) -> [(usize, u64); 2] {
    let wide = u128::from(mask) << (slot % LANES);
    [(slot / LANES, wide as u64), (slot / LANES + 1, (wide >> LANES) as u64)]
}

/// A bit plane with these slots set.
pub fn bit_plane(blocks: usize, slots: impl IntoIterator<Item = Range<usize>>) -> Vec<u64> {
    let mut words = vec![0; blocks];
    for slots in slots {
        for start in slots.clone().step_by(LANES) {
            let mask = u64::MAX >> (LANES - (slots.end - start).min(LANES));
            straddle(start, mask).into_iter().for_each(|(block, mask)| words[block] |= mask);
        }
    }
    words
}

/// A set of slots that is quick to go through, however few they are.
pub struct Marks {
    words: Vec<u64>,
    /// For each group of blocks, whether it may hold any.
    is_used: Vec<bool>,
    /// Those groups.
    used: Vec<usize>,
}

impl Marks {
    const GROUP: usize = 16;

    pub fn new(blocks: usize) -> Self {
        let groups = blocks.div_ceil(Self::GROUP);
        Self {
            words: vec![0; groups * Self::GROUP],
            is_used: vec![false; groups],
            used: Vec::new(),
        }
    }

    #[inline]
    pub fn get(&self, block: usize) -> u64 {
        self.words[block]
    }

    /// A block beyond the plane is ignored.
    #[inline]
    pub fn add(&mut self, block: usize, mask: u64) {
        let Some(word) = self.words.get_mut(block) else { return };
        *word |= mask;
        if !self.is_used[block / Self::GROUP] {
            self.is_used[block / Self::GROUP] = true;
            self.used.push(block / Self::GROUP);
        }
    }

    pub fn remove(&mut self, slot: usize) {
        self.words[slot / LANES] &= !(1 << (slot % LANES));
    }

    /// Empties the set, and gives each block with its lanes.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, u64)> {
        let Self { words, is_used, used } = self;
        used.iter().for_each(|&group| is_used[group] = false);
        let blocks =
            used.drain(..).flat_map(|group| group * Self::GROUP..(group + 1) * Self::GROUP);
        blocks
            .map(|block| (block, std::mem::take(&mut words[block])))
            .filter(|(_, mask)| *mask != 0)
    }
}
