//! Cell-DEVS. A whole space is one atomic component, whose cells live in flat arrays.
//!
//! [`evaluate`] says what a rule means, and [`ordered`] when each cell emits and evaluates. Those
//! two are the definition. Where nobody can observe the order of the cells, [`bulk`] gives the
//! same results 64 cells at a time.

mod bulk;
mod cells;
mod compile;
mod evaluate;
mod grid;
mod logic;
mod messages;
mod ordered;
mod pending;
mod report;
mod rule_trace;
mod rules;
mod space;
mod stalls;
mod tuples;
mod wiring;

#[cfg(test)]
mod equivalence;

pub use cells::{Cells, Definition, Quantum, Settings, State, Zones};
pub use compile::{Scope, is_known_name};
pub use grid::{Grid, MAX_AXES, MAX_VALUES, format_coordinates};
pub use rule_trace::RuleTrace;
pub use rules::RuleSet;
pub use space::Space;
pub use wiring::{Input, Output, Wiring};
