//! The cells that have been woken in a round, in the order of their waking.

use crate::cell::grid::Grid;

pub struct Awake {
    /// For each slot, the cell whose value it holds. Beyond the border, that is an extra cell that
    /// is always awake.
    owners: Vec<u32>,
    /// The distances from a cell to those that see it, in the row-major order of the latter.
    watchers: Vec<isize>,
    has_images: Vec<bool>,
    is_awake: Vec<bool>,
    /// Has room for all cells, so that waking needs no branch. Only `count` of them are awake.
    list: Vec<u32>,
    count: usize,
}

impl Awake {
    pub fn new(grid: &Grid) -> Self {
        let cells = grid.cell_count();
        let (mut owners, mut has_images) =
            (vec![cells; grid.slot_count()], vec![false; cells as usize]);
        (0..cells).for_each(|cell| owners[grid.slot(cell)] = cell);
        for slot in grid.rim() {
            has_images[owners[slot] as usize] = true;
            grid.for_each_image(slot, &mut |image| owners[image] = owners[slot]);
        }
        let mut neighbours: Vec<_> = grid.neighbours().collect();
        neighbours.sort();
        let watchers = neighbours.iter().rev().map(|(_, distance)| -distance).collect();
        let is_awake: Vec<_> = (0..=cells).map(|cell| cell == cells).collect();
        Self { owners, watchers, has_images, list: vec![0; is_awake.len()], is_awake, count: 0 }
    }

    /// Whether a cell is near a border that wraps.
    #[inline]
    pub fn has_images(&self, cell: u32) -> bool {
        self.has_images[cell as usize]
    }

    #[inline]
    pub fn wake(&mut self, cell: u32) {
        self.list[self.count] = cell;
        self.count += usize::from(!std::mem::replace(&mut self.is_awake[cell as usize], true));
    }

    /// Wakes the cells that have this one as a neighbour, in row-major order.
    #[inline]
    pub fn wake_watchers(&mut self, cell: u32, slot: usize) {
        let first = self.count;
        for index in 0..self.watchers.len() {
            self.wake(self.owners[slot.wrapping_add_signed(self.watchers[index])]);
        }
        if self.has_images(cell) {
            self.list[first..self.count].sort_unstable();
        }
    }

    /// Lists the cells that are awake, then those of the `others` that are not. All fall asleep.
    pub fn take(&mut self, others: impl Iterator<Item = u32>, cells: &mut Vec<u32>) {
        cells.clear();
        cells.extend_from_slice(&self.list[..std::mem::take(&mut self.count)]);
        cells.extend(others.filter(|&cell| !self.is_awake[cell as usize]));
        cells.iter().for_each(|&cell| self.is_awake[cell as usize] = false);
    }
}
