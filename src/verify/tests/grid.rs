//! A brute-force search in discrete time, in which the simulator itself makes every step.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::random::LARGEST_CONSTANT;
use super::stage::{Chooser, Snapshot, Stage, Unseen};
use crate::graph::{Graph, Response, Scope};
use crate::model::{Kernel, Port, Streams, Time, Value};
use crate::verify::space::Choices;
use crate::verify::{Atom, Formula, System, Ties};

const OLD_AGE: Time = Time::from_secs(LARGEST_CONSTANT + 1);

#[derive(Clone, PartialEq, Eq, Hash, Default)]
struct Node {
    members: Vec<Snapshot>,
    /// How many fixed inputs have come, and the time for as long as more will.
    position: usize,
    now: u64,
    /// Whether it is too late for an input at this instant.
    is_closed: bool,
    has_failed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    /// One grain of time.
    Tick,
    /// The end of a lifetime that is always zero.
    Instant,
    Other,
}

pub struct Grid<'a> {
    system: &'a System,
    grain: u64,
    nodes: Vec<Node>,
    starts: usize,
    edges: Vec<Vec<(Move, usize)>>,
}

impl<'a> Grid<'a> {
    /// `None` if it has more than `limit` nodes.
    pub fn new(system: &'a System, grain: u64, limit: usize) -> Option<Self> {
        let mut grid = Self { system, grain, nodes: Vec::new(), starts: 0, edges: Vec::new() };
        let mut numbers = HashMap::new();
        let mut number = |node: Node, nodes: &mut Vec<Node>| {
            *numbers.entry(node).or_insert_with_key(|node| {
                nodes.push(node.clone());
                nodes.len() - 1
            })
        };
        let start = |chooser: &Chooser| Some(Stage::new(system, grain, chooser, &[]).snapshots());
        for members in every_way(start) {
            number(grid.tidy(Node { members, ..Node::default() }), &mut grid.nodes);
        }
        grid.starts = grid.nodes.len();
        while let Some(node) = grid.nodes.get(grid.edges.len()) {
            let moves =
                grid.tick(node).into_iter().chain(every_way(|chooser| grid.step(node, chooser)));
            let moves: Vec<_> = moves.map(|(kind, to)| (kind, grid.tidy(to))).collect();
            let edges = moves.into_iter().map(|(kind, to)| (kind, number(to, &mut grid.nodes)));
            grid.edges.push(edges.collect());
            (grid.nodes.len() <= limit).then_some(())?;
        }
        Some(grid)
    }

    fn tick(&self, node: &Node) -> Option<(Move, Node)> {
        let mut next = Node { now: node.now + self.grain, is_closed: false, ..node.clone() };
        if !node.has_failed {
            (self.fixed_inputs(node).is_empty() && self.due(node).is_empty()).then_some(())?;
            next.members
                .iter_mut()
                .for_each(|own| own.age = Time::from_nanos(own.age.as_nanos() + self.grain));
        }
        Some((Move::Tick, if node.has_failed { node.clone() } else { next }))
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
        let result = match (&inputs[..], self.system.ties) {
            ([], Ties::Kernel) => stage.simulation.step(&mut Unseen),
            ([], Ties::All) => {
                stage.simulation.step_atomic(network.members[due[0]].id, &mut Unseen)
            }
            _ => stage.simulation.inject(Time::ZERO, &inputs, &mut Unseen),
        };
        let is_instant = inputs.is_empty() && due.iter().any(|&own| node.members[own].is_instant);
        let is_closed = network.kernel == Kernel::Parallel || inputs.is_empty();
        let next = match result {
            Ok(()) => Node {
                members: stage.snapshots(),
                position: node.position + fixed,
                is_closed,
                ..*node
            },
            Err(_) => Node { has_failed: true, ..node.clone() },
        };
        Some((if is_instant { Move::Instant } else { Move::Other }, next))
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
            let age = snapshot.age.min(if is_timed { OLD_AGE } else { Time::ZERO });
            snapshot.lifetime = snapshot.lifetime.saturating_sub(snapshot.age.saturating_sub(age));
            (snapshot.age, snapshot.input) = (age, snapshot.input.filter(|_| reads_input));
        }
        node
    }

    /// Whether a formula holds at each node.
    fn truth(&self, formula: &Formula) -> Vec<bool> {
        let streams = &mut Streams::default();
        let holds = |node: &Node| {
            let value = |atom: &Atom| match *atom {
                Atom::InState { member, state } => (node.members[member].state == state).into(),
                Atom::Variable { member, variable } => {
                    f64::from_bits(node.members[member].variables[variable as usize])
                }
                Atom::Deadlock => self.is_deadlocked(node, streams).into(),
                Atom::Unmatched { .. } => unreachable!("no random query has it"),
            };
            let variables = &mut formula.atoms.iter().map(value).collect::<Vec<f64>>();
            formula.expr.evaluate(&mut Scope {
                variables,
                input: None,
                elapsed: Time::ZERO,
                streams,
            }) != Ok(0.0)
        };
        self.nodes.iter().map(holds).collect()
    }

    fn is_deadlocked(&self, node: &Node, streams: &mut Streams) -> bool {
        let (network, environment) = (&self.system.network, &self.system.environment);
        let mut is_taken = |member: usize, port, value| {
            let (graph, snapshot) = (&network.members[member].graph, &node.members[member]);
            let variables = &mut snapshot
                .variables
                .iter()
                .map(|&bits| f64::from_bits(bits))
                .collect::<Vec<_>>();
            let mut scope = Scope { variables, input: None, elapsed: OLD_AGE, streams };
            matches!(graph.respond(snapshot.state, port, value, &mut scope), Ok(Response::Taken(_)))
                || graph.on_ports.contains(&port)
        };
        let can_wake = environment.free.iter().any(|input| {
            let mut deliveries = network.inputs[input.port.index()].iter();
            deliveries.any(|to| {
                input.values.iter().any(|&value| is_taken(to.receiver.unwrap(), to.port, value))
            })
        });
        let is_passive = node.members.iter().all(|member| !member.lifetime.is_finite());
        node.has_failed || (is_passive && node.position == environment.script.len() && !can_wake)
    }

    pub fn reaches(&self, formula: &Formula) -> bool {
        self.truth(formula).contains(&true)
    }

    pub fn has_zero_time_loop(&self) -> bool {
        self.can_go_on(vec![true; self.nodes.len()], Move::Instant, false).contains(&true)
    }

    /// The longest wait for `response` after `trigger`, or else after the start. It is infinite if
    /// a wait need not end, and `None` if there is no trigger.
    pub fn longest_wait(&self, trigger: Option<&Formula>, response: &Formula) -> Option<Time> {
        let waiting: Vec<_> = self.truth(response).iter().map(|holds| !holds).collect();
        let starts = || (0..self.nodes.len()).map(|node| node < self.starts).collect();
        let asked: Vec<bool> = trigger.map_or_else(starts, |trigger| self.truth(trigger));
        let diverges = self.can_go_on(waiting.clone(), Move::Tick, true);
        let loops = self.can_go_on(waiting.clone(), Move::Instant, false);
        let is_endless =
            |node: usize| if diverges[node] || loops[node] { Time::INFINITY } else { Time::ZERO };
        let mut waits: Vec<_> = (0..self.nodes.len()).map(is_endless).collect();
        settle(&mut waits, |node, waits| {
            let after = |&(kind, to): &(Move, usize)| {
                Time::from_nanos(
                    waits[to].as_nanos() + if kind == Move::Tick { self.grain } else { 0 },
                )
            };
            self.edges[node].iter().filter(|_| waiting[node]).map(after).fold(waits[node], Ord::max)
        });
        (0..self.nodes.len()).filter(|&node| asked[node]).map(|node| waits[node]).max()
    }

    /// The nodes from which a run can stay `inside` and make such a move again and again, with or
    /// without others between.
    fn can_go_on(&self, mut inside: Vec<bool>, wanted: Move, allows_others: bool) -> Vec<bool> {
        loop {
            let mut can = vec![false; inside.len()];
            settle(&mut can, |node, can| {
                let leads_on = |&(kind, to): &(Move, usize)| {
                    (kind == wanted && inside[to]) || (allows_others && can[to])
                };
                inside[node] && self.edges[node].iter().any(leads_on)
            });
            if std::mem::replace(&mut inside, can) == inside {
                return inside;
            }
        }
    }
}

/// Applies `rule` to every node until nothing changes.
fn settle<T: Copy + PartialEq>(values: &mut [T], rule: impl Fn(usize, &[T]) -> T) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for node in (0..values.len()).rev() {
            let value = rule(node, values);
            has_changed |= std::mem::replace(&mut values[node], value) != value;
        }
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

/// Whether a graph tests `elapsed` anywhere, and whether an `int:` reads a port.
fn needs(graph: &Graph) -> (bool, bool) {
    let internals = || graph.states.iter().flat_map(|state| &state.internal).map(|own| &own.label);
    let externals = graph.states.iter().flat_map(|state| &state.externals).map(|own| &own.label);
    let is_timed = internals().chain(externals).any(|label| label.contains("elapsed"));
    (is_timed, internals().any(|label| label.contains("any(")))
}
