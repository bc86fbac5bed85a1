#![doc = include_str!("../docs/library.md")]

mod api;
mod cell;
mod cli;
mod export;
mod frame;
mod graph;
mod input;
mod kernel;
mod library;
mod load;
mod model;
mod plugin;
mod project;
mod realtime;
mod signals;
mod sweep;
mod trace;
mod verify;
mod view;

#[doc(hidden)]
pub use cli::main;

pub use api::{Builder, Coupled, Error, ErrorKind, Output, Setup, Simulation};
pub use model::{Atomic, Bag, Context, Fault, Kernel, Port, Time, Value};
