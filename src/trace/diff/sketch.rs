//! A few bytes about a line, which rule out most others as its match without reading either.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::item::{Item, Kind};
use super::{Options, value};

#[derive(Clone, Copy)]
pub struct Sketch {
    pub time: i64,
    route: u64,
    /// Those of two values that agree overlap.
    range: [f64; 2],
}

impl Sketch {
    pub fn of(item: &Item, options: &Options) -> Self {
        let mut route = FxHasher::default();
        if item.kind == Kind::Text {
            item.value().split_whitespace().for_each(|word| route.write(word.as_bytes()));
            return Self { time: item.time, route: route.finish(), range: [0.0; 2] };
        }
        for name in item.components().into_iter().chain([item.port()]) {
            name.bytes().for_each(|byte| route.write_u8(byte.to_ascii_lowercase()));
        }
        let range = value::range((item.value(), item.style), options);
        Self { time: item.time, route: route.finish(), range }
    }

    #[inline]
    pub fn may_match(&self, other: &Self) -> bool {
        (self.route == other.route)
            & (self.range[0] <= other.range[1])
            & (other.range[0] <= self.range[1])
    }
}
