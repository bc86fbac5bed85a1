use serde::{Deserialize, Serialize};

use crate::input::Diagnostic;
use crate::load::Override;

const MAX_RUNS: u64 = 10_000_000;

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
}

impl Plan {
    /// Each override is a list of values and ranges, such as `1,2,10..50:10`.
    pub fn new(overrides: &[Override], seeds: u64, first_seed: u64) -> Result<Self, Diagnostic> {
        let mut axes: Vec<Axis> = Vec::new();
        for Override { section, key, value } in overrides {
            let invalid =
                |why: &str| Diagnostic::error(format!("--set {section}.{key}={value}: {why}"));
            if axes.iter().any(|axis| (&axis.section, &axis.key) == (section, key)) {
                return Err(invalid(
                    "this key is set twice; list all its values in one --set, with commas",
                ));
            }
            let values = items(value)
                .into_iter()
                .map(expand)
                .collect::<Result<Vec<_>, _>>()
                .map_err(invalid)?;
            axes.push(Axis { section: section.clone(), key: key.clone(), values: values.concat() });
        }
        let plan = Self { axes, seeds, first_seed };
        plan.is_sound()
            .then_some(plan)
            .ok_or_else(|| Diagnostic::error(format!("a sweep has from 1 to {MAX_RUNS} runs")))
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

/// Splits at the commas outside brackets, so that tuples and coordinates stay whole.
fn items(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    };
    list.split(separates).map(str::trim).collect()
}

/// `FIRST..LAST[:STEP]` of plain decimals, counted in units of their last place to stay exact.
/// Anything else is one value.
fn expand(item: &str) -> Result<Vec<String>, &'static str> {
    let Some((first, rest)) = item
        .split_once("..")
        .filter(|(first, _)| first.ends_with(|c: char| c.is_ascii_alphanumeric()))
    else {
        return if item.is_empty() { Err("a value is missing") } else { Ok(vec![item.to_owned()]) };
    };
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let unit = first.trim_start_matches(|c: char| !c.is_alphabetic());
    let texts = [first, last, step].map(|text| text.strip_suffix(unit).unwrap_or(text));
    let decimals = texts
        .iter()
        .map(|text| text.split_once('.').map_or(0, |(_, places)| places.len()))
        .max()
        .unwrap_or(0);
    let scaled = |text: &str| {
        let (whole, places) = text.split_once('.').unwrap_or((text, ""));
        format!("{whole}{places:0<decimals$}")
            .parse::<i64>()
            .ok()
            .map(i128::from)
            .filter(|_| decimals <= 15)
    };
    let [Some(first), Some(last), Some(step @ 1..)] = texts.map(scaled) else {
        return Err(
            "write a range as 1..5, 0.5..2:0.25 or 100ms..500ms:100ms, with one unit and a positive step",
        );
    };
    if !(0..i128::from(MAX_RUNS)).contains(&(last - first).div_euclid(step)) {
        return Err("this range is empty, or too long");
    }
    let value =
        |index| format!("{}{unit}", (first + index * step) as f64 / 10f64.powi(decimals as i32));
    Ok((0..=(last - first) / step).map(value).collect())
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
            &["a.b=1,,2"],
            &["a.b=1", "a.b=2"],
            &["a.b=1..9999", "a.c=1..9999"],
        ] {
            assert!(plan(sets, 1).is_err(), "{sets:?}");
        }
    }
}
