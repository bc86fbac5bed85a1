//! Zones: sets of timings, as difference-bound matrices over points in time.
//!
//! Point 0 is the present. The others are deadlines, and the instants at which stopwatches began.

use std::cell::Cell;

/// The present instant.
pub const NOW: usize = 0;

/// `< c` or `<= c`, packed so that the tighter bound is the smaller number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bound(pub i64);

impl Bound {
    pub const NONE: Self = Self(i64::MAX);
    pub const ZERO: Self = Self::at_most(0);

    pub const fn at_most(constant: i64) -> Self {
        Self(2 * constant + 1)
    }

    pub const fn below(constant: i64) -> Self {
        Self(2 * constant)
    }

    pub fn constant(self) -> i64 {
        self.0 >> 1
    }

    pub fn is_strict(self) -> bool {
        self.0 & 1 == 0
    }

    /// The bound on `b - a` that holds exactly where this one on `a - b` does not.
    pub fn negated(self) -> Self {
        Self(1 - self.0)
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        if self == Self::NONE || other == Self::NONE {
            return Self::NONE;
        }
        Self(self.0.saturating_add(other.0 - ((self.0 | other.0) & 1)))
    }
}

/// A new point, from `least` to `most` after an old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Anchor {
    pub point: usize,
    pub least: i64,
    pub most: i64,
}

impl Anchor {
    pub const fn at(point: usize) -> Self {
        Self { point, least: 0, most: 0 }
    }
}

/// Never empty, and every bound is as tight as the others allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone {
    size: usize,
    bounds: Vec<Bound>,
}

impl Default for Zone {
    /// Only the present.
    fn default() -> Self {
        Self { size: 1, bounds: vec![Bound::ZERO] }
    }
}

impl Zone {
    /// Stands in for one that has been moved out, and allocates nothing.
    pub const VACANT: Self = Self { size: 0, bounds: Vec::new() };

    /// How many points there are.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn bounds(&self) -> &[Bound] {
        &self.bounds
    }

    /// Becomes the zone whose [`Self::bounds`] these were.
    pub fn restore(&mut self, size: usize, bounds: impl Iterator<Item = Bound>) {
        self.size = size;
        self.bounds.clear();
        self.bounds.extend(bounds);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.size = other.size;
        self.bounds.clone_from(&other.bounds);
    }

    /// The bound on `a - b`.
    #[inline]
    pub fn at(&self, a: usize, b: usize) -> Bound {
        self.bounds[a * self.size + b]
    }

    /// Whether `a - b` can be within `bound`.
    #[inline]
    pub fn allows(&self, a: usize, b: usize, bound: Bound) -> bool {
        self.at(b, a).plus(bound) >= Bound::ZERO
    }

    /// Whether it holds every timing of `other`, which has the same points.
    pub fn contains(&self, other: &Self) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own >= other)
    }

    /// Whether it holds just one timing.
    pub fn is_point(&self) -> bool {
        (1..self.size).all(|point| self.at(NOW, point).plus(self.at(point, NOW)) == Bound::ZERO)
    }

    /// Keeps the timings in which `a - b` is within `bound`. The zone must allow that.
    #[inline]
    pub fn constrain(&mut self, a: usize, b: usize, bound: Bound) {
        if bound >= self.at(a, b) {
            return;
        }
        for row in 0..self.size {
            let to_b = self.at(row, a).plus(bound);
            if to_b < self.at(row, b) {
                self.shorten(row, to_b, b);
            }
        }
    }

    /// Keeps the timings in which `NOW - point` is within `bound` for all these points. Without
    /// such a timing, it gives `None` and is left unusable.
    pub fn precede(&mut self, points: &[usize], bound: Bound) -> Option<()> {
        let mut has_changed = false;
        for &point in points {
            if bound < self.at(NOW, point) {
                self.shorten(NOW, bound, point);
                has_changed = true;
            }
        }
        if self.at(NOW, NOW) < Bound::ZERO {
            return None;
        }
        if has_changed {
            for row in 1..self.size {
                self.shorten(row, self.at(row, NOW), NOW);
            }
        }
        Some(())
    }

    /// Lets any time pass, or any but none if `strictly`.
    pub fn wait(&mut self, strictly: bool) {
        self.forget_how_late(NOW);
        if strictly {
            let to_now = self.bounds.iter_mut().step_by(self.size).skip(1);
            to_now.filter(|bound| **bound != Bound::NONE).for_each(|bound| bound.0 &= !1);
        }
    }

    /// Lets a point be any amount later.
    pub fn forget_how_late(&mut self, point: usize) {
        let row = &mut self.bounds[point * self.size..][..self.size];
        row.fill(Bound::NONE);
        row[point] = Bound::ZERO;
    }

    /// Lets a point that is not in the past be earlier, as far as the present.
    pub fn forget_how_early(&mut self, point: usize) {
        for row in self.bounds.chunks_exact_mut(self.size) {
            row[point] = row[NOW];
        }
        self.bounds[point * self.size + point] = Bound::ZERO;
    }

    /// Lets a point be any amount earlier.
    pub fn forget_how_long_ago(&mut self, point: usize) {
        self.bounds.iter_mut().skip(point).step_by(self.size).for_each(|own| *own = Bound::NONE);
        self.bounds[point * self.size + point] = Bound::ZERO;
    }

    /// Becomes a zone with one point for each anchor into `old`.
    pub fn project(&mut self, old: &Self, anchors: &[Anchor]) {
        self.size = anchors.len();
        self.bounds.clear();
        for (row, a) in anchors.iter().enumerate() {
            let old_row = &old.bounds[a.point * old.size..][..old.size];
            let bound = |b: &Anchor| old_row[b.point].plus(Bound::at_most(a.most - b.least));
            self.bounds.extend(anchors.iter().map(bound));
            self.bounds[row * self.size + row] = Bound::ZERO;
        }
    }

    /// Tightens the bounds from `row` with a path of this `length` to `via`.
    #[inline]
    fn shorten(&mut self, row: usize, length: Bound, via: usize) {
        let (cells, size) = (Cell::from_mut(&mut self.bounds[..]).as_slice_of_cells(), self.size);
        for (bound, onwards) in cells[row * size..][..size].iter().zip(&cells[via * size..]) {
            bound.set(length.plus(onwards.get()).min(bound.get()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Deadlines in 2 to 5 and in 3 to 4.
    fn two_deadlines() -> Zone {
        let mut zone = Zone::default();
        let after = |least, most| Anchor { point: NOW, least, most };
        zone.project(&Zone::default(), &[Anchor::at(NOW), after(2, 5), after(3, 4)]);
        zone
    }

    #[test]
    fn the_loser_of_a_race_has_the_difference_left() {
        let mut zone = two_deadlines();
        zone.wait(false);
        zone.precede(&[1, 2], Bound::ZERO).unwrap();
        zone.constrain(2, NOW, Bound::ZERO);
        zone.precede(&[1], Bound::below(0)).unwrap();
        assert_eq!((zone.at(1, NOW), zone.at(NOW, 1)), (Bound::at_most(2), Bound::below(0)));
    }

    #[test]
    fn no_time_passes_once_a_deadline_has_come() {
        let mut zone = two_deadlines();
        zone.wait(false);
        zone.precede(&[1, 2], Bound::ZERO).unwrap();
        zone.constrain(1, NOW, Bound::ZERO);
        zone.wait(true);
        assert_eq!(zone.precede(&[1, 2], Bound::ZERO), None);
    }
}
