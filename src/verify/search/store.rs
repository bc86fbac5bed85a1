//! The states that have been found, numbered in the order of finding.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::arena::{self, Arena};
use crate::verify::space::State;

pub type NodeId = u32;
const NO_NODE: NodeId = NodeId::MAX;

/// A step, as the state that it leaves and its position among the steps from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub from: NodeId,
    pub ordinal: u32,
}

struct Node {
    key: u32,
    /// The next node in its key's list.
    next: NodeId,
    /// Where its zone starts in the arena.
    zone: usize,
    parent: Link,
}

/// What the nodes with one discrete part share.
struct Key {
    /// The list of those whose zones can cover others.
    first: NodeId,
    zone_size: u32,
}

pub struct Store {
    key_length: usize,
    words: Vec<u32>,
    keys: Vec<Key>,
    key_numbers: HashTable<u32>,
    nodes: Vec<Node>,
    /// The nodes that are in no list, each with its hash.
    unlisted: HashTable<(NodeId, u32)>,
    zones: Arena,
    /// For each node, whether it need not be expanded.
    pub is_skipped: Vec<bool>,
}

impl Store {
    pub fn new(key_length: usize) -> Self {
        Self {
            key_length,
            words: Vec::new(),
            keys: Vec::new(),
            key_numbers: HashTable::new(),
            nodes: Vec::new(),
            unlisted: HashTable::new(),
            zones: Arena::Narrow(Vec::new()),
            is_skipped: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        let tables = self.key_numbers.allocation_size() + self.unlisted.allocation_size();
        let keys = size_of_val(&self.words[..]) + size_of_val(&self.keys[..]);
        tables + keys + size_of_val(&self.nodes[..]) + self.is_skipped.len() + self.zones.bytes()
    }

    pub fn load(&self, id: NodeId, state: &mut State) {
        let node = &self.nodes[id as usize];
        let key = node.key as usize;
        state.key.clear();
        state.key.extend_from_slice(&self.words[key * self.key_length..][..self.key_length]);
        self.zones.restore(node.zone, self.keys[key].zone_size as usize, &mut state.zone);
    }

    /// The ordinals of the steps by which a node was first reached.
    pub fn path(&self, mut id: NodeId) -> Vec<u32> {
        let mut path = Vec::new();
        while id != 0 {
            let parent = self.nodes[id as usize].parent;
            path.push(parent.ordinal);
            id = parent.from;
        }
        path.reverse();
        path
    }

    /// Gives the node that stands for `state`, and whether it is new. Unless it must be exact, a
    /// node with a larger zone will do. The nodes from `peers` on are as deep as a new one, so
    /// skipping those that it covers makes no trace longer.
    pub fn add(
        &mut self,
        state: &State,
        parent: Link,
        is_exact: bool,
        peers: NodeId,
    ) -> (NodeId, bool) {
        let (key, zone) = (self.key_number(state), self.zones.push(&state.zone));
        let id = self.nodes.len() as NodeId;
        // A single timing covers no other, and there can be very many, so those are hashed.
        let is_listed = !is_exact && (state.zone.size() == 1 || !state.zone.is_point());
        let mut known = if is_exact { None } else { self.find_cover(key, &zone, peers) };
        if known.is_none() && !is_listed {
            known = self.find_equal(key, &zone, arena::hash(key, &state.zone));
        }
        if let Some(known) = known {
            self.zones.truncate(zone.start);
            return (known, false);
        }
        let first = &mut self.keys[key as usize].first;
        let next = if is_listed { std::mem::replace(first, id) } else { NO_NODE };
        self.nodes.push(Node { key, next, zone: zone.start, parent });
        self.is_skipped.push(false);
        (id, true)
    }

    fn key_number(&mut self, state: &State) -> u32 {
        let Self { key_length, words, keys, key_numbers, .. } = self;
        let stored = |number: &u32| &words[*number as usize * *key_length..][..*key_length];
        let hash = |key: &[u32]| FxBuildHasher.hash_one(key);
        let is_same = |number: &u32| stored(number) == state.key;
        let entry = key_numbers.entry(hash(&state.key), is_same, |number| hash(stored(number)));
        let entry = entry.or_insert_with(|| {
            words.extend_from_slice(&state.key);
            keys.push(Key { first: NO_NODE, zone_size: state.zone.size() as u32 });
            keys.len() as u32 - 1
        });
        *entry.get()
    }

    /// A listed node that covers `zone`. Those that it covers leave the list.
    fn find_cover(&mut self, key: u32, zone: &Range<usize>, peers: NodeId) -> Option<NodeId> {
        let (mut previous, mut id) = (NO_NODE, self.keys[key as usize].first);
        while let Some(&Node { zone: start, next, .. }) = self.nodes.get(id as usize) {
            match self.zones.compare(start, zone) {
                (_, true) => return Some(id),
                (true, _) => {
                    self.is_skipped[id as usize] |= id >= peers;
                    match self.nodes.get_mut(previous as usize) {
                        Some(previous) => previous.next = next,
                        None => self.keys[key as usize].first = next,
                    }
                }
                _ => previous = id,
            }
            id = next;
        }
        None
    }

    /// An unlisted node with this zone. If there is none, the next node is entered as that.
    fn find_equal(&mut self, key: u32, zone: &Range<usize>, hash: u32) -> Option<NodeId> {
        let is_equal = |&(id, other_hash): &(NodeId, u32)| {
            let node = || &self.nodes[id as usize];
            other_hash == hash
                && node().key == key
                && self.zones.compare(node().zone, zone) == (true, true)
        };
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let entry = self.unlisted.entry(spread(hash), is_equal, |entry| spread(entry.1));
        let id = entry.or_insert((self.nodes.len() as NodeId, hash)).get().0;
        ((id as usize) < self.nodes.len()).then_some(id)
    }
}
