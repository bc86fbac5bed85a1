//! What is checked when nothing is asked.

use super::{Checker, Finding};
use crate::verify::gaps;
use crate::verify::search::Edges;
use crate::verify::space::{Fate, Options, Space, State};
use crate::verify::trace::{Ending, Evidence};

/// Whether the latest step refutes a claim.
type Test = fn(&mut Space<'_>) -> bool;

const CLAIMS: [(&str, Test); 5] = [
    ("no deadlock", |space| !space.step.is_idle && space.is_deadlocked()),
    ("no unmatched input", |space| has(space, |fate| matches!(fate, Fate::Unmatched))),
    ("no ambiguous input", |space| has(space, |fate| matches!(fate, Fate::Ambiguous))),
    ("no gap or overlap in elapsed guards", |space| {
        space.step.arrivals().any(|own| own.is_mistimed)
    }),
    ("no failing int:", |space| {
        space.step.fault.is_some()
            && !has(space, |fate| matches!(fate, Fate::Unmatched | Fate::Ambiguous))
    }),
];
const NO_LOOP: &str = "no zero-time loop";

fn has(space: &Space<'_>, is_sought: fn(Fate<'_>) -> bool) -> bool {
    space.step.arrivals().any(|arrival| is_sought(arrival.fate))
}

impl Checker<'_> {
    /// The standard claims about any model, each with its finding.
    pub fn examine(&mut self) -> Vec<(&'static str, Finding)> {
        gaps::latent(&self.system.network).into_iter().for_each(|own| self.diagnostics.add(own));
        let names = CLAIMS.iter().map(|claim| claim.0).chain([NO_LOOP]);
        names.zip(self.refute(&CLAIMS.map(|claim| claim.1))).collect()
    }

    /// Whether no run fails, and none is caught in a zero-time loop.
    pub fn runs(&mut self) -> Finding {
        let mut findings = self.refute(&[|space| space.step.fault.is_some()]);
        findings.swap_remove(usize::from(findings[1].verdict > findings[0].verdict))
    }

    /// For each test, whether no step passes it; and then whether there is no zero-time loop.
    fn refute(&mut self, tests: &[Test]) -> Vec<Finding> {
        let mut search =
            self.search(Options { finds_gaps: true, ..Options::default() }, State::is_urgent);
        let (mut findings, mut edges) = (vec![None; tests.len()], Edges::default());
        let ended = loop {
            let visit = match search.visit() {
                Ok(Some(visit)) => visit,
                ended => break ended.map(drop),
            };
            for (test, finding) in tests.iter().zip(&mut findings) {
                if finding.is_none() && test(&mut search.space) {
                    let evidence = Evidence::new(search.path(visit), Ending::Reached);
                    *finding = Some(self.with_evidence(&search, evidence));
                }
            }
            let step = &search.space.step;
            if let Some(link) = visit.link.filter(|_| step.is_forced && step.target.is_urgent()) {
                edges.add(link, visit.to, &search.space);
                search.extra_bytes = edges.bytes();
            }
        };
        findings
            .push(edges.zero_time_loop(&search).map(|own| self.with_evidence(&search, own.into())));
        let complete =
            |found: Option<_>| found.unwrap_or_else(|| self.without_evidence(&search, &ended));
        findings.into_iter().map(complete).collect()
    }
}
