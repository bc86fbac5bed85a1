//! The file formats of cdpp, from text to syntax trees with spans.
//!
//! This crate knows nothing of simulation and opens no file. Its input is decoded text whose
//! lines end in `\n`. It is an internal part of `cdpp` and promises no stability of its own.

pub mod cell;
pub mod events;
pub mod graph;
pub mod model_file;
pub mod query;
pub mod record;
pub mod time;
pub mod value;

mod problem;
mod span;

pub use problem::{Problem, Severity};
pub use span::{Span, Spanned};
