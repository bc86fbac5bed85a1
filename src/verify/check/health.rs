//! What is checked when nothing is asked.

use super::{Checker, Finding, Verdict};
use crate::verify::gaps;
use crate::verify::search::Edges;
use crate::verify::space::{Aim, Duty, Fate, Options, Space, State};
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
const NO_MISS: &str = "no missed deadline";

fn has(space: &Space<'_>, is_sought: fn(Fate<'_>) -> bool) -> bool {
    space.step.arrivals().any(|arrival| is_sought(arrival.fate))
}

impl Checker<'_> {
    /// The standard claims about any model, each with its finding.
    pub fn examine(&mut self) -> Vec<(String, Finding)> {
        gaps::latent(&self.system.network).into_iter().for_each(|own| self.diagnostics.add(own));
        let names = CLAIMS.iter().map(|claim| claim.0).chain([NO_LOOP]);
        let findings =
            self.aiming_at(Aim::Deadlock, |own| own.refute(&CLAIMS.map(|claim| claim.1)));
        // What no run refutes has had the whole search. If that met no overflow, it answers for this.
        let whole = findings.iter().find(|own| own.verdict != Verdict::Violated);
        let whole = whole.filter(|_| !self.has_overflowed).cloned();
        let mut answers: Vec<_> = names.map(str::to_owned).zip(findings).collect();
        if !Duty::all(self.system).is_empty() {
            answers.push((NO_MISS.to_owned(), self.meets_deadlines()));
        }
        if self.system.network.members.iter().any(|member| member.overflow.is_some()) {
            answers.push((self.bound_claim(), whole.unwrap_or_else(|| self.keeps_bound())));
        }
        self.add_reservations(answers.iter_mut().map(|own| &mut own.1), true);
        answers
    }

    /// If an answer so far is open because a queue passes its bound, the claim that none does.
    pub fn overflow(&mut self) -> Option<(String, Finding)> {
        self.has_overflowed.then(|| (self.bound_claim(), self.keeps_bound()))
    }

    fn bound_claim(&self) -> String {
        format!("no queue beyond {} jobs", self.system.network.bound)
    }

    /// Whether no stand-in passes its bound.
    pub fn keeps_bound(&mut self) -> Finding {
        let mut search =
            self.aiming_at(Aim::Overflow, |own| own.search(Options::default(), |_| false));
        loop {
            let (visit, mut found) = match search.visit() {
                Ok(Some(visit)) => (visit, [None]),
                ended => return self.without_evidence(&search, &ended.map(drop)),
            };
            if search.space.step.overflows {
                return self
                    .with_evidence(&search, Evidence::new(search.path(visit), Ending::Reached));
            }
            if self.is_time_to_stroll(&search, visit.is_new) {
                self.stroll(&mut search, &mut found, |_, space| space.step.overflows);
            }
            if let [Some(finding)] = found {
                return finding;
            }
        }
    }

    /// Whether no run fails, and none is caught in a zero-time loop.
    pub fn runs(&mut self) -> Finding {
        let mut findings = self.refute(&[|space| space.step.fault.is_some()]);
        findings.swap_remove(usize::from(findings[1].verdict > findings[0].verdict))
    }

    /// For each test, whether no step passes it; and then whether there is no zero-time loop.
    pub(super) fn refute(&mut self, tests: &[Test]) -> Vec<Finding> {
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
            if self.is_time_to_stroll(&search, visit.is_new) {
                self.stroll(&mut search, &mut findings, |index, space| tests[index](space));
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
