//! Where cells lie in memory.
//!
//! A *cell number* counts in row-major order, as files and logs do. A *slot* is an index into a
//! plane of values. Each plane has a halo round the space, which holds `?` or, if the space wraps,
//! *images* of the cells on the far side. So a neighbour is always a fixed distance away.

use std::ops::{Range, RangeInclusive};

pub const MAX_AXES: usize = 16;
/// The most values in one space: its cells and halo, times its ports and variables.
pub const MAX_VALUES: u64 = 500_000_000;
/// Slots before and after the halo, so that a whole block can be read from any neighbour.
const MARGIN: usize = 128;

#[derive(Clone, Debug)]
pub struct Grid {
    axes: Vec<Axis>,
    is_wrapped: bool,
    /// The slot of the first cell.
    origin: usize,
    slots: usize,
    /// The neighbourhood.
    offsets: Vec<Vec<i64>>,
    /// The same in slots.
    distances: Vec<isize>,
}

#[derive(Clone, Copy, Debug)]
struct Axis {
    size: u32,
    /// How far the neighbourhood reaches.
    halo: u32,
    /// The size with the halo.
    extent: u32,
    stride: u32,
}

impl Grid {
    /// `None` if so many `planes` would hold more than [`MAX_VALUES`].
    pub fn new(
        shape: &[u32],
        is_wrapped: bool,
        offsets: Vec<Vec<i64>>,
        planes: usize,
    ) -> Option<Self> {
        let shortest = |offset: i64, size: u32| {
            let size = i64::from(size);
            let half = size / 2;
            if is_wrapped {
                (offset + half).rem_euclid(size) - half
            } else {
                offset.clamp(-size, size)
            }
        };
        let mut axes = Vec::new();
        for (axis, &size) in shape.iter().enumerate() {
            let reach = offsets.iter().map(|offset| shortest(offset[axis], size).unsigned_abs());
            let halo = reach.max().unwrap_or(0) as u32;
            // One strip of `?` serves the rows on both sides of it.
            let extent = size.checked_add(halo.checked_mul(1 + u32::from(is_wrapped))?)?;
            axes.push(Axis { size, halo, extent, stride: 0 });
        }

        // The longest axis varies fastest, so that a block lies within one layer of a 3-D space.
        let mut order: Vec<_> = axes.iter_mut().collect();
        order.sort_by_key(|axis| axis.size);
        let mut stride = 1u32;
        for axis in order.into_iter().rev() {
            axis.stride = stride;
            stride = stride.checked_mul(axis.extent)?;
        }
        let span = |steps: fn(&Axis) -> u32| -> u64 {
            axes.iter().map(|axis| u64::from(steps(axis)) * u64::from(axis.stride)).sum()
        };
        let origin = (MARGIN as u64 + span(|axis| axis.halo)).next_multiple_of(64);
        let slots = origin + span(|axis| axis.size - 1 + axis.halo) + 1 + MARGIN as u64;
        let slots = slots.next_multiple_of(64);
        if slots.checked_mul(planes as u64)? > MAX_VALUES {
            return None;
        }

        let distance = |offset: &Vec<i64>| -> isize {
            let along = |(&step, axis): (_, &Axis)| shortest(step, axis.size) * axis.stride as i64;
            offset.iter().zip(&axes).map(along).sum::<i64>() as isize
        };
        let distances = offsets.iter().map(distance).collect();
        Some(Self {
            axes,
            is_wrapped,
            origin: origin as usize,
            slots: slots as usize,
            offsets,
            distances,
        })
    }

    pub fn shape(&self) -> Vec<u32> {
        self.axes.iter().map(|axis| axis.size).collect()
    }

    pub fn axis_count(&self) -> usize {
        self.axes.len()
    }

    pub fn is_wrapped(&self) -> bool {
        self.is_wrapped
    }

    pub fn cell_count(&self) -> u32 {
        self.axes.iter().map(|axis| axis.size).product()
    }

    /// The length of a plane, which is a multiple of 64.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.slots
    }

    /// Each offset of the neighbourhood, with its distance in slots.
    pub fn neighbours(&self) -> impl Iterator<Item = (&[i64], isize)> {
        self.offsets.iter().map(Vec::as_slice).zip(self.distances.iter().copied())
    }

    #[inline]
    pub fn distances(&self) -> &[isize] {
        &self.distances
    }

    /// The number of the cell at these coordinates, if it is in the space.
    #[inline]
    pub fn cell_at(&self, coordinates: &[i64]) -> Option<u32> {
        coordinates.iter().zip(&self.axes).try_fold(0, |cell, (&at, axis)| {
            (0..i64::from(axis.size)).contains(&at).then(|| cell * axis.size + at as u32)
        })
    }

    #[inline]
    pub fn slot(&self, mut cell: u32) -> usize {
        let mut slot = self.origin;
        for axis in self.axes[1..].iter().rev() {
            slot += (cell % axis.size * axis.stride) as usize;
            cell /= axis.size;
        }
        slot + (cell * self.axes[0].stride) as usize
    }

    /// The number of the cell in a slot.
    pub fn cell(&self, slot: usize) -> u32 {
        let axes = self.axes.iter().enumerate();
        axes.fold(0, |cell, (index, axis)| cell * axis.size + self.coordinate(slot, index))
    }

    #[inline]
    pub fn coordinate(&self, slot: usize, axis: usize) -> u32 {
        (slot - self.origin) as u32 / self.axes[axis].stride % self.axes[axis].extent
    }

    /// Whether all these slots have one coordinate along the axis.
    #[inline]
    pub fn is_level(&self, slots: RangeInclusive<usize>, axis: usize) -> bool {
        let level = |slot: &usize| (slot - self.origin) as u32 / self.axes[axis].stride;
        level(slots.start()) == level(slots.end())
    }

    /// The cells that have this one as a neighbour, in row-major order, once for each offset.
    pub fn watchers(&self, cell: u32) -> Vec<u32> {
        let slot = self.slot(cell);
        let mut place = [0; MAX_AXES];
        (0..self.axes.len()).for_each(|axis| place[axis] = self.coordinate(slot, axis).into());
        let watcher = |offset: &Vec<i64>| {
            self.cell_at(&std::array::from_fn::<_, MAX_AXES, _>(|index| {
                let Some(axis) = self.axes.get(index) else { return 0 };
                let at = i64::saturating_sub(place[index], offset[index]);
                if self.is_wrapped { at.rem_euclid(axis.size.into()) } else { at }
            }))
        };
        let mut watchers: Vec<_> = self.offsets.iter().filter_map(watcher).collect();
        watchers.sort_unstable();
        watchers
    }

    /// `(3,4)`.
    pub fn describe(&self, slot: usize) -> String {
        format_coordinates((0..self.axes.len()).map(|axis| self.coordinate(slot, axis)))
    }

    /// The slots of all cells, as runs of adjacent ones.
    pub fn rows(&self) -> Vec<Range<usize>> {
        let whole: Vec<_> = self.axes.iter().map(|axis| 0..axis.size).collect();
        self.rows_of(&whole)
    }

    /// The same for a box, which is a range along each axis.
    pub fn rows_of(&self, ranges: &[Range<u32>]) -> Vec<Range<usize>> {
        let fastest = self.axes.iter().rposition(|axis| axis.stride == 1);
        let mut rows = vec![Range { start: self.origin, end: self.origin }];
        for (index, (axis, range)) in self.axes.iter().zip(ranges).enumerate() {
            let shifted = |row: &Range<usize>, start: u32, end: u32| {
                row.start + (start * axis.stride) as usize..row.end + (end * axis.stride) as usize
            };
            rows = if Some(index) == fastest {
                rows.iter().map(|row| shifted(row, range.start, range.end)).collect()
            } else {
                rows.iter().flat_map(|row| range.clone().map(|at| shifted(row, at, at))).collect()
            };
        }
        rows
    }

    /// Calls `visit` with each slot of the halo that mirrors the cell in `slot`.
    #[inline]
    pub fn for_each_image(&self, slot: usize, visit: &mut impl FnMut(usize)) {
        if self.is_wrapped {
            self.visit_images(slot, slot, 0, visit);
        }
    }

    fn visit_images(&self, slot: usize, base: usize, from: usize, visit: &mut impl FnMut(usize)) {
        for (index, axis) in self.axes.iter().enumerate().skip(from) {
            let (at, period) = (self.coordinate(slot, index), (axis.size * axis.stride) as usize);
            // The halo is at most half the size, so no cell is near both ends.
            let image = match at {
                _ if at < axis.halo => base + period,
                _ if at >= axis.size - axis.halo => base - period,
                _ => continue,
            };
            visit(image);
            self.visit_images(slot, image, index + 1, visit);
        }
    }

    /// The slots of the cells that have images. Some come more than once.
    pub fn rim(&self) -> impl Iterator<Item = usize> {
        let axes = self.axes.iter().enumerate().filter(|_| self.is_wrapped);
        let sides = axes.flat_map(|(index, axis)| {
            [0..axis.halo, axis.size - axis.halo..axis.size].map(|side| (index, side))
        });
        sides.flat_map(|(index, side)| {
            let mut ranges: Vec<_> = self.axes.iter().map(|axis| 0..axis.size).collect();
            ranges[index] = side;
            self.rows_of(&ranges).into_iter().flatten()
        })
    }
}

/// `(3,4)`.
pub fn format_coordinates(coordinates: impl IntoIterator<Item = impl ToString>) -> String {
    let numbers: Vec<_> = coordinates.into_iter().map(|number| number.to_string()).collect();
    format!("({})", numbers.join(","))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn spaces() -> impl Strategy<Value = (Vec<u32>, bool, Vec<Vec<i64>>)> {
        prop::collection::vec(1..6u32, 1..4).prop_flat_map(|shape| {
            let offsets = prop::collection::vec(prop::collection::vec(-7..8i64, shape.len()), 1..5);
            (Just(shape), any::<bool>(), offsets)
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(7),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_fixed_distance_leads_to_each_neighbour((shape, wraps, offsets) in spaces()) {
            let grid = Grid::new(&shape, wraps, offsets, 1).unwrap();
            let mut plane = vec![None; grid.slot_count()];
            grid.rows().into_iter().flatten().for_each(|slot| plane[slot] = Some(grid.cell(slot)));
            for slot in grid.rim() {
                grid.for_each_image(slot, &mut |image| plane[image] = plane[slot]);
            }
            for cell in 0..grid.cell_count() {
                let slot = grid.slot(cell);
                prop_assert_eq!(plane[slot], Some(cell));
                for (offset, distance) in grid.neighbours() {
                    let along = |axis: usize| {
                        let at = i64::from(grid.coordinate(slot, axis)) + offset[axis];
                        if wraps { at.rem_euclid(shape[axis].into()) } else { at }
                    };
                    let target: Vec<_> = (0..shape.len()).map(along).collect();
                    prop_assert_eq!(plane[slot.wrapping_add_signed(distance)], grid.cell_at(&target));
                }
            }
        }
    }

    #[test]
    fn a_space_beyond_the_limit_is_refused() {
        let fits = |shape: &[u32], planes| Grid::new(shape, true, Vec::new(), planes).is_some();
        assert!(fits(&[5000, 5000], 10));
        assert!(!fits(&[5000, 5000], 21) && !fits(&[1 << 30; 3], 1) && !fits(&[30_000; 2], 1));
    }
}
