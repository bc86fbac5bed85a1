use cdpp_parsers::{time, value};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::values::Values;
use crate::input::{Diagnostic, split_list};
use crate::load::Override;

const MAX_RUNS: u64 = 10_000_000;
/// How many numbers that differ only in their digits stand for all such on an axis.
const ALIKE_SAMPLED: usize = 20;

/// Which runs a sweep is made of. The last axis varies fastest, and the seed faster still.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    pub axes: Vec<Axis>,
    /// How many runs each point of the grid gets.
    pub seeds: u64,
    pub first_seed: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Axis {
    section: String,
    key: String,
    values: Vec<String>,
}

impl Axis {
    pub fn name(&self) -> String {
        format!("{}.{}", self.section, self.key)
    }

    /// The positions of all values but those deep inside a long list of like numbers or times.
    fn sample(&self) -> impl Iterator<Item = usize> {
        let mut seen = FxHashMap::<String, usize>::default();
        (0..self.values.len()).filter(move |&position| {
            let text = &self.values[position];
            if value::number(text).is_none() && time::parse(text).is_err() {
                return true;
            }
            let alike = seen.entry(text.replace(|c: char| c.is_ascii_digit(), "")).or_default();
            *alike += 1;
            *alike <= ALIKE_SAMPLED || position + 1 == self.values.len()
        })
    }
}

impl Plan {
    /// Each override is a list of values and ranges, such as `1,2,10..50:10`.
    pub fn new(overrides: &[Override], seeds: u64, first_seed: u64) -> Result<Self, Diagnostic> {
        let out_of_limits = || Diagnostic::error(format!("a sweep has from 1 to {MAX_RUNS} runs"));
        let (mut axes, mut runs) = (Vec::<Axis>::new(), seeds);
        for Override { section, key, value } in overrides {
            let invalid =
                |why: &str| Diagnostic::error(format!("--set {section}.{key}={value}: {why}"));
            if axes.iter().any(|axis| (&axis.section, &axis.key) == (section, key)) {
                return Err(invalid(
                    "this key is set twice; list all its values in one --set, with commas",
                ));
            }
            let items: Vec<_> =
                split_list(value).map(Values::parse).collect::<Result<_, _>>().map_err(invalid)?;
            runs =
                runs.saturating_mul(items.iter().map(Values::count).fold(0, u64::saturating_add));
            if runs > MAX_RUNS {
                return Err(out_of_limits());
            }
            let values = items.iter().flat_map(Values::iter).collect();
            axes.push(Axis { section: section.clone(), key: key.clone(), values });
        }
        let plan = Self { axes, seeds, first_seed };
        plan.is_sound().then_some(plan).ok_or_else(out_of_limits)
    }

    /// Whether the number of runs is within the limits. A plan that was read from a file must be asked.
    pub fn is_sound(&self) -> bool {
        (1..=MAX_RUNS).contains(&self.runs())
    }

    pub fn runs(&self) -> u64 {
        self.axes
            .iter()
            .fold(self.seeds, |runs, axis| runs.saturating_mul(axis.values.len() as u64))
    }

    /// The first run of each point of the grid.
    pub fn points(&self) -> impl Iterator<Item = u64> + use<> {
        (0..self.runs()).step_by(self.seeds as usize)
    }

    /// Runs that differ from `base` on one axis. With it, they show how every value is read.
    pub fn variations(&self, base: u64) -> Vec<u64> {
        let (mut runs, mut stride) = (Vec::new(), self.runs());
        for axis in &self.axes {
            stride /= axis.values.len() as u64;
            let first = base - base / stride % axis.values.len() as u64 * stride;
            let along = axis.sample().map(|position| first + position as u64 * stride);
            runs.extend(along.filter(|&run| run != base));
        }
        runs
    }

    /// Every point gets the same seeds, which makes differences between points stand out.
    pub fn seed(&self, run: u64) -> u64 {
        self.first_seed.wrapping_add(run % self.seeds)
    }

    /// A run's value on each axis.
    pub fn values(&self, run: u64) -> impl Iterator<Item = &str> {
        let mut stride = self.runs();
        self.axes.iter().map(move |axis| {
            stride /= axis.values.len() as u64;
            axis.values[(run / stride) as usize % axis.values.len()].as_str()
        })
    }

    pub fn overrides(&self, run: u64) -> Vec<Override> {
        let set = |(axis, value): (&Axis, &str)| Override {
            section: axis.section.clone(),
            key: axis.key.clone(),
            value: value.into(),
        };
        self.axes.iter().zip(self.values(run)).map(set).collect()
    }

    /// The options that make `cdpp run` repeat a run.
    pub fn describe(&self, run: u64) -> String {
        let sets = self
            .axes
            .iter()
            .zip(self.values(run))
            .map(|(axis, value)| format!("--set {}={value} ", axis.name()));
        format!("{}--seed {}", sets.collect::<String>(), self.seed(run))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(sets: &[&str], seeds: u64) -> Result<Plan, Diagnostic> {
        Plan::new(&sets.iter().map(|set| set.parse().unwrap()).collect::<Vec<_>>(), seeds, 1)
    }

    #[test]
    fn lists_and_ranges_expand_exactly() {
        let values = |set| plan(&[set], 1).unwrap().axes[0].values.join(" ");
        assert_eq!(values("a.b=-1..1,0.1..0.3:0.1"), "-1 0 1 0.1 0.2 0.3");
        assert_eq!(values("a.b=100ms..300ms:100ms, 0:0:1:0"), "100ms 200ms 300ms 0:0:1:0");
        assert_eq!(values("a.b=(2,2),[1,2],../g.cdd"), "(2,2) [1,2] ../g.cdd");
        assert_eq!(values("a.b=500ms..1.5s:500ms,0..1min:45s"), "500ms 1s 1500ms 0s 45s");
        assert_eq!(values("a.b=1s..2s:500ms"), "1s 1500ms 2s");
        for set in ["a.b=0:0:1:0..0:0:2:0:0:0:0:600", "a.b=0:0:1:0..0:0:2:0:600ms"] {
            assert_eq!(values(set), "00:00:01:000 00:00:01:600");
        }
    }

    #[test]
    fn variations_have_each_value_but_thin_out_long_ranges() {
        assert_eq!(plan(&["a.x=1,2", "a.y=p,q,r"], 2).unwrap().variations(2), [8, 0, 4]);
        let long = plan(&["a.x=1s..500s,7,g.cdd,1s..500s"], 1).unwrap();
        assert_eq!(long.variations(0), (1..20).chain([500, 501, 1001]).collect::<Vec<_>>());
    }

    #[test]
    fn the_index_decides_values_and_seed() {
        let plan = plan(&["a.x=1,2", "a.y=p,q,r"], 2).unwrap();
        assert_eq!(plan.runs(), 12);
        assert_eq!(plan.describe(9), "--set a.x=2 --set a.y=q --seed 2");
    }

    #[test]
    fn senseless_grids_are_refused() {
        for sets in [
            &["a.b=2..1"][..],
            &["a.b=1..2:0"],
            &["a.b=1s..2ms"],
            &["a.b=1s..2ms:1ms"],
            &["a.b=1ms..2s:1"],
            &["a.b=1ms..inf:1h"],
            &["a.b=0:0:1:0..0:0:2:0"],
            &[&format!("a.b=1{}", ",1..9999999".repeat(1000))],
            &["a.b=1,,2"],
            &["a.b=1", "a.b=2"],
            &["a.b=1..9999", "a.c=1..9999"],
        ] {
            assert!(plan(sets, 1).is_err(), "{sets:?}");
        }
    }
}
