//! The items of a `--set` list: single values and ranges.

use cdpp_parsers::time;

use crate::model::Time;

/// It can be counted before its values are made.
pub enum Values<'a> {
    One(&'a str),
    Range { first: i128, step: i128, count: u64, notation: Notation<'a> },
}

/// What a range counts, and how its values are written.
#[derive(Clone, Copy)]
pub enum Notation<'a> {
    /// Units of the last decimal place, to stay exact.
    Decimal { places: usize, unit: &'a str },
    /// Nanoseconds, as `1500ms`.
    Units,
    /// Nanoseconds, as `00:00:01:500`.
    Clock,
}

impl<'a> Values<'a> {
    /// `FIRST..LAST[:STEP]` of decimals or of times. Anything else is one value.
    pub fn parse(item: &'a str) -> Result<Self, &'static str> {
        let Some((first, rest)) = item
            .split_once("..")
            .filter(|(first, _)| first.ends_with(|c: char| c.is_ascii_alphanumeric()))
        else {
            return if item.is_empty() { Err("a value is missing") } else { Ok(Self::One(item)) };
        };
        let Some(([first, last, step @ 1..=i128::MAX], notation)) =
            decimals(first, rest).or_else(|| times(first, rest))
        else {
            return Err(
                "write a range as 1..5, 0.5..2:0.25 or 100ms..2s:100ms, with a positive step",
            );
        };
        if last < first {
            return Err("this range is empty");
        }
        let count = u64::try_from((last - first) / step + 1).unwrap_or(u64::MAX);
        Ok(Self::Range { first, step, count, notation })
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::One(_) => 1,
            Self::Range { count, .. } => *count,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = String> {
        (0..self.count()).map(|index| match *self {
            Self::One(value) => value.to_owned(),
            Self::Range { first, step, notation, .. } => {
                notation.write(first + i128::from(index) * step)
            }
        })
    }
}

impl Notation<'_> {
    fn write(self, count: i128) -> String {
        match self {
            Self::Decimal { places, unit } => {
                format!("{}{unit}", count as f64 / 10f64.powi(places as i32))
            }
            Self::Units => time::print(count as i64),
            Self::Clock => Time::from_nanos(count as u64).to_string(),
        }
    }
}

/// The first, the last and the step of plain decimals, which may share a unit.
fn decimals<'a>(first: &'a str, rest: &str) -> Option<([i128; 3], Notation<'a>)> {
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let unit = first.trim_start_matches(|c: char| !c.is_alphabetic());
    let parts = [first, last, step]
        .map(|text| text.strip_suffix(unit).unwrap_or(text))
        .map(|text| text.split_once('.').unwrap_or((text, "")));
    let places = parts.iter().map(|part| part.1.len()).max().filter(|&places| places <= 15)?;
    let [first, last, step] =
        parts.map(|(whole, fraction)| format!("{whole}{fraction:0<places$}").parse::<i64>().ok());
    Some(([first?, last?, step?].map(i128::from), Notation::Decimal { places, unit }))
}

/// The same of times. A last time without a unit has four fields, which tells where the step starts.
fn times(first: &str, rest: &str) -> Option<([i128; 3], Notation<'static>)> {
    let has_unit = rest.split(':').next()?.contains(char::is_alphabetic);
    let (end, _) = rest.match_indices(':').nth(if has_unit { 0 } else { 3 })?;
    let nanos = |text| {
        let time = time::parse(text).ok()?;
        (time.doubt.is_none() && time.nanos != time::INFINITE).then_some(i128::from(time.nanos))
    };
    let notation = if first.contains(':') { Notation::Clock } else { Notation::Units };
    Some(([nanos(first)?, nanos(&rest[..end])?, nanos(&rest[end + 1..])?], notation))
}
