//! The traces of a product as one side sees them: an automaton, and the sets of its nodes that a
//! trace can lead to.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::crossing::Letter;
use crate::model::Port;
use crate::verify::search::NodeId;

/// A node of the search, doubled; or if odd, a place between two letters of one step.
type Node = u64;
/// A number for all the nodes that a trace leads to.
pub type SetId = u32;

/// About what the allocator adds to the two blocks of a set.
const SET_OVERHEAD: usize = 64;

struct Edge {
    from: Node,
    letter: Option<Letter>,
    to: Node,
}

struct Set {
    nodes: Rc<[Node]>,
    /// What [`Traces::skipping`] has given.
    later: Option<SetId>,
    /// The letters that can come next, in order, each with where it leads.
    next: Vec<(Letter, Node)>,
    is_spoilt: bool,
}

#[derive(Default)]
pub struct Traces {
    edges: Vec<Edge>,
    /// The nodes from which a step goes wrong.
    spoilt: BTreeSet<Node>,
    /// The nodes from this one on may lack steps.
    unexplored: Node,
    sets: Vec<Set>,
    ids: FxHashMap<Rc<[Node]>, SetId>,
    /// By a set and a range of its `next`.
    successors: FxHashMap<(SetId, usize, usize), SetId>,
    set_bytes: usize,
}

impl Traces {
    pub fn add(&mut self, from: NodeId, word: &[Letter], to: NodeId) {
        let [mut from, last] = [from, to].map(|id| 2 * Node::from(id));
        for &letter in word.iter().take(word.len().saturating_sub(1)) {
            let to = 2 * self.edges.len() as Node + 1;
            self.edges.push(Edge { from, letter: Some(letter), to });
            from = to;
        }
        self.edges.push(Edge { from, letter: word.last().copied(), to: last });
    }

    pub fn spoil(&mut self, id: NodeId) {
        self.spoilt.insert(2 * Node::from(id));
    }

    /// Ends the adding of steps, of which the nodes before `unexplored` have all. Gives the set of
    /// the empty trace.
    pub fn start(&mut self, unexplored: NodeId) -> SetId {
        self.unexplored = 2 * Node::from(unexplored);
        self.edges.sort_unstable_by_key(|edge| edge.from);
        self.close(vec![0], |_| false)
    }

    /// Whether it is not known what all comes next, as a run goes wrong or was not followed.
    pub fn is_spoilt(&self, set: SetId) -> bool {
        self.sets[set as usize].is_spoilt
    }

    /// The values that can come next on a port.
    pub fn values(&self, set: SetId, port: Port) -> impl Iterator<Item = f64> {
        let next = self.sets[set as usize].next.iter();
        next.filter(move |own| own.0.port == port).map(|own| own.0.value)
    }

    /// Where the letters from `first` to `last` lead, if any can come.
    pub fn after(&mut self, set: SetId, [first, last]: [Letter; 2]) -> Option<SetId> {
        let next = &self.sets[set as usize].next;
        let start = next.partition_point(|own| own.0.order(&first).is_lt());
        let end = next.partition_point(|own| own.0.order(&last).is_le());
        if let Some(&known) = self.successors.get(&(set, start, end)) {
            return Some(known);
        }
        let targets: Vec<_> = next[start..end].iter().map(|own| own.1).collect();
        let found = (!targets.is_empty()).then(|| self.close(targets, |_| false))?;
        self.successors.insert((set, start, end), found);
        Some(found)
    }

    /// A set with all that can come next, now or after any skipped letters. These must be the same
    /// in every call.
    pub fn skipping(&mut self, set: SetId, is_skipped: impl Fn(Letter) -> bool) -> SetId {
        let later = self.sets[set as usize].later;
        let later =
            later.unwrap_or_else(|| self.close(self.sets[set as usize].nodes.to_vec(), is_skipped));
        *self.sets[set as usize].later.insert(later)
    }

    pub fn bytes(&self) -> usize {
        let tables = (self.ids.capacity() + self.successors.capacity()) * 4 * size_of::<usize>();
        let lists = size_of_val(&self.edges[..]) + size_of_val(&self.sets[..]);
        tables + lists + 2 * self.spoilt.len() * size_of::<Node>() + self.set_bytes
    }

    /// The set of these nodes, and of those that steps with no letter or a skipped one lead to.
    fn close(&mut self, mut open: Vec<Node>, is_skipped: impl Fn(Letter) -> bool) -> SetId {
        let (mut nodes, mut next) = (BTreeSet::new(), Vec::new());
        while let Some(node) = open.pop() {
            if !nodes.insert(node) {
                continue;
            }
            let edges = &self.edges[self.edges.partition_point(|edge| edge.from < node)..];
            for edge in edges.iter().take_while(|edge| edge.from == node) {
                next.extend(edge.letter.map(|letter| (letter, edge.to)));
                open.extend(edge.letter.is_none_or(&is_skipped).then_some(edge.to));
            }
        }
        let is_unexplored = |node: Node| node.is_multiple_of(2) && node >= self.unexplored;
        let is_spoilt = nodes.iter().any(|node| self.spoilt.contains(node) || is_unexplored(*node));
        *self.ids.entry(nodes.into_iter().collect()).or_insert_with_key(|nodes| {
            next.sort_unstable_by(|a, b| a.0.order(&b.0));
            next.shrink_to_fit();
            self.set_bytes += size_of_val(&nodes[..]) + size_of_val(&next[..]) + SET_OVERHEAD;
            self.sets.push(Set { nodes: Rc::clone(nodes), later: None, next, is_spoilt });
            self.sets.len() as SetId - 1
        })
    }
}
