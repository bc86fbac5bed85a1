//! The keys of the model file, kept for plugins that ask for them after loading has ended.

use std::cell::OnceCell;
use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cdpp_plugin::abi::c_text;
use rustc_hash::FxHashMap;

use crate::load::Setup;

/// Filled by the first component of a plugin that is created.
pub type SharedParameters = Rc<OnceCell<Rc<Parameters>>>;

pub struct Parameters {
    /// The first word of each key, by section.
    words: FxHashMap<String, FxHashMap<String, CString>>,
    /// The coupled model that lists each atomic.
    parents: FxHashMap<String, CString>,
    /// The model's folder and the working directory, if they differ.
    pub folders: Option<[PathBuf; 2]>,
}

impl Parameters {
    pub fn new(setup: &Setup<'_, '_>) -> Self {
        let mut words: FxHashMap<_, FxHashMap<_, _>> = FxHashMap::default();
        let mut parents = FxHashMap::default();
        for (section, entry) in setup.document.all_entries() {
            let Some(first) = entry.words().next() else { continue };
            let keys = words.entry(section.to_owned()).or_default();
            keys.entry(entry.key.text.to_owned()).or_insert_with(|| c_text(first.text));
            if entry.key.text == "components" {
                for (name, _) in entry.words().filter_map(|word| word.text.split_once('@')) {
                    parents.entry(name.to_owned()).or_insert_with(|| c_text(section));
                }
            }
        }
        let folders = folders_to_switch(setup.document.source().folder());
        Self { words, parents, folders }
    }

    pub fn word(&self, section: &str, key: &str) -> Option<&CStr> {
        self.words.get(section)?.get(key).map(CString::as_c_str)
    }

    pub fn parent(&self, component: &str) -> Option<&CStr> {
        self.parents.get(component).map(CString::as_c_str)
    }
}

/// A model's folder and the working directory, if they differ.
pub fn folders_to_switch(model_folder: &Path) -> Option<[PathBuf; 2]> {
    let here = std::env::current_dir().ok()?;
    let there = here.join(model_folder);
    (!same_file::is_same_file(&there, &here).unwrap_or(true)).then_some([there, here])
}
