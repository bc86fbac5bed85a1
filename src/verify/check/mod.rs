//! From questions to verdicts.

mod deadlines;
mod extremes;
mod health;
mod reach;
mod reservations;
mod response;
mod stalls;
mod strolls;

use super::search::{Budget, Search, Stopped};
use super::space::{Aim, Options, Space, State};
use super::trace::{Ending, Evidence, Trace, Untraceable};
use super::{Formula, Note, Property, Query, System};
use crate::input::{Diagnostic, Diagnostics};
use crate::model::Time;

const LEAST_TRACE_BYTES: usize = 1 << 20;

/// Whether a query holds, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds.
    Satisfied,
    /// The search stopped before it could tell.
    Unknown,
    /// It does not hold.
    Violated,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Satisfied => "satisfied",
            Self::Violated => "violated",
            Self::Unknown => "unknown",
        }
    }

    /// The verdict on the opposite claim.
    fn opposite(self) -> Self {
        match self {
            Self::Satisfied => Self::Violated,
            Self::Violated => Self::Satisfied,
            Self::Unknown => Self::Unknown,
        }
    }
}

/// The answer to one question.
#[derive(Clone, Debug)]
pub struct Finding {
    pub verdict: Verdict,
    /// How many symbolic states it took.
    pub states: usize,
    pub trace: Option<Trace>,
    /// For `sup`.
    pub worst: Option<Worst>,
    /// For `inf`, and for `sup` of a number.
    pub extreme: Option<Extreme>,
    /// Whether it holds only because some part of it, such as the `p` of `p --> q`, never does.
    pub is_vacuous: bool,
    /// What the verdict does not promise.
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extreme {
    Least(f64),
    Greatest(f64),
    /// The shortest response time. Unless it is reached, runs come as close to it as one likes.
    Soonest {
        time: Time,
        is_reached: bool,
    },
}

/// The longest response time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Worst {
    Reached(Time),
    /// Runs come as close to it as one likes.
    Approached(Time),
    Unbounded,
}

impl Finding {
    fn new(verdict: Verdict, states: usize) -> Self {
        Self {
            verdict,
            states,
            trace: None,
            worst: None,
            extreme: None,
            is_vacuous: false,
            notes: Vec::new(),
        }
    }

    /// Says that it holds for want of something.
    fn add_vacuity(&mut self, absence: &str) {
        if self.verdict == Verdict::Satisfied {
            self.is_vacuous = true;
            self.notes.push(Note::new("vacuous", format!("this holds vacuously: {absence}")));
        }
    }

    fn opposite(self) -> Self {
        Self { verdict: self.verdict.opposite(), ..self }
    }
}

pub struct Checker<'a> {
    system: &'a System,
    budget: &'a Budget,
    /// Gets warnings only.
    pub diagnostics: &'a mut Diagnostics,
    /// Whether the user has been told that some runs fail.
    has_told_of_failure: bool,
    /// The first way in which a run was seen to fail.
    failure: Option<Note>,
    /// Whether some question is open because a queue passes its bound.
    has_overflowed: bool,
    stalls: stalls::Stalls,
    /// That of the searches that are begun now.
    aim: Aim,
}

impl<'a> Checker<'a> {
    pub fn new(system: &'a System, budget: &'a Budget, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            system,
            budget,
            diagnostics,
            has_told_of_failure: false,
            failure: None,
            has_overflowed: false,
            stalls: Default::default(),
            aim: Aim::default(),
        }
    }

    /// One finding for each query.
    pub fn answer(&mut self, queries: &[Query]) -> Vec<Finding> {
        let mut avoided = self.avoids(queries).into_iter();
        let answer = |query: &Query| match &query.property {
            Property::Always(_) => avoided.next(),
            Property::Possibly(_) => avoided.next().map(Finding::opposite),
            Property::Eventually(p) => Some(self.responds(None, p, None)),
            Property::PossiblyAlways(p) => Some(self.keeps(p)),
            Property::LeadsTo(p, q) => Some(self.responds(Some(p), q, None)),
            Property::Within(p, q, nanos) => {
                Some(self.responds(Some(p), q, Some(Time::from_literal(*nanos))))
            }
            Property::WorstResponse(p, q) => Some(self.worst_response(p, q)),
            Property::BestResponse(p, q) => Some(self.best_response(p, q)),
            Property::Extreme(end, p, value) => Some(self.extreme(*end, p, value)),
            Property::Deadlines => Some(self.meets_deadlines()),
        };
        let mut findings: Vec<_> = queries.iter().filter_map(answer).collect();
        let judges_deadlines =
            queries.iter().any(|own| matches!(own.property, Property::Deadlines));
        self.add_reservations(findings.iter_mut(), judges_deadlines);
        findings
    }

    /// Whether some run keeps a formula for ever. A test of an output is kept by silence, too.
    fn keeps(&mut self, formula: &Formula) -> Finding {
        let mut finding = self.responds(None, &formula.negated(), None).opposite();
        let members = self.system.network.members.iter().enumerate();
        for (_, recorder) in
            members.filter(|(index, own)| own.is_recorder() && formula.reads(*index))
        {
            let mut values = finding.trace.iter().flat_map(|trace| &trace.last.variables);
            if values.any(|(name, value)| *name == recorder.name && value.0.is_nan()) {
                finding.add_vacuity(&format!("this run sends nothing on `{}`", recorder.name));
            }
        }
        finding
    }

    pub fn search<'s>(&self, options: Options<'s>, is_exact: fn(&State) -> bool) -> Search<'s>
    where
        'a: 's,
    {
        Search::new(
            Space::new(self.system, Options { aim: self.aim, ..options }),
            self.budget,
            is_exact,
        )
    }

    fn aiming_at<T>(&mut self, aim: Aim, work: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::replace(&mut self.aim, aim);
        let result = work(self);
        self.aim = usual;
        result
    }

    /// The verdict on "there is no such run", from a search that has found none.
    fn without_evidence(&mut self, search: &Search<'_>, ended: &Result<(), Stopped>) -> Finding {
        if let Err(Stopped(warning)) = ended {
            self.diagnostics.add(warning.clone());
        }
        let notes = search.space.omissions.clone();
        self.has_overflowed |= notes.iter().any(|note| note.kind == Note::OVERFLOW);
        let is_complete = ended.is_ok() && notes.is_empty();
        if is_complete {
            self.look_for_stalls();
        }
        let verdict = if is_complete { Verdict::Satisfied } else { Verdict::Unknown };
        Finding { notes, ..Finding::new(verdict, search.state_count()) }
    }

    /// The verdict on "there is no such run", given one.
    fn with_evidence(&mut self, search: &Search<'_>, evidence: Evidence) -> Finding {
        let trace = self.trace(search, evidence);
        let ending = trace.as_ref().map(|trace| &trace.ending);
        self.has_told_of_failure |= matches!(ending, Some(Ending::Fails(_)));
        let notes = reservations::of_run(self.system, trace.as_ref());
        Finding { trace, notes, ..Finding::new(Verdict::Violated, search.state_count()) }
    }

    pub fn trace(&mut self, search: &Search<'_>, evidence: Evidence) -> Option<Trace> {
        self.trace_in(&search.space, search.bytes(), evidence)
    }

    /// The trace of a path in any space, while so many bytes are `held`.
    pub fn trace_in(
        &mut self,
        space: &Space<'_>,
        held: usize,
        evidence: Evidence,
    ) -> Option<Trace> {
        // A short trace is shown even after a search that has used up the budget.
        let room = self.budget.max_bytes.saturating_sub(held).max(LEAST_TRACE_BYTES);
        let steps = evidence.path.len();
        let warning = match Trace::new(space.system, &space.options, evidence, room) {
            Ok(trace) => return Some(trace),
            Err(Untraceable::Times) => Diagnostic::warning(
                "a run was found, but has no trace in whole nanoseconds and 70 years",
            ),
            Err(Untraceable::Length) => {
                let message =
                    format!("a run was found, but its {steps} steps are too many to show");
                Diagnostic::warning(message)
                    .with_help("the verdict stands; raise --max-memory for its trace")
            }
        };
        self.diagnostics.add(warning);
        None
    }

    /// A query may hold only because runs end early, so the user must know that some do.
    #[inline]
    fn note_failure(&mut self, space: &Space<'_>) {
        self.stalls.add(space);
        let Some((member, fault)) = space.step.fault.as_ref().filter(|_| self.failure.is_none())
        else {
            return;
        };
        let name = &self.system.network.members[*member].name;
        let text = format!("some runs end because `{name}` fails: {fault}");
        if !std::mem::replace(&mut self.has_told_of_failure, true) {
            let warning = Diagnostic::warning(text.clone());
            self.diagnostics.add(warning.with_help("verify with no query shows such a run"));
        }
        self.failure = Some(Note::new("failing-runs", text));
    }
}
