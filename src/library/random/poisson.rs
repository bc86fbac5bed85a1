//! Algorithm PD of Ahrens and Dieter, "Computer Generation of Poisson Deviates from Modified
//! Normal Distributions".

use super::{exponential, normal, series, stored, uniform};
use crate::model::Streams;

const LOG_SERIES: [f32; 8] =
    [-0.5, 0.3333333, -0.2500068, 0.2000118, -0.1661269, 0.1421878, -0.1384794, 0.125006];
const INVERSE_ROOT_TAU: f64 = 0.3989423;

/// A whole number with this mean, which is finite and not negative.
pub fn poisson(streams: &mut Streams, mean: f64) -> f64 {
    if mean < 10.0 { by_inversion(streams, mean) } else { by_rejection(streams, mean) }
}

fn by_inversion(streams: &mut Streams, mean: f64) -> f64 {
    loop {
        let (u, mut probability) = (uniform(streams), stored((-mean).exp()));
        let mut cumulative = probability;
        for count in (0..=35).map(f64::from) {
            if u <= cumulative {
                return count;
            }
            probability = stored(probability * mean / (count + 1.0));
            cumulative = stored(cumulative + probability);
        }
    }
}

fn by_rejection(streams: &mut Streams, mean: f64) -> f64 {
    let deviation = stored(mean.sqrt());
    let guess = stored(mean + deviation * normal(streams));
    if guess >= 0.0 {
        let count = guess.trunc();
        if count >= (mean - 1.1484).trunc() {
            return count;
        }
        let u = uniform(streams);
        let [poisson, normal] = densities(count, mean, deviation);
        let passes_squeeze = stored(6.0 * mean * mean) * u >= stored(mean - count).powi(3);
        if passes_squeeze
            || normal.factor * (1.0 - u)
                <= poisson.factor * (poisson.exponent - normal.exponent).exp()
        {
            return count;
        }
    }
    loop {
        let (e, u) = (stored(exponential(streams)), stored(2.0 * uniform(streams) - 1.0));
        let t = stored(1.8 + e.copysign(u));
        if t <= -0.6744 {
            continue;
        }
        let count = (mean + deviation * t).trunc();
        let [poisson, normal] = densities(count, mean, deviation)
            .map(|density| density.factor * (density.exponent + e).exp());
        if stored(0.1069 / mean) * u.abs() <= poisson - normal {
            return count;
        }
    }
}

/// `factor` × exp(`exponent`).
struct Density {
    factor: f64,
    exponent: f64,
}

/// The probability of `count` under the Poisson law, and under the discrete normal one.
fn densities(count: f64, mean: f64, deviation: f64) -> [Density; 2] {
    let gap = stored(mean - count);
    let (factor, exponent) = if count < 10.0 {
        (mean.powf(count) / (1..=count as u32).map(f64::from).product::<f64>(), -mean)
    } else {
        let stirling = stored(0.08333333 / count);
        let (stirling, v) = (stored(stirling - 4.8 * stirling.powi(3)), stored(gap / count));
        let log = if v.abs() > 0.25 {
            count * (1.0 + v).ln() - gap
        } else {
            count * v * series(&LOG_SERIES, v)
        };
        (INVERSE_ROOT_TAU / count.sqrt(), log - stirling)
    };

    let b1 = stored(0.04166667 / mean);
    let b2 = stored(0.3 * b1 * b1);
    let c3 = stored(0.1428571 * b1 * b2);
    let [c0, c1, c2] =
        [1.0 - b1 + 3.0 * b2 - 15.0 * c3, b1 - 6.0 * b2 + 45.0 * c3, b2 - 15.0 * c3].map(stored);
    let xx = stored(stored((0.5 - gap) / deviation).powi(2));
    let normal_factor =
        stored(INVERSE_ROOT_TAU / deviation) * (((c3 * xx + c2) * xx + c1) * xx + c0);
    [(factor, exponent), (normal_factor, -xx / 2.0)]
        .map(|(factor, exponent)| Density { factor: stored(factor), exponent: stored(exponent) })
}
