//! What a space is, and what its cells hold. The engines add only the events that are pending.

use std::collections::TryReserveError;

use super::grid::Grid;
use super::logic::Tolerance;
use super::rule_trace::RuleTrace;
use super::rules::RuleSet;
use super::tuples::Tuples;
use super::wiring::Wiring;
use crate::library::functions::finite;
use crate::model::{CellLayout, Context, Dialect, Kernel, Note, Time};

pub struct Cells {
    pub definition: Definition,
    pub state: State,
}

/// What does not change during a run.
#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub kernel: Kernel,
    pub dialect: Dialect,
    pub grid: Grid,
    pub is_inertial: bool,
    /// The delay of an input that has no rules.
    pub default_delay: Time,
    /// The names of the planes: `out`, the neighbour ports, then the state variables.
    pub planes: Vec<String>,
    /// How many of the planes are ports.
    pub port_count: usize,
    /// The names of the ports in the log: those planes, then the ports of `send`.
    pub log_ports: Vec<String>,
    /// Whether values can be tuples.
    pub has_tuples: bool,
    pub rule_sets: Vec<RuleSet>,
    pub zones: Zones,
    pub wiring: Wiring,
    pub settings: Settings,
}

/// Which set of rules each cell follows.
#[derive(Clone)]
pub enum Zones {
    Everywhere(usize),
    BySlot(Vec<u16>),
}

/// The options of a run that concern cell spaces.
#[derive(Clone, Debug)]
pub struct Settings {
    pub tolerance: f64,
    pub quantum: Option<Quantum>,
    /// Whether to fail if two rules hold and disagree.
    pub check_rules: bool,
    pub trace: Option<RuleTrace>,
}

/// A change counts only if it crosses a multiple of the quantum.
#[derive(Clone, Copy, Debug)]
pub struct Quantum {
    pub size: f64,
    /// A cell's own quantum grows by this ratio after a kept result, and shrinks by it after a
    /// dropped one.
    pub growth: f64,
}

#[derive(Clone)]
pub struct State {
    /// The planes, end to end.
    pub values: Vec<f64>,
    pub tuples: Tuples,
    /// The last value on each input of the wiring.
    pub received: Vec<f64>,
    /// The ports and values that the last evaluation gave.
    pub results: Vec<(usize, f64)>,
    pub warned: Warned,
}

/// Each warning is given once for a space.
#[derive(Clone, Debug, Default)]
pub struct Warned {
    pub no_rule: bool,
    pub lost_input: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { tolerance: 1e-8, quantum: None, check_rules: false, trace: None }
    }
}

impl Zones {
    #[inline]
    pub fn rules_at(&self, slot: usize) -> usize {
        match self {
            Self::Everywhere(rules) => *rules,
            Self::BySlot(rules) => rules[slot].into(),
        }
    }
}

impl Definition {
    #[inline]
    pub fn tolerance(&self) -> Tolerance {
        Tolerance(self.settings.tolerance)
    }

    /// The size of every cell's quantum at the start; 0 for none.
    pub fn quantum(&self) -> f64 {
        self.settings.quantum.map_or(0.0, |quantum| quantum.size)
    }

    /// Whether a result differs too little from the `old` number to be emitted.
    #[inline]
    pub fn is_no_change(&self, old: f64, new: f64, quantum: f64) -> bool {
        let level = |value: f64| finite((value / quantum + f64::EPSILON).trunc() * quantum);
        if quantum == 0.0 {
            self.tolerance().equal(old, new)
        } else {
            self.tolerance().equal(level(old), level(new))
        }
    }
}

impl State {
    /// So many planes of `?`.
    pub fn new(grid: &Grid, planes: usize) -> Result<Self, TryReserveError> {
        let mut values = Vec::new();
        values.try_reserve_exact(grid.slot_count() * planes)?;
        values.resize(grid.slot_count() * planes, f64::NAN);
        let (tuples, received, results, warned) = Default::default();
        Ok(Self { values, tuples, received, results, warned })
    }

    pub fn plane_mut(&mut self, grid: &Grid, plane: usize) -> &mut [f64] {
        &mut self.values[plane * grid.slot_count()..][..grid.slot_count()]
    }
}

impl Cells {
    /// `state` has the initial values in the cells of its first plane, and the variables.
    pub fn new(definition: Definition, mut state: State) -> Self {
        let (grid, values) = (&definition.grid, &mut state.values);
        for slot in grid.rim() {
            grid.for_each_image(slot, &mut |image| values[image] = values[slot]);
        }
        for port in 1..definition.port_count {
            values.copy_within(..grid.slot_count(), port * grid.slot_count());
        }
        state.received = vec![f64::NAN; definition.wiring.inputs.len()];
        Self { definition, state }
    }

    #[inline]
    pub fn value(&self, slot: usize, plane: usize) -> f64 {
        self.state.values[plane * self.definition.grid.slot_count() + slot]
    }

    /// Before the run, the values are the initial ones.
    pub fn layout(&self, with_values: bool) -> CellLayout {
        let grid = &self.definition.grid;
        let value = |cell| self.state.tuples.unpack(self.value(grid.slot(cell), 0));
        let initial = (0..grid.cell_count()).take_while(|_| with_values).map(value).collect();
        CellLayout { shape: grid.shape(), ports: self.definition.log_ports.clone(), initial }
    }

    /// Tells the log and the links what a cell has emitted.
    #[inline]
    pub fn announce(&self, cell: u32, port: usize, value: f64, context: &mut Context) {
        announce(&self.definition, &self.state, (cell, port), value, context);
    }
}

#[inline]
pub fn announce(
    definition: &Definition,
    state: &State,
    (cell, port): (u32, usize),
    value: f64,
    context: &mut Context,
) {
    if context.logging {
        let value = state.tuples.unpack(value);
        context.notes.push(Note::Cell { cell, port: port as u32, value });
    }
    for destination in definition.wiring.destinations(cell, port) {
        context.send(destination, state.tuples.unpack(value));
    }
}
