//! Algorithms GD and GS of Ahrens and Dieter, "Generating Gamma Variates by a Modified Rejection
//! Technique" and "Computer Methods for Sampling from Gamma, Beta, Poisson and Binomial Distributions".

use super::{exponential, normal, series, stored, uniform};
use crate::model::Streams;

const Q0_SERIES: [f32; 7] =
    [0.04166669, 0.02083148, 0.00801191, 0.00144121, -0.00007388, 0.00024511, 0.0002424];
const LOG_SERIES: [f32; 7] =
    [0.3333333, -0.250003, 0.2000062, -0.1662921, 0.1423657, -0.1367177, 0.1233795];
const EXP_SERIES: [f32; 5] = [1.0, 0.4999897, 0.166829, 0.0407753, 0.010293];

/// A variate with this positive, finite shape and scale 1.
pub fn gamma(streams: &mut Streams, shape: f64) -> f64 {
    stored(if shape < 1.0 { small_shape(streams, shape) } else { large_shape(streams, shape) })
}

fn large_shape(streams: &mut Streams, shape: f64) -> f64 {
    let s2 = stored(shape - 0.5);
    let s = stored(s2.sqrt());
    let root = |t: f64| stored(s + t / 2.0);

    let t = normal(streams);
    if t >= 0.0 {
        return root(t).powi(2);
    }
    let u = uniform(streams);
    if stored(f64::from(5.656854f32) - 12.0 * s) * u <= t.powi(3) {
        return root(t).powi(2);
    }

    let q0 = stored(series(&Q0_SERIES, stored(1.0 / shape)));
    let quotient = |t: f64| {
        let v = stored(t / (2.0 * s));
        let far = || -s * t + t * t / 4.0 + 2.0 * s2 * (1.0 + v).ln();
        stored(q0 + if v.abs() > 0.25 { far() } else { t * t / 2.0 * series(&LOG_SERIES, v) })
    };
    if root(t) > 0.0 && (1.0 - u).ln() <= quotient(t) {
        return root(t).powi(2);
    }

    let [centre, spread, hat] = match shape {
        ..=3.686 => [0.463 + s + 0.178 * s2, 1.235, 0.195 / s - 0.079 + 0.16 * s],
        ..=13.022 => [1.654 + 0.0076 * s2, 1.68 / s + 0.275, 0.062 / s + 0.024],
        _ => [1.77, 0.75, 0.1515 / s],
    }
    .map(stored);
    loop {
        let (e, u) = (stored(exponential(streams)), stored(2.0 * uniform(streams) - 1.0));
        let t = stored(centre + stored(spread * e).copysign(u));
        if t < -0.7187449 {
            continue;
        }
        let q = quotient(t);
        let w = stored(if q > 0.5 { q.exp() - 1.0 } else { series(&EXP_SERIES, q) });
        if q > 0.0 && hat * u.abs() <= w * (e - t * t / 2.0).exp() {
            return root(t).powi(2);
        }
    }
}

fn small_shape(streams: &mut Streams, shape: f64) -> f64 {
    let bound = stored(1.0 + 0.3678794 * shape);
    loop {
        let p = stored(bound * uniform(streams));
        let x = stored(if p < 1.0 { (p.ln() / shape).exp() } else { -((bound - p) / shape).ln() });
        if exponential(streams) >= if p < 1.0 { x } else { (1.0 - shape) * x.ln() } {
            return x;
        }
    }
}
