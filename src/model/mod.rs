//! What a model is: time, values, ports, atomic behaviour and coupled structure.
//!
//! This module imports no other.

mod atomic;
mod clock_seeds;
mod context;
mod dialect;
mod exchange;
mod labels;
mod ports;
mod process;
mod processes;
mod streams;
mod structure;
mod time;
mod value;

pub use atomic::{Arrival, Atomic, Bag, Fault};
pub use context::{Context, Note, Sent};
pub use dialect::{Dialect, DialectName};
pub use exchange::{CellMessage, Exchange, Says};
pub use labels::label_namesakes;
pub use ports::{CellLayout, CellRole, Direction, Interface, Port};
pub use process::{Coupled, Process};
pub use processes::{Handle, Processes, Store};
pub use streams::Streams;
pub use structure::{ComponentId, Endpoint, Structure, StructureBuilder};
pub use time::Time;
pub use value::Value;

use std::sync::Arc;

/// The rules by which simultaneous events are handled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// Classic DEVS: one component fires at a time, and inputs arrive one by one.
    Classic,
    /// Parallel DEVS: all due components fire together, and inputs arrive in bags.
    Parallel,
}

/// A model that is ready to run.
pub struct Model {
    pub(crate) kernel: Kernel,
    pub(crate) dialect: Dialect,
    pub(crate) structure: Arc<Structure>,
    pub(crate) processes: Processes,
    pub(crate) streams: Streams,
}

/// An input to the top model.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub time: Time,
    pub port: Port,
    pub value: Value,
    pub deadline: Option<Deadline>,
}

/// The output that must answer an input, and the absolute time by which it must.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deadline {
    pub time: Time,
    pub port: Port,
}
