//! Algorithms BB and BC of Cheng, "Generating Beta Variates with Nonintegral Shape Parameters".

use super::{stored, uniform};
use crate::model::Streams;

const LN_4: f64 = 1.3862944;
const LARGEST: f64 = 1e38;

/// A variate with these positive, finite shapes.
pub fn beta(streams: &mut Streams, a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    // Each algorithm gives the share of one shape against the other.
    let (weight, other, is_share_of_a) = if low > 1.0 {
        (both_above_one(streams, low, high), high, a == low)
    } else {
        (one_small(streams, high, low), low, a == high)
    };
    stored(if is_share_of_a { weight } else { other } / stored(other + weight))
}

/// A log-logistic candidate, and its logarithm before scaling.
fn candidate(u: f64, spread: f64, scale: f64) -> (f64, f64) {
    let v = stored(spread * (u / (1.0 - u)).ln());
    (stored((scale * stored(v.exp())).min(LARGEST)), v)
}

fn both_above_one(streams: &mut Streams, a: f64, b: f64) -> f64 {
    let sum = stored(a + b);
    let spread = stored(((sum - 2.0) / (2.0 * a * b - sum)).sqrt());
    let slope = stored(a + 1.0 / spread);
    loop {
        let (u1, u2) = (uniform(streams), uniform(streams));
        let (w, v) = candidate(u1, spread, a);
        let (z, r) = (stored(u1 * u1 * u2), stored(slope * v - LN_4));
        let (s, t) = (stored(a + r - w), stored(z.ln()));
        if s + 2.609438 >= 5.0 * z || s > t || r + sum * (sum / (b + w)).ln() >= t {
            return w;
        }
    }
}

fn one_small(streams: &mut Streams, a: f64, b: f64) -> f64 {
    let (sum, spread, gap) = (stored(a + b), stored(1.0 / b), stored(1.0 + a - b));
    let k1 = stored(gap * (0.0138889 + 0.0416667 * b) / (a * spread - 0.777778));
    let k2 = stored(0.25 + (0.5 + 0.25 / gap) * b);
    loop {
        let (u1, u2) = (uniform(streams), uniform(streams));
        let ((w, v), z) = (candidate(u1, spread, a), stored(u1 * u1 * u2));
        let is_rejected = if u1 < 0.5 { 0.25 * u2 + z - u1 * u2 >= k1 } else { z >= k2 };
        let is_sure = u1 >= 0.5 && z <= 0.25;
        if is_sure || !is_rejected && sum * ((sum / (b + w)).ln() + v) - LN_4 >= z.ln() {
            return w;
        }
    }
}
