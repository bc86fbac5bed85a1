//! When a driver is asked to read and to write.

use super::clock::after;
use super::driver::SHORTEST_PERIOD;
use super::hardware::{Command, Progress, Readings, both};
use super::{Clock, Driver, Wiring};
use crate::input::Diagnostic;
use crate::model::{Direction, Port, Time};

/// A driver with its timetable. Dropping it stops the device.
pub struct Station {
    pub(super) driver: Box<dyn Driver>,
    pub(super) outputs: Vec<Port>,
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
    pub fn new(driver: impl Driver + 'static, wiring: &Wiring) -> Self {
        let timer = |port| {
            let period = wiring.top.period(port).unwrap_or(driver.pace()).max(SHORTEST_PERIOD);
            Timer { port, period, due: period }
        };
        Self {
            timers: driver.inputs().into_iter().map(timer).collect(),
            driver: Box::new(driver),
            outputs: wiring.ports(Direction::Output),
            last_poll: Time::ZERO,
            on_stop: Some(wiring.top.on_stop.clone()),
        }
    }

    pub(super) fn next_poll(&self) -> Time {
        if self.driver.is_reading() {
            return after(self.last_poll, SHORTEST_PERIOD);
        }
        let heartbeat = after(self.last_poll, self.driver.heartbeat());
        self.timers.iter().map(|timer| timer.due).fold(heartbeat, Time::min)
    }

    /// Reads the inputs that are due. Polls stay on multiples of their period. One that falls due
    /// while the last is still under way is skipped.
    pub(super) fn poll(&mut self, now: impl Fn() -> Time) -> Result<Readings, Diagnostic> {
        let began = now();
        let due = self.timers.iter().filter(|timer| timer.due <= began).map(|timer| timer.port);
        let values = self.driver.read(&due.collect::<Vec<_>>())?;
        let (time, is_done) = (now(), !self.driver.is_reading());
        for timer in self.timers.iter_mut().filter(|timer| is_done && timer.due <= began) {
            let latest = time.as_nanos() - time.as_nanos() % timer.period.as_nanos();
            timer.due = after(Time::from_nanos(latest), timer.period);
        }
        self.last_poll = time;
        Ok(Readings { time, values })
    }

    /// Takes a command as far as it can go now, and says whether its fate is settled. If not, offer
    /// it again soon, before any other.
    ///
    /// One with a deadline is written only to an empty line, since it could not be called back from
    /// a buffer, and has left only once the line is empty again.
    pub(super) fn offer(
        &mut self,
        command: &mut Command,
        clock: &dyn Clock,
    ) -> Result<bool, Diagnostic> {
        let (driver, is_judged) = (&mut self.driver, command.deadline.is_some());
        if !is_judged && !driver.is_ready() && driver.postpone(command.port, &command.value)? {
            command.progress = Progress::Postponed;
            return Ok(true);
        }
        if command.progress == Progress::Waiting {
            let is_free = driver.is_ready() && (!is_judged || driver.is_drained());
            command.stamp(clock);
            if command.is_late() || !is_free {
                return Ok(command.is_late());
            }
            driver.write(command.port, &command.value)?;
            if !driver.is_ready() {
                return Ok(false);
            }
            command.progress = Progress::Written;
        }
        if driver.is_ready() && (!is_judged || driver.is_drained()) {
            command.progress = Progress::Left;
        }
        command.stamp(clock);
        Ok(command.progress == Progress::Left || command.is_late() || !driver.is_ready())
    }

    /// Stops the device after a run that ended with `outcome`, and says all that went wrong.
    pub(super) fn stop(&mut self, outcome: Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        let Some(values) = self.on_stop.take() else { return outcome };
        let written =
            values.into_iter().map(|(port, value)| self.driver.write(port, &value.into()));
        // Each of these is tried, whatever became of those before it.
        let written: Vec<_> = written.collect();
        let (outcome, stopped) = (outcome.and(written.into_iter().collect()), self.driver.stop());
        match self.driver.reassurance().filter(|_| outcome.is_err() && stopped.is_ok()) {
            Some(reassurance) => both(outcome, Err(Diagnostic::error(reassurance))),
            None => both(outcome, stopped),
        }
    }
}

impl Drop for Station {
    fn drop(&mut self) {
        if let Err(error) = self.stop(Ok(())) {
            tracing::warn!("{}", error.message);
        }
    }
}
