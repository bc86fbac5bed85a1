//! What an emission touches beyond its own slot: its images, and the cells that see it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::lanes::{LANES, Marks, bit_plane};
use crate::cell::grid::Grid;

pub struct Reach {
    /// The slots that are cells.
    cells: Vec<u64>,
    /// For each block, where its mirrors start; then their total.
    mirror_starts: Vec<u32>,
    /// Some lanes of a block, and the slot at which the image of that block starts.
    mirrors: Vec<(u64, usize)>,
    /// The distances to the cells that see a slot, as whole blocks and the remainders that go with each.
    watchers: Vec<(isize, Vec<u32>)>,
}

impl Reach {
    pub fn new(grid: &Grid) -> Self {
        let blocks = grid.slot_count() / LANES;
        let mut mirrors = FxHashMap::<_, u64>::default();
        for slot in grid.rim() {
            let (block, lane) = (slot / LANES, slot % LANES);
            grid.for_each_image(slot, &mut |image| {
                *mirrors.entry((block, image - lane)).or_default() |= 1 << lane
            });
        }
        let mut mirrors: Vec<_> = mirrors.into_iter().collect();
        mirrors.sort_unstable();
        let mut mirror_starts = vec![0; blocks + 1];
        mirrors.iter().for_each(|((block, _), _)| mirror_starts[block + 1] += 1);
        (0..blocks).for_each(|block| mirror_starts[block + 1] += mirror_starts[block]);

        let mut watchers = BTreeMap::<_, Vec<_>>::new();
        for distance in grid.distances() {
            let (blocks, lanes) =
                ((-distance).div_euclid(LANES as isize), (-distance).rem_euclid(LANES as isize));
            watchers.entry(blocks).or_default().push(lanes as u32);
        }
        Self {
            cells: bit_plane(blocks, grid.rows()),
            mirror_starts,
            mirrors: mirrors.into_iter().map(|((_, target), mask)| (mask, target)).collect(),
            watchers: watchers.into_iter().collect(),
        }
    }

    #[inline]
    pub fn mirrors(&self, block: usize) -> &[(u64, usize)] {
        &self.mirrors[self.mirror_starts[block] as usize..self.mirror_starts[block + 1] as usize]
    }

    pub fn wake_all(&self, awake: &mut Marks) {
        self.cells.iter().enumerate().for_each(|(block, &mask)| awake.add(block, mask));
    }

    /// The lanes of a block that are cells.
    #[inline]
    pub fn cells(&self, block: usize) -> u64 {
        self.cells.get(block).copied().unwrap_or(0)
    }

    /// Wakes the slots that see these lanes, whether they are cells or not.
    #[inline]
    pub fn wake(&self, block: usize, mask: u64, awake: &mut Marks) {
        for (blocks, shifts) in &self.watchers {
            let (mut near, mut far) = (0, 0);
            for &shift in shifts {
                let staying = mask.wrapping_shl(shift);
                (near, far) = (near | staying, far | mask.rotate_left(shift) ^ staying);
            }
            let first = block.wrapping_add_signed(*blocks);
            awake.add(first, near);
            awake.add(first.wrapping_add(1), far);
        }
    }
}
