//! The section `[driver.epuck]`.

use std::collections::BTreeMap;
use std::time::Duration;

use super::NAME;
use super::curve::Curve;
use crate::input::{Diagnostic, Diagnostics, Place, Reported, suggest};
use crate::load::{DriverSetting, TopSettings};

/// In steps a second. The first e-puck stops at 1000, the second a little above.
const MAX_SPEED: f64 = 1200.0;

/// Stop, forward, 45 degrees left and right, 90 degrees right and left, and about. No one speed
/// fits the paper's three durations, so each turn has its own.
const MOTORS: [[i16; 2]; 7] =
    [[0, 0], [500, 500], [-1000, 1000], [1000, -1000], [454, -454], [-454, 454], [-319, 319]];

pub struct Settings {
    pub curve: Curve,
    /// The left and right speeds for each code.
    pub motors: BTreeMap<u32, [i16; 2]>,
    pub calibrates: bool,
    /// How long a reply may take.
    pub timeout: Duration,
}

impl Settings {
    pub fn read(top: &TopSettings, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let mut settings = Self {
            curve: Curve::Player,
            motors: (0..).zip(MOTORS).collect(),
            calibrates: true,
            timeout: Duration::from_millis(500),
        };
        diagnostics.checked(|diagnostics| {
            let errors = top.settings_of(NAME).filter_map(|setting| settings.apply(setting).err());
            errors.for_each(|error| diagnostics.add(error));
            Ok(settings)
        })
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
            ("calibrate", Some("yes" | "true" | "on" | "1")) => self.calibrates = true,
            ("calibrate", Some("no" | "false" | "off" | "0")) => self.calibrates = false,
            ("calibrate", _) => return Err(expected(setting, "`yes` or `no`")),
            ("timeout", word) => {
                let wanted = || expected(setting, "a time from 1ms to 1min, such as 500ms");
                self.timeout = word.and_then(timeout).ok_or_else(wanted)?;
            }
            _ => {
                let help = suggest(key, ["curve", "calibrate", "timeout", "motor1"])
                    .unwrap_or_else(|| "it has curve, calibrate, timeout and motorN".to_owned());
                let error = Diagnostic::error(format!("the e-puck has no setting `{key}`"));
                return Err(error.at(setting.place.clone()).with_help(help));
            }
        }
        Ok(())
    }
}

pub fn nearest_speed(speed: f64) -> i16 {
    speed.clamp(-MAX_SPEED, MAX_SPEED).round() as i16
}

fn only_word(setting: &DriverSetting) -> Option<String> {
    let [(word, _)] = setting.words.as_slice() else { return None };
    Some(word.to_ascii_lowercase())
}

fn expected(setting: &DriverSetting, what: &str) -> Diagnostic {
    let place = setting.words.first().map_or(&setting.place, |(_, place)| place);
    Diagnostic::error(format!("`{}` takes {what}", setting.key)).at(place.clone())
}

fn number((word, place): &(String, Place)) -> Result<f64, Diagnostic> {
    cdpp_parsers::value::number(word).ok_or_else(|| {
        Diagnostic::error(format!("expected a number, found `{word}`")).at(place.clone())
    })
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

fn timeout(word: &str) -> Option<Duration> {
    let time = cdpp_parsers::time::parse(word).ok().filter(|time| time.doubt.is_none())?;
    let timeout = Duration::from_nanos(time.nanos.unsigned_abs());
    (Duration::from_millis(1)..=Duration::from_secs(60)).contains(&timeout).then_some(timeout)
}
