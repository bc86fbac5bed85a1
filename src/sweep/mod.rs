//! Many runs of one model: a grid of parameter values times a number of seeds.
//!
//! A run is known by its index, which alone decides its parameters and its seed. So runs can be
//! made in any order, by any process, and still add up to the same result.

mod journal;
mod plan;
mod pool;
mod shard;
mod summary;
mod table;
mod tally;
mod values;

pub use journal::{Identity, Journal, checksum, parts_of, read_parts};
pub use plan::Plan;
pub use pool::run_all;
pub use shard::Shard;
pub use summary::Summary;
pub use table::write_runs;
pub use tally::{PortTally, Tally};

/// What one run gave: a tally for each output port, or the reason why it failed.
pub type RunResult = Result<Vec<PortTally>, String>;

/// By run index.
pub type Results = std::collections::BTreeMap<u64, RunResult>;
