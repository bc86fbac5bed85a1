//! What most likely makes a run differ from its recording.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::comparison::{have_same_bytes, time_of};
use super::trial::{Outcome, Trial};
use super::verdict::Early;
use crate::model::Time;
use crate::trace::diff;

/// Results that differ at any of these clocks depend on the clock.
const OTHER_CLOCKS: [u32; 4] = [1_111_111_111, 1_234_567_891, 1_357_924_680, 1_500_450_271];

/// Whether the clock can have changed the results by the time at which they differ.
pub fn depends_on_clock(trial: &Trial<'_>, outcome: &Outcome, by: Time) -> Early<bool> {
    let ended = &outcome.ended;
    if trial.run.has_option("--clock") || trial.run.has_option("--seed") {
        return Ok(false);
    } else if ended.first_rand.is_some_and(|time| time <= by) {
        return Ok(true);
    }
    // A built-in type, or a model that calls `time`, shows it only by its results.
    let differs_in_time = |(a, b): (&PathBuf, &PathBuf)| {
        let options = diff::Options { scope: Some(diff::Scope::default()), ..Default::default() };
        let first = || diff::compare(a, b, &options).ok()?.first;
        a.exists() && !have_same_bytes(a, b) && first().is_some_and(|first| time_of(&first) <= by)
    };
    for clock in OTHER_CLOCKS.into_iter().filter(|_| ended.status.is_some()) {
        let other = trial.run_with_clock(outcome.stop, clock)?;
        if other.results.iter().zip(&ended.results).any(differs_in_time) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Those of the files that were changed after a recording was written.
pub fn newer<'a>(files: impl IntoIterator<Item = &'a PathBuf>, recording: &Path) -> Vec<PathBuf> {
    let changed = |file: &Path| file.metadata().and_then(|facts| facts.modified()).ok();
    // A copy or a checkout stamps the files as it goes, in no telling order.
    let is_checkout = recording.ancestors().any(|folder| folder.join(".git").exists());
    let margin = Duration::from_secs(if is_checkout { 60 } else { 1 });
    let Some(written) = changed(recording).and_then(|time| time.checked_add(margin)) else {
        return Vec::new();
    };
    files.into_iter().filter(|file| changed(file) > Some(written)).cloned().collect()
}
