//! A DEVS simulator for CD++ models.
#![allow(dead_code, unused_imports)]

mod cli;
mod graph;
mod input;
mod kernel;
mod library;
mod load;
mod model;
mod signals;
mod trace;

#[doc(hidden)]
pub use cli::main;
