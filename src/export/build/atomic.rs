//! The automaton of a graph, after Saadawi, Wainer and Moallemi, "Principles of DEVS Model
//! Verification for Real-Time Embedded Applications".

use std::collections::HashMap;

use super::{Builder, Handle, Part};
use crate::export::automata::{Bound, Edge, Process, Stay, Update};
use crate::export::plan::Emission;
use crate::export::term::{INFINITE, Term};
use crate::export::timing::{Span, over_spans};
use crate::graph::{Comparison, External, Graph, Internal, Lifetime, State, StateId};
use crate::input::Diagnostic;
use crate::model::Time;

/// Each pair of them is tested for overlap.
const MAX_EXTERNALS: usize = 256;

/// A state with the lifetime that runs in it, which after a `keep` is another state's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Phase {
    pub state: StateId,
    pub lifetime: Lifetime,
}

impl Phase {
    fn new(state: StateId, lifetime: Lifetime) -> Self {
        Self {
            state,
            lifetime: if lifetime.least.is_finite() { lifetime } else { Lifetime::INFINITE },
        }
    }

    fn entering(graph: &Graph, state: StateId) -> Self {
        Self::new(state, graph.state(state).lifetime_on_entry())
    }

    fn after(self, graph: &Graph, external: &External) -> Self {
        if external.keep && graph.state(external.to).internal.is_some() {
            return Self { state: external.to, ..self };
        }
        Self::entering(graph, external.to)
    }

    pub fn is_timed(self) -> bool {
        self.lifetime.least.is_finite()
    }

    fn is_range(self) -> bool {
        self.lifetime.least != self.lifetime.most
    }
}

impl Builder<'_> {
    pub(super) fn add_atomic(&mut self, member: usize, sender: usize) -> Result<(), Diagnostic> {
        let (graph, name) = (self.plan.graph(member), self.plan.name(member));
        let (phases, locations) = phases(graph);
        let has_ranges = phases.iter().any(|phase| phase.is_range()) && self.is_outrun(member);
        let passed = has_ranges.then(|| self.automata.clock(format!("{name}_Passed")));
        self.start.extend(passed.map(|passed| Update::Clock(passed, 1)));
        self.handles[sender].is_active = phases.iter().any(|phase| phase.is_timed());

        let (part, handle) = (&self.parts[member], self.handles[sender]);
        let emissions = &self.plan.senders[sender].emissions;
        let atomic =
            Atomic { all: self, member, graph, part, handle, emissions, passed, locations };
        let mut process = Process::new(name);
        for &phase in &phases {
            let stay = match phase.lifetime.most {
                Time::ZERO => Stay::Committed,
                Time::INFINITY => Stay::Free,
                most => Stay::While(Bound(part.clock, Comparison::LessEqual, most)),
            };
            let is_kept = phase != Phase::entering(graph, phase.state) && phase != phases[0];
            let suffix = if is_kept { "_Kept" } else { "" };
            process.location(format!("{}{suffix}", graph.state(phase.state).name), stay);
            process.edges.extend(atomic.timed_edges(phase)?);
            process.edges.extend(atomic.input_edges(phase)?);
        }
        let failing = Update::number(self.failure, 1);
        let fails = |edge: &Edge| edge.guard.test != Term::FALSE && edge.updates.contains(&failing);
        self.can_fail |= process.edges.iter().any(fails);
        self.parts[member].phases = phases;
        self.automata.add(process);
        Ok(())
    }
}

/// The phases that transitions lead to from the start, and from each state that they miss.
fn phases(graph: &Graph) -> (Vec<Phase>, HashMap<Phase, usize>) {
    let (mut phases, mut locations) = (Vec::new(), HashMap::new());
    let mut is_met = vec![false; graph.states.len()];
    let initial = Phase::new(graph.initial, graph.state(graph.initial).lifetime);
    let others = (0..graph.states.len()).map(|state| Phase::entering(graph, state as StateId));
    for root in [initial].into_iter().chain(others) {
        let mut open = if is_met[root.state as usize] { Vec::new() } else { vec![root] };
        while let Some(phase) = open.pop() {
            if *locations.entry(phase).or_insert(phases.len()) == phases.len() {
                phases.push(phase);
                is_met[phase.state as usize] = true;
                let state = graph.state(phase.state);
                open.extend(state.externals.iter().rev().map(|own| phase.after(graph, own)));
                let internal = state.internal.as_ref().filter(|_| phase.is_timed());
                open.extend(internal.map(|internal| Phase::entering(graph, internal.to)));
            }
        }
    }
    (phases, locations)
}

struct Atomic<'b> {
    all: &'b Builder<'b>,
    member: usize,
    graph: &'b Graph,
    part: &'b Part,
    handle: Handle,
    emissions: &'b [Emission],
    /// A lifetime is chosen when its state is entered, so a range that has stayed out of a step
    /// cannot end at that instant. This clock is 0 for as long as that holds.
    passed: Option<usize>,
    locations: HashMap<Phase, usize>,
}

impl Atomic<'_> {
    fn timed_edges(&self, phase: Phase) -> Result<Vec<Edge>, Diagnostic> {
        if !phase.is_timed() {
            let mut wait = self.stay(phase);
            wait.receiving(self.handle.wait);
            return Ok(vec![wait]);
        }
        let Lifetime { least, most } = phase.lifetime;
        let (clock, passed) = (self.part.clock, self.passed.filter(|_| phase.is_range()));
        let mut edges = match &self.graph.state(phase.state).internal {
            Some(internal) => {
                let spans = Span::all(internal.expressions(), most);
                over_spans(clock, &spans, |span| self.internal(phase, internal, span))?
            }
            None => self.with_outputs(phase, Term::FALSE, Vec::new(), None),
        };
        let is_ripe = (least > Time::ZERO).then_some(Bound(clock, Comparison::GreaterEqual, least));
        let is_free = passed.map(|passed| Bound(passed, Comparison::Greater, Time::ZERO));
        edges.iter_mut().for_each(|edge| _ = edge.within(is_ripe.into_iter().chain(is_free)));
        if most > Time::ZERO {
            let wait = edges.push_mut(self.stay(phase)).receiving(self.handle.wait);
            wait.within(most.is_finite().then_some(Bound(clock, Comparison::Less, most)));
            wait.doing(passed.map(|passed| Update::Clock(passed, 0)));
        }
        Ok(edges)
    }

    fn internal(&self, phase: Phase, own: &Internal, span: Span) -> Result<Vec<Edge>, Diagnostic> {
        let Builder { plan, numbers, .. } = self.all;
        let emission = &self.emissions[phase.state as usize];
        let outputs = plan.outputs(self.member, own, emission, span);
        let mut are_finite = numbers.test(&outputs.guard, outputs.place)?;
        if !numbers.can_hold(!are_finite.clone()) {
            are_finite = Term::TRUE;
        }
        let mut sending = numbers.updates(&outputs)?;
        sending.push(Update::number(self.handle.batch, emission.batch + 1));
        let mut fire = self.entry(phase, Phase::entering(self.graph, own.to), false);
        fire.updates.splice(..0, numbers.updates(&plan.internal(self.member, own, span))?);
        Ok(self.with_outputs(phase, are_finite, sending, Some(fire)))
    }

    /// The classic kernel has the outputs sent as the `int:` fires; the parallel one, before any does.
    fn with_outputs(
        &self,
        phase: Phase,
        can_send: Term,
        sending: Vec<Update>,
        fire: Option<Edge>,
    ) -> Vec<Edge> {
        let (mut due, mut failure) = (self.stay(phase), self.failure(phase));
        let mut fire = fire.unwrap_or_else(|| self.stay(phase).when(Term::FALSE).clone());
        due.receiving(self.handle.due);
        fire.receiving(self.handle.fire);
        let sender = if self.all.is_parallel() { &mut due } else { &mut fire };
        sender.when(can_send.clone()).updates.splice(..0, sending);
        failure.when(!can_send).sync = sender.sync;
        vec![fire, due, failure]
    }

    fn input_edges(&self, phase: Phase) -> Result<Vec<Edge>, Diagnostic> {
        let state = self.graph.state(phase.state);
        if state.externals.len() > MAX_EXTERNALS {
            let message =
                format!("a state with more than {MAX_EXTERNALS} `ext:` cannot be exported");
            return Err(Diagnostic::error(message).at(state.place.clone()));
        }
        let expressions = state.externals.iter().flat_map(External::expressions);
        let spans = Span::all(expressions, phase.lifetime.most);
        let mut edges =
            over_spans(self.part.clock, &spans, |span| self.externals(phase, state, span))?;
        edges.iter_mut().for_each(|edge| _ = edge.receiving(self.part.input));
        Ok(edges)
    }

    /// Whatever the message is, exactly one of these edges is open.
    fn externals(&self, phase: Phase, state: &State, span: Span) -> Result<Vec<Edge>, Diagnostic> {
        let Builder { plan, numbers, .. } = self.all;
        let (mut edges, mut guards, mut overlaps) = (Vec::<Edge>::new(), Vec::new(), Vec::new());
        for external in &state.externals {
            let rule = plan.external(self.member, external, span);
            let guard = numbers.test(&rule.guard, rule.place)?;
            let mut edge = self.entry(phase, phase.after(self.graph, external), external.keep);
            edge.when(guard.clone()).updates.splice(..0, numbers.updates(&rule)?);
            for (other, earlier) in edges.iter_mut().zip(&guards) {
                let both = Term::all([Term::clone(earlier), guard.clone()]);
                if self.can_arrive(&both) {
                    other.when(!guard.clone());
                    edge.when(!earlier.clone());
                    overlaps.push(both);
                }
            }
            edges.push(edge);
            guards.push(guard);
        }
        let none = Term::all(guards.into_iter().map(|guard| !guard));
        match self.can_arrive(&none) {
            true if self.graph.ignores_unmatched => {
                let mark = self.part.unmatched.map(|unmatched| Update::number(unmatched, 1));
                edges.push_mut(self.stay(phase)).when(none).doing(mark);
            }
            true => overlaps.push(none),
            false => {}
        }
        edges.push_mut(self.failure(phase)).when(Term::any(overlaps));
        Ok(edges)
    }

    /// Whether a test can hold while exactly one port has a message on it.
    fn can_arrive(&self, test: &Term) -> bool {
        let ports = &self.all.plan.cells[self.member].arriving;
        let mut tried = Vec::new();
        ports.iter().flatten().any(|&port| {
            let is_read = test.variables().contains(&port);
            let alone = test.replace(&|part| match *part {
                Term::Variable(other) if other != port && ports.contains(&Some(other)) => {
                    Some(Term::Number(INFINITE))
                }
                _ => None,
            });
            let alone =
                Term::all(is_read.then(|| !Term::is(port, INFINITE)).into_iter().chain([alone]));
            !tried.contains(&alone) && self.all.numbers.can_hold(tried.push_mut(alone).clone())
        })
    }

    fn entry(&self, from: Phase, to: Phase, keeps: bool) -> Edge {
        let mut edge = Edge::new(self.locations[&from], self.locations[&to]);
        if !keeps {
            edge.doing([Update::Clock(self.part.clock, 0)]);
            edge.doing(self.passed.filter(|_| to.is_range()).map(|own| Update::Clock(own, 1)));
        }
        edge.doing(self.part.unmatched.map(|unmatched| Update::number(unmatched, 0)));
        edge
    }

    fn stay(&self, phase: Phase) -> Edge {
        Edge::new(self.locations[&phase], self.locations[&phase])
    }

    fn failure(&self, phase: Phase) -> Edge {
        Edge { updates: vec![Update::number(self.all.failure, 1)], ..self.stay(phase) }
    }
}
