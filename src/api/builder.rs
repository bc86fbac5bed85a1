use std::fmt;
use std::path::Path;

use super::coupled::check_name;
use super::rust_type::RustType;
use super::{Coupled, Error, Setup, Simulation};
use crate::input::{Diagnostics, Reported, Source, locate};
use crate::load::{self, Override, Registry};
use crate::model::{Atomic, Fault, Kernel};

/// Chooses options and atomic types, then loads or builds a [`Simulation`].
#[derive(Default)]
#[must_use]
pub struct Builder {
    options: load::Options,
    registry: Registry,
}

impl Builder {
    /// The defaults of `cdpp run`, with the built-in types.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the kernel. By default the model does, and else it is the classic one.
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
        self.registry.register(name, RustType { name: name.to_ascii_lowercase(), create });
        self
    }

    /// Loads a model file and starts it.
    pub fn load(self, path: impl AsRef<Path>) -> Result<Simulation, Error> {
        self.start(|diagnostics| {
            diagnostics.take(locate(path.as_ref()).and_then(|path| Source::read(&path)))
        })
    }

    /// Starts a model that is described in code. Files that it names are in the working directory.
    pub fn build(self, model: &Coupled) -> Result<Simulation, Error> {
        let text = model.to_text()?;
        self.start(|_| Ok(Source::from_text("<model>", text)))
    }

    fn start(
        mut self,
        read: impl FnOnce(&mut Diagnostics) -> Result<Source, Reported>,
    ) -> Result<Simulation, Error> {
        self.options
            .overrides
            .iter()
            .flat_map(|set| [&set.section, &set.key])
            .try_for_each(|name| check_name(name))?;
        let mut warnings = Vec::new();
        let loaded = Error::reporting(&mut warnings, |diagnostics| {
            load::load(&read(diagnostics)?, &self.options, &mut self.registry, None, diagnostics)
        })?;
        Simulation::start(loaded.model, warnings)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}
