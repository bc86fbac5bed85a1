use std::cell::RefCell;
use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::build::load_plugin;
use super::coupled::check_name;
use super::rust_type::{RustType, SharedType};
use super::{Coupled, Error, Handle, Setup, Simulation};
use crate::input::{Diagnostics, Files, Lines, Reported, Shelf, Source};
use crate::load::{self, Loaded, Override, Recording, Registry};
use crate::model::{Atomic, DialectName, Fault, Kernel};
use crate::plugin::DriverType;

/// Says how models are loaded: with what options, atomic types and files. It gives a
/// [`Simulation`], and every job takes one.
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    pub(crate) options: load::Options,
    pub(crate) plugins: Vec<PathBuf>,
    /// Where a run writes the rule that each evaluation of a cell uses.
    pub(crate) rule_trace: Option<PathBuf>,
    types: Vec<(String, SharedType)>,
}

impl Builder {
    /// The defaults of `cdpp run`, with the built-in types.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the line of CD++ whose numbers, random draws and files are given. By default the
    /// model may name one.
    pub fn dialect(mut self, dialect: DialectName) -> Self {
        self.options.dialect = Some(dialect);
        self
    }

    /// Chooses the kernel. By default the model or the dialect does, and else it is the classic one.
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.options.kernel = Some(kernel);
        self
    }

    /// Seeds the random streams. By default they have the fixed seeds of CD++.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = Some(seed);
        self
    }

    /// Whether to reproduce the bugs of CD++ that are otherwise corrected.
    pub fn legacy_bugs(mut self, reproduce: bool) -> Self {
        self.options.legacy_bugs = reproduce;
        self
    }

    /// Gives a component a parameter, in place of any that the model file gives.
    pub fn set(mut self, component: &str, key: &str, value: impl fmt::Display) -> Self {
        let (section, key) = (component.to_ascii_lowercase(), key.to_ascii_lowercase());
        self.options.overrides.push(Override { section, key, value: value.to_string() });
        self
    }

    /// Adds an atomic type. `create` is called once for each component of that type.
    pub fn atomic_type<A: Atomic + 'static>(
        mut self,
        name: &str,
        create: impl FnMut(&mut Setup<'_>) -> Result<A, Fault> + 'static,
    ) -> Self {
        let shared = Rc::new(RefCell::new(RustType { name: name.to_ascii_lowercase(), create }));
        self.types.push((name.to_owned(), SharedType(shared)));
        self
    }

    /// Adds the types of a plugin: a shared library, or C or C++ sources, which are built on demand.
    ///
    /// Its code runs with your rights, and stays loaded, with its global variables, until the
    /// process ends.
    pub fn plugin(mut self, path: impl Into<PathBuf>) -> Self {
        self.plugins.push(path.into());
        self
    }

    /// Takes models, the files that they name, events and queries from here, and not from the disk.
    pub fn files(mut self, files: impl Files + 'static) -> Self {
        self.options.shelf = Shelf::new(files);
        self
    }

    /// Loads a model file and starts it.
    pub fn load(self, path: impl AsRef<Path>) -> Result<Simulation, Error> {
        self.start(|diagnostics| self.read(path.as_ref(), diagnostics))
    }

    /// Starts a model that is described in code. Files that it names are in the working directory.
    pub fn build(self, model: &Coupled) -> Result<Simulation, Error> {
        let text = model.to_text()?;
        self.start(|_| Ok(Source::from_text("<model>", text)))
    }

    fn start(
        &self,
        read: impl FnOnce(&mut Diagnostics) -> Result<Source, Reported>,
    ) -> Result<Simulation, Error> {
        let (loaded, found) = Error::finding(|diagnostics| {
            self.load_source(&read(diagnostics)?, &self.options, None, &Handle::new(), diagnostics)
        })?;
        Simulation::start(loaded.model, self.options.shelf.clone(), &found)
    }

    /// Loads the model at `path`. `options` start as the builder's own.
    pub(super) fn load_file(
        &self,
        path: &Path,
        options: &load::Options,
        recording: Option<Recording>,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<Loaded, Reported> {
        self.load_source(&self.read(path, diagnostics)?, options, recording, handle, diagnostics)
    }

    fn load_source(
        &self,
        source: &Source,
        options: &load::Options,
        recording: Option<Recording>,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<Loaded, Reported> {
        let mut names = options.overrides.iter().flat_map(|set| [&set.section, &set.key]);
        diagnostics.take(names.try_for_each(|name| check_name(name, "[]:,")))?;
        let (mut registry, mut files) = (Registry::default(), Vec::new());
        for path in &self.plugins {
            let plugin = load_plugin(path, source, handle, diagnostics)?;
            diagnostics.take(plugin.register_types(&mut registry))?;
            files.extend(plugin.files);
        }
        self.types.iter().for_each(|(name, shared)| registry.register(name, shared.clone()));
        let mut loaded = load::load(source, options, &mut registry, recording, diagnostics)?;
        loaded.files.extend(files);
        Ok(loaded)
    }

    /// The drivers that plugins offer for the model at `path`. The last of a name counts.
    pub(super) fn plugin_drivers(
        &self,
        path: &Path,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<DriverType>, Reported> {
        let mut drivers = Vec::new();
        for plugin in &self.plugins {
            let model = self.read(path, diagnostics)?;
            drivers.extend_from_slice(load_plugin(plugin, &model, handle, diagnostics)?.drivers());
        }
        Ok(drivers)
    }

    /// Whether models run native code, whose global state forbids two runs in one process.
    pub(super) fn has_plugins(&self) -> bool {
        !self.plugins.is_empty()
    }

    /// Reads a file that the user names.
    pub(super) fn read(
        &self,
        path: &Path,
        diagnostics: &mut Diagnostics,
    ) -> Result<Source, Reported> {
        let shelf = &self.options.shelf;
        diagnostics.take(shelf.locate(path).and_then(|path| shelf.read(&path)))
    }

    /// Opens a file that the user names, which may be of any length.
    pub(super) fn open(
        &self,
        path: &Path,
        diagnostics: &mut Diagnostics,
    ) -> Result<Lines, Reported> {
        let shelf = &self.options.shelf;
        diagnostics.take(shelf.locate(path).and_then(|path| shelf.lines(&path)))
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}
