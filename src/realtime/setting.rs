//! Reading the values in a section `[driver.NAME]`.

use std::time::Duration;

use crate::input::{Diagnostic, Diagnostics, Place, Reported, suggest};
use crate::load::{DriverSetting, TopSettings};

/// Applies each key of the driver's section to `defaults`, and reports all that are wrong.
pub fn read<T>(
    top: &TopSettings,
    driver: &str,
    mut defaults: T,
    apply: impl Fn(&mut T, &DriverSetting) -> Result<(), Diagnostic>,
    diagnostics: &mut Diagnostics,
) -> Result<T, Reported> {
    diagnostics.checked(|diagnostics| {
        let errors =
            top.settings_of(driver).filter_map(|setting| apply(&mut defaults, setting).err());
        errors.for_each(|error| diagnostics.add(error));
        Ok(defaults)
    })
}

pub fn unknown(setting: &DriverSetting, owner: &str, keys: &[&str]) -> Diagnostic {
    let help = suggest(&setting.key, keys.iter().copied())
        .unwrap_or_else(|| format!("it has {}", keys.join(", ")));
    let error = Diagnostic::error(format!("{owner} has no setting `{}`", setting.key));
    error.at(setting.place.clone()).with_help(help)
}

pub fn expected(setting: &DriverSetting, what: &str) -> Diagnostic {
    let place = setting.words.first().map_or(&setting.place, |(_, place)| place);
    Diagnostic::error(format!("`{}` takes {what}", setting.key)).at(place.clone())
}

pub fn only_word(setting: &DriverSetting) -> Option<String> {
    let [(word, _)] = setting.words.as_slice() else { return None };
    Some(word.to_ascii_lowercase())
}

pub fn number((word, place): &(String, Place)) -> Result<f64, Diagnostic> {
    cdpp_parsers::value::number(word).ok_or_else(|| {
        Diagnostic::error(format!("expected a number, found `{word}`")).at(place.clone())
    })
}

pub fn share(setting: &DriverSetting) -> Result<f64, Diagnostic> {
    let number = only_word(setting).and_then(|word| cdpp_parsers::value::number(&word));
    let share = number.filter(|number| (0.0..=1.0).contains(number));
    share.ok_or_else(|| expected(setting, "a number from 0 to 1, such as 0.05"))
}

pub fn yes_or_no(setting: &DriverSetting) -> Result<bool, Diagnostic> {
    match only_word(setting).as_deref() {
        Some("yes" | "true" | "on" | "1") => Ok(true),
        Some("no" | "false" | "off" | "0") => Ok(false),
        _ => Err(expected(setting, "`yes` or `no`")),
    }
}

/// From `least_millis` to `most_minutes`.
pub fn duration(
    setting: &DriverSetting,
    least_millis: u64,
    most_minutes: u64,
) -> Result<Duration, Diagnostic> {
    let time = only_word(setting).and_then(|word| cdpp_parsers::time::parse(&word).ok());
    let nanos =
        time.filter(|time| time.doubt.is_none()).and_then(|time| time.nanos.try_into().ok());
    let range = Duration::from_millis(least_millis)..=Duration::from_mins(most_minutes);
    nanos.map(Duration::from_nanos).filter(|duration| range.contains(duration)).ok_or_else(|| {
        let what =
            format!("a time from {least_millis}ms to {most_minutes}min, such as 500ms or 2s");
        expected(setting, &what)
    })
}
