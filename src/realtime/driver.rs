//! What a driver does.

use std::time::Duration;

use crossbeam_channel::Receiver;

use crate::input::Diagnostic;
use crate::model::{Port, Time, Value};

/// Readings are stamped in whole milliseconds, so polling more often would gain nothing.
pub const SHORTEST_PERIOD: Time = Time::from_millis(1);

/// Translates between a device and the ports of the top model. Any call may wait for the device,
/// but the outputs wait with it.
pub trait Driver: Send {
    /// The inputs that it feeds.
    fn inputs(&self) -> Vec<Port>;

    /// How often to read the inputs that have no period. Infinite if it rings instead.
    fn pace(&self) -> Time;

    /// How long it may go unread, so that a dead link is noticed whatever the periods are.
    fn heartbeat(&self) -> Time {
        Time::INFINITY
    }

    /// Rings when there is something to read. It is disconnected once no more can come.
    fn bell(&self) -> Option<Receiver<()>> {
        None
    }

    /// Gives what is new on the `due` inputs, and whatever it has rung for.
    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic>;

    /// Whether it expects a reply, and wants [`Self::read`] to be called again soon.
    fn is_reading(&self) -> bool {
        false
    }

    /// Whether it can take an output. If it cannot just after [`Self::write`], that output is
    /// written again later.
    fn is_ready(&self) -> bool {
        true
    }

    /// Whether all that was written has left this computer, and more would leave at once.
    fn is_drained(&mut self) -> bool {
        true
    }

    /// Acts on an output, if the device has a use for that port.
    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic>;

    /// Takes an output while it is not ready, to act later on all such at once. Says whether it did.
    fn postpone(&mut self, _port: Port, _value: &Value) -> Result<bool, Diagnostic> {
        Ok(false)
    }

    /// Leaves the device standing still. It is the last call.
    fn stop(&mut self) -> Result<(), Diagnostic>;

    /// What to add to a failure, once [`Self::stop`] has succeeded.
    fn reassurance(&self) -> Option<&'static str> {
        None
    }

    /// How long it may take over one output, or over stopping, once the run has ended.
    fn patience(&self) -> Duration {
        Duration::from_secs(3)
    }
}
