//! What the runs of a sweep gave.

use std::fmt;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::api::Status;
use crate::sweep::{Plan, PortTally, Results, Summary};

/// What [`sweep`](super::sweep) found. It prints as the table of means that `cdpp sweep` ends with.
#[derive(Clone, Debug)]
pub struct SweepReport {
    pub(crate) plan: Plan,
    pub(crate) results: Results,
    /// Where the runs are, if they are only one share of the sweep.
    pub(crate) part: Option<PathBuf>,
}

/// One run of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepRun {
    /// Its value on each axis.
    pub values: Vec<String>,
    /// The seed that repeats it.
    pub seed: u64,
    /// The figures of each output port, or why the run failed.
    pub ports: Result<Vec<PortFigures>, String>,
}

/// What left one output port in one run. A figure is NaN if there is no value to give it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PortFigures {
    /// Its name, in lower case.
    pub port: String,
    /// How many values left it.
    pub count: u64,
    /// The last of them.
    pub last: f64,
    /// The mean of those that are defined.
    pub mean: f64,
    /// The least.
    pub minimum: f64,
    /// The greatest.
    pub maximum: f64,
    /// How many of its deadlines were answered late, or never.
    pub missed_deadlines: u64,
}

impl SweepReport {
    /// The last axis varies fastest, and the seed faster still.
    pub fn runs(&self) -> impl Iterator<Item = SweepRun> {
        self.results.iter().map(|(&run, result)| SweepRun {
            values: self.plan.values(run).map(str::to_owned).collect(),
            seed: self.plan.seed(run),
            ports: result.clone().map(|ports| ports.into_iter().map(figures).collect()),
        })
    }

    pub(crate) fn failures(&self) -> impl Iterator<Item = (u64, &String)> {
        self.results.iter().filter_map(|(&run, result)| Some((run, result.as_ref().err()?)))
    }

    /// The runs that missed deadlines, and how many.
    pub(crate) fn missed_deadlines(&self) -> impl Iterator<Item = (u64, u64)> {
        let counts = self.results.iter().map(|(&run, result)| {
            (run, result.iter().flatten().map(|port| port.missed).fold(0, u64::saturating_add))
        });
        counts.filter(|&(_, count)| count > 0)
    }

    pub(crate) fn status(&self) -> Status {
        match (self.failures().next(), self.missed_deadlines().next()) {
            (Some(_), _) => Status::RunFailed,
            (None, Some(_)) => Status::Refuted,
            (None, None) => Status::Fine,
        }
    }

    pub(crate) fn to_json(&self) -> Value {
        let failed = self.failures().map(|(run, error)| json!({ "run": run, "error": error }));
        let missed =
            self.missed_deadlines().map(|(run, count)| json!({ "run": run, "deadlines": count }));
        json!({
            "runs": self.results.len(),
            "failed": failed.collect::<Vec<_>>(),
            "missed": missed.collect::<Vec<_>>(),
            "summary": Summary::new(&self.plan, &self.results).to_json(),
        })
    }
}

fn figures(tally: PortTally) -> PortFigures {
    let [count, last, mean, minimum, maximum] = tally.statistics();
    let (port, count, missed_deadlines) = (tally.port, count as u64, tally.missed);
    PortFigures { port, count, last, mean, minimum, maximum, missed_deadlines }
}

impl fmt::Display for SweepReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Summary::new(&self.plan, &self.results).text())
    }
}
