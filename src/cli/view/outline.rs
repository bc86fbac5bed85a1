use std::path::Path;

use cdpp_parsers::Severity;

use crate::cli::model_args::ModelArgs;
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{self, Loaded};

/// Options that keep what a picture needs.
pub fn options(model_args: &ModelArgs) -> load::Options {
    let mut options = load::Options { keep_origins: true, ..model_args.options() };
    options.cells.keep_initial = true;
    options
}

/// Loads a model that will not be run, and whose C++ may therefore be missing.
pub fn load_to_draw(
    path: &Path,
    model_args: &ModelArgs,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    let options = options(model_args);
    let mut first = Diagnostics::default();
    let loaded = model_args.load(path, &options, None, &mut first);
    // Standard input cannot be read again.
    if loaded.is_ok() || path == Path::new("-") {
        first.iter().for_each(|found| diagnostics.add(found.clone()));
        return loaded;
    }
    let outline =
        model_args.load(path, &load::Options { outline: true, ..options }, None, diagnostics)?;
    if let Some(error) = first.iter().find(|found| found.severity == Severity::Error) {
        let message =
            format!("{}, so atomics are drawn with the ports that links name", error.message);
        diagnostics.add(Diagnostic { place: error.place.clone(), ..Diagnostic::warning(message) });
    }
    Ok(outline)
}
