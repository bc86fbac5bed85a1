use super::random::Distribution;
use crate::model::{Dialect, Fault, Streams, Time};

/// A delay drawn from a distribution of seconds.
#[derive(Clone, Copy, Debug)]
pub struct RandomDelay {
    pub distribution: Distribution,
    pub dialect: Dialect,
}

impl RandomDelay {
    /// A sample counts as its absolute value, in single precision.
    #[inline]
    pub fn draw(&self, streams: &mut Streams) -> Result<Time, Fault> {
        let seconds = self.distribution.sample(streams).abs() as f32;
        self.dialect
            .drawn_delay(seconds)
            .ok_or_else(|| Fault::new("its distribution gave a delay that is not a number"))
    }
}
