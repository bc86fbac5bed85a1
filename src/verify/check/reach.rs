//! `A[]` and `E<>`, which all share one search.

use super::{Checker, Finding};
use crate::verify::Formula;
use crate::verify::space::{Options, Space};
use crate::verify::trace::{Ending, Evidence};

impl Checker<'_> {
    /// For each formula, whether no reachable state satisfies it.
    pub(super) fn avoids(&mut self, formulas: &[Formula]) -> Vec<Finding> {
        let mut search = self
            .search(Options { formulas: formulas.iter().collect(), ..Options::default() }, |_| {
                false
            });
        search.allow_slack();
        let mut findings = vec![None; formulas.len()];
        let mut open = formulas.len();
        let ended = loop {
            let visit = match (open > 0).then(|| search.visit()) {
                Some(Ok(Some(visit))) => visit,
                Some(Err(stopped)) => break Err(stopped),
                _ => break Ok(()),
            };
            for (formula, finding) in formulas.iter().zip(&mut findings) {
                if visit.is_new
                    && finding.is_none()
                    && search.space.holds(formula)
                    && let Some(path) = search.confirm(visit, |space| space.holds(formula))
                {
                    let evidence = Evidence::new(path, Ending::Reached);
                    *finding = Some(self.with_evidence(&search, evidence));
                    open -= 1;
                }
            }
            let fails = |space: &mut Space<'_>| space.step.fault.is_some();
            let is_news = open > 0 && !self.has_told_of_failure && fails(&mut search.space);
            if is_news && search.confirm(visit, fails).is_some() {
                self.note_failure(&search.space);
            }
        };
        let complete =
            |found: Option<_>| found.unwrap_or_else(|| self.without_evidence(&search, &ended));
        findings.into_iter().map(complete).collect()
    }
}
