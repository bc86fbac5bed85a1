//! The section `[driver.epuck]`.

use std::collections::BTreeMap;
use std::time::Duration;

use super::NAME;
use super::curve::Curve;
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{DriverSetting, TopSettings};
use crate::realtime::setting::{self, duration, expected, number, only_word, yes_or_no};

/// In steps a second. The first e-puck stops at 1000, the second a little above.
const MAX_SPEED: f64 = 1200.0;

/// Stop, forward, 45 degrees left and right, 90 degrees right and left, and about. No one speed
/// fits the paper's three durations, so each turn has its own.
const MOTORS: [[i16; 2]; 7] =
    [[0, 0], [500, 500], [-1000, 1000], [1000, -1000], [454, -454], [-454, 454], [-319, 319]];

const KEYS: [&str; 8] =
    ["curve", "calibrate", "timeout", "connect", "reconnect", "resume", "ignore", "motor1"];

#[derive(Clone)]
pub struct Settings {
    pub curve: Curve,
    /// The left and right speeds for each code.
    pub motors: BTreeMap<u32, [i16; 2]>,
    pub calibrates: bool,
    /// How long a reply may take.
    pub timeout: Duration,
    /// How long the first answer is waited for.
    pub connect: Duration,
    /// How long a link that is lost is tried.
    pub reconnect: Duration,
    /// Whether the run goes on when such a link is back.
    pub resumes: bool,
    /// Ports that are not the robot's, whatever their names.
    pub ignored: Vec<String>,
}

impl Settings {
    pub fn read(top: &TopSettings, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let defaults = Self {
            curve: Curve::Player,
            motors: (0..).zip(MOTORS).collect(),
            calibrates: true,
            timeout: Duration::from_millis(500),
            connect: Duration::from_secs(15),
            reconnect: Duration::from_secs(10),
            resumes: false,
            ignored: Vec::new(),
        };
        setting::read(top, NAME, defaults, Self::apply, diagnostics)
    }

    fn apply(&mut self, setting: &DriverSetting) -> Result<(), Diagnostic> {
        let key = setting.key.as_str();
        if let Some(code) = key.strip_prefix("motor").and_then(|code| code.parse().ok()) {
            self.motors.insert(code, speeds(setting)?);
            return Ok(());
        }
        match (key, only_word(setting).as_deref()) {
            ("curve", Some("player")) => self.curve = Curve::Player,
            ("curve", Some("webots")) => self.curve = Curve::webots(),
            ("curve", Some("gctronic")) => self.curve = Curve::Gctronic,
            ("curve", _) => self.curve = table(setting)?,
            ("calibrate", _) => self.calibrates = yes_or_no(setting)?,
            ("resume", _) => self.resumes = yes_or_no(setting)?,
            ("timeout", _) => self.timeout = duration(setting, 1, 1)?,
            ("connect", _) => self.connect = duration(setting, 0, 60)?,
            ("reconnect", _) => self.reconnect = duration(setting, 0, 60)?,
            ("ignore", _) => {
                self.ignored =
                    setting.words.iter().map(|word| word.0.to_ascii_lowercase()).collect();
            }
            _ => return Err(setting::unknown(setting, "the e-puck", &KEYS)),
        }
        Ok(())
    }
}

pub fn nearest_speed(speed: f64) -> i16 {
    speed.clamp(-MAX_SPEED, MAX_SPEED).round() as i16
}

fn speeds(setting: &DriverSetting) -> Result<[i16; 2], Diagnostic> {
    let speeds = setting.words.iter().map(number).collect::<Result<Vec<_>, _>>()?;
    let speeds = <[f64; 2]>::try_from(speeds).ok();
    let is_speed = |speed: &f64| speed.abs() <= MAX_SPEED && speed.fract() == 0.0;
    let what = format!("the left and right speeds, in whole steps a second up to ±{MAX_SPEED}");
    let speeds = speeds.filter(|speeds| speeds.iter().all(is_speed));
    Ok(speeds.ok_or_else(|| expected(setting, &what))?.map(nearest_speed))
}

fn table(setting: &DriverSetting) -> Result<Curve, Diagnostic> {
    let (pairs @ [_, _, ..], []) = setting.words.as_chunks() else {
        return Err(expected(
            setting,
            "player, webots, gctronic, or two or more `RAW METRES` pairs",
        ));
    };
    let mut points = Vec::new();
    for [raw, metres] in pairs {
        let point = (number(raw)?, number(metres)?);
        let refuse = |why: &str| Err(Diagnostic::error(why).at(raw.1.clone()));
        if !(0.0..=4095.0).contains(&point.0) || point.0.fract() != 0.0 {
            return refuse("a pair starts with a raw value, which is whole and from 0 to 4095");
        } else if !(0.0..=1000.0).contains(&point.1) {
            return refuse("the distance of this pair is not from 0 to 1000");
        } else if points.iter().any(|other: &(f64, f64)| other.0 == point.0) {
            return refuse("this raw value is in the table already");
        }
        points.push(point);
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Curve::Table(points))
}
