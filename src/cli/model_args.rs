//! The options that decide what model is loaded. Every command that loads one shares them.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::build::{building, showing_errors};
use super::cell_args::CellArgs;
use crate::input::{Diagnostic, Diagnostics, Reported, Source, locate};
use crate::load::{self, Loaded, Override, Recording, Registry};
use crate::model::Kernel;
use crate::plugin::build::{Projects, Sources, is_source};
use crate::plugin::{DriverType, Plugin};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// The rules for simultaneous events [default: as the model says or needs, else classic]
    #[arg(long, value_enum)]
    kernel: Option<KernelName>,

    /// Load atomic types and drivers from a shared library, or from C++ that is built on demand;
    /// repeatable
    #[arg(long = "plugin", value_name = "PATH")]
    plugins: Vec<PathBuf>,

    /// Replace a key of the model file; repeatable
    #[arg(long = "set", value_name = "SECTION.KEY=VALUE")]
    overrides: Vec<Override>,

    /// Seed every random stream [default: the fixed seeds of CD++]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The wall clock, in seconds since 1970, that legacy rand() is seeded from
    #[arg(long, value_name = "SECONDS")]
    clock: Option<u32>,

    /// What every graph does with an input that no `ext:` matches [default: as the graph says]
    #[arg(long, value_enum)]
    unmatched: Option<Unmatched>,

    /// Reproduce the bugs of CD++ that are otherwise corrected
    #[arg(long)]
    legacy_bugs: bool,

    /// Leave comments and macros in the model file as they are
    #[arg(short = 'b', long)]
    no_preprocess: bool,

    #[command(flatten)]
    pub cells: CellArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum KernelName {
    Classic,
    Parallel,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Unmatched {
    Error,
    Ignore,
}

impl ModelArgs {
    pub fn options(&self) -> load::Options {
        load::Options {
            kernel: self.kernel.map(|name| match name {
                KernelName::Classic => Kernel::Classic,
                KernelName::Parallel => Kernel::Parallel,
            }),
            legacy_bugs: self.legacy_bugs,
            skip_preprocessor: self.no_preprocess,
            overrides: self.overrides.clone(),
            seed: self.seed,
            clock: self.clock,
            ignore_unmatched: self.unmatched.map(|unmatched| unmatched == Unmatched::Ignore),
            cells: self.cells.options(),
            ..load::Options::default()
        }
    }

    /// The drivers that plugins offer for the model at `path`. The last of a name counts.
    pub fn plugin_drivers(
        &self,
        path: &Path,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<DriverType>, Reported> {
        let mut drivers = Vec::new();
        for plugin in &self.plugins {
            let model = read_model(path, diagnostics)?;
            drivers.extend_from_slice(diagnostics.take(load_plugin(plugin, &model))?.drivers());
        }
        Ok(drivers)
    }

    /// Whether models run native code, whose global state forbids two runs in one process.
    pub fn has_plugins(&self) -> bool {
        !self.plugins.is_empty()
    }

    /// Loads the model at `path`. `options` start as [`Self::options`].
    pub fn load(
        &self,
        path: &Path,
        options: &load::Options,
        recording: Option<Recording>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Loaded, Reported> {
        let source = read_model(path, diagnostics)?;
        let (mut registry, mut files) = (Registry::default(), Vec::new());
        for path in &self.plugins {
            let plugin = diagnostics.take(load_plugin(path, &source))?;
            diagnostics.take(plugin.register_types(&mut registry))?;
            files.extend(plugin.files);
        }
        let mut loaded = load::load(&source, options, &mut registry, recording, diagnostics)?;
        loaded.files.extend(files);
        Ok(loaded)
    }
}

fn read_model(path: &Path, diagnostics: &mut Diagnostics) -> Result<Source, Reported> {
    diagnostics.take(locate(path).and_then(|path| Source::read(&path)))
}

/// Loads a library, or the one that is built from a folder or a source file.
fn load_plugin(path: &Path, model: &Source) -> Result<Plugin, Diagnostic> {
    let path = locate(path)?;
    let sources = if path.is_dir() {
        Projects::under(&path).for_model(model)?
    } else if is_source(&path) {
        Sources::named(&[path])?
    } else {
        return Plugin::load(&path, model.folder());
    };
    let built = showing_errors(building(&sources))?;
    Plugin::load(&built.library, model.folder()).map(|plugin| plugin.built_from(built.inputs))
}
