use super::{Dialect, clock_seeds};

const MODULI: [u64; 2] = [2_147_483_563, 2_147_483_399];
const MULTIPLIERS: [u64; 2] = [40_014, 40_692];
/// CD++ seeds `rand()` from the wall clock. A fixed one makes runs repeatable.
const DEFAULT_CLOCK: u32 = 1_000_000_000;

/// The two sources of random numbers that all components of a run share.
///
/// One is the generator of L'Ecuyer, "Efficient and Portable Combined Random Number Generators".
/// The other is the `rand()` of the C library that CD++ was recorded with.
#[derive(Clone, Debug)]
pub struct Streams {
    /// Where the generator starts again.
    seeds: [u64; 2],
    state: [u64; 2],
    clock: u32,
    c_state: u64,
}

impl Streams {
    /// The streams of legacy CD++, unless a `seed` or a `clock` is given.
    pub fn new(dialect: Dialect, seed: Option<u64>, clock: Option<u32>) -> Self {
        let first = match seed {
            Some(seed) => [0, 1].map(|i| 1 + scramble(seed, i as u64) % (MODULI[i] - 1)),
            None => dialect.fixed_seeds(),
        };
        let seeding = clock.filter(|_| seed.is_none() && dialect.seeds_from_clock());
        let seeds = seeding.map_or(first, |clock| clock_seeds::from_clock(clock, first));
        let clock =
            clock.or(seed.map(|seed| (scramble(seed, 2) >> 33) as u32)).unwrap_or(DEFAULT_CLOCK);
        let mut streams = Self { seeds, state: seeds, clock, c_state: 0 };
        streams.reseed();
        Self { state: first, ..streams }
    }

    /// Starts both streams again, as CD++ does whenever a distribution is created.
    pub fn reseed(&mut self) {
        self.state = self.seeds;
        self.c_srand(self.clock);
        for _ in 0..20 {
            self.c_rand();
        }
    }

    /// A number between 0 and 1, in single precision.
    #[inline]
    pub fn uniform(&mut self) -> f32 {
        (self.next() as f64 * 4.656613057e-10) as f32
    }

    /// A whole number below `count`, which is not 0.
    pub fn below(&mut self, count: u64) -> u64 {
        (u128::from(self.next() - 1) * u128::from(count) / u128::from(MODULI[0] - 1)) as u64
    }

    /// The seconds since 1970 that legacy code is told it is.
    pub fn clock(&self) -> u32 {
        self.clock
    }

    pub fn c_srand(&mut self, seed: u32) {
        self.c_state = seed.into();
    }

    pub fn c_rand(&mut self) -> i32 {
        self.c_state = self.c_state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.c_state >> 32) as i32 & i32::MAX
    }

    #[inline]
    fn next(&mut self) -> u64 {
        let [a, b] = [0, 1].map(|i| self.state[i] * MULTIPLIERS[i] % MODULI[i]);
        self.state = [a, b];
        if a > b { a - b } else { a + MODULI[0] - 1 - b }
    }
}

/// For code that must be given streams, but draws nothing that counts.
impl Default for Streams {
    fn default() -> Self {
        Self::new(Dialect::default(), None, None)
    }
}

/// SplitMix64, so that neighbouring seeds give unrelated streams.
fn scramble(seed: u64, stream: u64) -> u64 {
    let mix = |z: u64, shift: u32, factor: u64| (z ^ (z >> shift)).wrapping_mul(factor);
    let z = seed.wrapping_add((stream + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    mix(mix(mix(z, 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb), 31, 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Kernel;

    #[test]
    fn the_streams_are_those_of_legacy() {
        let mut streams = Streams::new(Default::default(), None, Some(1_288_934_749));
        assert_eq!([(); 3].map(|()| streams.next()), [1_117_767_205, 1_936_240_820, 1_847_156_445]);
        assert_eq!([(); 3].map(|()| streams.c_rand()), [2_000_650_847, 544_948_589, 374_528_636]);
        assert!(
            (Streams::new(Dialect::unnamed(Kernel::Parallel, false), None, None).uniform()
                - 0.32371)
                .abs()
                < 1e-5
        );
    }

    #[test]
    fn a_seed_changes_both_streams() {
        let first = |seed| {
            let mut streams = Streams::new(Default::default(), Some(seed), None);
            (streams.next(), streams.c_rand())
        };
        assert_eq!(first(1), first(1));
        assert!(first(1).0 != first(2).0 && first(1).1 != first(2).1);
    }
}
