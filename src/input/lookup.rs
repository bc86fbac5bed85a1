//! Finds files by the names that Windows users give them: in any case, and with backslashes.

use std::path::{Component, Path, PathBuf};

use super::{Diagnostic, Shelf, suggest};

/// [`Shelf::find`] on the disk.
pub fn find_file(name: &str, beside: &Path) -> Result<PathBuf, Diagnostic> {
    Shelf::default().find(name, beside)
}

/// [`Shelf::locate`] on the disk.
pub fn locate(path: &Path) -> Result<PathBuf, Diagnostic> {
    Shelf::default().locate(path)
}

impl Shelf {
    /// A file that a model names: beside the model, then in the working directory.
    pub fn find(&self, name: &str, beside: &Path) -> Result<PathBuf, Diagnostic> {
        let name = name.trim_matches('"').replace('\\', "/");
        // A path from the author's own machine still tells the file's name.
        let is_foreign = name.as_bytes().get(1) == Some(&b':') || name.starts_with("/cygdrive/");
        let bare = name.rsplit('/').next().filter(|_| is_foreign);
        for name in std::iter::once(name.as_str()).chain(bare) {
            for folder in [beside, Path::new("")] {
                if let Some(found) = self.ignoring_case(&folder.join(name))? {
                    return Ok(found);
                }
            }
        }
        Err(self.missing(&name, &beside.join(&name)))
    }

    /// A file that the user names.
    pub fn locate(&self, path: &Path) -> Result<PathBuf, Diagnostic> {
        if path == Path::new("-") || self.0.exists(path) {
            return Ok(path.to_owned());
        }
        let name = path.to_string_lossy();
        let path = PathBuf::from(name.trim_matches('"').replace('\\', "/"));
        self.ignoring_case(&path)?.ok_or_else(|| self.missing(&name, &path))
    }

    fn ignoring_case(&self, path: &Path) -> Result<Option<PathBuf>, Diagnostic> {
        let whole: PathBuf = path.components().collect();
        if self.0.exists(&whole) {
            return Ok(Some(whole));
        }
        let mut found = PathBuf::new();
        for part in path.components() {
            let exact = found.join(part);
            if !matches!(part, Component::Normal(_)) || self.0.exists(&exact) {
                found = exact;
                continue;
            }
            let wanted = part.as_os_str().to_string_lossy().to_lowercase();
            let mut matching = self.names_in(&found);
            matching.retain(|name| name.to_lowercase() == wanted);
            match &matching[..] {
                [] => return Ok(None),
                [only] => found.push(only),
                several => {
                    let message =
                        format!("`{}` could mean {}", path.display(), several.join(" or "));
                    return Err(
                        Diagnostic::error(message).with_help("spell the name in its exact case")
                    );
                }
            }
        }
        Ok(self.0.exists(&found).then_some(found))
    }

    fn missing(&self, name: &str, tried: &Path) -> Diagnostic {
        let neighbours = self.names_in(tried.parent().unwrap_or(Path::new("")));
        let wanted = tried.file_name().unwrap_or_default().to_string_lossy();
        let nearest = suggest(&wanted, neighbours.iter().map(String::as_str));
        Diagnostic::error(format!("cannot find the file `{name}`")).with_optional_help(nearest)
    }
}
