//! Building plugins, and loading them.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, Handle, Progress};
use crate::input::{Diagnostic, Diagnostics, Reported, Source, locate};
use crate::plugin::Plugin;
use crate::plugin::build::{self, Built, Projects, Sources, is_source, types_in_model};

/// Compiles a folder, a registration file or source files into the plugin `output`. Gives how many
/// files had to be compiled.
pub fn build(sources: &[PathBuf], output: &Path, handle: &Handle) -> Result<usize, Error> {
    let paths = sources.iter().map(|path| locate(path)).collect::<Result<Vec<_>, _>>()?;
    let sources = Sources::named(&paths)?;
    let built = handle.reporting(|diagnostics| building(&sources, None, handle, diagnostics))?;
    let is_output = |input: &PathBuf| same_file::is_same_file(input, output).unwrap_or(false);
    if is_source(output)
        || built.inputs.iter().any(is_output)
        || holds_other_data(output, &built.library)
    {
        let message = format!("{} is a source file or data, not a plugin", output.display());
        return Err(Diagnostic::error(message).with_help("give -o a name of its own").into());
    }
    install(&built.library, output).map_err(|error| {
        Diagnostic::error(format!("cannot write {}: {error}", output.display()))
    })?;
    Ok(built.compiled)
}

/// Loads a library, or the one that is built from a folder or a source file.
pub(super) fn load_plugin(
    path: &Path,
    model: &Source,
    handle: &Handle,
    diagnostics: &mut Diagnostics,
) -> Result<Plugin, Reported> {
    let path = diagnostics.take(locate(path))?;
    let sources = if path.is_dir() {
        Projects::under(&path).for_model(model)
    } else if is_source(&path) {
        Sources::named(&[path])
    } else {
        return diagnostics.take(Plugin::load(&path, model.folder()));
    };
    let types = types_in_model(model);
    let built = building(&diagnostics.take(sources)?, Some(&types), handle, diagnostics)?;
    Ok(diagnostics.take(Plugin::load(&built.library, model.folder()))?.built_from(built.inputs))
}

/// Of the types that do not build, only the `needed` ones are an error.
fn building(
    sources: &Sources,
    needed: Option<&BTreeSet<String>>,
    handle: &Handle,
    diagnostics: &mut Diagnostics,
) -> Result<Built, Reported> {
    let progress = Arc::new(build::Progress::default());
    let seen = Arc::clone(&progress);
    let gauge = move || Progress::counted("compiling C++", seen.counts());
    let built = handle.showing(gauge, || build::build(sources, &progress));
    let built = built.and_then(|built| built.serving(needed)).map_err(|error| {
        diagnostics.tool_output += &error.output;
        diagnostics.fail(error.diagnostic)
    })?;
    built.warnings().for_each(|warning| diagnostics.add(warning));
    Ok(built)
}

/// Whether a file exists, and starts otherwise than libraries do.
fn holds_other_data(file: &Path, library: &Path) -> bool {
    let signature = |path: &Path| {
        let mut bytes = [0; 2];
        File::open(path).and_then(|mut file| file.read_exact(&mut bytes)).ok().map(|()| bytes)
    };
    file.metadata().is_ok_and(|facts| facts.is_file() && facts.len() > 0)
        && signature(file) != signature(library)
}

/// Replaces a plugin as a whole, since writing into one would crash a run that has it loaded.
fn install(library: &Path, output: &Path) -> std::io::Result<()> {
    let bytes = std::fs::read(library)?;
    if output.exists() && !output.is_file() {
        return std::fs::write(output, bytes);
    }
    let folder = Path::new(".").join(output.parent().unwrap_or(Path::new("")));
    std::fs::create_dir_all(&folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(&bytes)?;
    draft.as_file().set_permissions(library.metadata()?.permissions())?;
    draft.persist(output).map(drop).map_err(|error| error.error)
}
