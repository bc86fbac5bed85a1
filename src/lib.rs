#![doc = include_str!("../docs/library.md")]
// The jobs that are not public have no other caller than the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod cell;
#[cfg(feature = "cli")]
mod cli;
mod export;
mod frame;
mod graph;
mod input;
mod kernel;
mod library;
mod load;
mod memory;
mod model;
mod plugin;
mod project;
mod realtime;
mod signals;
mod sweep;
mod trace;
mod verify;
mod view;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use {cli::main, memory::Allocator};

pub use api::run::{Run, RunReport, run};
pub use api::sweep::{PortFigures, Sweep, SweepReport, SweepRun, sweep};
pub use api::verify::{Answer, Proof, Verdict, Verify, verify};
pub use api::{
    Builder, Coupled, Diagnostic, Error, ErrorKind, Files, Handle, Output, Progress, Scenario,
    Setup, Simulation,
};
pub use model::{Atomic, Bag, Context, DialectName, Fault, Kernel, Port, Time, Value};
pub use realtime::OwnDriver as Driver;
