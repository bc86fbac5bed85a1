//! Looking through a project's folders.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

/// A search ends after so many entries, in case it was started on a whole disk.
const MAX_ENTRIES: usize = 100_000;
/// How far above its sources a project's top folder is looked for.
const MAX_CLIMB: usize = 6;

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|found| extensions.iter().any(|one| found.eq_ignore_ascii_case(one)))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The files directly in a folder, by name.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    entries(folder).into_iter().filter(|path| path.is_file()).collect()
}

/// The files at any depth, shallowest first, except those behind links or in hidden folders and caches.
pub fn files_under(root: &Path) -> Vec<PathBuf> {
    let (mut files, mut waiting, mut seen) = (Vec::new(), VecDeque::from([root.to_owned()]), 0);
    while let Some(folder) = waiting.pop_front().filter(|_| seen < MAX_ENTRIES) {
        for path in entries(&folder) {
            seen += 1;
            if path.is_file() {
                files.push(path);
            } else if path.is_dir() && !path.is_symlink() && !path.join("CACHEDIR.TAG").exists() {
                waiting.push_back(path);
            }
        }
    }
    files
}

/// The folders around `folder` that may belong to its project, from the inside out. They end at the
/// top of a repository, and before a folder that holds unrelated things.
pub fn enclosing(folder: &Path) -> Vec<&Path> {
    let shared =
        [std::env::home_dir(), Some(std::env::temp_dir())].map(|path| Some(canonical(&path?)));
    let is_shared = |path: &Path| {
        path.ancestors().count() <= 2
            || shared.iter().flatten().any(|shared| shared.starts_with(path))
    };
    let steps = folder.ancestors().zip(folder.ancestors().skip(1)).take(MAX_CLIMB);
    let inside =
        steps.take_while(|(inner, outer)| !inner.join(".git").exists() && !is_shared(outer));
    [folder].into_iter().chain(inside.map(|(_, outer)| outer)).collect()
}

/// How many folders one goes up from `from`, and then down, to reach `to`.
pub fn steps_between(from: &Path, to: &Path) -> (usize, usize) {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    (from.components().count() - shared, to.components().count() - shared)
}

/// The one true name of a file, in a form that compilers understand.
pub fn canonical(path: &Path) -> PathBuf {
    let Ok(resolved) = path.canonicalize() else { return path.to_owned() };
    // Windows answers with `\\?\C:\…`, or with `\\?\UNC\server\…` for a share.
    match resolved.to_str().and_then(|name| name.strip_prefix(r"\\?\")) {
        Some(name) if name.get(1..2) == Some(":") => name.into(),
        Some(name) if name.starts_with(r"UNC\") => name.replacen("UNC", r"\", 1).into(),
        _ => resolved,
    }
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}
