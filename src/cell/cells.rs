//! What a space is, and what its cells hold. The engines add only the events that are pending.

use std::collections::TryReserveError;

use super::grid::Grid;
use super::logic::Tolerance;
use super::rule_trace::RuleTrace;
use super::rules::RuleSet;
use super::tuples::Tuples;
use super::wiring::Wiring;
use crate::library::functions::finite;
use crate::memory;
use crate::model::{CellLayout, CellRole, Dialect, Kernel, Time};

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
    /// For each cell, the message that has woken it. Empty unless cells are classic components.
    pub wakers: Vec<Option<u32>>,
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

    /// The CD++ that cuts results has no quanta that change.
    #[inline]
    pub fn cuts_results(&self) -> bool {
        self.dialect.cuts_to_quantum()
            && self.settings.quantum.is_some_and(|quantum| quantum.growth == 0.0)
    }

    /// The value that a cell takes for a result.
    #[inline]
    pub fn quantised(&self, result: f64, quantum: f64) -> f64 {
        if quantum == 0.0 || !self.cuts_results() || result.is_nan() {
            return result;
        }
        finite((result / quantum).trunc() * quantum)
    }

    /// Whether a result differs too little from the `old` number to be emitted.
    #[inline]
    pub fn is_no_change(&self, old: f64, new: f64, quantum: f64) -> bool {
        let level = |value: f64| finite((value / quantum + f64::EPSILON).trunc() * quantum);
        if quantum == 0.0 || self.cuts_results() {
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
        memory::refusable(|| values.try_reserve_exact(grid.slot_count() * planes))?;
        values.resize(grid.slot_count() * planes, f64::NAN);
        let (tuples, received, results, wakers, warned) = Default::default();
        Ok(Self { values, tuples, received, results, wakers, warned })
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
    pub fn layout(&self, role: CellRole, with_values: bool) -> CellLayout {
        let Definition { grid, planes, port_count, wiring, log_ports, .. } = &self.definition;
        let inputs = std::iter::once("neighborchange".to_owned())
            .chain(planes[1..*port_count].iter().map(|port| format!("in_{port}")))
            .chain(wiring.inputs.iter().map(|input| input.name.clone()))
            .collect();
        let value = |cell| self.state.tuples.unpack(self.value(grid.slot(cell), 0));
        let initial = (0..grid.cell_count()).take_while(|_| with_values).map(value).collect();
        CellLayout { shape: grid.shape(), ports: log_ports.clone(), inputs, role, initial }
    }
}
