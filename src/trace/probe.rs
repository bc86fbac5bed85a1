//! Tries result paths before long work that ends in writing them.

use std::fs::OpenOptions;
use std::io;
use std::path::{Path, PathBuf};

use super::check_result_paths;
use crate::input::Diagnostic;

/// Refuses what [`super::open_sinks`] would refuse. It creates and changes none of the files, since
/// the work may fail, and other processes may be trying the same paths.
pub fn probe_result_paths(paths: &[Option<&Path>], inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    check_result_paths(paths, inputs)?;
    let mut places: Vec<PathBuf> = Vec::new();
    for path in paths.iter().flatten().filter(|path| **path != Path::new("-")) {
        let found = probe(path).map_err(|error| {
            Diagnostic::error(format!("cannot write {}: {error}", path.display()))
        })?;
        let Some(place) = found else { continue };
        let is_same = |other: &PathBuf| {
            *other == place || same_file::is_same_file(other, &place).unwrap_or(false)
        };
        if places.iter().any(is_same) {
            let message = format!("two results would be written to {}", path.display());
            return Err(Diagnostic::error(message));
        }
        places.push(place);
    }
    Ok(())
}

/// Where the file is or will be. A pipe or a device is left alone, as opening it has effects.
fn probe(path: &Path) -> io::Result<Option<PathBuf>> {
    match path.metadata() {
        Ok(found) if !found.is_file() && !found.is_dir() => Ok(None),
        Ok(_) => OpenOptions::new().write(true).open(path).map(|_| Some(path.to_owned())),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        Err(error) => {
            let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
            let name = path.file_name().filter(|_| !names_folder).ok_or(error)?;
            let folder = Path::new(".").join(path).with_file_name("").canonicalize()?;
            tempfile::tempfile_in(&folder).map_err(|error| io::Error::from(error.kind()))?;
            Ok(Some(folder.join(name)))
        }
    }
}
