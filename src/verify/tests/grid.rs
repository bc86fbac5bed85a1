//! A brute-force search in discrete time, in which the simulator itself makes every step.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::random::LARGEST_CONSTANT;
use super::stage::{Chooser, Deed, Effect, Outputs, Snapshot, Stage};
use crate::graph::Graph;
use crate::model::{Kernel, Port, Time, Value};
use crate::verify::space::Choices;
use crate::verify::{System, Ties};

pub const OLD_AGE: Time = Time::from_secs(LARGEST_CONSTANT + 1);
/// Runs in which more inputs await an answer are left out.
const MAX_OWED: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash, Default)]
pub struct Node {
    /// The atomics, and then the recorder of the output, if there is one.
    pub members: Vec<Snapshot>,
    /// How many fixed inputs have come, and the time for as long as more will.
    pub position: usize,
    now: u64,
    /// Whether it is too late for an input at this instant.
    pub is_closed: bool,
    pub has_failed: bool,
    /// The states inside the latest step that are yet to be shown. The node shows the first.
    pub inside: Vec<Glimpse>,
    /// The time that is left for each answer, oldest first.
    pub owed: Vec<Time>,
    pub has_missed: bool,
}

/// A member that has just moved, and each member with whether a message is on its way to it.
pub type Glimpse = (usize, Vec<(Snapshot, bool)>);

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// One grain of time.
    Tick,
    /// The end of a lifetime that is always zero.
    Instant,
    /// On to the next state inside a step.
    Inside,
    Other,
}

pub struct Grid<'a> {
    pub system: &'a System,
    pub grain: u64,
    /// Whether a query reads `elapsed`.
    keeps_ages: bool,
    pub nodes: Vec<Node>,
    pub starts: usize,
    pub edges: Vec<Vec<(Move, usize)>>,
}

impl<'a> Grid<'a> {
    /// `None` if it has more than `limit` nodes.
    pub fn new(system: &'a System, grain: u64, keeps_ages: bool, limit: usize) -> Option<Self> {
        let (nodes, starts, edges) = Default::default();
        let mut grid = Self { system, grain, keeps_ages, nodes, starts, edges };
        let mut numbers = HashMap::new();
        let mut number = |node: Node, nodes: &mut Vec<Node>| {
            *numbers.entry(node).or_insert_with_key(|node| {
                nodes.push(node.clone());
                nodes.len() - 1
            })
        };
        let start = |chooser: &Chooser| Some(Stage::new(system, grain, chooser, &[]).snapshots());
        for mut members in every_way(start) {
            members.resize(system.network.members.len(), recorded(None));
            number(grid.tidy(Node { members, ..Node::default() }), &mut grid.nodes);
        }
        grid.starts = grid.nodes.len();
        while let Some(node) = grid.nodes.get(grid.edges.len()) {
            let moves = match node.inside.get(1..) {
                Some(rest) => vec![(Move::Inside, Node { inside: rest.to_vec(), ..node.clone() })],
                None => {
                    [every_way(|own| grid.tick(node, own)), every_way(|own| grid.step(node, own))]
                        .concat()
                }
            };
            let moves = moves.into_iter();
            let moves: Vec<_> = moves.map(|(kind, to)| (kind, grid.tidy(to))).collect();
            let edges = moves.into_iter().map(|(kind, to)| (kind, number(to, &mut grid.nodes)));
            grid.edges.push(edges.collect());
            (grid.nodes.len() <= limit).then_some(())?;
        }
        Some(grid)
    }

    fn tick(&self, node: &Node, chooser: &Chooser) -> Option<(Move, Node)> {
        if node.has_failed {
            return Some((Move::Tick, node.clone()));
        }
        (self.fixed_inputs(node).is_empty() && self.due(node).is_empty()).then_some(())?;
        // A deadlock begins as soon as no input can come in time.
        if self.is_passive(node) && !node.is_closed && !self.system.environment.free.is_empty() {
            return Some((Move::Other, Node { is_closed: true, ..node.clone() }));
        }
        let mut next = Node { now: node.now + self.grain, is_closed: false, ..node.clone() };
        for own in &mut next.members {
            own.age = Time::from_nanos(own.age.as_nanos() + self.grain);
            if own.open_from.is_some_and(|least| own.age >= least) && chooser.borrow_mut()(2) == 1 {
                (own.lifetime, own.open_from) = (own.age, None);
            }
        }
        next.has_missed |= node.owed.contains(&Time::ZERO);
        for left in next.owed.iter_mut().filter(|left| left.is_finite()) {
            *left = left.saturating_sub(Time::from_nanos(self.grain));
        }
        Some((Move::Tick, next))
    }

    pub fn is_passive(&self, node: &Node) -> bool {
        node.members.iter().all(|own| !own.lifetime.is_finite() && own.open_from.is_none())
            && node.position == self.system.environment.script.len()
    }

    fn step(&self, node: &Node, chooser: &Chooser) -> Option<(Move, Node)> {
        let choose = |count: usize| (count > 0).then(|| chooser.borrow_mut()(count));
        let (network, free) = (&self.system.network, &self.system.environment.free);
        let free = if node.is_closed { &[] } else { &free[..] };
        let (mut inputs, mut due) = (self.fixed_inputs(node), self.due(node));
        let mut fixed = inputs.len();
        if network.kernel == Kernel::Parallel {
            for input in free {
                let value = input.values.get(choose(input.values.len() + 1)?);
                inputs.extend(value.map(|&value| (input.port, value.into())));
            }
        } else if let Some(input) = free.get(choose(free.len() + 1)?) {
            (inputs, fixed, due) =
                (vec![(input.port, input.values[choose(input.values.len())?].into())], 0, vec![]);
        } else if fixed > 0 {
            (inputs, fixed, due) = (inputs[..1].to_vec(), 1, vec![]);
        } else if self.system.ties == Ties::All {
            due = vec![due[choose(due.len())?]];
        } else {
            due.truncate(1);
        }
        (!node.has_failed && inputs.len() + due.len() > 0).then_some(())?;

        let mut stage = Stage::new(self.system, self.grain, chooser, &node.members);
        let outputs = &mut Outputs::default();
        match (&inputs[..], self.system.ties) {
            ([], Ties::Kernel) => stage.simulation.step(outputs),
            ([], Ties::All) => stage.simulation.step_atomic(network.members[due[0]].id, outputs),
            _ => stage.simulation.inject(Time::ZERO, &inputs, outputs),
        }
        .unwrap();
        let (mut next, mut deeds) = (node.clone(), stage.deeds.take());
        if let Some(recorder) = (network.atomics().len()..network.members.len()).next() {
            let moves = outputs.0.iter().map(|&value| Effect::Moved(recorded(Some(value))));
            deeds.extend(moves.map(|result| Deed { member: recorder, is_input: true, result }));
        }
        next.has_failed = deeds.iter().any(|deed| matches!(deed.result, Effect::Failed));
        next.inside = self.glimpses(node, deeds);
        next.owed.extend(self.delays(node, fixed, &inputs[fixed..]));
        if !next.has_failed {
            next.members.splice(..network.atomics().len(), stage.snapshots());
            let recorder = next.members.get_mut(network.atomics().len());
            recorder
                .zip(outputs.0.last())
                .into_iter()
                .for_each(|(own, &last)| *own = recorded(Some(last)));
            next.owed.drain(..outputs.0.len().min(next.owed.len()));
            next.position += fixed;
            next.is_closed = network.kernel == Kernel::Parallel || inputs.is_empty();
        }
        let is_instant = inputs.is_empty() && due.iter().any(|&own| node.members[own].is_instant);
        (next.owed.len() <= MAX_OWED)
            .then_some((if is_instant { Move::Instant } else { Move::Other }, next))
    }

    /// What is seen after each move, up to the first failure. A last move is left to the end.
    fn glimpses(&self, node: &Node, mut deeds: Vec<Deed>) -> Vec<Glimpse> {
        let is_parallel = self.system.network.kernel == Kernel::Parallel;
        let atomics = self.system.network.atomics().len();
        deeds.sort_by_key(|deed| {
            (deed.is_input, deed.member < atomics, if is_parallel { deed.member } else { 0 })
        });
        let failure = deeds.iter().position(|deed| matches!(deed.result, Effect::Failed));
        if failure.is_some_and(|at| !deeds[at].is_input) {
            return Vec::new();
        }
        let mut others: Vec<_> = node.members.iter().map(|own| (own.clone(), false)).collect();
        let moved = |deed: &Deed| {
            if let Effect::Moved(own) = &deed.result { Some(own.clone()) } else { None }
        };
        for deed in &deeds {
            match moved(deed).filter(|_| !deed.is_input) {
                Some(fired) => others[deed.member].0 = fired,
                None => others[deed.member].1 = true,
            }
        }
        let moves: Vec<_> = deeds[..failure.unwrap_or(deeds.len())]
            .iter()
            .filter(|own| moved(own).is_some())
            .collect();
        let passing = moves.iter().enumerate().filter(|&(at, deed)| {
            failure.is_some() || moves[at + 1..].iter().any(|later| later.member == deed.member)
        });
        let glimpse = |(_, deed): (usize, &&Deed)| {
            let mut all = others.clone();
            all[deed.member] = (moved(deed).unwrap(), false);
            let bare = |own: Snapshot| Snapshot {
                state: own.state,
                variables: own.variables,
                ..recorded(None)
            };
            (deed.member, all.into_iter().map(|own| (bare(own.0), own.1)).collect())
        };
        passing.map(glimpse).collect()
    }

    /// How long there is to answer each input of a step that has a deadline.
    fn delays(&self, node: &Node, fixed: usize, free: &[(Port, Value)]) -> Vec<Time> {
        let environment = &self.system.environment;
        let fixed = environment.script[node.position..][..fixed].iter();
        let fixed = fixed.filter_map(|own| Some(own.deadline?.time.saturating_sub(own.time)));
        let key = |port| environment.deadlines.iter().find(|key| key.input == port);
        fixed.chain(free.iter().filter_map(|own| Some(key(own.0)?.delay))).collect()
    }

    fn fixed_inputs(&self, node: &Node) -> Vec<(Port, Value)> {
        let script = self.system.environment.script[node.position..].iter();
        let now = script.take_while(|input| input.time.as_nanos() == node.now);
        now.map(|input| (input.port, input.value.into())).collect()
    }

    fn due(&self, node: &Node) -> Vec<usize> {
        (0..node.members.len())
            .filter(|&own| node.members[own].lifetime == node.members[own].age)
            .collect()
    }

    /// Makes the nodes finitely many.
    fn tidy(&self, mut node: Node) -> Node {
        if node.position == self.system.environment.script.len() {
            node.now = 0;
        }
        node.is_closed &= !self.system.environment.free.is_empty();
        for (snapshot, member) in node.members.iter_mut().zip(&self.system.network.members) {
            let (is_timed, reads_input) = needs(&member.graph);
            let age =
                snapshot.age.min(if is_timed || self.keeps_ages { OLD_AGE } else { Time::ZERO });
            snapshot.lifetime = snapshot.lifetime.saturating_sub(snapshot.age.saturating_sub(age));
            (snapshot.age, snapshot.input) = (age, snapshot.input.filter(|_| reads_input));
        }
        node
    }
}

/// The recorder of an output, with the latest value if there has been one.
fn recorded(value: Option<f64>) -> Snapshot {
    Snapshot {
        state: value.is_some().into(),
        variables: vec![value.unwrap_or_default().to_bits()],
        input: None,
        lifetime: Time::INFINITY,
        age: Time::ZERO,
        is_instant: false,
        open_from: None,
    }
}

/// The results of `work` for every combination of its choices.
fn every_way<T>(work: impl Fn(&Chooser) -> Option<T>) -> Vec<T> {
    let (choices, mut results) = (Rc::new(RefCell::new(Choices::default())), Vec::new());
    let shared = Rc::clone(&choices);
    let chooser: Chooser = Rc::new(RefCell::new(move |count| shared.borrow_mut().pick(count)));
    while choices.borrow_mut().next_pass() {
        results.extend(work(&chooser));
    }
    results
}

/// Whether a graph tests `elapsed` or has an open lifetime, and whether an `int:` reads a port.
fn needs(graph: &Graph) -> (bool, bool) {
    let internals = || graph.states.iter().flat_map(|state| &state.internal).map(|own| &own.label);
    let externals = graph.states.iter().flat_map(|state| &state.externals).map(|own| &own.label);
    let is_timed = internals().chain(externals).any(|label| label.contains("elapsed"))
        || graph.states.iter().any(|state| state.lifetime.is_open());
    (is_timed, internals().any(|label| label.contains("any(")))
}
