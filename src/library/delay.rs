use super::random::Distribution;
use crate::model::{Fault, Kernel, LegacyBugs, Streams, Time};

/// A delay drawn from a distribution of seconds.
#[derive(Clone, Copy, Debug)]
pub struct RandomDelay {
    pub distribution: Distribution,
    pub kernel: Kernel,
    pub bugs: LegacyBugs,
}

impl RandomDelay {
    /// A sample counts as its absolute value, in single precision. Classic CD++ then cuts it to
    /// whole milliseconds.
    #[inline]
    pub fn draw(&self, streams: &mut Streams) -> Result<Time, Fault> {
        let seconds = self.distribution.sample(streams).abs() as f32;
        let delay = match self.kernel {
            Kernel::Classic => self.bugs.delay_from_seconds(seconds),
            Kernel::Parallel => Time::from_secs_f64(seconds.into()),
        };
        delay.ok_or_else(|| Fault::new("its distribution gave a delay that is not a number"))
    }
}
