//! The `epuck` driver: the robot's sensors and actuators as ports.

mod actuators;
mod connection;
mod curve;
mod greeting;
mod ports;
mod protocol;
mod recovery;
mod sensors;
mod settings;
mod setup;
mod wire;

#[cfg(test)]
mod tests;

pub(super) use curve::Curve;
pub(super) use settings::Settings;
pub use setup::EpuckSetup;

use std::time::Duration;

use super::Driver;
use crate::input::Diagnostic;
use crate::model::{Port, Time, Value};
use actuators::Action;
use connection::{Connection, Reading, Stop};
use greeting::Survey;
use ports::Input;
use sensors::{Sample, Sensor};
use wire::Trouble;

pub const NAME: &str = "epuck";
pub const SENSORS: usize = 8;

const CONFIRMED: &str = "it has confirmed that it has stopped";

pub struct Epuck {
    setup: EpuckSetup,
    connection: Connection,
    is_epuck2: bool,
    /// For each input, what it was last given.
    latest: Vec<Option<f64>>,
    /// For each wheel, its counter of 16 bits and its steps since the start.
    odometers: [(u16, i64); 2],
}

impl Epuck {
    fn new(setup: EpuckSetup, connection: Connection, survey: &Survey) -> Self {
        let counters = survey.0.get(&Sensor::Encoders);
        let odometers = [0, 1].map(|side| (counters.map_or(0, |counters| counters[side]), 0));
        let latest = vec![None; setup.inputs.len()];
        Self { setup, connection, is_epuck2: survey.is_epuck2(), latest, odometers }
    }

    fn count_steps(&mut self, Reading { sample, is_fresh_start }: &Reading) {
        let counters = sample.get(&Sensor::Encoders).into_iter().flatten();
        for ((last, steps), &counter) in self.odometers.iter_mut().zip(counters) {
            let turned = counter.wrapping_sub(std::mem::replace(last, counter)).cast_signed();
            *steps += if *is_fresh_start { 0 } else { i64::from(turned) };
        }
    }

    fn value(&self, (sensor, index): Input, sample: &Sample) -> f64 {
        let raw = sample[&sensor][index];
        match sensor {
            Sensor::Proximity => self.connection.settings.curve.metres(raw),
            Sensor::Distance => f64::from(raw) / 1000.0,
            Sensor::Encoders => self.odometers[index].1 as f64,
            Sensor::Battery => ports::battery(raw, self.is_epuck2),
            _ => raw.cast_signed().into(),
        }
    }

    fn action(&self, port: Port, value: &Value) -> Result<Option<Action>, Diagnostic> {
        let output = self.setup.outputs.iter().find(|(terminal, _)| terminal.port == port);
        output.map(|(_, output)| output.action(value, &self.connection.settings)).transpose()
    }

    fn failure(&self, trouble: &Trouble) -> Diagnostic {
        let help = match trouble {
            _ if self.connection.settings.resumes => "check its battery, cable and range",
            Trouble::Restarted => {
                "check its battery; with `resume : yes` in [driver.epuck] it is calibrated again"
            }
            _ => {
                "check its battery, cable and range, and that no other program uses the port; with \
                 `resume : yes` in [driver.epuck] the run goes on when the link is back"
            }
        };
        Diagnostic::error(format!("{} {trouble}", self.connection.wire.robot)).with_help(help)
    }
}

impl Driver for Epuck {
    fn inputs(&self) -> Vec<Port> {
        self.setup.inputs.iter().map(|(terminal, _)| terminal.port).collect()
    }

    fn pace(&self) -> Time {
        Time::from_millis(100)
    }

    fn heartbeat(&self) -> Time {
        Time::from_millis(400)
    }

    /// One poll feeds all the ports. One that has no period hears only of changes.
    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        let reading = self.connection.read().map_err(|trouble| self.failure(&trouble))?;
        let Some(reading) = reading else { return Ok(Vec::new()) };
        self.count_steps(&reading);
        let mut values = Vec::new();
        for (index, (terminal, input)) in self.setup.inputs.iter().enumerate() {
            if due.contains(&terminal.port) {
                let value = self.value(*input, &reading.sample);
                let has_changed = self.latest[index].replace(value) != Some(value);
                if has_changed || self.setup.wiring.top.period(terminal.port).is_some() {
                    values.push((terminal.port, value.into()));
                }
            }
        }
        Ok(values)
    }

    fn is_reading(&self) -> bool {
        self.connection.is_polling() || !self.connection.is_in_step()
    }

    fn is_ready(&self) -> bool {
        self.connection.is_in_step()
    }

    fn is_drained(&mut self) -> bool {
        self.connection.wire.link.is_drained()
    }

    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic> {
        if let Some(action) = self.action(port, value)? {
            self.connection.act(action);
        }
        Ok(())
    }

    /// Speeds that went stale while the link was down must not be played back afterwards.
    fn postpone(&mut self, port: Port, value: &Value) -> Result<bool, Diagnostic> {
        if let Some(action) = self.action(port, value)? {
            self.connection.postpone(action);
        }
        Ok(true)
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        match self.connection.stop() {
            Stop::Confirmed => Ok(()),
            Stop::ConfirmedAfter(trouble) => {
                let mut failure = self.failure(&trouble);
                failure.message += &format!(" at the end of the run; {CONFIRMED}");
                Err(failure)
            }
            Stop::Unconfirmed => Err(Diagnostic::error(format!(
                "{} did not confirm that it has stopped, and may still be moving",
                self.connection.wire.robot
            ))),
        }
    }

    fn reassurance(&self) -> Option<&'static str> {
        Some(CONFIRMED)
    }

    fn patience(&self) -> Duration {
        let Settings { timeout, reconnect, .. } = self.connection.settings;
        2 * (reconnect + protocol::CALIBRATION_TIME) + 10 * timeout
    }
}
