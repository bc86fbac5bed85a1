//! Streams of bytes to devices: serial ports and TCP connections.

mod device;
mod listing;
mod stream;

use std::io;
use std::time::Duration;

pub use device::{Device, OpenDevice};
pub use listing::{FoundPort, find_ports};

/// A stream of bytes in each direction. After an error it is closed, and silent until it is
/// opened again.
pub trait Link: Send {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Reads what has come, waiting at most `timeout` for it. Silence gives 0; a hang-up is an error.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// The time since it was first opened, on the clock that its timeouts follow.
    fn age(&self) -> Duration;

    /// Whether all that was sent has left this computer, and more would leave at once.
    fn is_drained(&mut self) -> bool {
        true
    }

    /// Opens it again if it is closed.
    fn reopen(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Closes it if it has been silent for longer than opening it takes.
    fn close_if_stale(&mut self) {}

    /// Changes the speed, where that has a meaning and the user has not fixed it.
    fn try_baud(&mut self, _baud: u32) {}
}
