//! The notes that go with a verdict because of how the system was described.

use super::{Checker, Finding, Verdict};
use crate::verify::note::listed;
use crate::verify::space::Duty;
use crate::verify::trace::Trace;
use crate::verify::witness::Choice;
use crate::verify::{Note, System};

impl Checker<'_> {
    /// A run that was found stands whatever else could happen. Any other answer rests on all runs.
    pub(super) fn add_reservations<'f>(
        &self,
        findings: impl Iterator<Item = &'f mut Finding>,
        judges_deadlines: bool,
    ) {
        let System { network, environment, values, .. } = self.system;
        let names =
            environment.undriven(network).into_iter().map(|own| network.structure.top().name(own));
        let undriven = Some(listed(names)).filter(|names| !names.is_empty());
        let undriven = undriven
            .map(|names| Note::new("undriven-input", format!("nothing arrives at {names}")));
        let of_all_runs =
            undriven.iter().chain(&values.notes).chain(&self.failure).chain(&self.stalls.note);
        let deadlines = unjudged_deadlines(self.system, judges_deadlines);
        for finding in findings.filter(|finding| finding.verdict != Verdict::Unknown) {
            let has_figure = finding.worst.is_some() || finding.extreme.is_some();
            let is_green = finding.verdict == Verdict::Satisfied;
            if finding.trace.is_none() || (has_figure && is_green) {
                finding.notes.extend(of_all_runs.clone().cloned());
            }
            finding.notes.extend(deadlines.iter().filter(|_| is_green).cloned());
        }
    }
}

fn unjudged_deadlines(system: &System, judges_any: bool) -> Vec<Note> {
    let (environment, top) = (&system.environment, system.network.structure.top());
    let keys = environment.deadlines.iter().map(|key| key.input);
    let idle = keys.filter(|&input| environment.free.iter().all(|free| free.port != input));
    let idle = Some(listed(idle.map(|input| top.name(input)))).filter(|names| !names.is_empty());
    let idle =
        idle.map(|names| format!("the `deadline` of {names} was not judged: no --input drives it"));
    let unasked = (!judges_any && !Duty::all(system).is_empty())
        .then(|| "deadlines were not judged; the query `deadlines` does that".to_owned());
    unasked.into_iter().chain(idle).map(|text| Note::new("unjudged-deadline", text)).collect()
}

/// What a run takes from chance, which may hardly ever give it. With no trace, any run may.
pub fn of_run(system: &System, trace: Option<&Trace>) -> Vec<Note> {
    let makes = |name: &str, is_sought: fn(&Choice) -> bool| {
        trace.is_none_or(|trace| {
            trace
                .witness
                .directives
                .iter()
                .any(|own| own.component == name && is_sought(&own.choice))
        })
    };
    let members = system.network.members.iter();
    let drawing = members.clone().filter(|own| {
        own.graph.has_draws() && makes(&own.name, |choice| matches!(choice, Choice::Draw(_)))
    });
    let waiting = members.filter(|own| {
        let is_random =
            own.is_built_in() && own.graph.states.iter().any(|own| own.lifetime.is_open());
        is_random && makes(&own.name, |choice| matches!(choice, Choice::Lifetime { .. }))
    });
    let kinds = [
        ("chosen-draws", "chooses the values of `Rand` in", listed(drawing.map(|own| &*own.name))),
        (
            "chosen-delays",
            "chooses, from all times, the random delays of",
            listed(waiting.map(|own| &*own.name)),
        ),
    ];
    let notes = kinds.into_iter().filter(|own| !own.2.is_empty()).map(|(kind, what, names)| {
        Note::new(kind, format!("this run {what} {names}; chance may seldom or never give them"))
    });
    notes.collect()
}
