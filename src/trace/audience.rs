use std::io;

use super::OutputLine;
use crate::kernel::Observer;

/// An observer that hears verdicts too.
pub trait Audience: Observer {
    /// Stands in for [`Observer::output`].
    fn judged(&mut self, line: OutputLine<'_>) -> io::Result<()> {
        self.output(line.time, line.port, line.value)
    }

    /// The instant is over, and the loop is about to wait.
    fn idle(&mut self) -> io::Result<()> {
        Ok(())
    }
}
