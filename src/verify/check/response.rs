//! Liveness and response times: whether every wait for a response ends, and how soon.

use super::{Checker, Finding, Verdict, Worst};
use crate::input::Diagnostic;
use crate::model::Time;
use crate::verify::Formula;
use crate::verify::search::{Edges, Search, Stopped, Visit};
use crate::verify::space::{Aim, Flag, Options, State, Watch};
use crate::verify::trace::{Ending, Evidence};
use crate::verify::zone::{Bound, NOW};

/// Cycles are looked for at so many states, and then whenever there are four times as many.
const FIRST_LOOK: usize = 10_000;
/// How near a trace comes to a worst time that no run reaches.
pub(super) const NEARNESS: Time = Time::from_millis(1);
pub(super) const NO_TRIGGER: &str = "the left side never holds";

impl Checker<'_> {
    /// Whether `response` follows each `trigger`, or else the start, within `limit` or at all.
    pub(super) fn responds(
        &mut self,
        trigger: Option<&Formula>,
        response: &Formula,
        limit: Option<Time>,
    ) -> Finding {
        let watch = Watch { trigger, response, limit };
        let found = [false, true].into_iter().find_map(|own| self.await_response(watch, own));
        found.unwrap_or(Finding::new(Verdict::Unknown, 0))
    }

    /// Unless it `is_exact`, a zone stands for those inside it even during a wait. That takes far
    /// fewer states, but a cycle on which time passes may then be no run, and gives `None`.
    fn await_response(&mut self, watch: Watch<'_>, is_exact: bool) -> Option<Finding> {
        let Watch { trigger, response, limit, .. } = watch;
        let is_pending: fn(&State) -> bool = |state| state.is(Flag::Pending);
        let is_stalled: fn(&State) -> bool = |state| state.is(Flag::Pending) && state.is_urgent();
        // With a limit, the only wait that can go on within it is a zero-time loop.
        let can_recur = if limit.is_some() { is_stalled } else { is_pending };
        let options = Options { watch: Some(watch), ..Options::default() };
        let mut search = self.search(options, if is_exact { is_pending } else { is_stalled });
        search.expands_covered = can_recur;
        let (mut edges, mut next_look) = (Edges::default(), FIRST_LOOK);
        let mut is_vacuous = trigger.is_some();
        let ended = loop {
            let visit = match search.visit() {
                Ok(Some(visit)) => visit,
                ended => break ended.map(drop),
            };
            if let Some(evidence) = visit.is_new.then(|| overdue(&search, visit, limit)).flatten() {
                return Some(self.with_endless_wait(&search, evidence, response));
            }
            self.note_failure(&search.space);
            is_vacuous = is_vacuous && !trigger.is_some_and(|trigger| search.space.sees(trigger));
            let (source, step) = (search.space.source(), &search.space.step);
            let can_repeat =
                !step.is_idle && !step.responds && can_recur(&step.target) && can_recur(source);
            if let Some(link) = visit.link.filter(|_| can_repeat) {
                edges.add(link, visit.to, &search.space);
                search.extra_bytes = edges.bytes();
            } else if visit.is_new && trigger.is_none() && !step.target.is(Flag::Pending) {
                search.skip(visit.to);
            }
            if search.state_count() >= next_look {
                next_look *= 4;
                if let Some(evidence) = endless(&search, &edges, is_exact)? {
                    return Some(self.with_endless_wait(&search, evidence, response));
                }
            }
        };
        if let Some(evidence) = endless(&search, &edges, is_exact)? {
            return Some(self.with_endless_wait(&search, evidence, response));
        }
        let mut finding = self.without_evidence(&search, &ended);
        let undecided = trigger.and_then(|trigger| search.space.undecided(trigger));
        match undecided {
            Some(note) => finding.notes.push(note.clone()),
            None if is_vacuous => finding.add_vacuity(NO_TRIGGER),
            None => {}
        }
        Some(finding)
    }

    fn with_endless_wait(
        &mut self,
        search: &Search<'_>,
        evidence: Evidence,
        response: &Formula,
    ) -> Finding {
        let mut finding = self.with_evidence(search, evidence);
        finding.notes.extend(search.space.undecided(response).cloned());
        finding
    }

    /// Once every wait is known to end, waits are bounded, and so their search ends too.
    pub(super) fn worst_response(&mut self, trigger: &Formula, response: &Formula) -> Finding {
        let ending =
            self.aiming_at(Aim::LongestWait, |own| own.responds(Some(trigger), response, None));
        match ending.verdict {
            Verdict::Violated => return Finding { worst: Some(Worst::Unbounded), ..ending },
            Verdict::Satisfied if !ending.is_vacuous => {}
            _ => return ending,
        }
        let watch = Watch { trigger: Some(trigger), response, limit: Some(Time::INFINITY) };
        let mut search =
            self.search(Options { watch: Some(watch), ..Options::default() }, |_| false);
        let (longest, visit) = match longest_wait(&mut search) {
            Ok(Some(found)) => found,
            Ok(None) => return ending,
            Err(stopped) => return self.without_evidence(&search, &Err(stopped)),
        };
        let time = search.space.time(longest.constant());
        let nanos = time.as_nanos() as i64;
        let (worst, wait) = if longest.is_strict() {
            let nearness = search.space.tick.min(NEARNESS.as_nanos() as i64);
            (Worst::Approached(time), Bound::at_most(nearness - nanos))
        } else {
            (Worst::Reached(time), Bound::at_most(-nanos))
        };
        let last = if nanos > 0 { Ending::Responds } else { Ending::Reached };
        let evidence = Evidence { wait: Some(wait), ..Evidence::new(search.path(visit), last) };
        let mut finding = self.with_evidence(&search, evidence).opposite();
        finding.notes.extend(ending.notes);
        Finding { worst: Some(worst), ..finding }
    }
}

/// A run in which the target of a step waits for ever, or beyond the limit.
fn overdue(search: &Search<'_>, visit: Visit, limit: Option<Time>) -> Option<Evidence> {
    let target = Some(&search.space.step.target).filter(|target| target.is(Flag::Pending))?;
    if target.is_passive() {
        return Some(Evidence::new(search.path(visit), Ending::Idles));
    }
    let (watch, limit) = target.watch().zip(limit)?;
    (target.longest_wait_since(watch) > Bound::at_most(search.space.ticks(limit))).then(|| {
        let wait = Some(Bound::below(-(limit.as_nanos() as i64)));
        Evidence { wait, ..Evidence::new(search.path(visit), Ending::Overdue) }
    })
}

/// The shortest run that waits for ever, if any. `None` if only an exact search can tell.
fn endless(search: &Search<'_>, edges: &Edges, is_exact: bool) -> Option<Option<Evidence>> {
    let divergent = edges.divergent_cycle(search);
    (is_exact || divergent.is_none()).then(|| {
        let cycles = edges.zero_time_loop(search).into_iter().chain(divergent);
        cycles.min_by_key(|cycle| cycle.path.len()).map(Evidence::from)
    })
}

/// The bound on the longest wait, and the first step that ends one so long.
fn longest_wait(search: &mut Search<'_>) -> Result<Option<(Bound, Visit)>, Stopped> {
    let mut longest: Option<(Bound, Visit)> = None;
    while let Some(visit) = search.visit()? {
        let space = &search.space;
        let wait = match space.source().watch() {
            Some(watch) if space.step.responds => space.step.instant.at(NOW, watch),
            _ if longest.is_none() && space.step.responds_at_once => Bound::ZERO,
            _ => continue,
        };
        if longest.is_none_or(|(known, _)| wait > known) {
            longest = Some((wait, visit));
        }
    }
    let is_in_range = |bound: Bound| search.space.time(bound.constant()).as_nanos() < 1 << 61;
    let too_long = || Stopped(Diagnostic::warning("the worst response takes more than 70 years"));
    longest
        .map(|found| Some(found).filter(|own| is_in_range(own.0)).ok_or_else(too_long))
        .transpose()
}
