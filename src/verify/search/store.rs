//! The states that have been found, numbered in the order of finding.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::packed::{Packed, may_nest, summary};
use super::zones::{BLOCK_OVERHEAD, ZoneId, Zones, table_bytes};
use crate::verify::space::State;
use crate::verify::zone::Zone;

pub type NodeId = u32;

/// A step, as the state that it leaves and its position among the steps from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub from: NodeId,
    pub ordinal: u32,
}

/// Its zone is freed once it has been expanded, and a later one covers it.
struct Node {
    key: u32,
    zone: ZoneId,
    parent: Link,
}

/// The nodes with one discrete part whose zones can cover others. Most often there is just one.
enum Covers {
    One((NodeId, ZoneId)),
    Many(Vec<(NodeId, ZoneId)>),
}

impl Covers {
    fn bytes(&self) -> usize {
        match self {
            Self::Many(all) if all.capacity() > 0 => {
                all.capacity() * size_of::<(NodeId, ZoneId)>() + BLOCK_OVERHEAD
            }
            _ => 0,
        }
    }

    fn push(&mut self, cover: (NodeId, ZoneId)) {
        match self {
            Self::One(first) => *self = Self::Many(vec![*first, cover]),
            Self::Many(all) if all.is_empty() => *self = Self::One(cover),
            Self::Many(all) => all.push(cover),
        }
    }
}

#[derive(Default)]
pub struct Store {
    key_length: usize,
    words: Vec<u32>,
    key_numbers: HashTable<u32>,
    /// By key.
    covers: Vec<Covers>,
    cover_bytes: usize,
    nodes: Vec<Node>,
    /// The nodes that cover no other.
    unlisted: HashTable<NodeId>,
    zones: Zones,
    /// For each node, whether it need not be expanded.
    pub is_skipped: Vec<bool>,
}

impl Store {
    pub fn new(key_length: usize) -> Self {
        Self { key_length, ..Self::default() }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn key_count(&self) -> usize {
        self.covers.len()
    }

    pub fn bytes(&self) -> usize {
        let tables = table_bytes(&self.key_numbers) + table_bytes(&self.unlisted);
        let keys = size_of_val(&self.words[..]) + size_of_val(&self.covers[..]) + self.cover_bytes;
        tables + keys + size_of_val(&self.nodes[..]) + self.is_skipped.len() + self.zones.bytes()
    }

    /// The discrete part of a node.
    pub fn key(&self, id: NodeId) -> &[u32] {
        &self.words[self.nodes[id as usize].key as usize * self.key_length..][..self.key_length]
    }

    /// The node must not have been dismissed.
    pub fn load(&self, id: NodeId, state: &mut State) {
        state.key.clear();
        state.key.extend_from_slice(self.key(id));
        self.zones.get(self.nodes[id as usize].zone).restore(&mut state.zone);
    }

    /// Tells that a node will not be loaded again.
    pub fn dismiss(&mut self, id: NodeId) {
        self.zones.release(self.nodes[id as usize].zone);
    }

    /// The steps by which a node was first reached.
    pub fn path(&self, mut id: NodeId) -> Vec<Link> {
        let mut path = Vec::new();
        while id != 0 {
            let parent = self.nodes[id as usize].parent;
            path.push(parent);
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
        let (key, packed) = (self.key_number(state), Packed::new(&state.zone));
        let cover = (!is_exact).then(|| self.find_cover(key, &state.zone, &packed, peers));
        if let Some(Some(known)) = cover {
            return (known, false);
        }
        let (id, zone) = (self.nodes.len() as NodeId, self.zones.acquire(&state.zone, packed));
        // A single timing covers no other, and there can be very many, so those are hashed.
        if !is_exact && (state.zone.size() == 1 || !state.zone.is_point()) {
            let covers = &mut self.covers[key as usize];
            self.cover_bytes -= covers.bytes();
            covers.push((id, zone));
            self.cover_bytes += covers.bytes();
        } else if let Some(known) = self.find_equal(key, zone) {
            self.zones.release(zone);
            return (known, false);
        }
        self.zones.share(zone);
        self.nodes.push(Node { key, zone, parent });
        self.is_skipped.push(false);
        (id, true)
    }

    fn key_number(&mut self, state: &State) -> u32 {
        let Self { key_length, words, covers, key_numbers, .. } = self;
        let stored = |number: &u32| &words[*number as usize * *key_length..][..*key_length];
        let hash = |key: &[u32]| FxBuildHasher.hash_one(key);
        let is_same = |number: &u32| stored(number) == state.key;
        let entry = key_numbers.entry(hash(&state.key), is_same, |number| hash(stored(number)));
        let entry = entry.or_insert_with(|| {
            words.extend_from_slice(&state.key);
            covers.push(Covers::Many(Vec::new()));
            covers.len() as u32 - 1
        });
        *entry.get()
    }

    /// A listed node that covers a zone. Those that it covers leave the list.
    fn find_cover(
        &mut self,
        key: u32,
        zone: &Zone,
        packed: &Packed,
        peers: NodeId,
    ) -> Option<NodeId> {
        let Self { covers, zones, is_skipped, .. } = self;
        let mut drop = |zones: &mut Zones, (node, zone): (NodeId, ZoneId)| {
            is_skipped[node as usize] |= node >= peers;
            zones.release(zone);
        };
        match &mut covers[key as usize] {
            &mut Covers::One(only) => match zones.get(only.1).compare(packed) {
                (_, true) => return Some(only.0),
                (true, _) => {
                    drop(zones, only);
                    covers[key as usize] = Covers::Many(Vec::new());
                }
                _ => {}
            },
            Covers::Many(all) if all.is_empty() => {}
            Covers::Many(all) => {
                let summary = summary(zone);
                // The latest are the likeliest to cover it.
                for index in (0..all.len()).rev() {
                    let (node, other) = all[index];
                    if may_nest(zones.summary(other), &summary) {
                        match zones.get(other).compare(packed) {
                            (_, true) => return Some(node),
                            (true, _) => drop(zones, all.swap_remove(index)),
                            _ => {}
                        }
                    }
                }
            }
        }
        None
    }

    /// An unlisted node with this zone. If there is none, the next node is entered as that.
    fn find_equal(&mut self, key: u32, zone: ZoneId) -> Option<NodeId> {
        let parts = |&id: &NodeId| (self.nodes[id as usize].key, self.nodes[id as usize].zone);
        let hash = |parts| FxBuildHasher.hash_one(parts);
        let is_equal = |id: &NodeId| parts(id) == (key, zone);
        let entry = self.unlisted.entry(hash((key, zone)), is_equal, |id| hash(parts(id)));
        let id = *entry.or_insert(self.nodes.len() as NodeId).get();
        ((id as usize) < self.nodes.len()).then_some(id)
    }
}
