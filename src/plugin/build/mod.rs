//! Builds plugins from C, and from C++ that was written for CD++.
//!
//! The user's files are only read. Copies of them, with each `#include` resolved, are compiled in
//! the cache, and `#line` keeps the compiler's messages pointing at the originals.

mod cache;
mod code;
mod compiler;
mod folders;
mod headers;
mod includes;
mod jobs;
mod make;
mod program;
mod repairs;
mod runtime;
mod search_path;
mod sources;
mod weak;

pub use folders::{canonical, files_under, folder_of, has_extension, steps_between};
pub use jobs::{Progress, in_parallel};
pub use sources::{Projects, Sources, is_source, types_in_model};

use std::path::PathBuf;

use crate::input::Diagnostic;

/// A plugin in the cache.
#[derive(Clone, Debug)]
pub struct Built {
    pub library: PathBuf,
    /// The user's files that it was made from.
    pub inputs: Vec<PathBuf>,
    /// How many of them had to be compiled.
    pub compiled: usize,
}

#[derive(Clone, Debug)]
pub struct BuildError {
    /// What the compiler or the linker said, if anything.
    pub output: String,
    pub diagnostic: Diagnostic,
}

impl From<Diagnostic> for BuildError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { output: String::new(), diagnostic }
    }
}

/// Builds a plugin, or finds that it has been built.
pub fn build(sources: &Sources, progress: &Progress) -> Result<Built, BuildError> {
    make::make(program::Program::read(sources)?, progress)
}
