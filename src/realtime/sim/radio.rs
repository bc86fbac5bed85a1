//! What can be wrong with a simulated robot: noise in its sensors, and delay and loss on its link.

use std::collections::VecDeque;
use std::time::Duration;

use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::library::random::normal;
use crate::load::{DriverSetting, TopSettings};
use crate::model::Streams;
use crate::realtime::setting;

pub const NAME: &str = "sim";

/// The section `[driver.sim]`.
#[derive(Clone, Copy, Default)]
pub struct Flaws {
    /// The standard deviation of a reading, as a share of its raw value.
    noise: f64,
    /// Each way.
    delay: Duration,
    /// The chance that a command or a reply is lost.
    loss: f64,
}

/// A link with flaws, on a clock of its own.
pub struct Radio {
    flaws: Flaws,
    streams: Streams,
    /// To the robot and from it, each with its time of arrival.
    flights: [VecDeque<(Duration, Vec<u8>)>; 2],
}

#[derive(Clone, Copy)]
pub enum Way {
    ToRobot,
    FromRobot,
}

impl Flaws {
    pub fn read(top: &TopSettings, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        setting::read(top, NAME, Self::default(), Self::apply, diagnostics)
    }

    fn apply(&mut self, setting: &DriverSetting) -> Result<(), Diagnostic> {
        const KEYS: [&str; 3] = ["noise", "delay", "loss"];
        match setting.key.as_str() {
            "noise" => self.noise = setting::share(setting)?,
            "delay" => self.delay = setting::duration(setting, 0, 1)?,
            "loss" => self.loss = setting::share(setting)?,
            _ => return Err(setting::unknown(setting, "the simulated robot", &KEYS)),
        }
        Ok(())
    }
}

impl Radio {
    pub fn new(flaws: Flaws, streams: Streams) -> Self {
        Self { flaws, streams, flights: Default::default() }
    }

    pub fn send(&mut self, way: Way, bytes: Vec<u8>, now: Duration) {
        if !bytes.is_empty() && f64::from(self.streams.uniform()) > self.flaws.loss {
            self.flights[way as usize].push_back((now + self.flaws.delay, bytes));
        }
    }

    pub fn next_arrival(&self, way: Way) -> Option<Duration> {
        self.flights[way as usize].front().map(|flight| flight.0)
    }

    pub fn arrived(&mut self, way: Way, now: Duration) -> Option<Vec<u8>> {
        self.flights[way as usize].pop_front_if(|flight| flight.0 <= now).map(|flight| flight.1)
    }

    /// A reading of a 12-bit converter, with noise.
    pub fn blur(&mut self, raw: u16) -> u16 {
        if self.flaws.noise == 0.0 {
            return raw;
        }
        let factor = 1.0 + self.flaws.noise * normal(&mut self.streams);
        (f64::from(raw) * factor).round().clamp(0.0, 4095.0) as u16
    }
}
