use std::path::Path;

use crate::api::{Builder, Handle};
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{self, Loaded};

/// Options that keep what a picture needs.
pub fn options(builder: &Builder) -> load::Options {
    let mut options = load::Options { keep_origins: true, ..builder.options.clone() };
    options.cells.keep_initial = true;
    options
}

/// Loads a model that will not be run, and whose C++ may therefore be missing.
pub(in crate::api) fn load_to_draw(
    path: &Path,
    builder: &Builder,
    handle: &Handle,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    let options = options(builder);
    let mut first = Diagnostics::default();
    let loaded = builder.load_file(path, &options, None, handle, &mut first);
    diagnostics.tool_output += &first.tool_output;
    // Standard input cannot be read again.
    if loaded.is_ok() || path == Path::new("-") {
        first.iter().for_each(|found| diagnostics.add(found.clone()));
        return loaded;
    }
    let outline = builder.load_file(
        path,
        &load::Options { outline: true, ..options },
        None,
        handle,
        diagnostics,
    )?;
    if let Some(error) = first.iter().find(|found| found.is_error()) {
        let message =
            format!("{}, so atomics are drawn with the ports that links name", error.message);
        diagnostics.add(Diagnostic { place: error.place.clone(), ..Diagnostic::warning(message) });
    }
    Ok(outline)
}
