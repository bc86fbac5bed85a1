//! The robot's ports: their names, and what their values mean.

use super::Settings;
use super::actuators::{Action, RING_LEDS};
use super::greeting::Survey;
use super::protocol::{BODY_LED, FRONT_LED, Speeds, WHOLE_RING};
use super::sensors::Sensor;
use super::settings::nearest_speed;
use crate::input::Diagnostic;
use crate::model::Value;
use crate::realtime::files::literal;

/// A sensor, and which of its values.
pub type Input = (Sensor, usize);

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Motor,
    Wheel(usize),
    Ring,
    /// The body's or the front one, by the firmware's number.
    Led(u8),
    Colour(u8),
    Sound,
}

/// Each sensor's name, and the endings that tell its values apart.
const INPUTS: [(Sensor, &str, &[&str]); 11] = {
    const EIGHT: &[&str] = &["0", "1", "2", "3", "4", "5", "6", "7"];
    [
        (Sensor::Proximity, "ir", EIGHT),
        (Sensor::Light, "light", EIGHT),
        (Sensor::Ground, "ground", &["0", "1", "2"]),
        (Sensor::Encoders, "encoder", &["left", "right"]),
        (Sensor::Accelerometer, "acc", &["x", "y", "z"]),
        (Sensor::Gyroscope, "gyro", &["x", "y", "z"]),
        (Sensor::Microphones, "mic", &["0", "1", "2"]),
        (Sensor::FourMicrophones, "mic", &["0", "1", "2", "3"]),
        (Sensor::Battery, "battery", &[""]),
        (Sensor::Distance, "distance", &[""]),
        (Sensor::Selector, "selector", &[""]),
    ]
};

pub const OUTPUTS: [(&str, Output); 11] = [
    ("motor", Output::Motor),
    ("speedleft", Output::Wheel(0)),
    ("speedright", Output::Wheel(1)),
    ("led", Output::Ring),
    ("bodyled", Output::Led(BODY_LED)),
    ("frontled", Output::Led(FRONT_LED)),
    ("rgb1", Output::Colour(1)),
    ("rgb3", Output::Colour(3)),
    ("rgb5", Output::Colour(5)),
    ("rgb7", Output::Colour(7)),
    ("sound", Output::Sound),
];

/// Of two with one name, the first counts.
pub fn inputs() -> impl Iterator<Item = (String, Input)> {
    INPUTS.into_iter().flat_map(|(sensor, name, endings)| {
        (0..).zip(endings).map(move |(index, ending)| (format!("{name}{ending}"), (sensor, index)))
    })
}

/// Which robots have the sensor.
pub fn who_has(sensor: Sensor) -> &'static str {
    match sensor {
        Sensor::Distance | Sensor::Gyroscope | Sensor::FourMicrophones => "only the e-puck2 has it",
        Sensor::Ground => "it needs the ground sensor module, and is off over the serial cable",
        Sensor::Battery => "the firmware BTcom does not report it",
        Sensor::Accelerometer => "an e-puck 1.3 has it switched off over the serial cable",
        _ => "the stock firmwares have it",
    }
}

/// The share of its charge, which the firmwares take to be linear from 3.4 V to 4.2 V.
pub fn battery(raw: u16, is_epuck2: bool) -> f64 {
    let (empty, full) = match raw {
        _ if is_epuck2 => (3.4 * 819.2, 4.2 * 819.2),
        // Before revision 1.3 it only tells whether it is above 3.4 V.
        0 | 1 => (0.0, 1.0),
        _ => (2070.0, 2560.0),
    };
    (((f64::from(raw) - empty) / (full - empty)).clamp(0.0, 1.0) * 100.0).round() / 100.0
}

impl Output {
    /// Which robots have it, if this one does not.
    pub fn lack(self, survey: &Survey) -> Option<&'static str> {
        match self {
            Self::Colour(_) if !survey.is_epuck2() => Some("only the e-puck2 has it"),
            Self::Led(_) | Self::Sound if survey.is_wired() => {
                Some("it is switched off over the serial cable")
            }
            _ => None,
        }
    }

    pub fn action(self, value: &Value, settings: &Settings) -> Result<Action, Diagnostic> {
        let code = value.as_real().and_then(whole);
        let up_to = |most| code.filter(|&code| code <= most).map(|code| code as u8);
        let (action, what, help) = match self {
            Self::Motor => return speeds(value, settings).map(Action::Speeds),
            Self::Wheel(side) => (
                (value.as_real().filter(|speed| speed.is_finite()))
                    .map(|speed| Action::Wheel(side, nearest_speed(speed))),
                "speed",
                "a speed is a number of steps a second",
            ),
            Self::Ring => (
                code.and_then(ring),
                "LED code",
                "10n turns LED n off and 10n + 1 on, for n up to 7; 100 turns all off",
            ),
            Self::Led(number) => (
                up_to(2).map(|action| Action::Led(number, action)),
                "LED code",
                "0 turns it off, 1 turns it on and 2 toggles it",
            ),
            Self::Colour(led) => (
                colour(value).map(|colour| Action::Colour(led, colour)),
                "colour",
                "write the per cents of red, green and blue as RRGGBB or as a tuple: 990000 is red",
            ),
            Self::Sound => {
                (up_to(5).map(Action::Sound), "sound", "the sounds are 1 to 5, and 0 ends one")
            }
        };
        action.ok_or_else(|| no_such(what, value).with_help(help))
    }
}

fn no_such(what: &str, value: &Value) -> Diagnostic {
    Diagnostic::error(format!("the e-puck has no {what} {}", literal(value)))
}

/// The speeds for a motor code, or for a pair that gives them directly.
fn speeds(value: &Value, Settings { motors, .. }: &Settings) -> Result<Speeds, Diagnostic> {
    let speeds = match value {
        Value::Real(code) => whole(*code).and_then(|code| motors.get(&code).copied()),
        Value::Tuple(pair) => <[f64; 2]>::try_from(&**pair)
            .ok()
            .filter(|pair| pair.iter().all(|speed| speed.is_finite()))
            .map(|pair| pair.map(nearest_speed)),
    };
    speeds.ok_or_else(|| {
        let codes: Vec<_> = motors.keys().map(u32::to_string).collect();
        no_such("motor code", value).with_help(format!(
            "the codes are {}; `motorN : LEFT RIGHT` in [driver.epuck] adds one",
            codes.join(", ")
        ))
    })
}

fn ring(code: u32) -> Option<Action> {
    match (u8::try_from(code / 10).ok()?, (code % 10) as u8) {
        (number @ ..RING_LEDS, action @ 0..=2) => Some(Action::Led(number, action)),
        (RING_LEDS..=10, action @ 0..=1) => Some(Action::Led(WHOLE_RING, action)),
        _ => None,
    }
}

fn colour(value: &Value) -> Option<[u8; 3]> {
    let parts = match value {
        Value::Real(code) => {
            let code = whole(*code).filter(|&code| code <= 999_999)?;
            [code / 10_000, code / 100 % 100, code % 100].map(f64::from)
        }
        Value::Tuple(parts) => <[f64; 3]>::try_from(&**parts).ok()?,
    };
    parts.iter().all(|part| (0.0..=100.0).contains(part)).then(|| parts.map(|it| it.round() as u8))
}

fn whole(number: f64) -> Option<u32> {
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}
