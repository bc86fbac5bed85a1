//! The checker against the simulator, on seeded random networks.

mod answers;
mod counters;
mod grid;
mod random;
mod replay;
mod runs;
mod slack;
mod stage;
mod stand_ins;
mod verdicts;

use std::ops::Range;

use super::Budget;

/// So many seeds, or as many as `CDPP_VERIFY_SEEDS` asks for.
fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("CDPP_VERIFY_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn budget() -> Budget {
    // These spaces are small, so slack must begin at once to be tested.
    Budget { exact_states: 0, ..Budget::new(None, 1 << 30, Default::default()) }
}
