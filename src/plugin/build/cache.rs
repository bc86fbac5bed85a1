//! Where built files are kept, under names made from all that went into them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::BuildError;
use crate::input::Diagnostic;

pub struct Cache {
    pub root: PathBuf,
}

/// A name that differs whenever any of the parts does.
pub fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update(part.as_ref().len().to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..12].iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Cache {
    pub fn open() -> Result<Self, BuildError> {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let system =
            if cfg!(windows) { variable("LOCALAPPDATA") } else { variable("XDG_CACHE_HOME") };
        let system = system.or_else(|| Some(std::env::home_dir()?.join(".cache")));
        let root = variable("CDPP_CACHE").or(system.map(|folder| folder.join("cdpp")));
        let root = root.ok_or_else(|| {
            Diagnostic::error("there is no home folder to build in").with_help(ADVICE)
        })?;
        let root =
            std::path::absolute(&root).map_err(|error| unwritable(&root, &error))?.join("builds");
        let cache = Self { root };
        // The tag keeps backups, and searches for sources, out of here.
        cache.store(
            &cache.root.join("CACHEDIR.TAG"),
            "Signature: 8a477f597d28d172789f06886806bc55\n",
        )?;
        Ok(cache)
    }

    /// Has `make` write a file, unless it exists. It appears whole or not at all, and of several
    /// threads or processes only one makes it. Says whether this one did.
    pub fn produce(
        &self,
        path: &Path,
        make: impl FnOnce(&Path) -> Result<(), BuildError>,
    ) -> Result<bool, BuildError> {
        if path.exists() {
            return Ok(false);
        }
        let failed = |error| unwritable(path, &error);
        fs::create_dir_all(path.parent().unwrap_or(&self.root)).map_err(failed)?;
        let lock_path = path.with_added_extension("lock");
        let lock = File::create(&lock_path).map_err(failed)?;
        // Where a file system has no locks, work is only done twice.
        let _ = lock.lock();
        if path.exists() {
            return Ok(false);
        }
        let scratch = self.scratch()?;
        let draft = scratch.path().join(path.file_name().unwrap_or_default());
        let made = make(&draft).and_then(|()| fs::rename(&draft, path).map_err(failed));
        let _ = fs::remove_file(lock_path);
        made.map(|()| true)
    }

    pub fn store(&self, path: &Path, text: &str) -> Result<(), BuildError> {
        self.produce(path, |draft| write(draft, text)).map(drop)
    }

    pub fn scratch(&self) -> Result<tempfile::TempDir, BuildError> {
        tempfile::tempdir_in(&self.root).map_err(|error| unwritable(&self.root, &error))
    }
}

const ADVICE: &str = "set CDPP_CACHE to a folder that you can write to";

pub fn write(path: &Path, text: &str) -> Result<(), BuildError> {
    fs::write(path, text).map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> BuildError {
    Diagnostic::error(format!("cannot write {}: {error}", path.display())).with_help(ADVICE).into()
}
