//! Judges an experimental frame against a model, after Foures, Albert and Nketsa, "A New
//! Specification-based Qualitative Metric for Simulation Model Validity".

mod boundary;
mod coverage;
mod offers;
mod product;
mod waits;

pub use coverage::Share;
pub use product::{Product, Scope};

use crate::input::Diagnostics;
use crate::verify::check::{Checker, Finding, Verdict};
use crate::verify::space::Options;
use crate::verify::trace::{Ending, Evidence, Trace};
use crate::verify::{Budget, Query, Stopped};
use boundary::Boundary;
use coverage::Usage;
use waits::Waits;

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
    /// The model's states and its transitions. `None` if the search stopped at a limit, in which
    /// case there may be more mismatches.
    pub coverage: Option<[Share; 2]>,
}

impl Product {
    pub fn judge(
        &self,
        queries: &[Query],
        budget: &Budget,
        diagnostics: &mut Diagnostics,
    ) -> Judgement {
        let mut checker = Checker::new(&self.system, budget, diagnostics);
        let (runs, acceptor) = (checker.runs(), checker.answer(queries));
        let mut search = checker.search(Options::default(), |_| false);
        search.expands_covered = |_| true;
        let (mut boundary, mut waits) = (Boundary::new(self), Waits::new(self));
        let mut usage = Usage::default();
        let is_complete = loop {
            match search.visit() {
                Ok(Some(visit)) => {
                    boundary.add(&search.space, visit);
                    waits.add(&search.space, visit);
                    search.extra_bytes = waits.bytes();
                    usage.add(&self.system.network, &search.space.step);
                }
                Ok(None) => break true,
                Err(Stopped(warning)) => {
                    checker.diagnostics.add(warning);
                    break false;
                }
            }
        };
        boundary.add_waits(waits, is_complete);
        if is_complete {
            boundary.conclude(runs.verdict == Verdict::Violated);
        }
        let mismatches = boundary.cases.into_iter().map(|(case, (visit, reason))| {
            let trace = checker.trace(&search, Evidence::new(search.path(visit), Ending::Reached));
            Mismatch { case, reason, trace }
        });
        Judgement {
            runs,
            acceptor,
            mismatches: mismatches.collect(),
            coverage: is_complete.then(|| usage.shares(self)),
        }
    }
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
        self.coverage.is_some() && self.runs.verdict != Verdict::Violated
    }
}
