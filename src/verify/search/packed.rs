//! A zone as it is kept: in the narrowest integers that hold its bounds.

use crate::verify::zone::{Bound, Zone};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Packed {
    Short(Box<[i16]>),
    Medium(Box<[i32]>),
    Long(Box<[i64]>),
}

/// The same code for every width.
macro_rules! any_width {
    ($packed:expr, $cells:ident => $body:expr) => {
        match $packed {
            Packed::Short($cells) => $body,
            Packed::Medium($cells) => $body,
            Packed::Long($cells) => $body,
        }
    };
}

/// Sums of rows. They keep the order of zones, and most zones that have none differ in them.
pub type Summary = [i32; 8];

impl Packed {
    pub fn new(zone: &Zone) -> Self {
        let bounds = zone.bounds().iter();
        let finite = bounds.clone().map(|&bound| if bound == Bound::NONE { 0 } else { bound.0 });
        // The largest number of each width stands for no bound.
        match finite.fold(0, |bits, bound| bits | bound.unsigned_abs()) {
            ..0x7fff => Self::Short(bounds.map(|own| own.0.min(i16::MAX.into()) as i16).collect()),
            0x7fff..0x7fff_ffff => {
                Self::Medium(bounds.map(|own| own.0.min(i32::MAX.into()) as i32).collect())
            }
            _ => Self::Long(bounds.map(|own| own.0).collect()),
        }
    }

    pub fn restore(&self, zone: &mut Zone) {
        any_width!(self, cells => zone.restore(cells.len().isqrt(), bounds(cells)));
    }

    pub fn bytes(&self) -> usize {
        any_width!(self, cells => size_of_val(&cells[..]))
    }

    /// Whether it lies inside `other`, which has the same points, and whether it contains it.
    #[inline]
    pub fn compare(&self, other: &Self) -> (bool, bool) {
        match (self, other) {
            (Self::Short(a), Self::Short(b)) => compare(a, b),
            (Self::Medium(a), Self::Medium(b)) => compare(a, b),
            _ => any_width!(self, a => any_width!(other, b => {
                compare_on((true, true), bounds(a).zip(bounds(b)))
            })),
        }
    }
}

pub fn summary(zone: &Zone) -> Summary {
    /// No sum overflows, even with a few thousand points.
    const TOTAL: i64 = 1 << 30;
    let mut sums = Summary::default();
    let most = TOTAL / zone.bounds().len() as i64;
    for (point, row) in zone.bounds().chunks(zone.size()).enumerate() {
        let sum: i64 = row.iter().map(|bound| bound.0.clamp(-most, most)).sum();
        sums[point % sums.len()] += sum as i32;
    }
    sums
}

/// Whether two zones with these summaries could lie one inside the other.
#[inline]
pub fn may_nest(a: &Summary, b: &Summary) -> bool {
    compare_block((true, true), a, b) != (false, false)
}

fn bounds<T: Copy + Into<i64>>(cells: &[T]) -> impl Iterator<Item = Bound> {
    let none = i64::MAX >> (i64::BITS as usize - 8 * size_of::<T>());
    cells
        .iter()
        .map(move |&cell| if cell.into() == none { Bound::NONE } else { Bound(cell.into()) })
}

#[inline]
fn compare<T: Ord>(a: &[T], b: &[T]) -> (bool, bool) {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut result = (true, true);
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        result = compare_block(result, a, b);
        if result == (false, false) {
            return result;
        }
    }
    compare_on(result, a_rest.iter().zip(b_rest))
}

/// It has no branches, and compiles to vector instructions.
#[inline(always)]
fn compare_block<T: Ord, const N: usize>(
    so_far: (bool, bool),
    a: &[T; N],
    b: &[T; N],
) -> (bool, bool) {
    let (mut is_inside, mut contains) = so_far;
    for index in 0..N {
        is_inside &= a[index] <= b[index];
        contains &= a[index] >= b[index];
    }
    (is_inside, contains)
}

#[inline]
fn compare_on<T: Ord>(so_far: (bool, bool), pairs: impl Iterator<Item = (T, T)>) -> (bool, bool) {
    pairs.fold(so_far, |(is_inside, contains), (a, b)| (is_inside & (a <= b), contains & (a >= b)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::zone::{Anchor, NOW};

    /// One deadline, at most so far off.
    fn deadline(most: Option<i64>) -> Zone {
        let (mut zone, last) = (Zone::default(), most.unwrap_or(0));
        zone.project(
            &Zone::default(),
            &[Anchor::at(NOW), Anchor { most: last, ..Anchor::at(NOW) }],
        );
        most.is_none().then(|| zone.forget_how_late(1));
        zone
    }

    #[test]
    fn bounds_at_the_edge_of_each_width_keep_their_value_and_order() {
        let edges =
            [0, 14, 30].into_iter().flat_map(|bits| (-1..=1).map(move |by| (1 << bits) + by));
        let zones: Vec<_> = edges.map(Some).chain([None]).map(deadline).collect();
        for (i, a) in zones.iter().enumerate() {
            let mut restored = Zone::default();
            Packed::new(a).restore(&mut restored);
            assert_eq!(&restored, a);
            for (j, b) in zones.iter().enumerate() {
                assert_eq!(Packed::new(a).compare(&Packed::new(b)), (i <= j, i >= j));
                assert!(may_nest(&summary(a), &summary(b)));
            }
        }
    }
}
