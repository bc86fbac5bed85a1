//! The limits of a search, and its progress. `verify` and `frame` share them.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use serde_json::{Value, json};

use crate::cli::outcome::{Status, say};
use crate::cli::progress;
use crate::input::Diagnostics;
use crate::signals;
use crate::verify::Budget;
use crate::verify::check::Verdict;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Give up a search beyond so many states [default: when a variable has had a million values]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,

    /// Give up a search that holds more than so many MiB
    #[arg(long, value_name = "MIB", default_value_t = 2048)]
    max_memory: usize,

    /// Report the states, steps, time and memory on standard error
    #[arg(long)]
    stats: bool,
}

impl LimitArgs {
    /// Runs searches with their progress shown, and then says what they warn of. Also gives their
    /// figures.
    pub fn searching<T>(&self, work: impl FnOnce(&Budget, &mut Diagnostics) -> T) -> (T, Value) {
        let budget =
            Budget::new(self.max_states, self.max_memory.saturating_mul(1 << 20), signals::catch());
        let (started, mut diagnostics) = (Instant::now(), Diagnostics::default());
        let figures =
            || [&budget.states, &budget.steps, &budget.bytes].map(|own| own.load(Relaxed));
        let status = || {
            let [states, _, bytes] = figures();
            (format!("{states} states, {} of {} MiB", bytes >> 20, self.max_memory), None)
        };
        let result = progress::showing(status, || work(&budget, &mut diagnostics));
        let ([states, steps, bytes], seconds) = (figures(), started.elapsed().as_secs_f64());
        say(&diagnostics.render(true));
        if self.stats {
            let mebibytes = bytes as f64 / f64::from(1 << 20);
            say(&format!(
                "states: {states}\nsteps: {steps}\nsearch time: {seconds:.6} s\nmemory: {mebibytes:.1} MiB\n"
            ));
        }
        (result, json!({ "states": states, "steps": steps, "seconds": seconds, "bytes": bytes }))
    }
}

/// One violation decides, whatever else is unknown.
pub fn status(verdicts: &[Verdict]) -> Status {
    match signals::received() {
        Some(signal) => Status::Signal(signal),
        None if verdicts.contains(&Verdict::Violated) => Status::Refuted,
        None if verdicts.contains(&Verdict::Unknown) => Status::NoVerdict,
        None => Status::Fine,
    }
}
