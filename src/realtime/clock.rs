//! Clocks that show simulated time.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use crate::model::Time;

/// No wait is longer than this, so that a signal is soon noticed.
pub const LONGEST_WAIT: Duration = Duration::from_millis(25);

/// Waits on a channel can overshoot by this much, so the last stretch is slept instead.
const LAST_STRETCH: Duration = Duration::from_millis(if cfg!(windows) { 16 } else { 1 });
const NAP: Duration = Duration::from_millis(1);

pub trait Clock {
    /// Sets the clock going. Until then it shows zero.
    fn start(&self) {}

    fn now(&self) -> Time;

    /// Lets some time pass, but none beyond `time`. The caller looks at the clock again.
    fn wait_towards(&self, time: Time);

    /// How long ago, in wall time, the clock showed `time`.
    fn lateness(&self, time: Time) -> Duration;

    /// How much simulated time passes in this much wall time.
    fn simulated(&self, wall: Duration) -> Time;
}

/// The monotonic clock. Every wait is measured from one origin, which clones share, so that
/// nothing drifts.
#[derive(Clone)]
pub struct WallClock {
    origin: Arc<OnceLock<Instant>>,
    speed: f64,
}

impl WallClock {
    /// `speed` is positive: the simulated seconds in a second.
    pub fn new(speed: f64) -> Self {
        Self { origin: Arc::default(), speed }
    }

    /// Like [`Clock::wait_towards`], but a message ends the wait.
    pub fn receive_towards<T>(
        &self,
        time: Time,
        channel: &Receiver<T>,
    ) -> Result<T, RecvTimeoutError> {
        let patience = self.patience(time);
        if patience.is_zero() && channel.is_empty() {
            self.wait_towards(time);
        }
        channel.recv_timeout(patience)
    }

    /// How long a channel can be waited on with no risk of passing `time`.
    fn patience(&self, time: Time) -> Duration {
        self.wall_time_until(time).saturating_sub(LAST_STRETCH).min(LONGEST_WAIT)
    }

    pub fn wall_time_until(&self, time: Time) -> Duration {
        self.wall(time.saturating_sub(self.now()))
    }

    fn wall(&self, simulated: Time) -> Duration {
        Duration::try_from_secs_f64(simulated.as_secs_f64() / self.speed).unwrap_or(Duration::MAX)
    }
}

impl Clock for WallClock {
    fn start(&self) {
        self.origin.get_or_init(Instant::now);
    }

    fn now(&self) -> Time {
        self.origin.get().map_or(Time::ZERO, |origin| self.simulated(origin.elapsed()))
    }

    fn wait_towards(&self, time: Time) {
        let patience = self.patience(time);
        let nap = || self.wall_time_until(time).min(NAP);
        std::thread::sleep(if patience.is_zero() { nap() } else { patience });
    }

    fn lateness(&self, time: Time) -> Duration {
        let elapsed = self.origin.get().map_or(Duration::ZERO, Instant::elapsed);
        elapsed.saturating_sub(self.wall(time))
    }

    fn simulated(&self, wall: Duration) -> Time {
        let latest = Time::INFINITY.as_nanos() - 1;
        Time::from_nanos(((wall.as_nanos() as f64 * self.speed) as u64).min(latest))
    }
}

/// A clock that moves only when it is waited on, and then at once.
#[derive(Default)]
pub struct FakeClock(Cell<Time>);

impl Clock for FakeClock {
    fn now(&self) -> Time {
        self.0.get()
    }

    fn wait_towards(&self, time: Time) {
        self.0.set(self.now().max(time));
    }

    fn lateness(&self, time: Time) -> Duration {
        Duration::from_nanos(self.now().saturating_sub(time).as_nanos())
    }

    fn simulated(&self, wall: Duration) -> Time {
        Time::from_nanos(wall.as_nanos() as u64)
    }
}

/// The sum, or infinity if that is out of range.
pub fn after(time: Time, delay: Time) -> Time {
    time.checked_add(delay).unwrap_or(Time::INFINITY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_scales_both_ways_and_never_overflows() {
        let clock = WallClock::new(4.0);
        assert_eq!(clock.wall_time_until(Time::from_secs(2)), Duration::from_millis(500));
        assert_eq!(clock.simulated(Duration::from_millis(500)), Time::from_secs(2));
        assert_eq!(WallClock::new(1e-300).patience(Time::from_secs(1)), LONGEST_WAIT);
        assert!(WallClock::new(1e300).simulated(Duration::from_secs(1)).is_finite());
    }
}
