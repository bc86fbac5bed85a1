//! The least positive root of a polynomial of degree three or less.

use std::f64::consts::TAU;

/// `coefficients` go from the constant term up. Gives infinity if there is no positive root.
///
/// As in CD++, a leading coefficient under a thousandth of the next is taken for zero.
pub fn least_positive_root(coefficients: &[f64]) -> f64 {
    let least = |roots: &[f64]| {
        roots.iter().copied().filter(|&root| root > 0.0).fold(f64::INFINITY, f64::min)
    };
    match *coefficients {
        [.., _, next, leading] if leading == 0.0 || leading.abs() * 1000.0 < next.abs() => {
            least_positive_root(&coefficients[..coefficients.len() - 1])
        }
        [c, b] => least(&[-c / b]),
        [c, b, a] => {
            let root = (b * b - 4.0 * a * c).sqrt();
            least(&[(-b + root) / (2.0 * a), (-b - root) / (2.0 * a)])
        }
        [d, c, b, a] => least(&cubic_roots(b / a, c / a, d / a)),
        _ => f64::INFINITY,
    }
}

/// The real roots of x³ + bx² + cx + d, by Cardano's formula. Complex ones are NaN.
fn cubic_roots(b: f64, c: f64, d: f64) -> [f64; 3] {
    let q = (3.0 * c - b * b) / 9.0;
    let r = (9.0 * b * c - 27.0 * d - 2.0 * b * b * b) / 54.0;
    let discriminant = q * q * q + r * r;
    let shifted = if discriminant > 0.0 {
        [(r + discriminant.sqrt()).cbrt() + (r - discriminant.sqrt()).cbrt(), f64::NAN, f64::NAN]
    } else if q == 0.0 {
        [0.0; 3]
    } else {
        let angle = (r / (-q * q * q).sqrt()).clamp(-1.0, 1.0).acos();
        [0.0, 1.0, 2.0].map(|turns| 2.0 * (-q).sqrt() * ((angle + turns * TAU) / 3.0).cos())
    };
    shifted.map(|root| root - b / 3.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_least_positive_root_of_each_degree() {
        for (coefficients, root) in [
            (&[-6.0, 2.0][..], 3.0),
            (&[-6.0, -1.0, 1.0], 3.0),
            (&[6.0, 1.0, -4.0, 1.0], 2.0),
            (&[-8.0, 0.0, 0.0, 1.0], 2.0),
            (&[-6.0, 2.0, 0.0, 0.0], 3.0),
        ] {
            assert!((least_positive_root(coefficients) - root).abs() < 1e-12, "{coefficients:?}");
        }
        assert_eq!(least_positive_root(&[1.0, 0.0, 1.0]), f64::INFINITY);
    }
}
