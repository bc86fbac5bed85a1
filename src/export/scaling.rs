//! The integers that stand for the values of a quantity.

use super::automata::Variable;
use super::term::INFINITE;
use super::values::Quantity;
use crate::input::Diagnostic;

const UNDEFINED: i64 = -INFINITE - 1;

/// The least power of ten that makes all these numbers whole. The error is one that none does.
pub fn scale(values: impl Iterator<Item = f64>) -> Result<i64, f64> {
    let own = |value: f64| {
        let mut scales = (0..10).map(|digits| 10_i64.pow(digits));
        scales.find(|&scale| code(value, scale).is_some()).ok_or(value)
    };
    values.map(own).try_fold(1, |most, scale| Ok(most.max(scale?)))
}

/// `None` if the scaled value is too large, or is not whole but for the rounding of floats.
/// So 0.1 and its single-precision image share a code, which `Numbers` proves to be harmless.
pub fn code(value: f64, scale: i64) -> Option<i64> {
    if !value.is_finite() {
        return Some(if value.is_nan() { UNDEFINED } else { value.signum() as i64 * INFINITE });
    }
    let (scaled, scale) = (value * scale as f64, scale as f64);
    let whole = scaled.round();
    let is_whole = (scaled - whole).abs() <= (scaled.abs() * 2e-7).min(1e-3)
        || f64::from((whole / scale) as f32) == value;
    (is_whole && whole.abs() < INFINITE as f64).then_some(whole as i64)
}

/// Whether a code stands for an infinity or for the undefined value.
pub fn is_special(code: i64) -> bool {
    code.abs() >= INFINITE
}

/// The variable for a quantity, and the codes of its values, in order.
pub fn declare(quantity: &Quantity) -> Result<(Variable, Vec<i64>), Diagnostic> {
    let refusal = |value: f64| {
        let name = &quantity.name;
        let claim = match quantity.seen.contains(value) {
            true => format!("`{name}` can be {value}"),
            false => format!("the export cannot rule out that `{name}` is {value}"),
        };
        let message = format!("{claim}, which cannot be scaled to an integer");
        let help = "the values of a variable or a port must fit in nine digits, \
            counting as many decimals as the finest of them has";
        super::refusal(message, quantity.place.as_ref()).with_help(help)
    };
    let scale = scale(quantity.values.iter()).map_err(refusal)?;
    let encode = |value| code(value, scale).ok_or_else(|| refusal(value));
    let mut codes = quantity.values.iter().map(encode).collect::<Result<Vec<_>, _>>()?;
    codes.sort_unstable();
    codes.dedup();
    let initial = encode(quantity.rest)?;
    let least = codes.first().map_or(initial, |&first| first.min(initial));
    let most = codes.last().map_or(initial, |&last| last.max(initial));
    Ok((Variable { name: quantity.name.clone(), least, most, initial, scale }, codes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_scaled_and_other_fractions_are_not() {
        let of = |values: &[f64]| scale(values.iter().copied());
        assert_eq!(of(&[3.0, f64::INFINITY]), Ok(1));
        assert_eq!(of(&[0.1 + 0.2, f64::from(0.045_f32), -7.0]), Ok(1000));
        assert_eq!(of(&[f64::from(12345.6_f32)]), Ok(10));
        for value in [1.0 / 3.0, std::f64::consts::PI, 1e-12, 1e9] {
            assert_eq!(of(&[1.0, value]), Err(value));
        }
    }
}
