//! The keys and sections that nothing read, which are mostly misspelt ones.

use cdpp_parsers::model_file::Section;
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use crate::input::{Diagnostics, suggest};
use crate::model::Structure;

/// What was looked up while a model was built.
#[derive(Default)]
pub struct Asked {
    key_numbers: FxHashMap<String, u32>,
    /// The number of each section, with that of each of its keys.
    pairs: FxHashSet<(u32, u32)>,
    /// The parameters of components that have no section.
    defaulted: Vec<String>,
}

impl Asked {
    /// The key `*` stands for all of the section's.
    pub fn add(&mut self, section: u32, key: &str) {
        let next = self.key_numbers.len() as u32;
        let known = self.key_numbers.get(key).copied();
        let number =
            known.unwrap_or_else(|| *self.key_numbers.entry(key.to_owned()).or_insert(next));
        self.pairs.insert((section, number));
    }

    pub fn add_defaulted(&mut self, key: &str) {
        if !self.defaulted.iter().any(|other| other == key) {
            self.defaulted.push(key.to_owned());
        }
    }

    fn has(&self, section: u32, key: &str) -> bool {
        self.key_numbers.get(key).is_some_and(|&key| self.pairs.contains(&(section, key)))
    }

    fn keys_of(&self, section: u32) -> impl Iterator<Item = &str> {
        self.key_numbers.keys().map(String::as_str).filter(move |key| self.has(section, key))
    }
}

/// An override that nothing read is an error, and such a key is a warning. Old models are full of
/// spare sections, so unless `is_linting` one is reported only if a component lacks what it holds.
pub fn report(
    document: &Document<'_>,
    structure: &Structure,
    is_linting: bool,
    diagnostics: &mut Diagnostics,
) {
    let asked = document.asked();
    let used: FxHashSet<_> = asked.pairs.iter().map(|pair| pair.0).collect();
    for section in document.file.sections() {
        let (name, is_override) = (section.name(), document.is_override(section));
        let report = if is_override { Document::error } else { Document::warning };
        if diagnostics.omitted() > 0 && !is_override {
            continue;
        }
        let Some(number) = document.section_number(name.text).filter(|own| used.contains(own))
        else {
            if is_override || is_linting || is_missed(section, &asked) {
                let message = format!("no component uses the section [{}]", name.text);
                let components = structure.components().map(|id| structure.name(id));
                let others = components.filter(|other| *other != name.text);
                let unused = report(document, name.span, message);
                let help = suggest(name.text, others).or_else(|| {
                    let help = "a section has the name of its component, not that of its type";
                    is_missed(section, &asked).then(|| help.to_owned())
                });
                diagnostics.add(unused.with_optional_help(help));
            }
            continue;
        };
        // CD++Modeler writes `select` into every section.
        let counts = |key: &str| key != "select" || is_override || is_linting;
        let unread = section.keys().filter(|key| !asked.has(number, key.text) && counts(key.text));
        for key in unread.filter(|_| !asked.has(number, "*")).take(1000) {
            let message = format!("`{}` does not use the key `{}`", name.text, key.text);
            let help = suggest(key.text, asked.keys_of(number));
            diagnostics.add(report(document, key.span, message).with_optional_help(help));
        }
    }
}

fn is_missed(section: Section<'_>, asked: &Asked) -> bool {
    section.keys().any(|key| asked.defaulted.iter().any(|own| own == key.text))
}
