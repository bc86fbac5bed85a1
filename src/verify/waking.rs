//! Whether free inputs can still make a passive atomic move.
//!
//! An input that no `ext:` matches can yet change a variable in an `on:`, and so let a later input
//! match. So this is a small search of its own, over those variables and the elapsed time.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::gaps::times;
use super::space::facts::{Cut, input_cuts, mark};
use super::space::{Choices, Classes};
use super::values::Chosen;
use super::{Note, System};
use crate::graph::{Action, Graph, Response, Scope, StateId};
use crate::model::{Port, Streams, Time};

/// How many combinations of values one search tries.
const MAX_NODES: usize = 300_000;

/// For how long inputs can make an atomic leave a state.
#[derive(Clone, Copy, PartialEq)]
pub enum Window {
    Never,
    /// While its elapsed time has not reached this.
    Until(Cut),
    Always,
}

/// A state, how many of its cuts have passed, and the bits of the variables.
type Node = (StateId, usize, Box<[u64]>);

pub struct Waker<'s> {
    system: &'s System,
    member: usize,
    graph: &'s Graph,
    /// Each free value, with the ports of the member that it comes to, in order.
    inputs: Vec<(f64, Vec<Port>)>,
    classes: Vec<Option<Classes>>,
    known: FxHashMap<Node, bool>,
    /// Why an answer of "it can move" may be wrong.
    pub doubts: Vec<Note>,
}

impl<'s> Waker<'s> {
    pub fn new(system: &'s System, member: usize) -> Self {
        let (graph, mut inputs) = (&*system.network.members[member].graph, Vec::new());
        for free in &system.environment.free {
            let mut deliveries = system.network.inputs[free.port.index()].clone();
            deliveries.retain(|delivery| delivery.receiver == Some(member));
            deliveries.sort_by_key(|delivery| delivery.lane);
            let ports: Vec<_> = deliveries.iter().map(|delivery| delivery.port).collect();
            let values = free.values.iter().filter(|_| !ports.is_empty());
            inputs.extend(values.map(|&value| (value, ports.clone())));
        }
        let (known, doubts) = Default::default();
        Self {
            system,
            member,
            graph,
            inputs,
            classes: Classes::of(member, graph, &[]),
            known,
            doubts,
        }
    }

    /// The ports that free inputs reach, with each value.
    pub fn arrivals(&self) -> impl Iterator<Item = (Port, f64)> {
        self.inputs.iter().flat_map(|(value, ports)| ports.iter().map(|&port| (port, *value)))
    }

    /// The `on:` actions that free inputs run, with each input.
    pub fn actions(&self) -> impl Iterator<Item = (&'s Action, (Port, f64))> {
        let on_input = &self.graph.on_input;
        self.arrivals()
            .flat_map(|own| on_input[own.0.index()].iter().map(move |action| (action, own)))
    }

    /// For each variable, whether it bears on which `ext:` of a state can come to match.
    pub fn relevant(&self, state: StateId) -> Vec<bool> {
        // As for liveness, the last is the input.
        let (mut read, mut before) = (vec![false; self.graph.variables.len() + 1], Vec::new());
        self.graph.state(state).externals.iter().for_each(|own| mark(&own.guard, &mut read));
        while read != before {
            before.clone_from(&read);
            let actions = self.graph.on_input.iter().flatten();
            let actions = actions.filter(|action| before[action.variable as usize]);
            actions.for_each(|action| mark(&action.value, &mut read));
        }
        read.pop();
        read
    }

    pub fn window(&mut self, state: StateId, variables: &[f64]) -> Window {
        if self.inputs.is_empty() || self.graph.state(state).externals.is_empty() {
            return Window::Never;
        }
        let cuts = input_cuts(self.graph, self.graph.state(state));
        let (times, relevant): (Vec<_>, _) = (times(&cuts).collect(), self.relevant(state));
        let last = (0..times.len()).rev().find(|&passed| {
            let start = (state, passed, self.tidy(variables, &relevant));
            self.search(start, &times, &relevant)
        });
        last.map_or(Window::Never, |last| {
            cuts.get(last).map_or(Window::Always, |&cut| Window::Until(cut))
        })
    }

    pub fn bytes(&self) -> usize {
        self.known.len() * (2 * size_of::<Node>() + size_of::<u64>() * self.graph.variables.len())
    }

    fn search(&mut self, start: Node, times: &[Time], relevant: &[bool]) -> bool {
        if let Some(&answer) = self.known.get(&start) {
            return answer;
        }
        let mut parents = FxHashMap::from_iter([(start.clone(), None)]);
        let mut open = VecDeque::from([start]);
        while let Some(node) = open.pop_front() {
            let next = self.successors(&node, times, relevant);
            let next = next.filter(|all| all.iter().all(|own| self.known.get(own) != Some(&true)));
            let Some(next) = next else {
                let way = std::iter::successors(Some(node), |own| parents[own].clone());
                self.known.extend(way.map(|own| (own, true)));
                return true;
            };
            for own in next.into_iter().filter(|own| !self.known.contains_key(own)) {
                parents.entry(own).or_insert_with_key(|own| {
                    open.push_back(own.clone());
                    Some(node.clone())
                });
            }
            if parents.len() > MAX_NODES {
                let owner = &self.system.network.members[self.member].name;
                let text = format!(
                    "whether inputs can ever move `{owner}` on from `{}` is not known: its `on:` \
                     actions give more than {MAX_NODES} combinations of values",
                    self.graph.state(node.0).name
                );
                Note::new("undecided-deadlock", text).add_to(&mut self.doubts);
                break;
            }
        }
        let may_move = !self.doubts.is_empty();
        self.known.extend(parents.into_keys().map(|own| (own, may_move)));
        may_move
    }

    /// Where waiting and each input lead, unless some input is taken.
    fn successors(&mut self, node: &Node, times: &[Time], relevant: &[bool]) -> Option<Vec<Node>> {
        let (&(state, passed, ref bits), graph) = (node, self.graph);
        let (mut choices, mut found) = (Choices::default(), Vec::new());
        while choices.next_pass() {
            let (value, ports) = &self.inputs[choices.pick(self.inputs.len())];
            let mut variables: Vec<_> = bits.iter().copied().map(f64::from_bits).collect();
            let (system, member, doubts) = (self.system, self.member, &mut self.doubts);
            let streams = &mut Chosen {
                system,
                member,
                choices: &mut choices,
                drawn: &mut Vec::new(),
                doubts,
            };
            let scope = &mut Scope {
                variables: &mut variables,
                input: None,
                elapsed: times[passed],
                streams,
            };
            let ports = if graph.ignores_unmatched { ports } else { &ports[..1] };
            let is_taken =
                |&port| matches!(graph.respond(state, port, *value, scope), Ok(Response::Taken(_)));
            if ports.iter().any(is_taken) {
                return None;
            }
            if graph.ignores_unmatched {
                found.push((state, passed, self.tidy(&variables, relevant)));
            }
        }
        found.extend((passed + 1 < times.len()).then(|| (state, passed + 1, bits.clone())));
        Some(found)
    }

    fn tidy(&mut self, variables: &[f64], relevant: &[bool]) -> Box<[u64]> {
        let all = variables.iter().zip(relevant).zip(&mut self.classes);
        let tidied = all.map(|((&value, is_relevant), classes)| match (is_relevant, classes) {
            (false, _) => 0.0,
            (true, Some(classes)) => classes.representative(value, &mut Streams::default()),
            (true, None) => value,
        });
        tidied.map(f64::to_bits).collect()
    }
}
