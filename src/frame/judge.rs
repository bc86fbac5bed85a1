//! The steps of the method: explore the product, and then compare each side with it.

use super::coverage::{Usage, describe};
use super::crossing::{Crossing, Letter, word};
use super::inclusion::{Inclusion, Lack};
use super::product::{FRAME, MODEL};
use super::traces::Traces;
use super::{Case, Judgement, Mismatch, Product};
use crate::input::Diagnostics;
use crate::model::Direction;
use crate::verify::check::Checker;
use crate::verify::search::NodeId;
use crate::verify::space::Options;
use crate::verify::trace::{Ending, Evidence, Number, Trace};
use crate::verify::{Budget, Query, Stopped};

/// What the runs of the product show.
#[derive(Default)]
struct Exploration {
    /// The first message of each side that the other does not accept.
    mismatches: Vec<Mismatch>,
    /// Both by side.
    traces: [Traces; 2],
    usage: [Usage; 2],
    /// The first node that may lack steps, if the search stopped at a limit.
    unexplored: Option<NodeId>,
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
        let Exploration { mut mismatches, traces, usage, unexplored } = self.explore(&mut checker);
        let mut is_complete = unexplored.is_none();
        let coverage = is_complete.then(|| usage[MODEL].shares(&self.sides[MODEL].system.network));
        mismatches.extend(
            self.missing_ports()
                .filter(|own| mismatches.iter().all(|known| known.case != own.case))
                .collect::<Vec<_>>(),
        );

        // As in the paper, traces are compared only if the ports fit and no stimulus is refused.
        if self.scope.missing.is_empty() && mismatches.iter().all(|own| own.case == Case::Bias) {
            let mut held: usize = traces.iter().map(Traces::bytes).sum();
            for (index, traces) in traces.into_iter().enumerate() {
                held -= traces.bytes();
                let side = &self.sides[index];
                let mut inclusion = Inclusion::new(side, index == MODEL, traces, &usage[index]);
                match inclusion.first_lack(unexplored.unwrap_or(NodeId::MAX), budget, held) {
                    Ok(Some((lack, path))) => {
                        let evidence = Evidence::new(path, Ending::Reached);
                        let trace =
                            checker.trace_in(&inclusion.space, held + inclusion.bytes(), evidence);
                        // A side that runs alone is not deadlocked when it waits for the other.
                        let trace = trace.map(|own| Trace { ending: Ending::Reached, ..own });
                        mismatches.push(Mismatch { trace, ..self.lack(index, lack) });
                    }
                    Ok(None) => {}
                    Err(Stopped(warning)) => {
                        checker.diagnostics.add(warning);
                        is_complete = false;
                    }
                }
            }
        }
        mismatches.sort_by_key(|mismatch| mismatch.case);
        Judgement { runs, acceptor, mismatches, coverage, is_complete }
    }

    /// No zone stands for another here, as that would add traces.
    fn explore(&self, checker: &mut Checker<'_>) -> Exploration {
        let mut search = checker.search(Options::default(), |_| true);
        let (mut found, mut expanding) = (Exploration::default(), 0);
        found.unexplored = loop {
            let visit = match search.visit() {
                Ok(Some(visit)) => visit,
                Ok(None) => break None,
                Err(Stopped(warning)) => {
                    checker.diagnostics.add(warning);
                    break Some(expanding);
                }
            };
            let Some(link) = visit.link else { continue };
            expanding = link.from;
            let (step, crossings) = (&search.space.step, self.crossings(&search.space.step));
            for (side, traces) in found.traces.iter_mut().enumerate() {
                found.usage[side].add(&self.sides[side], &self.system.network, step);
                if step.fault.is_some() || crossings.iter().any(|own| !own.is_accepted) {
                    traces.spoil(link.from);
                } else {
                    traces.add(link.from, &word(&crossings, side), visit.to);
                }
            }
            search.extra_bytes = found.traces.iter().map(Traces::bytes).sum();
            for refused in crossings.iter().filter(|own| !own.is_accepted) {
                let mismatch = self.refusal(refused);
                if found.mismatches.iter().all(|known| known.case != mismatch.case) {
                    let evidence = Evidence::new(search.path(visit), Ending::Reached);
                    let trace = checker.trace(&search, evidence);
                    found.mismatches.push(Mismatch { trace, ..mismatch });
                }
            }
        };
        found
    }

    fn refusal(&self, &Crossing { from, letter, .. }: &Crossing) -> Mismatch {
        let (case, verdict) = match from {
            MODEL => (Case::Bias, "the frame does not expect"),
            _ => (Case::OutsideDomain, "the model does not accept"),
        };
        Mismatch { case, reason: format!("{verdict} {}", self.describe(from, letter)), trace: None }
    }

    fn missing_ports(&self) -> impl Iterator<Item = Mismatch> {
        let (frame, top) = (&self.sides[FRAME], self.sides[FRAME].system.network.structure.top());
        let ways = [
            (Direction::Output, Case::OutsideDomain, "input"),
            (Direction::Input, Case::IncompleteModel, "output"),
        ];
        ways.into_iter().filter_map(|(direction, case, what)| {
            let port =
                top.ports_of(direction).find(|own| frame.counterparts[own.index()].is_none())?;
            let reason = format!("the model has no {what} `{}`", top.name(port));
            Some(Mismatch { case, reason, trace: None })
        })
    }

    fn lack(&self, side: usize, lack: Lack) -> Mismatch {
        let case = if side == MODEL { Case::CoverageRisk } else { Case::IncompleteModel };
        let reason = match lack {
            Lack::Input(letter) if side == FRAME => {
                format!(
                    "the frame waits for {}, which the model does not give there",
                    self.describe(side, letter)
                )
            }
            Lack::Input(letter) => {
                format!(
                    "the model would accept {}, which the frame never sends there",
                    self.describe(side, letter)
                )
            }
            Lack::Output(letter) => {
                format!(
                    "with other timing, the model would give {} there",
                    self.describe(side, letter)
                )
            }
            Lack::Transition(unused) => {
                let found = describe(&self.sides[side].system.network, unused);
                let name = found.map(|(name, place)| format!("{name}  ({place})"));
                format!("with other timing, the model would use {}", name.unwrap_or_default())
            }
        };
        Mismatch { case, reason, trace: None }
    }

    fn describe(&self, side: usize, Letter { port, value }: Letter) -> String {
        let top = self.sides[side].system.network.structure.top();
        format!("{} on `{}`", Number::tidy(value), top.name(port))
    }
}
