//! Builds plugins from C, and from C++ that was written for CD++.
//!
//! The user's files are only read. Copies of them, with each `#include` resolved, are compiled in
//! the cache, and `#line` keeps the compiler's messages pointing at the originals.

mod advice;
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
mod stale;
mod weak;

pub use folders::{canonical, files_in, files_under, folder_of, has_extension, steps_between};
pub use jobs::{Progress, in_parallel};
pub use program::has_types;
pub use sources::{Projects, Sources, is_source, types_in_model};

use std::collections::BTreeSet;
use std::path::PathBuf;

use stale::{Cuts, Omission};

use crate::input::Diagnostic;

/// A plugin in the cache.
#[derive(Clone, Debug)]
pub struct Built {
    pub library: PathBuf,
    /// The user's files that it was made from.
    pub inputs: Vec<PathBuf>,
    /// How many of them had to be compiled.
    pub compiled: usize,
    omissions: Vec<Omission>,
    /// Whether any type of the project's own is left.
    has_own_types: bool,
}

impl Built {
    /// Fails as the build of one of these types did. Without types, it fails only if none was built.
    pub fn serving(self, types: Option<&BTreeSet<String>>) -> Result<Self, BuildError> {
        let is_needed = |omission: &&Omission| match types {
            Some(types) => omission.types.iter().any(|name| types.contains(name)),
            None => !self.has_own_types,
        };
        match self.omissions.iter().find(is_needed) {
            Some(omission) => Err(omission.error.clone()),
            None => Ok(self),
        }
    }

    /// One for each part that was left out.
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.omissions.iter().map(Omission::warning)
    }
}

#[derive(Clone, Debug)]
pub struct BuildError {
    /// What the compiler or the linker said, if anything.
    pub output: String,
    pub diagnostic: Diagnostic,
    blame: Box<Blame>,
}

/// Where a build failed.
#[derive(Clone, Debug)]
enum Blame {
    Compiling(PathBuf),
    /// The source files whose objects the linker named, and all that it said.
    Linking {
        units: Vec<PathBuf>,
        output: String,
    },
    Other,
}

impl From<Diagnostic> for BuildError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { output: String::new(), diagnostic, blame: Blame::Other.into() }
    }
}

/// Builds a plugin, or finds that it has been built. Types that do not build are left out, so see
/// [`Built::serving`].
pub fn build(sources: &Sources, progress: &Progress) -> Result<Built, BuildError> {
    let (mut cuts, mut omissions) = (Cuts::default(), Vec::<Omission>::new());
    let mut inputs = BTreeSet::new();
    loop {
        let mut program = program::Program::read(sources, &cuts)?;
        let made = make::make(&mut program, progress);
        // A generated registration is no file of the user's.
        inputs.extend(
            program.files.iter().map(|file| file.code.path.clone()).filter(|path| path.exists()),
        );
        match made {
            Ok((library, compiled)) => {
                let (inputs, has_own_types) = (Vec::from_iter(inputs), program.has_own_types());
                return Ok(Built { library, inputs, compiled, omissions, has_own_types });
            }
            Err(error) => match cuts.widen(&program, &error) {
                Some(omission) => omissions.push(omission),
                // A later error may only follow from the cuts.
                None => {
                    return Err(omissions.into_iter().next().map_or(error, |first| first.error));
                }
            },
        }
    }
}
