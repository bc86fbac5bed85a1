//! Random variates that match those of CD++ digit for digit.
//!
//! CD++ keeps each intermediate value in single precision, but works each formula out in a wider
//! one. So here formulas are in `f64`, and [`stored`] marks every place where a value is kept.

mod beta;
mod binomial;
mod exponential;
mod gamma;
mod normal;
mod poisson;

pub use beta::beta;
pub use binomial::binomial;
pub use exponential::exponential;
pub use gamma::gamma;
pub use normal::normal;
pub use poisson::poisson;

use crate::model::Streams;

/// What a `distribution` key can name, with its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    Constant { value: f32 },
    Normal { mean: f32, deviation: f32 },
    Exponential { mean: f32 },
    Poisson { mean: f32 },
    Chi { degrees: f32 },
}

impl Distribution {
    /// Each distribution's name, and the keys of its parameters.
    pub const KINDS: [(&str, &[&str]); 5] = [
        ("constant", &["value"]),
        ("normal", &["mean", "deviation"]),
        ("exponential", &["mean"]),
        ("poisson", &["mean"]),
        ("chi", &["degreesfreedom"]),
    ];

    /// A distribution from [`Self::KINDS`]. The error says what is wrong with the parameters.
    pub fn new(name: &str, parameters: &[f32]) -> Result<Self, &'static str> {
        match (name, parameters) {
            _ if parameters.iter().any(|parameter| !parameter.is_finite()) => {
                Err("its parameters must be finite")
            }
            ("constant", &[value]) => Ok(Self::Constant { value }),
            ("normal", &[mean, deviation]) => Ok(Self::Normal { mean, deviation }),
            ("exponential", &[mean]) => Ok(Self::Exponential { mean }),
            ("poisson", &[mean]) if mean >= 0.0 => Ok(Self::Poisson { mean }),
            ("poisson", _) => Err("its mean cannot be negative"),
            ("chi", &[degrees]) if degrees > 0.0 => Ok(Self::Chi { degrees }),
            ("chi", _) => Err("its degrees of freedom must be positive"),
            _ => Err("there is no such distribution"),
        }
    }

    #[inline]
    pub fn sample(self, streams: &mut Streams) -> f64 {
        match self {
            Self::Constant { value } => value.into(),
            Self::Normal { mean, deviation } => {
                f64::from(deviation) * normal(streams) + f64::from(mean)
            }
            Self::Exponential { mean } => f64::from(mean) * exponential(streams),
            Self::Poisson { mean } => poisson(streams, mean.into()),
            Self::Chi { degrees } => 2.0 * gamma(streams, f64::from(degrees) / 2.0),
        }
    }
}

/// A value as a single-precision variable keeps it.
fn stored(value: f64) -> f64 {
    f64::from(value as f32)
}

fn uniform(streams: &mut Streams) -> f64 {
    streams.uniform().into()
}

/// c₁x + c₂x² + …
fn series(coefficients: &[f32], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, &coefficient| (sum + f64::from(coefficient)) * x)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(name: &str, parameters: &[f32]) -> impl Iterator<Item = f64> + use<> {
        let (distribution, mut streams) =
            (Distribution::new(name, parameters).unwrap(), Streams::default());
        std::iter::repeat_with(move || distribution.sample(&mut streams))
    }

    #[test]
    fn first_values_are_those_of_legacy() {
        for (name, parameters, expected) in [
            ("exponential", &[1.0][..], &[0.0410019, 0.5962101, 0.1772320][..]),
            ("normal", &[0.0, 1.0], &[-0.01220464, -1.2039057, -1.0421938, 0.03542711]),
            ("chi", &[5.0], &[3.965554, 3.399254]),
            ("poisson", &[5.0], &[5.0, 8.0, 7.0, 8.0, 5.0, 5.0]),
            ("poisson", &[10.0], &[9.0, 6.0, 6.0, 21.0, 8.0, 12.0]),
        ] {
            for (sample, expected) in samples(name, parameters).zip(expected) {
                assert!((sample - expected).abs() < 6e-7, "{name}: {sample} is not {expected}");
            }
        }
    }

    #[test]
    fn every_branch_has_the_right_mean_and_variance() {
        for (name, parameters, mean, variance) in [
            ("exponential", &[2.0][..], 2.0, 4.0),
            ("normal", &[3.0, 2.0], 3.0, 4.0),
            ("chi", &[1.0], 1.0, 2.0),
            ("chi", &[5.0], 5.0, 10.0),
            ("chi", &[12.0], 12.0, 24.0),
            ("chi", &[40.0], 40.0, 80.0),
            ("poisson", &[3.0], 3.0, 3.0),
            ("poisson", &[25.0], 25.0, 25.0),
        ] {
            let values: Vec<_> = samples(name, parameters).take(200_000).collect();
            let moment = |power| {
                values.iter().map(|value| (value - mean).powi(power)).sum::<f64>()
                    / values.len() as f64
            };
            assert!(
                moment(1).abs() < 0.01 * mean && (moment(2) / variance - 1.0).abs() < 0.03,
                "{name} {parameters:?}"
            );
        }
    }
}
