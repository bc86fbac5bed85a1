//! Algorithm SA of Ahrens and Dieter, "Computer Methods for Sampling from the Exponential and
//! Normal Distributions".

use super::{stored, uniform};
use crate::model::Streams;

/// The partial sums of (ln 2)ⁱ / i!.
#[expect(clippy::approx_constant, reason = "the published digits decide the legacy results")]
const Q: [f32; 8] =
    [0.6931472, 0.9333737, 0.9888778, 0.9984959, 0.9998293, 0.9999833, 0.9999986, 0.9999999];

/// A variate with mean 1.
pub fn exponential(streams: &mut Streams) -> f64 {
    let ln2 = f64::from(Q[0]);
    let (mut whole, mut u) = (0.0, 2.0 * uniform(streams));
    while u < 1.0 {
        (whole, u) = (stored(whole + ln2), 2.0 * u);
    }
    u -= 1.0;
    if u <= ln2 {
        return stored(whole + u);
    }
    let draws = Q.iter().position(|&q| u <= f64::from(q)).map_or(Q.len(), |index| index + 1);
    whole + ln2 * (0..draws).map(|_| uniform(streams)).fold(1.0, f64::min)
}
