//! The model checker: every run of a network of DEVS graphs, in dense time.
//!
//! `docs/verify.md` defines the semantics. A [`System`] has a [`space`] of symbolic states, which
//! a [`search`] walks for each [`check`]. A path that it finds becomes a [`trace`] with concrete
//! times, and that a [`witness`] for the simulator.

pub mod check;
mod dot;
mod environment;
pub mod gaps;
mod network;
mod note;
mod query;
mod recorder;
pub mod search;
pub mod space;
mod stand_in;
mod system;
pub mod trace;
mod values;
pub mod waking;
pub mod witness;
pub mod zone;

#[cfg(test)]
mod tests;

pub use dot::reachability_graph;
pub use environment::{Environment, Input, InputOption};
pub use network::{Delivery, Member, Network};
pub use note::Note;
pub use query::{Atom, Formula, Property, Query, despite_unknowns};
pub use search::{Budget, Stopped};
pub use stand_in::{LARGEST_BOUND, USUAL_BOUND};
pub use system::{Channel, System, Ties};

use crate::model::Time;

/// A time as a graph or a query writes it, such as `293s`.
pub fn brief(time: Time) -> String {
    cdpp_parsers::time::print(time.as_nanos() as i64)
}
