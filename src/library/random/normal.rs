//! Algorithm FL of Ahrens and Dieter, "Extensions of Forsythe's Method for Random Sampling from
//! the Normal Distribution", with 32 strips. The tables are the paper's.

use super::{stored, uniform};
use crate::model::Streams;

/// The edges of the strips of equal probability.
const EDGES: [f32; 32] = [
    0.0, 0.03917609, 0.07841241, 0.11777, 0.1573107, 0.1970991, 0.2372021, 0.2776904, 0.3186394,
    0.36013, 0.4022501, 0.4450965, 0.4887764, 0.5334097, 0.5791322, 0.626099, 0.6744898, 0.7245144,
    0.7764218, 0.8305109, 0.8871466, 0.9467818, 1.00999, 1.077516, 1.150349, 1.229859, 1.318011,
    1.417797, 1.534121, 1.67594, 1.862732, 2.153875,
];
/// The widths of the strips of the tail, each half as likely as the one before.
const TAIL_WIDTHS: [f32; 26] = [
    0.2636843, 0.2425085, 0.2255674, 0.2116342, 0.1999243, 0.1899108, 0.1812252, 0.1736014,
    0.1668419, 0.1607967, 0.1553497, 0.1504094, 0.1459026, 0.14177, 0.1379632, 0.1344418,
    0.1311722, 0.128126, 0.1252791, 0.1226109, 0.1201036, 0.1177417, 0.1155119, 0.1134023,
    0.1114027, 0.1095039,
];
/// In each strip, the level above which a draw is accepted at once.
const THRESHOLDS: [f32; 31] = [
    0.0007673828,
    0.00230687,
    0.003860618,
    0.005438454,
    0.0070507,
    0.008708396,
    0.01042357,
    0.01220953,
    0.01408125,
    0.01605579,
    0.0181529,
    0.02039573,
    0.02281177,
    0.02543407,
    0.02830296,
    0.03146822,
    0.03499233,
    0.03895483,
    0.04345878,
    0.04864035,
    0.05468334,
    0.06184222,
    0.07047983,
    0.08113195,
    0.09462444,
    0.1123001,
    0.136498,
    0.1716886,
    0.2276241,
    0.330498,
    0.5847031,
];
/// In each strip, the scale from such a draw to an offset.
const SCALES: [f32; 31] = [
    0.03920617, 0.03932705, 0.03951, 0.03975703, 0.04007093, 0.04045533, 0.04091481, 0.04145507,
    0.04208311, 0.04280748, 0.04363863, 0.04458932, 0.04567523, 0.04691571, 0.04833487, 0.04996298,
    0.05183859, 0.05401138, 0.05654656, 0.0595313, 0.06308489, 0.06737503, 0.07264544, 0.07926471,
    0.08781922, 0.09930398, 0.11556, 0.1404344, 0.1836142, 0.2790016, 0.7010474,
];

/// A variate with mean 0 and deviation 1.
pub fn normal(streams: &mut Streams) -> f64 {
    let u = uniform(streams);
    let (sign, u) = if u > 0.5 { (-1.0, 2.0 * u - 1.0) } else { (1.0, 2.0 * u) };
    let u = 32.0 * u;
    let magnitude = match (u as usize).min(31) {
        0 => tail(streams, u),
        strip => centre(streams, strip - 1, u - strip as f64),
    };
    sign * stored(magnitude)
}

fn centre(streams: &mut Streams, strip: usize, mut v: f64) -> f64 {
    let [base, top, threshold, scale] =
        [EDGES[strip], EDGES[strip + 1], THRESHOLDS[strip], SCALES[strip]].map(f64::from);
    while v <= threshold {
        let offset = stored(uniform(streams) * (top - base));
        if forsythe_accepts(streams, v, base, offset) {
            return base + offset;
        }
        v = uniform(streams);
    }
    base + stored((v - threshold) * scale)
}

fn tail(streams: &mut Streams, mut u: f64) -> f64 {
    let (mut base, mut strip) = (f64::from(EDGES[31]), 0);
    u *= 2.0;
    while u < 1.0 && strip + 1 < TAIL_WIDTHS.len() {
        (base, strip, u) = (stored(base + f64::from(TAIL_WIDTHS[strip])), strip + 1, 2.0 * u);
    }
    u -= 1.0;
    loop {
        let (offset, v) = (stored(u * f64::from(TAIL_WIDTHS[strip])), uniform(streams));
        if forsythe_accepts(streams, v, base, offset) {
            return base + offset;
        }
        u = uniform(streams);
    }
}

/// Accepts if the run of falling draws that starts with `v` has an even length.
fn forsythe_accepts(streams: &mut Streams, mut v: f64, base: f64, offset: f64) -> bool {
    let mut bound = stored((offset / 2.0 + base) * offset);
    while v <= bound {
        bound = uniform(streams);
        if v < bound {
            return false;
        }
        v = uniform(streams);
    }
    true
}
