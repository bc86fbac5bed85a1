//! The robot's sensors, and the one poll that reads those that a model has.

use std::collections::BTreeMap;

use super::curve::MAX_RAW;
use super::protocol::{self, GET_SPEEDS, Speeds};

/// What one command reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sensor {
    Distance,
    Light,
    Ground,
    Encoders,
    Accelerometer,
    Gyroscope,
    Microphones,
    FourMicrophones,
    Battery,
    Proximity,
    Selector,
}

/// The raw values of each sensor.
pub type Sample = BTreeMap<Sensor, Vec<u16>>;

impl Sensor {
    /// Its binary command, and the lengths that the firmwares' replies have. The selector has only
    /// a text command.
    pub fn command(self) -> Option<(u8, &'static [usize])> {
        let (letter, lengths): (u8, &[usize]) = match self {
            // With a cable there are ten values.
            Self::Proximity => (b'N', &[16, 20]),
            Self::Light => (b'O', &[16, 20]),
            // Up to two cliff sensors follow the three.
            Self::Ground => (b'M', &[6, 8, 10]),
            Self::Encoders => (b'Q', &[4]),
            Self::Accelerometer => (b'a', &[6]),
            Self::Gyroscope => (b'g', &[6]),
            Self::Microphones => (b'u', &[6]),
            Self::FourMicrophones => (0x0C, &[8]),
            Self::Battery => (b'b', &[2]),
            Self::Distance => (0x0D, &[2]),
            Self::Selector => return None,
        };
        Some((letter.wrapping_neg(), lengths))
    }

    /// Whether the values are within the range of its converter.
    pub fn could_read(self, values: &[u16]) -> bool {
        let checked = match self {
            Self::Proximity | Self::Light => 8,
            Self::Ground => 3,
            _ => 0,
        };
        values.iter().take(checked).all(|&value| value <= MAX_RAW)
    }
}

/// The sensors to read, in order, each with the length of its reply.
pub struct Poll(pub Vec<(Sensor, usize)>);

pub enum Parsed {
    Incomplete,
    Garbled,
    Whole { sample: Sample, speeds: Speeds, length: usize },
}

impl Poll {
    /// The speeds come last in the batch, where they also show a reply that has slipped.
    pub fn request(&self) -> Vec<u8> {
        let codes = self.0.iter().filter_map(|(sensor, _)| Some(sensor.command()?.0));
        let text = if self.has_selector() { protocol::SELECTOR } else { b"" };
        codes.chain([GET_SPEEDS, 0]).chain(text.iter().copied()).collect()
    }

    fn has_selector(&self) -> bool {
        self.0.iter().any(|&(sensor, _)| sensor == Sensor::Selector)
    }

    /// Reads a reply from the start of `bytes`.
    pub fn parse(&self, bytes: &[u8]) -> Parsed {
        let mut length = self.0.iter().map(|(_, length)| length).sum::<usize>() + 4;
        let Some((mut rest, speeds)) = bytes.get(..length).and_then(protocol::split_speeds) else {
            return Parsed::Incomplete;
        };
        let mut sample = Sample::new();
        for &(sensor, length) in &self.0 {
            sample.insert(sensor, protocol::words(rest.split_off(..length).unwrap_or_default()));
        }
        if self.has_selector() {
            let Some(end) = memchr::memchr(b'\n', &bytes[length..]) else {
                return Parsed::Incomplete;
            };
            let line = str::from_utf8(&bytes[length..length + end]).unwrap_or_default();
            match line.strip_prefix("c,").and_then(|number| number.trim_end().parse().ok()) {
                Some(position @ 0..16) => sample.insert(Sensor::Selector, vec![position]),
                _ => return Parsed::Garbled,
            };
            length += end + 1;
        }
        if sample.iter().all(|(sensor, values)| sensor.could_read(values)) {
            Parsed::Whole { sample, speeds, length }
        } else {
            Parsed::Garbled
        }
    }
}
