//! The state of one atomic apart from time, and the table that numbers those found.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::{FxHashSet, FxHasher};

use crate::graph::{Graph, StateId};
use crate::model::Port;

#[derive(Clone, Debug)]
pub struct Local {
    pub state: StateId,
    pub variables: Vec<f64>,
    /// The latest input that was taken.
    pub input: Option<(Port, f64)>,
    pub is_unmatched: bool,
    /// Whether its lifetime was drawn from an open range.
    pub is_open: bool,
}

impl Local {
    pub fn initial(graph: &Graph) -> Self {
        let variables = graph.variables.iter().map(|variable| variable.initial).collect();
        Self { state: graph.initial, variables, input: None, is_unmatched: false, is_open: false }
    }

    pub fn copy_from(&mut self, other: &Self) {
        (self.state, self.input) = (other.state, other.input);
        (self.is_unmatched, self.is_open) = (other.is_unmatched, other.is_open);
        self.variables.copy_from_slice(&other.variables);
    }

    /// All but the variables. Numbers count by their bits, so that an undefined value equals itself.
    fn head(&self) -> [u64; 2] {
        let (port, value) = self.input.map_or((0, 0.0), |(port, value)| (port.0 + 1, value));
        let flags = u64::from(self.is_unmatched) << 1 | u64::from(self.is_open);
        [u64::from(self.state) << 34 | u64::from(port) << 2 | flags, value.to_bits()]
    }

    fn equals(&self, other: &Self) -> bool {
        let mut pairs = self.variables.iter().zip(&other.variables);
        self.head() == other.head() && pairs.all(|(a, b)| a.to_bits() == b.to_bits())
    }

    fn hash(&self) -> u64 {
        let mut hasher = FxHasher::default();
        self.head().into_iter().for_each(|word| hasher.write_u64(spread(word)));
        self.variables.iter().for_each(|value| hasher.write_u64(spread(value.to_bits())));
        hasher.finish()
    }
}

/// Whole numbers differ only in their high bits, which the hasher does not carry down.
fn spread(word: u64) -> u64 {
    word ^ word >> 32
}

#[derive(Default)]
pub struct Locals {
    all: Vec<Local>,
    numbers: HashTable<u32>,
}

impl Locals {
    pub fn get(&self, number: u32) -> &Local {
        &self.all[number as usize]
    }

    pub fn find(&self, number: u32) -> Option<&Local> {
        self.all.get(number as usize)
    }

    pub fn number(&mut self, local: &Local) -> u32 {
        let Self { all, numbers } = self;
        let is_same = |&number: &u32| all[number as usize].equals(local);
        let entry = numbers.entry(local.hash(), is_same, |&number| all[number as usize].hash());
        let entry = entry.or_insert_with(|| {
            all.push(local.clone());
            all.len() as u32 - 1
        });
        *entry.get()
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn bytes(&self) -> usize {
        let variables = self.all.first().map_or(0, |local| size_of_val(&local.variables[..]) + 16);
        self.all.len() * (size_of::<Local>() + variables) + self.numbers.allocation_size()
    }

    /// How many different values a variable has taken.
    pub fn value_count(&self, variable: usize) -> usize {
        let bits = self.all.iter().map(|local| local.variables[variable].to_bits());
        bits.map(spread).collect::<FxHashSet<_>>().len()
    }
}
