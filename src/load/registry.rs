//! The atomic types that a model can name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdpp_parsers::model_file::Word;

use super::{Setup, builtins, graphs};
use crate::graph::Graph;
use crate::input::{Reported, suggest};
use crate::library::Blueprint;
use crate::model::{DialectName, Interface, Process, Processes};

/// A kind of atomic, such as `queue`.
pub trait AtomicType {
    /// Creates a component. A failure must have been added to `setup.diagnostics`.
    fn create(&mut self, setup: &mut Setup<'_, '_>) -> Result<Instance, Reported>;

    /// Whether its presence makes the parallel kernel the default.
    fn needs_parallel(&self) -> bool {
        false
    }

    /// The line of CD++ that its code is for, if it is for one.
    fn written_for(&self) -> Option<DialectName> {
        None
    }
}

/// A new component.
pub struct Instance {
    pub interface: Arc<Interface>,
    /// Adds its process, whose type only this knows.
    pub install: Box<dyn FnOnce(&mut Processes)>,
    pub graph: Option<Arc<Graph>>,
    pub blueprint: Option<Arc<Blueprint>>,
    /// Legacy C++ sends and receives on any of its ports, however it has declared them.
    pub has_two_way_ports: bool,
}

impl Instance {
    pub fn new(interface: Arc<Interface>, process: impl Process + 'static) -> Self {
        let install = Box::new(|all: &mut Processes| all.push(process));
        Self { interface, install, graph: None, blueprint: None, has_two_way_ports: false }
    }
}

/// Types by name. One registry serves one load, since types keep what their components share.
pub struct Registry {
    /// The built-in types, then the others. The last of a name counts.
    types: Vec<(String, Box<dyn AtomicType>)>,
    built_in: usize,
    /// Components of one type tend to come together.
    last_used: Option<usize>,
    /// The types that the model has named so far.
    seen: Vec<usize>,
}

impl Default for Registry {
    /// The built-in types.
    fn default() -> Self {
        let mut registry =
            Self { types: Vec::new(), built_in: 0, last_used: None, seen: Vec::new() };
        builtins::register(&mut registry);
        graphs::register(&mut registry);
        registry.built_in = registry.types.len();
        registry
    }
}

impl Registry {
    /// Adds a type, which hides any earlier one of that name. Names ignore case.
    pub fn register(&mut self, name: &str, atomic_type: impl AtomicType + 'static) {
        self.last_used = None;
        self.types.push((name.to_ascii_lowercase(), Box::new(atomic_type)));
    }

    /// Gives a built-in type another name, and says whether there is such a type.
    pub fn register_alias(&mut self, name: &str, built_in: &str) -> bool {
        let found = Self::default().types.into_iter().find(|(other, _)| other == built_in);
        found
            .map(|(_, atomic_type)| self.types.push((name.to_ascii_lowercase(), atomic_type)))
            .is_some()
    }

    pub(super) fn get(&self, name: &str) -> Option<&dyn AtomicType> {
        self.position(name).map(|index| &*self.types[index].1)
    }

    pub(super) fn is_built_in(&self, name: &str) -> bool {
        self.position(name).is_some_and(|index| index < self.built_in)
    }

    pub(super) fn create(
        &mut self,
        type_name: Word<'_>,
        setup: &mut Setup<'_, '_>,
    ) -> Result<Instance, Reported> {
        let index = match self.last_used {
            Some(index) if self.types[index].0 == type_name.text => index,
            _ => self.look_up(type_name, setup)?,
        };
        self.last_used = Some(index);
        self.types[index].1.create(setup)
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.types.iter().rposition(|(other, _)| other == name)
    }

    /// Many projects have a `Queue` of their own, which the built-in one must not replace in silence.
    fn look_up(
        &mut self,
        type_name: Word<'_>,
        setup: &mut Setup<'_, '_>,
    ) -> Result<usize, Reported> {
        let index = self.position(type_name.text).ok_or_else(|| self.unknown(type_name, setup))?;
        if self.types.len() == self.built_in && !self.seen.contains(&index) {
            self.seen.push(index);
            let folder = model_folder(setup);
            let is_namesake = |path: &PathBuf| {
                path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(type_name.text))
            };
            if let Some(source) = cpp_files(setup).find(is_namesake) {
                let message = format!(
                    "this is the built-in `{}`, not the one in {}",
                    type_name.text,
                    source.display()
                );
                let help = format!("`--plugin {}` builds and loads that one", as_word(folder));
                setup
                    .diagnostics
                    .add(setup.document.warning(type_name.span, message).with_help(help));
            }
        }
        Ok(index)
    }

    fn unknown(&self, type_name: Word<'_>, setup: &mut Setup<'_, '_>) -> Reported {
        let names = || self.types.iter().map(|(name, _)| name.as_str());
        let folder = model_folder(setup);
        let help = match suggest(type_name.text, names()) {
            nearest if self.types.len() == self.built_in && cpp_files(setup).next().is_some() => {
                let advice = format!(
                    "C++ lies beside the model; build and load it with `--plugin {}`",
                    as_word(folder)
                );
                nearest.map_or(advice.clone(), |nearest| format!("{advice}; or {nearest}"))
            }
            Some(nearest) => nearest,
            None => {
                let types = names().collect::<Vec<_>>().join(", ");
                format!(
                    "the types are {types}\n--plugin adds others, and --playback stands in for them"
                )
            }
        };
        setup.fail(type_name.span, format!("unknown type `{}`", type_name.text), Some(help))
    }
}

fn model_folder<'a>(setup: &Setup<'_, 'a>) -> &'a Path {
    Some(setup.document.source().folder())
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// A path as it is typed in a shell.
fn as_word(path: &Path) -> String {
    let text = path.display().to_string();
    if text.chars().all(|c| c.is_alphanumeric() || "._-+:/".contains(c)) {
        text
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Those beside the model.
fn cpp_files(setup: &Setup<'_, '_>) -> impl Iterator<Item = PathBuf> + use<> {
    let is_cpp = |path: &PathBuf| {
        path.extension().is_some_and(|extension| {
            ["cpp", "cc", "cxx"].iter().any(|cpp| extension.eq_ignore_ascii_case(cpp))
        })
    };
    let folder = model_folder(setup).to_owned();
    let names = setup.options.shelf.names_in(&folder);
    names.into_iter().map(move |name| folder.join(name)).filter(is_cpp)
}
