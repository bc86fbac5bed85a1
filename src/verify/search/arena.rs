//! The zones that have been found, end to end. They take half the room while every bound is small.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::verify::zone::{Bound, Zone};

pub enum Arena {
    Narrow(Vec<i32>),
    Wide(Vec<i64>),
}

/// The same code for either width.
macro_rules! either {
    ($arena:expr, $bounds:ident => $body:expr) => {
        match $arena {
            Arena::Narrow($bounds) => $body,
            Arena::Wide($bounds) => $body,
        }
    };
}

impl Arena {
    /// Adds a zone, and says where it is.
    pub fn push(&mut self, zone: &Zone) -> Range<usize> {
        let (start, new) = (either!(&self, bounds => bounds.len()), zone.bounds());
        let fits = |bound: &Bound| *bound == Bound::NONE || bound.0.unsigned_abs() < 1 << 30;
        if let Self::Narrow(bounds) = self
            && !new.iter().all(fits)
        {
            *self = Self::Wide(bounds.iter().map(|&bound| widened(bound).0).collect());
        }
        match self {
            Self::Narrow(bounds) => {
                bounds.extend(new.iter().map(|bound| bound.0.min(i32::MAX.into()) as i32));
            }
            Self::Wide(bounds) => bounds.extend(new.iter().map(|bound| bound.0)),
        }
        start..start + new.len()
    }

    /// Removes the zones from `start` on.
    pub fn truncate(&mut self, start: usize) {
        either!(self, bounds => bounds.truncate(start));
    }

    pub fn restore(&self, start: usize, size: usize, zone: &mut Zone) {
        let range = start..start + size * size;
        match self {
            Self::Narrow(bounds) => zone.restore(size, bounds[range].iter().copied().map(widened)),
            Self::Wide(bounds) => zone.restore(size, bounds[range].iter().copied().map(Bound)),
        }
    }

    /// Whether the zone at `start` lies inside `other`, and whether it contains it.
    #[inline]
    pub fn compare(&self, start: usize, other: &Range<usize>) -> (bool, bool) {
        either!(self, bounds => compare(&bounds[start..][..other.len()], &bounds[other.clone()]))
    }

    pub fn bytes(&self) -> usize {
        either!(self, bounds => size_of_val(&bounds[..]))
    }
}

pub fn hash(key: u32, zone: &Zone) -> u32 {
    FxBuildHasher.hash_one((key, zone.bounds())) as u32
}

fn widened(bound: i32) -> Bound {
    if bound == i32::MAX { Bound::NONE } else { Bound(bound.into()) }
}

/// Works in blocks without branches, which compile to vector instructions.
#[inline]
fn compare<T: Ord>(a: &[T], b: &[T]) -> (bool, bool) {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut result = (true, true);
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        result = compare_on(result, a, b);
        if result == (false, false) {
            return result;
        }
    }
    compare_on(result, a_rest, b_rest)
}

#[inline]
fn compare_on<T: Ord>(so_far: (bool, bool), a: &[T], b: &[T]) -> (bool, bool) {
    a.iter()
        .zip(b)
        .fold(so_far, |(is_inside, contains), (a, b)| (is_inside & (a <= b), contains & (a >= b)))
}
