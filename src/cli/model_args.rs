//! The options that decide what model is loaded. Every command that loads one shares them.

use std::path::Path;

use clap::ValueEnum;

use super::cell_args::CellArgs;
use crate::input::{Diagnostics, Reported, Source, locate};
use crate::load::{self, Loaded, Override, Recording, Registry};
use crate::model::{Kernel, LegacyBugs};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// The rules for simultaneous events [default: as the model says or needs, else classic]
    #[arg(long, value_enum)]
    kernel: Option<KernelName>,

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
    cells: CellArgs,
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
            bugs: LegacyBugs { reproduce: self.legacy_bugs },
            skip_preprocessor: self.no_preprocess,
            overrides: self.overrides.clone(),
            seed: self.seed,
            clock: self.clock,
            ignore_unmatched: self.unmatched.map(|unmatched| unmatched == Unmatched::Ignore),
            cells: self.cells.options(),
            ..load::Options::default()
        }
    }

    /// The types that a model can name.
    pub fn registry(&self, _diagnostics: &mut Diagnostics) -> Result<Registry, Reported> {
        Ok(Registry::default())
    }

    /// Whether models run native code, whose global state forbids two runs in one process.
    pub fn has_plugins(&self) -> bool {
        false
    }

    /// Loads the model at `path`. `options` start as [`Self::options`].
    pub fn load(
        &self,
        path: &Path,
        options: &load::Options,
        recording: Option<Recording>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Loaded, Reported> {
        let source = diagnostics.take(locate(path).and_then(|path| Source::read(&path)))?;
        load::load(&source, options, &mut self.registry(diagnostics)?, recording, diagnostics)
    }
}
