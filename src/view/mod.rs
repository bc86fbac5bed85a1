//! Pictures of models and runs: diagrams, and the page.

mod diagram;
mod history;
mod page;
mod palette;

pub use diagram::{Subject, dot, svg};
pub use history::{History, Watcher};
pub use page::{Notice, Page};
pub use palette::Palette;
