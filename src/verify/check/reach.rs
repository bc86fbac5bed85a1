//! `A[]` and `E<>`, which all share one search.

use super::{Checker, Finding};
use crate::verify::search::{Search, Visit};
use crate::verify::space::{Options, Space};
use crate::verify::trace::{Ending, Evidence};
use crate::verify::{Formula, Property, Query};

impl Checker<'_> {
    /// For each such query, whether no run comes to what would refute `A[]`, or show `E<>`.
    pub(super) fn avoids(&mut self, queries: &[Query]) -> Vec<Finding> {
        let sought = |query: &Query| match &query.property {
            Property::Always(p) => Some(p.negated()),
            Property::Possibly(p) => Some(p.clone()),
            _ => None,
        };
        let (formulas, mut unmet): (Vec<_>, Vec<Vec<_>>) = (queries.iter())
            .filter_map(|query| Some((sought(query)?, query.premises.iter().collect())))
            .unzip();
        let options = Options { formulas: formulas.iter().collect(), ..Options::default() };
        let mut search = self.search(options, |_| false);
        // Slack could leave a question open over a run that does not exist.
        if !self.system.may_omit_runs() {
            search.allow_slack();
        }
        let mut findings = vec![None; formulas.len()];
        let mut open = formulas.len();
        let ended = loop {
            let visit = match (open > 0).then(|| search.visit()) {
                Some(Ok(Some(visit))) => visit,
                Some(Err(stopped)) => break Err(stopped),
                _ => break Ok(()),
            };
            let has_news = visit.is_new || search.space.passing_count() > 0;
            let questions = formulas.iter().zip(&mut unmet).zip(&mut findings);
            for ((formula, unmet), finding) in questions.filter(|own| has_news && own.1.is_none()) {
                unmet.retain(|premise| {
                    run_to(&premise.formula, &mut search, visit).is_none()
                        && search.space.undecided(&premise.formula).is_none()
                });
                if let Some(path) = run_to(formula, &mut search, visit) {
                    let sought = Some(formula.clone());
                    let evidence = Evidence { sought, ..Evidence::new(path, Ending::Reached) };
                    *finding = Some(self.with_evidence(&search, evidence));
                    open -= 1;
                }
            }
            if self.is_time_to_stroll(&search, visit.is_new) {
                self.stroll(&mut search, &mut findings, |index, space| {
                    space.sees(&formulas[index])
                });
                open = findings.iter().filter(|finding| finding.is_none()).count();
            }
            self.stalls.add(&search.space);
            let fails = |space: &mut Space<'_>| space.step.fault.is_some();
            let is_news = open > 0 && self.failure.is_none() && fails(&mut search.space);
            if is_news && search.confirm(visit, fails).is_some() {
                self.note_failure(&search.space);
            }
        };
        let complete = |index: usize| {
            findings[index].take().unwrap_or_else(|| {
                let mut finding = self.without_evidence(&search, &ended);
                unmet[index].iter().for_each(|premise| finding.add_vacuity(&premise.absence));
                finding.notes.extend(search.space.undecided(&formulas[index]).cloned());
                finding
            })
        };
        (0..formulas.len()).map(complete).collect()
    }
}

/// The path of a run in whose last step a formula holds, if it does in that of a visit.
fn run_to(formula: &Formula, search: &mut Search<'_>, visit: Visit) -> Option<Vec<u32>> {
    let space = &mut search.space;
    ((visit.is_new && space.holds(formula)) || space.passes(formula).is_some()).then_some(())?;
    search.confirm(visit, |space| space.sees(formula))
}
