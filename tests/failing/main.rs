//! One file for each way in which a run can fail.

#[path = "../support/mod.rs"]
mod support;

mod limits;
mod model_fault;
mod resources;
mod result_files;
#[cfg(unix)]
mod signal;
mod zero_time_loop;

/// Sends a counter every second, for ever.
const TICKER: &str = "[top] components : g@generator out : out link : out@g out [g] distribution : constant value : 1";
