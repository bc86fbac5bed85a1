//! Splits a range of numbers into the classes that some tests tell apart.

use std::collections::HashMap;
use std::fmt;

use crate::graph::{Expr, Scope};
use crate::model::{Streams, Time};

/// Beyond every value of a model, yet within single precision.
pub const FAR: f64 = 1e30;

/// How far rounding can move the end of a stretch, relative to its size.
const EDGE: f64 = 1e-5;

/// In both expressions, variable 0 is the number that is tested.
#[derive(Clone, PartialEq)]
pub struct Test {
    pub outcome: Expr,
    /// It never falls, or never rises. The outcome changes only where it meets a threshold.
    pub measure: Expr,
    pub thresholds: Vec<f64>,
}

pub struct Partition<'a> {
    pub tests: &'a [Test],
    /// What the model gets for a number as it is written.
    pub arrive: &'a dyn Fn(f64) -> f64,
}

pub struct Class {
    /// One of its numbers, with few digits.
    pub value: f64,
    /// The unbroken stretch of it in which that lies.
    pub ends: [f64; 2],
    pub outcomes: Vec<u64>,
}

impl Partition<'_> {
    /// The outcomes of all tests for a number that has arrived.
    pub fn outcomes(&self, value: f64) -> Vec<u64> {
        self.tests.iter().map(|test| (apply(&test.outcome, value) + 0.0).to_bits()).collect()
    }

    /// The classes of the numbers from one end to the other, in the order of their first.
    pub fn classes(&self, [low, high]: [f64; 2]) -> Vec<Class> {
        let mut starts = vec![low];
        for Test { measure, thresholds, .. } in self.tests {
            let measured = |number| apply(measure, (self.arrive)(number));
            for &threshold in thresholds {
                starts.extend(turning_point([low, high], |number| measured(number) < threshold));
                starts.extend(turning_point([low, high], |number| measured(number) <= threshold));
                // A large whole number arrives as it is, though its neighbours are rounded.
                let edge = turning_point([low, high], |own| apply(measure, own) < threshold);
                let edge = edge.filter(|edge| edge.abs() > 1e7).map(f64::round);
                let wholes = edge.into_iter().flat_map(|edge| [edge - 1.0, edge, edge + 1.0]);
                let own = wholes.chain([threshold]).flat_map(|own| [own, own.next_up()]);
                starts.extend(own.filter(|own| (low..=high).contains(own)));
            }
        }
        starts.sort_by(f64::total_cmp);
        starts.dedup();
        let lasts = starts[1..].iter().map(|next| next.next_down()).chain([high]);
        let mut stretches: Vec<([f64; 2], Vec<u64>)> = Vec::new();
        for (&first, last) in starts.iter().zip(lasts) {
            let outcomes = self.outcomes((self.arrive)(first));
            match stretches.last_mut() {
                Some((ends, same)) if *same == outcomes => ends[1] = last,
                _ => stretches.push(([first, last], outcomes)),
            }
        }
        let (mut classes, mut numbers) = (Vec::<Class>::new(), HashMap::new());
        for (ends, outcomes) in stretches {
            let value = Some(roundest(ends));
            let value = value.filter(|&own| self.outcomes((self.arrive)(own)) == outcomes);
            let number = *numbers.entry(outcomes.clone()).or_insert(classes.len());
            let class = Class { value: value.unwrap_or(ends[0]), ends, outcomes };
            match classes.get_mut(number) {
                Some(known) if class.oddness() < known.oddness() => *known = class,
                Some(_) => {}
                None => classes.push(class),
            }
        }
        classes
    }
}

pub fn apply(function: &Expr, number: f64) -> f64 {
    let (variables, streams) = (&mut [number], &mut Streams::default());
    let scope = &mut Scope { variables, input: None, elapsed: Time::ZERO, streams };
    function.evaluate(scope).unwrap_or(f64::NAN)
}

/// The first number at which a test that changes at most once is no longer as at the start.
fn turning_point(ends: [f64; 2], test: impl Fn(f64) -> bool) -> Option<f64> {
    // Floats are in the order of these integers. The mapping is its own inverse.
    let ordered = |bits: i64| bits ^ ((bits >> 63) & i64::MAX);
    let number = |rank: i64| f64::from_bits(ordered(rank) as u64);
    let (first, [mut before, mut after]) =
        (test(ends[0]), ends.map(|end| ordered(end.to_bits() as i64)));
    (test(ends[1]) != first).then_some(())?;
    while after.abs_diff(before) > 1 {
        let middle = before.midpoint(after);
        *(if test(number(middle)) == first { &mut before } else { &mut after }) = middle;
    }
    Some(number(after) + 0.0)
}

/// A number with few digits, near the middle of a stretch, or near its end if it has only one.
fn roundest([low, high]: [f64; 2]) -> f64 {
    let aim = match (low <= -FAR, high >= FAR) {
        _ if low <= 0.0 && high >= 0.0 && (low < 0.0 || high < 1.0 / FAR) => return 0.0,
        (false, true) => low + low.abs().max(1.0),
        (true, false) => high - high.abs().max(1.0),
        _ => low.midpoint(high),
    };
    // At the very edge of a wide stretch, a number belongs to it only by its rounding.
    let margin = if is_sliver([low, high], aim) { 0.0 } else { EDGE * aim.abs() };
    let rounded = (0..17).filter_map(|digits| format!("{aim:.digits$e}").parse().ok());
    rounded
        .into_iter()
        .find(|number| (low + margin..=high - margin).contains(number))
        .unwrap_or(low)
}

fn is_sliver([low, high]: [f64; 2], near: f64) -> bool {
    high - low <= 4.0 * EDGE * near.abs()
}

impl Class {
    /// Rounding makes slivers, which are poor examples of a class that has more.
    fn oddness(&self) -> (bool, usize) {
        (is_sliver(self.ends, self.value), self.value.to_string().len())
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An end lies a rounding error from the constant that makes it.
        let plain = |end: f64| match format!("{end:.5e}").parse::<f64>() {
            Ok(end) if end.abs() > 1.0 / FAR => end,
            _ => 0.0,
        };
        let (value, [low, high]) = (self.value, self.ends.map(plain));
        match (low <= -FAR, high >= FAR) {
            _ if low == high => write!(f, "{value}"),
            (true, true) => write!(f, "any number"),
            (true, false) => write!(f, "below {high}, such as {value}"),
            (false, true) => write!(f, "above {low}, such as {value}"),
            (false, false) => write!(f, "between {low} and {high}, such as {value}"),
        }
    }
}
