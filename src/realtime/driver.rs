//! What a driver does, and when it is asked to.

use crossbeam_channel::Receiver;

use super::clock::after;
use super::hardware::Readings;
use crate::input::Diagnostic;
use crate::load::TopSettings;
use crate::model::{Port, Time, Value};

/// Readings are stamped in whole milliseconds, so polling more often would gain nothing.
pub const SHORTEST_PERIOD: Time = Time::from_millis(1);

/// Translates between a device and the ports of the top model. Any call may wait for the device.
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

    /// Acts on an output, if the device has a use for that port.
    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic>;

    /// Leaves the device standing still. It is the last call.
    fn stop(&mut self) -> Result<(), Diagnostic>;
}

/// A driver with its timetable. Dropping it stops the device.
pub struct Station {
    pub(super) driver: Box<dyn Driver>,
    timers: Vec<Timer>,
    last_poll: Time,
    /// Gone once the device has been stopped.
    on_stop: Option<Vec<(Port, f64)>>,
}

struct Timer {
    port: Port,
    period: Time,
    due: Time,
}

impl Station {
    /// The first poll of each input comes one period after the start.
    pub fn new(driver: impl Driver + 'static, settings: &TopSettings) -> Self {
        let timer = |port| {
            let period = settings.period(port).unwrap_or(driver.pace()).max(SHORTEST_PERIOD);
            Timer { port, period, due: period }
        };
        let timers = driver.inputs().into_iter().map(timer).collect();
        let on_stop = Some(settings.on_stop.clone());
        Self { driver: Box::new(driver), timers, last_poll: Time::ZERO, on_stop }
    }

    pub(super) fn next_poll(&self) -> Time {
        let heartbeat = after(self.last_poll, self.driver.heartbeat());
        self.timers.iter().map(|timer| timer.due).fold(heartbeat, Time::min)
    }

    /// Reads the inputs that are due. Polls stay on multiples of their period. One that falls due
    /// while the last is still under way is skipped, which leaves a slow link free for the outputs.
    pub(super) fn poll(&mut self, now: impl Fn() -> Time) -> Result<Readings, Diagnostic> {
        let began = now();
        let due = self.timers.iter().filter(|timer| timer.due <= began).map(|timer| timer.port);
        let values = self.driver.read(&due.collect::<Vec<_>>())?;
        let time = now();
        for timer in self.timers.iter_mut().filter(|timer| timer.due <= began) {
            let latest = time.as_nanos() - time.as_nanos() % timer.period.as_nanos();
            timer.due = after(Time::from_nanos(latest), timer.period);
        }
        self.last_poll = time;
        Ok(Readings { time, values })
    }

    pub(super) fn stop(&mut self) -> Result<(), Diagnostic> {
        let Some(values) = self.on_stop.take() else { return Ok(()) };
        let written =
            values.into_iter().map(|(port, value)| self.driver.write(port, &value.into()));
        // Each of these is tried, whatever became of those before it.
        let written: Vec<_> = written.collect();
        self.driver.stop().and(written.into_iter().collect())
    }
}

impl Drop for Station {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            tracing::warn!("{}", error.message);
        }
    }
}
