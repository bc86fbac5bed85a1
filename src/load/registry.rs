//! The atomic types that a model can name.

use std::path::Path;
use std::sync::Arc;

use cdpp_parsers::model_file::Word;

use super::{Setup, builtins, graphs};
use crate::graph::Graph;
use crate::input::{Reported, suggest};
use crate::model::{Atomic, Interface, Process};

/// A kind of atomic, such as `queue`.
pub trait AtomicType {
    /// Creates a component. A failure must have been added to `setup.diagnostics`.
    fn create(&mut self, setup: &mut Setup<'_, '_>) -> Result<Instance, Reported>;

    /// Whether its presence makes the parallel kernel the default.
    fn needs_parallel(&self) -> bool {
        false
    }
}

/// A new component.
pub struct Instance {
    pub interface: Arc<Interface>,
    pub process: Box<dyn Process>,
    pub graph: Option<Arc<Graph>>,
}

impl Instance {
    pub fn new(interface: Arc<Interface>, atomic: impl Atomic + 'static) -> Self {
        Self { interface, process: Box::new(atomic), graph: None }
    }
}

/// Types by name. One registry serves one load, since types keep what their components share.
pub struct Registry {
    /// The built-in types, then the others. The last of a name counts.
    types: Vec<(String, Box<dyn AtomicType>)>,
    built_in: usize,
    /// Components of one type tend to come together.
    last_used: usize,
}

impl Default for Registry {
    /// The built-in types.
    fn default() -> Self {
        let mut registry = Self { types: Vec::new(), built_in: 0, last_used: 0 };
        builtins::register(&mut registry);
        graphs::register(&mut registry);
        registry.built_in = registry.types.len();
        registry
    }
}

impl Registry {
    /// Adds a type, which hides any earlier one of that name. Names ignore case.
    pub fn register(&mut self, name: &str, atomic_type: impl AtomicType + 'static) {
        self.last_used = self.types.len();
        self.types.push((name.to_ascii_lowercase(), Box::new(atomic_type)));
    }

    pub(super) fn needs_parallel(&self, name: &str) -> bool {
        self.position(name).is_some_and(|index| self.types[index].1.needs_parallel())
    }

    pub(super) fn is_built_in(&self, name: &str) -> bool {
        self.position(name).is_some_and(|index| index < self.built_in)
    }

    pub(super) fn create(
        &mut self,
        type_name: Word<'_>,
        setup: &mut Setup<'_, '_>,
    ) -> Result<Instance, Reported> {
        if self.types[self.last_used].0 != type_name.text {
            self.last_used =
                self.position(type_name.text).ok_or_else(|| self.unknown(type_name, setup))?;
        }
        self.types[self.last_used].1.create(setup)
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.types.iter().rposition(|(other, _)| other == name)
    }

    fn unknown(&self, type_name: Word<'_>, setup: &mut Setup<'_, '_>) -> Reported {
        // Its keys and its links cannot be judged.
        setup.document.mark_used(setup.name.text, "*");
        let names = || self.types.iter().map(|(name, _)| name.as_str());
        let folder = Path::new(".").join(setup.document.source().folder());
        let help = match suggest(type_name.text, names()) {
            nearest if self.types.len() == self.built_in && holds_cpp(&folder) => {
                let folder: std::path::PathBuf = folder
                    .components()
                    .skip(usize::from(folder.components().count() > 1 && folder.is_relative()))
                    .collect();
                let advice = format!(
                    "C++ lies beside the model; build and load it with `--plugin {}`",
                    folder.display()
                );
                nearest.map_or(advice.clone(), |nearest| format!("{advice}; or {nearest}"))
            }
            Some(nearest) => nearest,
            None => format!(
                "the types are {}; --plugin adds others, and --playback stands in for them",
                names().collect::<Vec<_>>().join(", ")
            ),
        };
        setup.fail(type_name.span, format!("unknown type `{}`", type_name.text), Some(help))
    }
}

fn holds_cpp(folder: &Path) -> bool {
    let is_cpp = |path: &Path| {
        path.extension().is_some_and(|extension| {
            ["cpp", "cc", "cxx"].iter().any(|cpp| extension.eq_ignore_ascii_case(cpp))
        })
    };
    folder.read_dir().into_iter().flatten().flatten().any(|entry| is_cpp(&entry.path()))
}
