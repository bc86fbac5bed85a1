//! The keys of the model file, kept for plugins that ask for them after loading has ended.

use std::cell::OnceCell;
use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cdpp_plugin::abi::c_text;
use rustc_hash::FxHashMap;

use crate::load::Setup;

const PARENT: &str = "its parent";

/// Filled by the first component of a plugin that is created.
pub type SharedParameters = Rc<OnceCell<Rc<Parameters>>>;

pub struct Parameters {
    /// The first word of each key, by section. The runtime for legacy C++ asks for more under
    /// names with a space, which no model file can have.
    words: FxHashMap<String, FxHashMap<String, CString>>,
    /// The model's folder and the working directory, if they differ.
    pub folders: Option<[PathBuf; 2]>,
}

impl Parameters {
    pub fn new(setup: &Setup<'_, '_>) -> Self {
        let mut words: FxHashMap<_, FxHashMap<_, _>> = FxHashMap::default();
        let mut links: FxHashMap<_, String> = FxHashMap::default();
        let mut add = |section: &str, key: &str, word: &str| {
            let keys = words.entry(section.to_owned()).or_default();
            keys.entry(key.to_owned()).or_insert_with(|| c_text(word));
        };
        for (section, entry) in setup.document.all_entries() {
            let Some(first) = entry.words().next() else { continue };
            add(section, entry.key.text, first.text);
            for word in entry.words() {
                match entry.key.text {
                    "components" => {
                        add(word.text.split('@').next().unwrap_or_default(), PARENT, section)
                    }
                    "link" => links.entry(section).or_default().extend([word.text, " "]),
                    _ => break,
                }
            }
        }
        links.iter().for_each(|(section, all)| add(section, "every link", all));
        add("the run", "tolerance", &setup.options.cells.settings.tolerance.to_string());
        setup.options.run_facts.iter().for_each(|(key, value)| add("the run", key, value));
        let folders = folders_to_switch(setup.document.source().folder());
        Self { words, folders }
    }

    pub fn word(&self, section: &str, key: &str) -> Option<&CStr> {
        self.words.get(section)?.get(key).map(CString::as_c_str)
    }

    pub fn parent(&self, component: &str) -> Option<&CStr> {
        self.word(component, PARENT)
    }
}

/// A model's folder and the working directory, if they differ.
pub fn folders_to_switch(model_folder: &Path) -> Option<[PathBuf; 2]> {
    let here = std::env::current_dir().ok()?;
    let there = here.join(model_folder);
    (!same_file::is_same_file(&there, &here).unwrap_or(true)).then_some([there, here])
}
