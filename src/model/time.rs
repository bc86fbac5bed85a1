use std::fmt;

use super::Fault;

const NANOS_PER_MILLI: u64 = 1_000_000;
const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A simulated instant or duration: a whole number of nanoseconds up to 292 years, or infinity.
///
/// It prints as CD++ does, `00:01:30:250`, with a fifth field for a fraction of a millisecond.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// The start of a run, or no time at all.
    pub const ZERO: Time = Time(0);
    /// Never. It is later than every other time.
    pub const INFINITY: Time = Time(i64::MAX as u64);

    /// So many nanoseconds. A count beyond the range is infinite.
    pub const fn from_nanos(nanos: u64) -> Time {
        if nanos < Self::INFINITY.0 { Time(nanos) } else { Self::INFINITY }
    }

    /// So many milliseconds. A count beyond the range is infinite.
    pub const fn from_millis(millis: u64) -> Time {
        Self::from_nanos(millis.saturating_mul(NANOS_PER_MILLI))
    }

    /// So many seconds. A count beyond the range is infinite.
    pub const fn from_secs(seconds: u64) -> Time {
        Self::from_nanos(seconds.saturating_mul(NANOS_PER_SECOND))
    }

    /// The nearest time to `seconds`, or `None` if that is negative or not a number.
    pub fn from_secs_f64(seconds: f64) -> Option<Time> {
        (seconds >= 0.0).then(|| Self::from_nanos((seconds * 1e9).round() as u64))
    }

    /// A time as the parsers give it, which is never negative.
    pub(crate) fn from_literal(nanos: i64) -> Time {
        Time(nanos.unsigned_abs())
    }

    /// The count of nanoseconds; `i64::MAX` for infinity.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// The whole milliseconds.
    pub(crate) const fn as_millis(self) -> u64 {
        self.0 / NANOS_PER_MILLI
    }

    /// The nanoseconds beyond the whole milliseconds.
    pub(crate) const fn submilli_nanos(self) -> u64 {
        self.0 % NANOS_PER_MILLI
    }

    /// The time in seconds.
    pub fn as_secs_f64(self) -> f64 {
        if self.is_finite() { self.0 as f64 / 1e9 } else { f64::INFINITY }
    }

    /// Whether this is not [`Time::INFINITY`].
    pub const fn is_finite(self) -> bool {
        self.0 != Self::INFINITY.0
    }

    /// The sum, or `None` if two finite times add up beyond the range.
    #[inline]
    pub const fn checked_add(self, other: Time) -> Option<Time> {
        let sum = self.0 + other.0;
        if sum < Self::INFINITY.0 {
            Some(Time(sum))
        } else if self.is_finite() && other.is_finite() {
            None
        } else {
            Some(Self::INFINITY)
        }
    }

    /// What remains of this time after `other`: never less than zero, and infinity stays.
    #[inline]
    pub const fn saturating_sub(self, other: Time) -> Time {
        if self.is_finite() { Time(self.0.saturating_sub(other.0)) } else { self }
    }

    /// Appends `hh:mm:ss:mmm`, without the fraction of a millisecond.
    pub(crate) fn write_fields(self, text: &mut Vec<u8>) {
        let digit = |n: u64| b'0' + n as u8;
        let (seconds, millis) = (self.as_millis() / 1000, self.as_millis() % 1000);
        let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        if hours >= 100 {
            text.extend_from_slice(itoa::Buffer::new().format(hours / 100).as_bytes());
        }
        #[rustfmt::skip]
        text.extend_from_slice(&[
            digit(hours / 10 % 10), digit(hours % 10), b':',
            digit(minutes / 10), digit(minutes % 10), b':',
            digit(seconds / 10), digit(seconds % 10), b':',
            digit(millis / 100), digit(millis / 10 % 10), digit(millis % 10),
        ]);
    }

    /// Appends the text that [`Display`](fmt::Display) gives.
    pub(crate) fn write(self, text: &mut Vec<u8>) {
        if !self.is_finite() {
            return text.extend_from_slice(b"...");
        }
        self.write_fields(text);
        if self.submilli_nanos() != 0 {
            let fraction = format!(":0.{:06}", self.submilli_nanos());
            text.extend_from_slice(fraction.trim_end_matches('0').as_bytes());
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

/// Reads a time as files spell it: `00:01:30:250`, `1.5s`, `100ms` or `infinite`.
impl std::str::FromStr for Time {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        let literal =
            cdpp_parsers::time::parse(text).and_then(|time| time.doubt.map_or(Ok(time), Err));
        literal
            .map(|time| Self::from_literal(time.nanos))
            .map_err(|why| Fault::new(format!("`{text}` is no clear time: {why}")))
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_as_legacy_does() {
        assert_eq!(Time::from_millis(91_005).to_string(), "00:01:31:005");
        assert_eq!(Time::from_secs(1203 * 3600).to_string(), "1203:00:00:000");
        assert_eq!(Time::from_nanos(62_500_000).to_string(), "00:00:00:062:0.5");
        assert_eq!(Time::INFINITY.to_string(), "...");
    }

    #[test]
    fn arithmetic_is_checked_and_infinity_absorbs() {
        let longest = Time::from_nanos(i64::MAX as u64 - 1);
        assert_eq!(longest.checked_add(Time::from_nanos(1)), None);
        assert_eq!(longest.checked_add(Time::INFINITY), Some(Time::INFINITY));
        assert_eq!(Time::INFINITY.saturating_sub(longest), Time::INFINITY);
        assert_eq!(Time::ZERO.saturating_sub(longest), Time::ZERO);
    }
}
