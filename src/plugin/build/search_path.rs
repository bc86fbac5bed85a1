//! The headers that the compiler finds in folders that the user names. They are not copied, but a
//! change to one must make the cache miss.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::cache::digest;
use super::code::Code;
use super::compiler::variable;
use super::folders::{canonical, folder_of};

const FLAGS: [&str; 4] = ["-I", "-iquote", "-isystem", "-idirafter"];
const VARIABLES: [&str; 3] = ["CPATH", "CPLUS_INCLUDE_PATH", "C_INCLUDE_PATH"];

pub struct SearchPath {
    folders: Vec<PathBuf>,
}

impl SearchPath {
    pub fn of_user() -> Self {
        let mut words = variable("CXX").into_iter().chain(variable("CXXFLAGS"));
        let mut folders = Vec::new();
        while let Some(word) = words.next() {
            match FLAGS.iter().find_map(|flag| word.strip_prefix(flag)) {
                Some("") => folders.extend(words.next().map(PathBuf::from)),
                glued => folders.extend(glued.map(PathBuf::from)),
            }
        }
        for list in VARIABLES.into_iter().filter_map(std::env::var_os) {
            folders.extend(std::env::split_paths(&list));
        }
        Self { folders }
    }

    /// Differs whenever a header of one of these names does, or any that those include.
    pub fn fingerprint<'a>(&self, names: impl Iterator<Item = &'a str>) -> Option<String> {
        let mut waiting: Vec<_> = names.flat_map(|name| self.files(name, None)).collect();
        let mut texts = BTreeMap::new();
        while let Some(path) = waiting.pop() {
            if !texts.contains_key(&path)
                && let Ok(code) = Code::read(&path)
            {
                let beside = Some(folder_of(&path));
                waiting.extend(code.includes.iter().flat_map(|one| self.files(&one.name, beside)));
                texts.insert(path, code.text);
            }
        }
        (!texts.is_empty()).then(|| digest(texts.values()))
    }

    fn files(&self, name: &str, beside: Option<&Path>) -> Vec<PathBuf> {
        let folders = beside.into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        let files = folders.map(|folder| folder.join(name)).filter(|file| file.is_file());
        files.map(|file| canonical(&file)).collect()
    }
}
