//! Pictures of models and runs: diagrams, and the page.

mod diagram;

pub use diagram::{Subject, dot, svg};
