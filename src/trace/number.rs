//! Numbers as C's `printf` writes them, which is how CD++ does.

use std::io::Write;
use std::str::FromStr;

use crate::model::{Time, Value};

/// Those that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The width and decimals of a padded value: legacy `-w`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub width: usize,
    pub decimals: usize,
}

impl Default for Layout {
    fn default() -> Self {
        Self { width: 12, decimals: 5 }
    }
}

impl FromStr for Layout {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let field = |text: &str| {
            text.parse::<u8>()
                .map(usize::from)
                .map_err(|_| "expected WIDTH-DECIMALS, as in 12-5, each up to 255")
        };
        match text.split_once('-') {
            Some((width, decimals)) => {
                Ok(Self { width: field(width)?, decimals: field(decimals)? })
            }
            None => Ok(Self { width: field(text)?, ..Self::default() }),
        }
    }
}

/// Appends a value with fixed decimals, right-aligned. A tuple is never padded.
pub fn write_padded(text: &mut Vec<u8>, value: &Value, layout: Layout) {
    let Value::Real(number) = *value else { return write_general(text, value) };
    let start = text.len();
    write_fixed(text, number, layout.decimals);
    let (end, padding) = (text.len(), layout.width.saturating_sub(text.len() - start));
    text.resize(end + padding, b' ');
    text.copy_within(start..end, start + padding);
    text[start..start + padding].fill(b' ');
}

/// Appends a value with six significant digits.
pub fn write_general(text: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Real(number) => write_six_digits(text, *number),
        Value::Tuple(numbers) => {
            text.push(b'[');
            for (index, &number) in numbers.iter().enumerate() {
                text.extend_from_slice(if index == 0 { b"" } else { b", " });
                write_six_digits(text, number);
            }
            text.push(b']');
        }
    }
}

/// `%.Nf`, with `?` for NaN and the largest finite number for infinity.
pub fn write_fixed(text: &mut Vec<u8>, number: f64, decimals: usize) {
    if number.is_nan() {
        return text.push(b'?');
    }
    let number = number.clamp(f64::MIN, f64::MAX);
    let Some(scaled) = scaled_exactly(number.abs(), decimals) else {
        return write!(text, "{number:.decimals$}").unwrap_or_default();
    };
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled).as_bytes();
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    if number.is_sign_negative() {
        text.push(b'-');
    }
    text.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    if decimals > 0 {
        text.push(b'.');
        text.resize(text.len() + decimals - fraction.len(), b'0');
        text.extend_from_slice(fraction);
    }
}

/// `magnitude` × 10^`decimals`, rounded as if exactly; `None` where floating point cannot tell.
fn scaled_exactly(magnitude: f64, decimals: usize) -> Option<u64> {
    round_exactly(magnitude * POWERS_OF_TEN.get(decimals)?)
}

/// Rounds the result of one floating-point operation as if that had been exact, unless it is a tie.
fn round_exactly(scaled: f64) -> Option<u64> {
    let floor = scaled as i64;
    let rest = scaled - floor as f64;
    // Below 2^52 every half is representable, so the operation's own rounding cannot cross one.
    (scaled < 4e15 && rest != 0.5).then(|| floor as u64 + u64::from(rest > 0.5))
}

/// `%g`.
fn write_six_digits(text: &mut Vec<u8>, number: f64) {
    let number = number.clamp(f64::MIN, f64::MAX);
    let magnitude = number.abs();
    if number.is_nan() || (magnitude < 1e6 && f64::from(magnitude as u32) == magnitude) {
        return write_fixed(text, number, 0);
    }
    let (digits, exponent) = six_digits(magnitude);
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(digits).as_bytes();
    if number < 0.0 {
        text.push(b'-');
    }
    let is_plain = (-4..6).contains(&exponent);
    let (whole, decimals) =
        digits.split_at(if is_plain { (exponent + 1).max(0) as usize } else { 1 });
    text.extend_from_slice(if whole.is_empty() {
        &b"0.000"[..(1 - exponent) as usize]
    } else {
        whole
    });
    if let Some(last) = decimals.iter().rposition(|&digit| digit != b'0') {
        text.extend_from_slice(if whole.is_empty() { b"" } else { b"." });
        text.extend_from_slice(&decimals[..=last]);
    }
    if !is_plain {
        text.extend_from_slice(if exponent < 0 { b"e-" } else { b"e+" });
        text.extend_from_slice(if exponent.abs() < 10 { b"0" } else { b"" });
        text.extend_from_slice(buffer.format(exponent.abs()).as_bytes());
    }
}

/// The first six digits of a positive number, rounded, and the decimal exponent of the first.
fn six_digits(magnitude: f64) -> (u64, i32) {
    let digits_at = |exponent: i32| {
        let power = POWERS_OF_TEN.get((5 - exponent).unsigned_abs() as usize)?;
        round_exactly(if exponent <= 5 { magnitude * power } else { magnitude / power })
    };
    // From the binary exponent, which gives the decimal one or one less.
    let guess = (((magnitude.to_bits() >> 52) as i32 - 1023) * 78913) >> 18;
    let quick = || match digits_at(guess)? {
        digits @ ..1_000_000 => Some((digits, guess)),
        _ => Some((digits_at(guess + 1).filter(|&digits| digits < 1_000_000)?, guess + 1)),
    };
    quick().unwrap_or_else(|| {
        let text = format!("{magnitude:.5e}").replace('.', "");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        (digits.parse().unwrap_or_default(), exponent.parse().unwrap_or_default())
    })
}

/// A time as CD++ 4 prints it, with a fifth field even if it is a whole millisecond.
pub fn write_five_fields(text: &mut Vec<u8>, time: Time) {
    if !time.is_finite() {
        return time.write(text);
    }
    time.write_fields(text);
    text.push(b':');
    write_general(text, &Value::Real(time.submilli_nanos() as f64 / 1e6));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn text(write: impl FnOnce(&mut Vec<u8>)) -> String {
        let mut text = Vec::new();
        write(&mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn general_is_percent_g() {
        for (number, expected) in [
            (1.0, "1"),
            (-0.0, "-0"),
            (100000.0, "100000"),
            (1012071.0, "1.01207e+06"),
            (999999.5, "1e+06"),
            (999999.4, "999999"),
            (162.3921, "162.392"),
            (0.0001, "0.0001"),
            (0.00001234, "1.234e-05"),
            (9.9999996, "10"),
            (-2.5, "-2.5"),
            (f64::NAN, "?"),
            (f64::INFINITY, "1.79769e+308"),
        ] {
            assert_eq!(text(|text| write_general(text, &number.into())), expected);
        }
        assert_eq!(
            text(|text| write_general(text, &[1.0, 2.5, 1234567.0][..].into())),
            "[1, 2.5, 1.23457e+06]"
        );
    }

    #[test]
    fn padded_is_percent_f() {
        let padded =
            |number: f64| text(|text| write_padded(text, &number.into(), Layout::default()));
        assert_eq!(
            [padded(20.0), padded(-0.0), padded(f64::NAN)],
            ["    20.00000", "    -0.00000", "           ?"]
        );
        assert_eq!(padded(11223334649856.0), "11223334649856.00000");
    }

    proptest! {
        #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_quick_paths_round_exactly(digits in -99_999_999i64..99_999_999, exponent in -30..24, decimals in 0..12usize) {
            let number: f64 = format!("{digits}5e{exponent}").parse().unwrap();
            prop_assert_eq!(text(|text| write_fixed(text, number, decimals)), format!("{number:.decimals$}"));
            let general = text(|text| write_six_digits(text, number));
            prop_assert_eq!(general.parse::<f64>(), format!("{number:.5e}").parse());
        }
    }
}
