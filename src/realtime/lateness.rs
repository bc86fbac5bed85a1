//! How late outputs left, in memory that does not grow with their number.

use std::collections::BTreeMap;
use std::time::Duration;

/// Counts by microseconds, rounded up to three significant digits.
#[derive(Clone, Debug, Default)]
pub struct Lateness {
    counts: BTreeMap<u64, u64>,
    worst: Duration,
}

impl Lateness {
    pub fn add(&mut self, lateness: Duration) {
        let micros = lateness.as_micros() as u64;
        let grain = 10u64.pow(micros.max(1).ilog10().saturating_sub(2));
        *self.counts.entry(micros.next_multiple_of(grain)).or_default() += 1;
        self.worst = self.worst.max(lateness);
    }

    pub fn count(&self) -> u64 {
        self.counts.values().sum()
    }

    /// The least lateness that `percent` of the outputs did not exceed.
    pub fn percentile(&self, percent: u64) -> Duration {
        let (rank, mut seen) = ((self.count() * percent).div_ceil(100), 0);
        let reached = self.counts.iter().find(|(_, count)| {
            seen += **count;
            seen >= rank
        });
        reached.map_or(Duration::ZERO, |(&micros, _)| Duration::from_micros(micros).min(self.worst))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_nearest_ranks_and_never_flatter() {
        let mut lateness = Lateness::default();
        (1..=1000).for_each(|n| lateness.add(Duration::from_micros(n * 7 + 1)));
        let micros = [50, 99, 100].map(|percent| lateness.percentile(percent).as_micros());
        assert_eq!(micros, [3510, 6940, 7001]);
    }
}
