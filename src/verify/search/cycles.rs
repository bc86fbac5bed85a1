//! Runs without end, as cycles. One among exact nodes is a run. Every such run makes a cycle among
//! the nodes that cover its states too, but not the other way round.
//!
//! Time can grow without bound on a cycle just if some step of it takes time and every clock is
//! stopped or set anew somewhere on it, as all running clocks are bounded. See Herbreteau,
//! Srivathsan and Walukiewicz, "Efficient Emptiness Check for Timed Büchi Automata".

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Link, NodeId, Search};
use crate::verify::space::{Delay, Space};

const UNSET: u32 = u32::MAX;
/// What [`Digraph`] holds for a node, with a short stack.
const ROOM_PER_NODE: usize = 24;

struct Edge {
    link: Link,
    to: NodeId,
    takes_time: bool,
    is_forced: bool,
    /// Its part of [`Edges::ended`].
    ended: Range<usize>,
}

/// Steps in the order of a search, and so sorted by their source.
#[derive(Default)]
pub struct Edges {
    all: Vec<Edge>,
    /// The indices of the clocks that each step ends.
    ended: Vec<u16>,
}

/// A run that goes round for ever.
pub struct Cycle {
    /// The ordinals of the steps from the start, and once round.
    pub path: Vec<u32>,
    /// How many of them repeat.
    pub length: usize,
    pub takes_time: bool,
}

impl Edges {
    /// Adds the step that `space` holds.
    pub fn add(&mut self, link: Link, to: NodeId, space: &Space<'_>) {
        let start = self.ended.len();
        self.ended.extend(space.ended_clocks().map(|clock| clock as u16));
        let (takes_time, is_forced) = (space.step.delay == Delay::Positive, space.step.is_forced);
        self.all.push(Edge { link, to, takes_time, is_forced, ended: start..self.ended.len() });
    }

    /// With the room that a look for cycles takes.
    pub fn bytes(&self) -> usize {
        let nodes = self.all.last().map_or(0, |edge| edge.link.from as usize);
        let room = self.all.len() * 2 * size_of::<&Edge>() + nodes * ROOM_PER_NODE;
        size_of_val(&self.all[..]) + size_of_val(&self.ended[..]) + room
    }

    /// The nearest cycle of steps that no time can come between.
    pub fn zero_time_loop(&self, search: &Search<'_>) -> Option<Cycle> {
        let graph = Digraph::new(self, search.state_count(), |edge| edge.is_forced);
        let (entry, _) = graph.cyclic_parts().into_iter().next()?;
        Some(graph.cycle(search, entry, Vec::new(), false))
    }

    /// The nearest cycle on which time can pass without bound.
    pub fn divergent_cycle(&self, search: &Search<'_>) -> Option<Cycle> {
        let graph = Digraph::new(self, search.state_count(), |_| true);
        let members = search.space.system.network.members.len();
        graph.cyclic_parts().into_iter().find_map(|(entry, edges)| {
            // A clock that no edge of the part ends runs in all its nodes, so any node will show it.
            let state = search.discrete_part(entry);
            let clocks = state.clocks().map(|(_, clock)| Need::Ends(clock.index(members) as u16));
            let needs: Vec<_> = clocks.chain([Need::Time]).collect();
            let is_met = |&need: &Need| edges.iter().any(|edge| self.meets(edge, need));
            needs.iter().all(is_met).then(|| graph.cycle(search, entry, needs.clone(), true))
        })
    }

    fn meets(&self, edge: &Edge, need: Need) -> bool {
        match need {
            Need::Time => edge.takes_time,
            Need::Ends(clock) => self.ended[edge.ended.clone()].contains(&clock),
        }
    }
}

/// What some step of a cycle must do.
#[derive(Clone, Copy)]
enum Need {
    Time,
    Ends(u16),
}

/// Some of the edges, with their strongly connected parts.
struct Digraph<'e> {
    edges: &'e Edges,
    chosen: Vec<&'e Edge>,
    /// For each node, where its edges start in `chosen`; then their total.
    starts: Vec<usize>,
    /// For each node, a number that those of its part share.
    parts: Vec<u32>,
}

impl<'e> Digraph<'e> {
    fn new(edges: &'e Edges, nodes: usize, is_chosen: fn(&Edge) -> bool) -> Self {
        let chosen: Vec<_> = edges.all.iter().filter(|edge| is_chosen(edge)).collect();
        let mut starts = vec![0; nodes + 1];
        chosen.iter().for_each(|edge| starts[edge.link.from as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let mut graph = Self { edges, chosen, starts, parts: vec![UNSET; nodes] };
        graph.find_parts();
        graph
    }

    /// The path-based algorithm, with a stack of its own because paths are long.
    fn find_parts(&mut self) {
        let mut positions = vec![UNSET; self.parts.len()];
        let (mut open, mut roots, mut calls) = (Vec::new(), Vec::new(), Vec::new());
        for first in 0..self.parts.len() {
            if positions[first] == UNSET {
                calls.push((first, self.starts[first]));
            }
            while let Some((node, edge)) = calls.pop() {
                if positions[node] == UNSET {
                    positions[node] = open.len() as u32;
                    roots.push(positions[node]);
                    open.push(node);
                }
                if edge < self.starts[node + 1] {
                    let to = self.chosen[edge].to as usize;
                    calls.push((node, edge + 1));
                    if positions[to] == UNSET {
                        calls.push((to, self.starts[to]));
                    } else if self.parts[to] == UNSET {
                        roots.truncate(roots.partition_point(|&root| root <= positions[to]));
                    }
                } else if roots.pop_if(|root| *root == positions[node]).is_some() {
                    let part = open.drain(positions[node] as usize..);
                    part.for_each(|member| self.parts[member] = node as u32);
                }
            }
        }
    }

    fn is_inner(&self, edge: &Edge) -> bool {
        self.parts[edge.link.from as usize] == self.parts[edge.to as usize]
    }

    /// The first node and the edges of each part that has any, the nearest to the start first.
    fn cyclic_parts(&self) -> Vec<(NodeId, Vec<&'e Edge>)> {
        let (mut parts, mut indices) = (Vec::new(), FxHashMap::default());
        for &edge in self.chosen.iter().filter(|edge| self.is_inner(edge)) {
            let index = *indices.entry(self.parts[edge.to as usize]).or_insert_with(|| {
                parts.push((edge.link.from, Vec::new()));
                parts.len() - 1
            });
            parts[index].1.push(edge);
        }
        parts
    }

    /// A way from `entry` back to it that meets all `needs`, as its part must be able to.
    fn cycle(
        &self,
        search: &Search<'_>,
        entry: NodeId,
        mut needs: Vec<Need>,
        takes_time: bool,
    ) -> Cycle {
        let mut round: Vec<&Edge> = Vec::new();
        let end = |round: &[&Edge]| round.last().map_or(entry, |edge| edge.to);
        while let Some(need) = needs.pop() {
            if !round.iter().any(|edge| self.edges.meets(edge, need)) {
                round.extend(self.way(end(&round), |edge| self.edges.meets(edge, need)));
            }
        }
        if round.is_empty() || end(&round) != entry {
            round.extend(self.way(end(&round), |edge| edge.to == entry));
        }
        let mut path = search.path_to(entry);
        path.extend(round.iter().map(|edge| edge.link.ordinal));
        Cycle { path, length: round.len(), takes_time }
    }

    /// The shortest way within a part from a node through an edge that `is_goal`.
    fn way(&self, from: NodeId, is_goal: impl Fn(&Edge) -> bool) -> Vec<&'e Edge> {
        let (mut seen, mut open) = (FxHashSet::from_iter([from]), VecDeque::from([from]));
        let mut arrivals: FxHashMap<NodeId, &Edge> = FxHashMap::default();
        while let Some(node) = open.pop_front() {
            let edges = &self.chosen[self.starts[node as usize]..self.starts[node as usize + 1]];
            for &edge in edges.iter().filter(|edge| self.is_inner(edge)) {
                if is_goal(edge) {
                    let before = |edge: &&Edge| arrivals.get(&edge.link.from).copied();
                    let mut way: Vec<_> = std::iter::successors(Some(edge), before).collect();
                    way.reverse();
                    return way;
                }
                if seen.insert(edge.to) {
                    arrivals.insert(edge.to, edge);
                    open.push_back(edge.to);
                }
            }
        }
        Vec::new()
    }
}
