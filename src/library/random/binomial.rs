//! Algorithms BINV and BTPE of Kachitvichyanukul and Schmeiser, "Binomial Random Variate Generation".

use super::{stored, uniform};
use crate::model::Streams;

/// The successes in a whole number of `trials`, each with a `chance` from 0 to 1.
pub fn binomial(streams: &mut Streams, trials: f64, chance: f64) -> f64 {
    let p = stored(chance.min(1.0 - chance));
    let sample = if stored(trials * p) < 30.0 { by_inversion } else { by_rejection };
    let rare = sample(streams, trials, p);
    if chance > 0.5 { trials - rare } else { rare }
}

fn by_inversion(streams: &mut Streams, n: f64, p: f64) -> f64 {
    let (none, odds) = (stored((1.0 - p).powf(n)), stored(p / (1.0 - p)));
    loop {
        let (mut u, mut mass) = (uniform(streams), none);
        // Rounding may leave a draw beyond the total, and then another is made.
        for count in (0..=111).map(f64::from).take_while(|&count| count <= n) {
            if u < mass {
                return count;
            }
            u = stored(u - mass);
            mass = stored(mass * (odds * (n + 1.0) / (count + 1.0) - odds));
        }
    }
}

/// The hat is a triangle, a parallelogram on each side of it, and two exponential tails.
fn by_rejection(streams: &mut Streams, n: f64, p: f64) -> f64 {
    let (q, peak) = (1.0 - p, n * p + p);
    let (mode, variance) = (peak.floor(), n * p * q);
    let triangle = (2.195 * variance.sqrt() - 4.6 * q).floor() + 0.5;
    let centre = mode + 0.5;
    let (left, right, height) =
        (centre - triangle, centre + triangle, 0.134 + 20.5 / (15.3 + mode));
    let rate = |a: f64| a * (1.0 + a / 2.0);
    let left_rate = rate((peak - left) / (peak - left * p));
    let right_rate = rate((right - peak) / (right * q));
    let body = triangle * (1.0 + 2.0 * height);
    let with_left = body + height / left_rate;
    let total = with_left + height / right_rate;
    loop {
        let (u, v) = (uniform(streams) * total, uniform(streams));
        if u <= triangle {
            return (centre - triangle * v + u).floor();
        }
        let (x, v) = if u <= body {
            let x = left + (u - triangle) / height;
            (x, v * height + 1.0 - (centre - x).abs() / triangle)
        } else if u <= with_left {
            (left + v.ln() / left_rate, v * (u - body) * left_rate)
        } else {
            (right - v.ln() / right_rate, v * (u - with_left) * right_rate)
        };
        let count = x.floor();
        let weight = |k: f64| k * (p / q).ln() - ln_factorial(k) - ln_factorial(n - k);
        if (0.0..=n).contains(&count) && v.ln() <= weight(count) - weight(mode) {
            return count;
        }
    }
}

fn ln_factorial(n: f64) -> f64 {
    if n < 10.0 {
        return (2..=n as u32).map(|factor| f64::from(factor).ln()).sum();
    }
    let stirling = n * n.ln() - n + (std::f64::consts::TAU * n).ln() / 2.0;
    stirling + (1.0 - 1.0 / (30.0 * n * n)) / (12.0 * n)
}
