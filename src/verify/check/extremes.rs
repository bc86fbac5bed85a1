//! The least and the greatest value of a number, and the shortest response time.

use cdpp_parsers::query::End;

use super::response::{NEARNESS, NO_TRIGGER};
use super::{Checker, Extreme, Finding, Verdict};
use crate::graph::{Binary, Comparison, Expr, combined};
use crate::model::Time;
use crate::verify::search::{Search, Stopped, Visit};
use crate::verify::space::{Aim, Flag, Options, Space, Watch};
use crate::verify::trace::{Ending, Evidence};
use crate::verify::zone::{Bound, NOW};
use crate::verify::{Formula, Note};

impl Checker<'_> {
    /// One end of the values that a number has where a condition holds.
    pub(super) fn extreme(&mut self, end: End, condition: &Formula, value: &Formula) -> Finding {
        let options = Options { formulas: vec![condition, value], ..Options::default() };
        let mut search = self.search(options, |_| false);
        let sign = if end == End::Greatest { 1.0 } else { -1.0 };
        let (best, ended) = self.greatest(&mut search, |space| {
            let mut values = Vec::from_iter(space.holds(condition).then(|| space.number(value)));
            for index in 0..space.passing_count() {
                if space.holds_inside(index, condition) {
                    values.extend(space.measure_inside(index, value));
                }
            }
            values.into_iter().filter(|own| !own.is_nan()).map(|own| own * sign).reduce(f64::max)
        });
        let mut finding = self.without_evidence(&search, &ended);
        let undecided = search.space.undecided(condition).or(search.space.undecided(value));
        finding.notes.extend(undecided.cloned());
        match best.filter(|_| finding.verdict == Verdict::Satisfied) {
            Some((number, visit)) => {
                let kind = if end == End::Greatest { Extreme::Greatest } else { Extreme::Least };
                let number = number * sign + 0.0;
                let sides = Box::new([value.expr.clone(), Expr::Constant(number)]);
                let is_it = Expr::Binary(Binary::Compare(Comparison::Equal), sides);
                let expr = combined(Binary::And, condition.expr.clone(), is_it);
                let sought = Some(Formula { expr, ..condition.clone() });
                let evidence =
                    Evidence { sought, ..Evidence::new(search.path(visit), Ending::Reached) };
                self.with_figure(finding, kind(number), &search, evidence)
            }
            None if undecided.is_some() => finding,
            None => {
                finding.add_vacuity("it never has a value where the condition holds");
                finding
            }
        }
    }

    /// The shortest time from a `trigger` to its `response`. It is violated if none ever comes.
    pub(super) fn best_response(&mut self, trigger: &Formula, response: &Formula) -> Finding {
        let watch = Some(Watch { trigger: Some(trigger), response, limit: Some(Time::INFINITY) });
        let options = Options { watch, ..Options::default() };
        let mut search = self.aiming_at(Aim::ShortestWait, |own| own.search(options, |_| false));
        let mut is_asked = false;
        // The start of a wait minus its end is greatest for the shortest.
        let (best, ended) = self.greatest(&mut search, |space| {
            let (step, watch) = (&space.step, space.source().watch());
            is_asked |= step.target.is(Flag::Pending);
            let ended = watch.filter(|_| step.responds).map(|watch| step.instant.at(watch, NOW));
            ended
                .map(|bound| (bound, false))
                .max(step.responds_at_once.then_some((Bound::ZERO, true)))
        });
        let mut finding = self.without_evidence(&search, &ended);
        let undecided = search.space.undecided(trigger).or(search.space.undecided(response));
        finding.notes.extend(undecided.cloned());
        let Some(((bound, is_at_once), visit)) =
            best.filter(|_| finding.verdict == Verdict::Satisfied)
        else {
            if is_asked && finding.verdict == Verdict::Satisfied {
                finding.notes.push(Note::new("no-response", "no response ever comes"));
                return finding.opposite();
            }
            if undecided.is_none() {
                finding.add_vacuity(NO_TRIGGER);
            }
            return finding;
        };
        let (time, is_reached) = (search.space.time(-bound.constant()), !bound.is_strict());
        let nearness =
            if is_reached { 0 } else { search.space.tick.min(NEARNESS.as_nanos() as i64) };
        let nanos = time.as_nanos() as i64 + nearness;
        let ending = if nanos > 0 { Ending::Responds } else { Ending::Reached };
        let wait = (!is_at_once).then_some(Bound::at_most(nanos));
        let evidence = Evidence { wait, ..Evidence::new(search.path(visit), ending) };
        self.with_figure(finding, Extreme::Soonest { time, is_reached }, &search, evidence)
    }

    /// The first step of a whole search at which `measure` is greatest.
    fn greatest<T: PartialOrd + Copy>(
        &mut self,
        search: &mut Search<'_>,
        mut measure: impl FnMut(&mut Space<'_>) -> Option<T>,
    ) -> (Option<(T, Visit)>, Result<(), Stopped>) {
        let mut best = None;
        loop {
            let visit = match search.visit() {
                Ok(Some(visit)) => visit,
                ended => return (best, ended.map(drop)),
            };
            self.note_failure(&search.space);
            let found = measure(&mut search.space);
            if found > best.map(|(known, _)| known) {
                best = found.map(|found| (found, visit));
            }
        }
    }

    fn with_figure(
        &mut self,
        mut finding: Finding,
        figure: Extreme,
        search: &Search<'_>,
        evidence: Evidence,
    ) -> Finding {
        let shown = self.with_evidence(search, evidence);
        finding.notes.extend(shown.notes);
        Finding { extreme: Some(figure), trace: shown.trace, ..finding }
    }
}
