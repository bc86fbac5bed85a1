//! Finds files by the names that Windows users give them: in any case, and with backslashes.

use std::path::{Component, Path, PathBuf};

use super::{Diagnostic, suggest};

/// A file that a model names: beside the model, then in the working directory.
pub fn find_file(name: &str, beside: &Path) -> Result<PathBuf, Diagnostic> {
    let name = name.trim_matches('"').replace('\\', "/");
    // A path from the author's own machine still tells the file's name.
    let is_foreign = name.as_bytes().get(1) == Some(&b':') || name.starts_with("/cygdrive/");
    let bare = name.rsplit('/').next().filter(|_| is_foreign);
    for name in std::iter::once(name.as_str()).chain(bare) {
        for folder in [beside, Path::new("")] {
            if let Some(found) = ignoring_case(&folder.join(name))? {
                return Ok(found);
            }
        }
    }
    Err(missing(&name, &beside.join(&name)))
}

/// A file that the command line names.
pub fn locate(path: &Path) -> Result<PathBuf, Diagnostic> {
    if path == Path::new("-") || path.exists() {
        return Ok(path.to_owned());
    }
    let name = path.to_string_lossy();
    let path = PathBuf::from(name.trim_matches('"').replace('\\', "/"));
    ignoring_case(&path)?.ok_or_else(|| missing(&name, &path))
}

fn ignoring_case(path: &Path) -> Result<Option<PathBuf>, Diagnostic> {
    let mut found = PathBuf::new();
    for part in path.components() {
        let exact = found.join(part);
        if !matches!(part, Component::Normal(_)) || exact.exists() {
            found = exact;
            continue;
        }
        let wanted = part.as_os_str().to_string_lossy().to_lowercase();
        let matching: Vec<_> =
            names_in(&found).into_iter().filter(|name| name.to_lowercase() == wanted).collect();
        match &matching[..] {
            [] => return Ok(None),
            [only] => found.push(only),
            several => {
                let message = format!("`{}` could mean {}", path.display(), several.join(" or "));
                return Err(
                    Diagnostic::error(message).with_help("spell the name in its exact case")
                );
            }
        }
    }
    Ok(found.exists().then_some(found))
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

fn missing(name: &str, tried: &Path) -> Diagnostic {
    let neighbours = names_in(tried.parent().unwrap_or(Path::new("")));
    let wanted = tried.file_name().unwrap_or_default().to_string_lossy();
    let nearest = suggest(&wanted, neighbours.iter().map(String::as_str));
    Diagnostic::error(format!("cannot find the file `{name}`")).with_optional_help(nearest)
}
