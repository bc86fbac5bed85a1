//! Tells `cdpp test` when a run first draws from a `rand()` that was seeded from the clock. What
//! differs from a recording before that cannot be put down to the clock.

use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::model::Time;

/// The environment variable that names the file for the report.
pub const REPORT: &str = "CDPP_FIRST_RAND";

static HAS_READ_CLOCK: AtomicBool = AtomicBool::new(false);
static HAS_FIXED_SEED: AtomicBool = AtomicBool::new(false);

pub(super) fn note_clock() {
    HAS_READ_CLOCK.store(true, Relaxed);
}

/// The seed is the model's own, or else the kernel's.
pub(super) fn note_seed(is_own: bool) {
    HAS_FIXED_SEED.store(is_own && !HAS_READ_CLOCK.load(Relaxed), Relaxed);
}

#[inline]
pub(super) fn note_draw(now: Time) {
    static REPORTED: Once = Once::new();
    if !HAS_FIXED_SEED.load(Relaxed) {
        REPORTED.call_once(|| {
            // Without the report, other clocks are tried.
            let _ = std::env::var_os(REPORT)
                .map(|file| std::fs::write(file, now.as_nanos().to_string()));
        });
    }
}

/// The time in a report, if one was written.
pub fn read(report: &Path) -> Option<Time> {
    std::fs::read_to_string(report).ok()?.parse().ok().map(Time::from_nanos)
}
