//! Whether two printed values can be the same value.

use std::cmp::Ordering;

use super::Options;

/// How a number was printed, which tells how much of it was rounded away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// Six significant digits, without trailing zeros.
    #[default]
    General,
    /// A fixed number of decimals.
    Fixed,
    /// Every digit.
    Exact,
}

/// The digits that printing kept.
#[derive(Clone, Copy, PartialEq)]
enum Precision {
    Significant(usize),
    Decimals(usize),
    All,
}

pub fn agree((a, style_a): (&str, Style), (b, style_b): (&str, Style), options: &Options) -> bool {
    if a == b {
        return true;
    }
    // The formats of CD++ always give the elements of a tuple six digits.
    let [style_a, style_b] = [(a, style_a), (b, style_b)].map(|(text, style)| match style {
        Style::Fixed if text.starts_with('[') => Style::General,
        style => style,
    });
    elements(a).count() == elements(b).count()
        && elements(a)
            .zip(elements(b))
            .all(|(a, b)| numbers_agree((a, style_a), (b, style_b), options))
}

/// Bounds round the sum of a value's elements, which overlap those of any value that agrees with it.
pub fn range((text, style): (&str, Style), options: &Options) -> [f64; 2] {
    let style = if style == Style::Fixed && text.starts_with('[') { Style::General } else { style };
    let (mut sum, mut slack) = (0.0, 0.0);
    for element in elements(text) {
        let Some(x) = parse(element).filter(|x| !x.is_nan()) else { continue };
        let relative = (options.relative_tolerance + 1e-9) * x.abs();
        sum += x;
        slack += half_unit(x, precision((element, style))) + options.absolute_tolerance + relative;
    }
    if (sum.abs() + slack).is_finite() { [sum - slack, sum + slack] } else { [f64::MIN, f64::MAX] }
}

pub fn order(a: &str, b: &str) -> Ordering {
    let mut orders = elements(a).zip(elements(b)).map(|(a, b)| match (parse(a), parse(b)) {
        (Some(a), Some(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
        (x, y) => x.is_some().cmp(&y.is_some()).then_with(|| a.cmp(b)),
    });
    orders
        .find(|order| order.is_ne())
        .unwrap_or_else(|| elements(a).count().cmp(&elements(b).count()))
}

/// CD++ 4 logs a number as a tuple of one.
fn elements(text: &str) -> impl Iterator<Item = &str> {
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    inside.unwrap_or(text).split(move |c| c == ',' && inside.is_some()).map(str::trim)
}

fn parse(text: &str) -> Option<f64> {
    let number = if text == "?" {
        Ok(f64::NAN)
    } else {
        text.parse().or_else(|_| text.replacen(',', ".", 1).parse())
    };
    number.ok().map(
        |number: f64| if number.is_nan() { f64::NAN } else { number.clamp(f64::MIN, f64::MAX) },
    )
}

fn numbers_agree(a: (&str, Style), b: (&str, Style), options: &Options) -> bool {
    let (Some(x), Some(y)) = (parse(a.0), parse(b.0)) else { return a.0 == b.0 };
    if x.is_nan() || y.is_nan() {
        return x.is_nan() && y.is_nan();
    }
    let (of_x, of_y) = (precision(a), precision(b));
    // Printed alike, equal values give equal digits.
    let rounding = if of_x == of_y { 0.0 } else { half_unit(x, of_x).max(half_unit(y, of_y)) };
    let magnitude = x.abs().max(y.abs());
    let allowed =
        rounding.max(options.absolute_tolerance).max(options.relative_tolerance * magnitude);
    x == y || (allowed > 0.0 && (x - y).abs() <= allowed + 2.0 * f64::EPSILON * magnitude)
}

/// How many decimals a value has, if it is a number without an exponent.
pub fn decimals(text: &str) -> Option<usize> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let mut digits = whole.trim_start_matches(['-', '+']).bytes().chain(decimals.bytes());
    digits.all(|byte| byte.is_ascii_digit()).then_some(decimals.len())
}

fn precision((text, style): (&str, Style)) -> Precision {
    if style == Style::Exact {
        return Precision::All;
    }
    if let Some(decimals) = decimals(text)
        && (style == Style::Fixed || (decimals > 2 && text.ends_with('0')))
    {
        return Precision::Decimals(decimals);
    }
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let digits =
        mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count();
    Precision::Significant(digits.max(6))
}

fn half_unit(number: f64, precision: Precision) -> f64 {
    match precision {
        Precision::All => 0.0,
        Precision::Decimals(decimals) => 0.5 * 10f64.powi(-(decimals as i32)),
        Precision::Significant(_) if number == 0.0 => 0.0,
        Precision::Significant(digits) => {
            0.5 * 10f64.powf(number.abs().log10().floor() + 1.0 - digits as f64)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Style::{Exact, Fixed, General};
    use super::*;

    #[test]
    fn values_agree_to_the_coarser_precision_and_no_further() {
        for (a, b, expected) in [
            (("1.01207e+06", General), ("1012071.00000", Fixed), true),
            (("1.01207e+06", General), ("1012076.00000", Fixed), false),
            (("0.333333", General), ("0.33333", Fixed), true),
            (("0.333", Fixed), ("0.33333", Fixed), true),
            (("0.33334", Fixed), ("0.33333", Fixed), false),
            (("1", General), ("1.40000", Fixed), false),
            (("999999", General), ("1e+06", General), false),
            (("0", General), ("-0.00000", Fixed), true),
            (("?", General), ("nan", Fixed), true),
            (("0.3333333333", Exact), ("0.333333", General), true),
            (("[0.3333333333]", Exact), ("[0.333333]", Exact), false),
            (("?", General), ("0", General), false),
            (("[1]", Fixed), ("1.00000", Fixed), true),
            (("[1, 2]", Fixed), ("[1,2.0]", General), true),
            (("[1, 2]", Fixed), ("[1, 2, 3]", Fixed), false),
        ] {
            assert_eq!(agree(a, b, &Options::default()), expected, "{a:?} {b:?}");
            let [a, b] = [a, b].map(|value| range(value, &Options::default()));
            assert!(!expected || a[0] <= b[1] && b[0] <= a[1], "{a:?} {b:?}");
        }
    }
}
