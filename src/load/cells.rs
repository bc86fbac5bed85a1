//! Cell spaces: the sections that say `type : cell`.

use super::document::Document;
use super::{Instance, Setup};
use crate::input::Reported;

/// The options of a run that concern cell spaces.
#[derive(Clone, Debug, Default)]
pub struct CellOptions {}

/// Whether the space in this section uses what only the parallel kernel has.
pub fn needs_parallel(document: &Document<'_>, section: &str) -> bool {
    ["statevariables", "neighborports"]
        .iter()
        .any(|key| document.words(section, key).next().is_some())
}

pub fn create(setup: &mut Setup<'_, '_>) -> Result<Instance, Reported> {
    Err(setup.fail(
        setup.name.span,
        format!("`{}` is a cell space, which this version cannot run", setup.name.text),
        None,
    ))
}
