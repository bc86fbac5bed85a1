//! A DEVS simulator for CD++ models.
#![allow(dead_code, unused_imports)]

mod cell;
mod cli;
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
