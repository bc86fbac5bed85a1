//! Judges an experimental frame against a model, after Foures, Albert and Nketsa, "A New
//! Specification-based Qualitative Metric for Simulation Model Validity". `docs/frames.md`
//! defines what is compared.

mod coverage;
mod crossing;
mod inclusion;
mod judge;
mod moves;
mod product;
mod span;
mod traces;
mod values;

pub use coverage::Share;
pub use product::{Product, Scope};

use crate::verify::check::{Finding, Verdict};
use crate::verify::trace::Trace;

/// A way in which the traces of a model and of a frame differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Case {
    CoverageRisk,
    Bias,
    OutsideDomain,
    IncompleteModel,
}

impl Case {
    /// Its name, and its number in the paper.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::CoverageRisk => ("coverage-risk", "2.1"),
            Self::Bias => ("bias", "2.2"),
            Self::OutsideDomain => ("outside-domain", "3.1"),
            Self::IncompleteModel => ("incomplete-model", "3.2"),
        }
    }
}

pub struct Mismatch {
    pub case: Case,
    pub reason: String,
    pub trace: Option<Trace>,
}

pub struct Judgement {
    /// Whether no run of the product fails or is caught in a zero-time loop.
    pub runs: Finding,
    /// One for each query.
    pub acceptor: Vec<Finding>,
    pub mismatches: Vec<Mismatch>,
    /// The model's states and its transitions. `None` if the search stopped at a limit.
    pub coverage: Option<[Share; 2]>,
    /// If not, there may be more mismatches.
    is_complete: bool,
}

impl Judgement {
    /// Whether the traces fit well enough for the simulation to be trusted.
    pub fn inclusion(&self) -> Verdict {
        if self.mismatches.iter().any(|mismatch| mismatch.case != Case::CoverageRisk) {
            Verdict::Violated
        } else if self.is_conclusive() {
            Verdict::Satisfied
        } else {
            Verdict::Unknown
        }
    }

    /// The names of the cases, or else `exact` or `unknown`.
    pub fn cases(&self) -> Vec<&'static str> {
        match &self.mismatches[..] {
            [] if self.is_conclusive() => vec!["exact"],
            [] => vec!["unknown"],
            mismatches => mismatches.iter().map(|mismatch| mismatch.case.names().0).collect(),
        }
    }

    /// Whether every run was followed, and none was cut short.
    fn is_conclusive(&self) -> bool {
        self.is_complete && self.runs.verdict == Verdict::Satisfied
    }
}
