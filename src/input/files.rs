//! Where a model's files come from.

use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// The files that a model is loaded from. By default they are those of the disk.
///
/// A `HashMap` from names to contents is one, and so keeps a model in memory.
pub trait Files: Send + Sync {
    /// Opens a file for reading.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// Whether there is such a file.
    fn exists(&self, path: &Path) -> bool {
        self.open(path).is_ok()
    }

    /// The names of what is in a folder. They let a file be found in any letter case, and a
    /// misspelt name be corrected. The working directory is the empty path.
    fn names_in(&self, _folder: &Path) -> Vec<String> {
        Vec::new()
    }
}

/// [`Files`] with what is built on them: finding, decoding and reading.
#[derive(Clone)]
pub struct Shelf(pub(super) Arc<dyn Files>);

impl Shelf {
    pub fn new(files: impl Files + 'static) -> Self {
        Self(Arc::new(files))
    }

    /// The names of what is in a folder, sorted.
    pub fn names_in(&self, folder: &Path) -> Vec<String> {
        let mut names = self.0.names_in(folder);
        names.sort();
        names.dedup();
        names
    }
}

impl Default for Shelf {
    fn default() -> Self {
        Self::new(Disk)
    }
}

impl fmt::Debug for Shelf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shelf").finish_non_exhaustive()
    }
}

/// There, `-` is standard input.
struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }
}

impl<K, V, S> Files for HashMap<K, V, S>
where
    K: AsRef<Path> + Send + Sync,
    V: AsRef<[u8]> + Send + Sync,
    S: Send + Sync,
{
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let wanted = plain(path);
        let found = self.iter().find(|(name, _)| plain(name.as_ref()) == wanted);
        let (_, bytes) = found.ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(io::Cursor::new(bytes.as_ref().to_vec())))
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let folder = plain(folder);
        let first_step = |name: &K| {
            let name = plain(name.as_ref());
            Some(name.strip_prefix(&folder).ok()?.iter().next()?.to_str()?.to_owned())
        };
        self.keys().filter_map(first_step).collect()
    }
}

/// A path without `.`, and without `..` where that can be undone.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part == Component::ParentDir && plain.file_name().is_some() {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}
