//! The random functions. Arguments are passed in single precision.

use super::finite;
use super::pure::is_whole;
use crate::library::random;
use crate::model::{Dialect, Streams};

/// The largest count or mean of a discrete distribution.
const MAX_COUNT: f64 = i32::MAX as f64;

#[derive(Clone, Copy, Debug)]
pub struct Draw {
    pub arguments: usize,
    sample: fn(&mut Dice<'_>, f64, f64) -> Option<f64>,
}

const fn draw(arguments: usize, sample: fn(&mut Dice<'_>, f64, f64) -> Option<f64>) -> Draw {
    Draw { arguments, sample }
}

pub const DRAWS: &[(&str, Draw)] = &[
    ("random", draw(0, |dice, _, _| dice.uniform(0.0, 1.0))),
    ("randomsign", draw(0, |dice, _, _| Some(dice.uniform(-1.0, 1.0)?.signum()))),
    ("uniform", draw(2, |dice, low, high| dice.uniform(low, high))),
    ("randint", draw(1, |dice, n, _| Some(dice.uniform(0.0, n)?.round_ties_even()))),
    ("normal", draw(2, |dice, mean, deviation| dice.normal(mean, deviation))),
    ("exponential", draw(1, |dice, mean, _| dice.exponential(mean))),
    ("poisson", draw(1, |dice, mean, _| dice.poisson(mean))),
    ("chi", draw(1, |dice, degrees, _| dice.chi(degrees))),
    ("f", draw(2, |dice, above, below| dice.f(above, below))),
    ("gamma", draw(2, |dice, rate, shape| dice.gamma(rate, shape))),
    ("beta", draw(2, |dice, a, b| dice.beta(a, b))),
    ("binomial", draw(2, |dice, trials, chance| dice.binomial(trials, chance))),
];

impl Draw {
    /// An argument outside the domain gives `?`, and draws nothing.
    pub fn sample(self, [a, b]: [f64; 2], dialect: Dialect, streams: &mut Streams) -> f64 {
        let is_defined = !a.is_nan() && !b.is_nan();
        let sample = is_defined.then(|| (self.sample)(&mut Dice { streams, dialect }, a, b));
        sample.flatten().map_or(f64::NAN, finite)
    }
}

/// The `Rand` of graphs, which gives `None` for bounds in the wrong order.
pub fn between(low: f64, high: f64, streams: &mut Streams) -> Option<f64> {
    let (low, high) = (single(low), single(high));
    if low > high { None } else { Some(low + (high - low) * f64::from(streams.uniform())) }
}

struct Dice<'a> {
    streams: &'a mut Streams,
    dialect: Dialect,
}

impl Dice<'_> {
    fn step(&self, value: f64) -> f64 {
        if self.dialect.rounds_steps_of_draws() { single(value) } else { value }
    }

    fn uniform(&mut self, low: f64, high: f64) -> Option<f64> {
        let unit = (low <= high).then(|| f64::from(self.streams.uniform()))?;
        let width = self.step(single(high) - single(low));
        Some(self.step(single(low) + self.step(width * unit)))
    }

    fn normal(&mut self, mean: f64, deviation: f64) -> Option<f64> {
        let standard = (deviation >= 0.0).then(|| random::normal(self.streams))?;
        Some(self.step(self.step(single(deviation) * self.step(standard)) + single(mean)))
    }

    fn exponential(&mut self, mean: f64) -> Option<f64> {
        let standard = (mean >= 0.0).then(|| random::exponential(self.streams))?;
        Some(self.step(self.step(standard) * single(mean)))
    }

    fn poisson(&mut self, mean: f64) -> Option<f64> {
        (0.0..=MAX_COUNT).contains(&mean).then(|| random::poisson(self.streams, single(mean)))
    }

    fn chi(&mut self, degrees: f64) -> Option<f64> {
        Some(2.0 * random::gamma(self.streams, positive(degrees)? / 2.0))
    }

    fn f(&mut self, above: f64, below: f64) -> Option<f64> {
        let (above, below) = (positive(above)?, positive(below)?);
        let numerator = single(self.chi(above)? / above);
        let denominator = single(self.chi(below)? / below);
        Some(if denominator > 1e-37 * numerator {
            self.step(numerator / denominator)
        } else {
            1e37
        })
    }

    fn gamma(&mut self, rate: f64, shape: f64) -> Option<f64> {
        let (rate, shape) = (positive(rate)?, positive(shape)?);
        let standard = random::gamma(self.streams, shape);
        Some(self.step(standard / rate))
    }

    fn beta(&mut self, a: f64, b: f64) -> Option<f64> {
        let (a, b) = (positive(a)?, positive(b)?);
        Some(random::beta(self.streams, a, b))
    }

    fn binomial(&mut self, trials: f64, chance: f64) -> Option<f64> {
        let is_count = is_whole(trials) && (0.0..=MAX_COUNT).contains(&trials);
        (is_count && (0.0..=1.0).contains(&chance))
            .then(|| random::binomial(self.streams, trials, single(chance)))
    }
}

fn single(value: f64) -> f64 {
    f64::from(value as f32)
}

/// A parameter that is positive, and stays so and finite in single precision.
fn positive(value: f64) -> Option<f64> {
    (1e-37..=1e37).contains(&value).then(|| single(value))
}
