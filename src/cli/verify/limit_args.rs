//! The limits of a search. `verify` and `frame` share them.

use crate::api::verify::{Effort, Limits};
use crate::cli::outcome::say;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Give up a search beyond so many states [default: when a variable has had a million values]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,

    /// Give up a search that holds more than so many MiB
    #[arg(long, value_name = "MIB", default_value_t = Limits::default().max_mebibytes)]
    max_memory: usize,

    /// Report the states, steps, time and memory on standard error
    #[arg(long)]
    stats: bool,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        Limits { max_states: self.max_states, max_mebibytes: self.max_memory }
    }

    pub fn show(&self, &Effort { states, steps, seconds, bytes }: &Effort) {
        if self.stats {
            let mebibytes = bytes as f64 / f64::from(1 << 20);
            say(&format!(
                "states: {states}\nsteps: {steps}\nsearch time: {seconds:.6} s\nmemory: {mebibytes:.1} MiB\n"
            ));
        }
    }
}
