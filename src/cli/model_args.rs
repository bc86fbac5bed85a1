//! The options that decide what model is loaded. Every command that loads one shares them.

use std::path::PathBuf;

use clap::ValueEnum;

use super::cell_args::CellArgs;
use crate::api::{Builder, DialectName, Kernel, Override};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// Give the numbers, random draws and files of this line of CD++ [default: as the model says]
    #[arg(long, value_enum)]
    dialect: Option<Line>,

    /// If no dialect is named, choose one as the old command line does under this name
    #[arg(long, value_name = "PROGRAM", hide = true)]
    stand_in_for: Option<String>,

    /// The rules for simultaneous events [default: as the model or the dialect says, or as needed]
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

    /// The wall clock, in seconds since 1970, that legacy rand() and the distributions of CD++ 3
    /// and 4 are seeded from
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
enum Line {
    /// CD++ 2.1 (simu) and ECD++
    Classic,
    /// CD++ 3
    Lopez,
    /// CD++ 4
    Santi,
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
    pub fn builder(&self) -> Builder {
        let mut builder = Builder::new().legacy_bugs(self.legacy_bugs);
        builder.plugins = self.plugins.clone();
        builder.rule_trace = self.cells.trace_rules.clone();
        let options = &mut builder.options;
        options.dialect = self.dialect.map(|line| match line {
            Line::Classic => DialectName::Classic,
            Line::Lopez => DialectName::Lopez,
            Line::Santi => DialectName::Santi,
        });
        options.stands_in_for = self.stand_in_for.clone();
        options.kernel = self.kernel.map(|name| match name {
            KernelName::Classic => Kernel::Classic,
            KernelName::Parallel => Kernel::Parallel,
        });
        options.skip_preprocessor = self.no_preprocess;
        options.overrides = self.overrides.clone();
        (options.seed, options.clock) = (self.seed, self.clock);
        options.ignore_unmatched = self.unmatched.map(|unmatched| unmatched == Unmatched::Ignore);
        options.cells.settings = self.cells.settings();
        builder
    }

    /// Whether a witness is repeated without these options.
    pub fn are_plain(&self) -> bool {
        !matches!(self.kernel, Some(KernelName::Classic))
            && self.dialect.is_none()
            && self.overrides.is_empty()
            && self.unmatched.is_none()
            && !self.legacy_bugs
    }
}
