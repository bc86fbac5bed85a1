//! From files to a checked model.

mod builder;
mod builtins;
mod cells;
mod dialect;
mod document;
mod events;
mod graphs;
mod links;
mod lint;
mod outline;
mod playback;
mod registry;
mod setup;
mod survey;
mod top;
mod unused;

pub use cells::CellOptions;
pub use document::Override;
pub use events::{EventFile, Events};
pub use playback::Recording;
pub use registry::{AtomicType, Instance, Registry};
pub use setup::Setup;
pub use top::{DriverSetting, HardwareDeadline, TopSettings};

use std::path::PathBuf;
use std::sync::Arc;

use crate::graph::Graph;
use crate::input::{Diagnostics, Place, Reported, Shelf, Source};
use crate::library::Blueprint;
use crate::model::{ComponentId, DialectName, Kernel, Model};
use document::Document;

/// What decides what model is loaded.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub shelf: Shelf,
    /// By default the model's `dialect` key decides.
    pub dialect: Option<DialectName>,
    /// The name of the CD++ that the run stands in for. A dialect is then chosen if none is named.
    pub stands_in_for: Option<String>,
    /// By default the model's `kernel` key decides, or the dialect, or else what the model uses.
    pub kernel: Option<Kernel>,
    /// Whether the inputs hold tuples, which only the parallel kernel has.
    pub has_tuple_inputs: bool,
    pub legacy_bugs: bool,
    /// Leaves comments and macros as they are: legacy `-b`.
    pub skip_preprocessor: bool,
    pub overrides: Vec<Override>,
    pub seed: Option<u64>,
    pub clock: Option<u32>,
    /// Overrides every graph's `unmatched` statement.
    pub ignore_unmatched: Option<bool>,
    pub cells: CellOptions,
    /// Also warns about what is suspicious but cannot change a result.
    pub lint: bool,
    /// Fills [`Loaded::origins`].
    pub keep_origins: bool,
    /// Loads the model only to draw it: atomics other than graphs get the ports that links name.
    pub outline: bool,
    /// What C++ for CD++ 4 can ask about the run, such as its stop time, by name.
    pub run_facts: Vec<(&'static str, String)>,
}

/// A model, and what else its files say.
pub struct Loaded {
    pub model: Model,
    pub top: TopSettings,
    /// One for each component in id order, the root included, if [`Options::keep_origins`] is set.
    pub origins: Vec<Origin>,
    /// Every file that was read, so that no result overwrites one.
    pub files: Vec<PathBuf>,
    /// The files that built-in atomics write by themselves.
    pub own_results: Vec<PathBuf>,
    /// Whether result files should spell names in Windows-1252, as the model file does.
    pub is_windows_1252: bool,
}

/// Where a component comes from.
#[derive(Clone, Debug)]
pub struct Origin {
    /// Where it is declared.
    pub place: Place,
    pub graph: Option<Arc<Graph>>,
    pub blueprint: Option<Arc<Blueprint>>,
}

impl Loaded {
    /// The graph of a component, if it is one and origins were kept.
    pub fn graph(&self, id: ComponentId) -> Option<&Arc<Graph>> {
        self.origins.get(id.index())?.graph.as_ref()
    }
}

/// Loads a model, reporting as many of its errors as can be found at once.
///
/// With a `recording`, atomics that are not live play it back.
pub fn load(
    source: &Source,
    options: &Options,
    registry: &mut Registry,
    recording: Option<Recording>,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    diagnostics.checked(|diagnostics| {
        Document::read(source, options, diagnostics, |document, diagnostics| {
            let survey = survey::survey(document, registry, diagnostics)?;
            let recorded =
                recording.as_ref().filter(|log| log.is_parallel).map(|_| Kernel::Parallel);
            let settled = dialect::settle(document, &survey, options, recorded, diagnostics);
            let loaded = builder::build(
                document,
                &survey,
                settled,
                options,
                registry,
                recording,
                diagnostics,
            )?;
            // After an error, what looks unused may only be what was not reached.
            if diagnostics.error_count() == 0 {
                unused::report(document, &loaded.model.structure, options.lint, diagnostics);
            }
            Ok(loaded)
        })
    })
}
