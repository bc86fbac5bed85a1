//! Times: `00:01:30:250` (hours to milliseconds), or numbers with units, such as `1min30s`.

use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::{char, digit0, digit1, i64 as integer, one_of, satisfy};
use nom::combinator::{all_consuming, not, opt, value};
use nom::multi::fold_many1;
use nom::number::complete::recognize_float;
use nom::sequence::preceded;
use nom::{IResult, Parser};

/// The count of nanoseconds that stands for "never".
pub const INFINITE: i64 = i64::MAX;

const MILLISECOND: i128 = 1_000_000;
const SECOND: i128 = 1000 * MILLISECOND;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;
/// CD++ has no infinity of its own: it uses 32767:59:59:999.
const LEGACY_INFINITE: i128 = 32768 * HOUR - MILLISECOND;

/// A time that was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeLiteral {
    /// Nanoseconds, or [`INFINITE`].
    pub nanos: i64,
    /// Why the writer may have meant something else.
    pub doubt: Option<&'static str>,
}

/// Reads a whole word as a time. The error says why it is none.
pub fn parse(word: &str) -> Result<TimeLiteral, &'static str> {
    const FORMS: &str = "write a time as 00:00:01:500 (h:m:s:ms), 1.5s or 100ms";
    let (nanos, doubt) = if let Some(nanos) = four_plain_fields(word) {
        (nanos, None)
    } else if let Ok(("", nanos)) = with_units(word) {
        (nanos, None)
    } else if let Some(nanos) = stopwatch(word) {
        (nanos, None)
    } else if let Ok((rest, clock)) = clock(word) {
        let doubt = match (clock.fields, rest) {
            (1, "") if clock.nanos == 0 => None,
            (_, "") if word.starts_with('-') && clock.nanos > 0 => {
                Some("the minus sign counts for the hours only, as in CD++; no time is negative")
            }
            (1, "") => Some("a bare number counts hours, as in CD++; add a unit, such as s or ms"),
            (2, "") => Some("two fields are hours and minutes, as in CD++"),
            (_, "") => None,
            (4, _) if !rest.starts_with(['.', ',']) || rest.len() == 1 => {
                Some("what follows the fourth field is ignored, as in CD++")
            }
            _ => return Err(FORMS),
        };
        (clock.nanos, doubt)
    } else if ["...", "inf", "infinite", "infinity"].iter().any(|w| w.eq_ignore_ascii_case(word)) {
        (LEGACY_INFINITE, None)
    } else {
        return Err(FORMS);
    };
    Ok(TimeLiteral { nanos: in_range(nanos)?, doubt })
}

/// A time in one of the forms that cannot be taken for a number: four fields, or units.
pub fn unmistakable(input: &str) -> Option<(&str, Result<i64, &'static str>)> {
    let (rest, nanos) = with_units(input).ok().or_else(|| {
        let (rest, clock) = clock(input).ok()?;
        (clock.fields >= 4).then_some((rest, clock.nanos))
    })?;
    Some((rest, in_range(nanos)))
}

/// Prints a time so that it reads back the same, in the largest unit that divides it.
pub fn print(nanos: i64) -> String {
    if nanos == INFINITE {
        return "infinite".to_owned();
    }
    let units = [(SECOND, "s"), (MILLISECOND, "ms"), (1000, "us")];
    let nanos = i128::from(nanos);
    let (size, unit) = units.into_iter().find(|(size, _)| nanos % size == 0).unwrap_or((1, "ns"));
    format!("{}{unit}", nanos / size)
}

fn in_range(nanos: i128) -> Result<i64, &'static str> {
    match nanos {
        LEGACY_INFINITE => Ok(INFINITE),
        ..0 => Err("a time cannot be negative"),
        _ if nanos >= i128::from(INFINITE) => Err("the longest time is 292 years"),
        _ => Ok(nanos as i64),
    }
}

/// What [`clock`] gives for the form that fills logs and event files, several times sooner.
fn four_plain_fields(word: &str) -> Option<i128> {
    let (hours, rest) = word.as_bytes().split_last_chunk::<10>()?;
    let &[b':', m1, m0, b':', s1, s0, b':', ms2, ms1, ms0] = rest else { return None };
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |n, d| d.is_ascii_digit().then(|| n * 10 + i64::from(d - b'0')))
    };
    let hours = number(Some(hours).filter(|hours| (1..=6).contains(&hours.len()))?)?;
    let seconds = (hours * 60 + number(&[m1, m0])?) * 60 + number(&[s1, s0])?;
    Some(i128::from(seconds * 1000 + number(&[ms2, ms1, ms0])?) * MILLISECOND)
}

/// `01:30.5`, which is how spreadsheets show minutes and seconds.
pub fn stopwatch(word: &str) -> Option<i128> {
    let parts = (nom::character::complete::u32, char(':'), digit1, one_of(".,"), digit1);
    let (_, (minutes, _, seconds, _, decimals)) =
        all_consuming::<_, (), _>(parts).parse(word).ok()?;
    let seconds = seconds.parse::<u8>().ok().filter(|&seconds| seconds < 60)?;
    Some(
        i128::from(minutes) * MINUTE + i128::from(seconds) * SECOND + fraction_of(SECOND, decimals),
    )
}

struct Clock {
    nanos: i128,
    fields: usize,
}

/// `h[:m[:s[:ms[:fraction]]]]`. Fields may be out of range or negative, and carry over.
fn clock(input: &str) -> IResult<&str, Clock> {
    let (mut rest, hours) = integer(input)?;
    let mut clock = Clock { nanos: i128::from(hours) * HOUR, fields: 1 };
    for size in [MINUTE, SECOND, MILLISECOND] {
        let (after, Some(count)) = opt(preceded(char(':'), integer)).parse(rest)? else { break };
        clock.nanos += i128::from(count) * size;
        clock.fields += 1;
        rest = after;
    }
    // Spreadsheets write 00:00:01.500.
    if clock.fields == 3
        && let (after, Some(digits)) = opt(preceded(one_of(".,"), digit1)).parse(rest)?
    {
        clock.nanos += fraction_of(SECOND, digits);
        return Ok((after, clock));
    }
    if clock.fields == 4
        && let (after, Some(text)) = opt(preceded(char(':'), recognize_float)).parse(rest)?
        && let Ok(fraction @ 0.0..=1.0) = text.parse::<f64>()
    {
        clock.nanos += (fraction * MILLISECOND as f64).round() as i128;
        clock.fields = 5;
        return Ok((after, clock));
    }
    Ok((rest, clock))
}

fn with_units(input: &str) -> IResult<&str, i128> {
    let (rest, nanos) = fold_many1(amount, || 0, i128::saturating_add).parse(input)?;
    let (rest, ()) = not(satisfy(|c| c.is_alphanumeric() || c == '_')).parse(rest)?;
    Ok((rest, nanos))
}

fn amount(input: &str) -> IResult<&str, i128> {
    let decimals = preceded(char('.'), digit1);
    let (rest, (whole, decimals)) = (digit0, opt(decimals)).parse(input)?;
    if rest.len() == input.len() || !rest.starts_with(char::is_alphabetic) {
        return nom::combinator::fail().parse(input);
    }
    let (rest, size) = unit(rest)?;
    let whole =
        whole.bytes().fold(0i128, |n, d| n.saturating_mul(10).saturating_add((d - b'0').into()));
    Ok((rest, whole.saturating_mul(size).saturating_add(fraction_of(size, decimals.unwrap_or("")))))
}

fn unit(input: &str) -> IResult<&str, i128> {
    alt((
        value(1, tag_no_case("ns")),
        value(1000, alt((tag_no_case("us"), nom::bytes::complete::tag("µs")))),
        value(MILLISECOND, tag_no_case("ms")),
        value(MINUTE, alt((tag_no_case("min"), tag_no_case("m")))),
        value(SECOND, alt((tag_no_case("sec"), tag_no_case("s")))),
        value(HOUR, tag_no_case("h")),
    ))
    .parse(input)
}

/// `0.digits` of `size`, to the nearest nanosecond, with no floating point.
fn fraction_of(size: i128, digits: &str) -> i128 {
    let digits = digits.bytes().take(18);
    let (count, scale) = digits.fold((0, 1), |(n, s), d| (n * 10 + i128::from(d - b'0'), s * 10));
    (count * size + scale / 2) / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    fn millis(word: &str) -> f64 {
        parse(word).unwrap().nanos as f64 / 1e6
    }

    #[test]
    fn fields_are_plain_integers_that_carry_over() {
        assert_eq!(millis("00:00:10:5"), 10_005.0);
        assert_eq!(millis("00:00:90:1500"), 91_500.0);
        assert_eq!(millis("0:1:-1:0"), 59_000.0);
        assert_eq!(millis("00:01:00"), 60_000.0);
        assert_eq!(millis("00:00:00:062:0.5"), 62.5);
        assert_eq!(millis("0:00:01.25"), 1250.0);
        assert_eq!(millis("02:01,5"), 121_500.0);
    }

    #[test]
    fn units_are_exact() {
        assert_eq!(parse("0.7s").unwrap().nanos, 700_000_000);
        assert_eq!(millis("1min30s"), 90_000.0);
        assert_eq!(millis("100MS"), 100.0);
        assert_eq!(millis(".5ms"), 0.5);
    }

    #[test]
    fn legacy_infinity_is_infinite() {
        assert_eq!(parse("32767:59:59:999").unwrap().nanos, INFINITE);
        assert_eq!(parse("...").unwrap().nanos, INFINITE);
    }

    #[test]
    fn short_forms_keep_their_legacy_meaning_with_a_doubt() {
        for (word, hours) in
            [("2", 2.0), ("1:30", 1.5), ("1:0:0:0;", 1.0), ("1:0:0:0:250", 1.0), ("-0:30:0:0", 0.5)]
        {
            assert_eq!(millis(word), hours * 3.6e6);
            assert!(parse(word).unwrap().doubt.is_some(), "{word}");
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for word in ["", "1.5", "soon", "0:0:-1:0", "9999999:0:0:0", "5sx", "0:0:1:2.5", "1e999s"] {
            assert!(parse(word).is_err(), "{word}");
        }
    }
}
