//! A model file with its macro files and overrides, indexed by section name.

use std::cell::{Ref, RefCell};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use cdpp_parsers::model_file::{self, EntriesOf, Entry, Expanded, ModelFile, Section, Word};
use cdpp_parsers::{Problem, Severity, Span};
use rustc_hash::FxHashMap;

use super::Options;
use super::unused::Asked;
use crate::input::{Diagnostic, Diagnostics, Place, Reported, Shelf, Source, suggest};

const MAX_INCLUDES: usize = 100;
const NO_SECTION: u32 = u32::MAX;

/// `SECTION.KEY=VALUE`, which replaces what the model file says for that key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Override {
    pub section: String,
    pub key: String,
    pub value: String,
}

impl FromStr for Override {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('=')
            .and_then(|(name, value)| Some((name.trim().rsplit_once('.')?, value.trim())));
        let is_name = |name: &str| {
            !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || "[]:,".contains(c))
        };
        match parts {
            Some(((section, key), value))
                if is_name(section)
                    && is_name(key)
                    && !value.is_empty()
                    && !value.contains('\n') =>
            {
                Ok(Self {
                    section: section.to_ascii_lowercase(),
                    key: key.to_ascii_lowercase(),
                    value: value.to_owned(),
                })
            }
            _ => Err("expected SECTION.KEY=VALUE, as in gen.mean=2.5".to_owned()),
        }
    }
}

pub struct Document<'a> {
    /// The model file, its macro files, then the overrides.
    sources: Vec<&'a Source>,
    expanded: &'a Expanded<'a>,
    pub file: &'a ModelFile<'a>,
    first_sections: FxHashMap<&'a str, u32>,
    /// For each section, the next one of the same name.
    next_sections: Vec<u32>,
    /// Where the overrides start in the text, and the section and key of each.
    overrides_start: u32,
    overrides: FxHashMap<(&'a str, &'a str), Entry<'a>>,
    /// The names that head only overrides, each with the index of such a section.
    override_sections: FxHashMap<&'a str, u32>,
    asked: RefCell<Asked>,
}

impl Document<'_> {
    /// Parses a model, and lends it to `work`.
    pub(super) fn read<T>(
        model: &Source,
        options: &Options,
        diagnostics: &mut Diagnostics,
        work: impl FnOnce(&Document<'_>, &mut Diagnostics) -> Result<T, Reported>,
    ) -> Result<T, Reported> {
        Self::read_with(model, options, Severity::Error, diagnostics, work)
    }

    /// As [`Self::read`]. An unknown macro that is only a warning stands for nothing.
    pub(super) fn read_with<T>(
        model: &Source,
        options: &Options,
        unknown_macro: Severity,
        diagnostics: &mut Diagnostics,
        work: impl FnOnce(&Document<'_>, &mut Diagnostics) -> Result<T, Reported>,
    ) -> Result<T, Reported> {
        let included = if options.skip_preprocessor {
            Vec::new()
        } else {
            read_includes(model, &options.shelf, diagnostics)?
        };
        let settings = options
            .overrides
            .iter()
            .map(|set| format!("[{}] {} : {}\n", set.section, set.key, set.value));
        let settings = Source::from_text("--set", settings.collect::<String>());
        let sources: Vec<_> = [model].into_iter().chain(&included).chain([&settings]).collect();

        let mut expanded = if options.skip_preprocessor {
            model_file::verbatim(&model.text)
        } else {
            expand(model, &included, unknown_macro, diagnostics)?
        };
        let overrides_start = expanded.text.len() as u32;
        if !settings.text.is_empty() {
            expanded.append(sources.len() - 1, &settings.text);
        }
        let mut problems = Vec::new();
        let file = model_file::parse(&expanded.text, &mut problems);
        let document = Document::new(sources, &expanded, &file, overrides_start);
        diagnostics.checked(|diagnostics| {
            problems
                .into_iter()
                .take(1000)
                .for_each(|problem| diagnostics.add(document.diagnostic(problem)));
            Ok(())
        })?;
        work(&document, diagnostics)
    }
}

impl<'a> Document<'a> {
    fn new(
        sources: Vec<&'a Source>,
        expanded: &'a Expanded<'a>,
        file: &'a ModelFile<'a>,
        overrides_start: u32,
    ) -> Self {
        let count = file.sections().len();
        let mut first_sections = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let (mut next_sections, mut overrides) = (vec![NO_SECTION; count], FxHashMap::default());
        let mut override_sections = FxHashMap::default();
        for (index, section) in file.sections().enumerate().rev() {
            let name = section.name();
            if name.span.start < overrides_start {
                next_sections[index] =
                    first_sections.insert(name.text, index as u32).unwrap_or(NO_SECTION);
                continue;
            }
            override_sections.insert(name.text, index as u32);
            for entry in section.entries() {
                overrides.entry((name.text, entry.key.text)).or_insert(entry);
            }
        }
        Self {
            sources,
            expanded,
            file,
            first_sections,
            next_sections,
            overrides_start,
            overrides,
            override_sections,
            asked: RefCell::default(),
        }
    }

    /// The model file itself.
    pub fn source(&self) -> &'a Source {
        self.sources[0]
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.sources[..self.sources.len() - 1].iter().map(|source| source.path.clone())
    }

    /// Every section with this name, in written order.
    pub fn sections(&self, name: &str) -> impl Iterator<Item = Section<'a>> + use<'a, '_> {
        let next = |&index: &u32| {
            Some(self.next_sections[index as usize]).filter(|&next| next != NO_SECTION)
        };
        let file = self.file;
        std::iter::successors(self.first_sections.get(name).copied(), next)
            .map(move |index| file.section(index as usize))
    }

    pub fn section_names(&self) -> impl Iterator<Item = &'a str> {
        self.first_sections.keys().copied()
    }

    /// Every entry of a key in written order, or else its override. The key counts as used.
    pub fn entries<'s>(
        &'s self,
        section: &str,
        key: &'s str,
    ) -> impl Iterator<Item = Entry<'a>> + use<'a, 's> {
        self.mark_used(section, key);
        let mut replaced = self
            .overrides
            .iter()
            .find(|(name, _)| **name == (section, key))
            .map(|(_, entry)| *entry);
        let first = self.first_sections.get(section).filter(|_| replaced.is_none());
        let (mut next_section, mut within) =
            (first.copied().unwrap_or(NO_SECTION), None::<EntriesOf<'a, 's>>);
        // Written out, because large models spend most of their loading in nested adaptors.
        std::iter::from_fn(move || {
            loop {
                if let Some(entry) = within.as_mut().and_then(Iterator::next) {
                    return Some(entry);
                }
                if next_section == NO_SECTION {
                    return replaced.take();
                }
                within = Some(self.file.section(next_section as usize).entries_of(key));
                next_section = self.next_sections[next_section as usize];
            }
        })
    }

    /// How many [`Self::words`] a key has.
    pub fn word_count(&self, section: &str, key: &str) -> usize {
        match self.overrides.get(&(section, key)) {
            Some(entry) => entry.words().len(),
            None => self.sections(section).map(|section| section.word_count(key)).sum(),
        }
    }

    /// All the words of a key.
    pub fn words<'s>(
        &'s self,
        section: &str,
        key: &'s str,
    ) -> impl Iterator<Item = Word<'a>> + use<'a, 's> {
        let (mut entries, mut words) = (self.entries(section, key), None);
        std::iter::from_fn(move || {
            loop {
                if let Some(word) = words.as_mut().and_then(Iterator::next) {
                    return Some(word);
                }
                words = Some(entries.next()?.words());
            }
        })
    }

    /// Every section name with each of its entries, overrides first. No key counts as used.
    pub fn all_entries(&self) -> impl Iterator<Item = (&'a str, Entry<'a>)> {
        self.entries_in(|_| true)
    }

    /// Those of [`Self::all_entries`] whose section's name `is_wanted`.
    pub fn entries_in(
        &self,
        is_wanted: fn(&str) -> bool,
    ) -> impl Iterator<Item = (&'a str, Entry<'a>)> {
        let is_written =
            move |name: Word<'_>| name.span.start < self.overrides_start && is_wanted(name.text);
        let written = self.file.sections().filter(move |section| is_written(section.name()));
        let written = written
            .flat_map(|section| section.entries().map(move |entry| (section.name().text, entry)));
        let overrides = self.overrides.iter().map(|(name, entry)| (name.0, *entry));
        overrides.filter(move |(section, _)| is_wanted(section)).chain(
            written.filter(|(section, entry)| {
                !self.overrides.contains_key(&(*section, entry.key.text))
            }),
        )
    }

    /// A parameter is the first word of its key. Any others are reported.
    pub fn word(
        &self,
        section: &str,
        key: &str,
        diagnostics: &mut Diagnostics,
    ) -> Option<Word<'a>> {
        let mut words = self.words(section, key);
        let Some(first) = words.next() else {
            if !self.first_sections.contains_key(section) {
                self.asked.borrow_mut().add_defaulted(key);
            }
            return None;
        };
        if let Some(extra) = words.next() {
            let message = format!("`{}` is ignored: `{key}` is `{}`", extra.text, first.text);
            let help = "only the first word of a parameter counts; a comment starts with %";
            diagnostics.add(self.warning(extra.span, message).with_help(help));
        }
        Some(first)
    }

    /// Keeps a key from being reported as unused. The key `*` stands for all of the section's.
    pub fn mark_used(&self, section: &str, key: &str) {
        if let Some(number) = self.section_number(section) {
            self.asked.borrow_mut().add(number, key);
        }
    }

    pub(super) fn asked(&self) -> Ref<'_, Asked> {
        self.asked.borrow()
    }

    /// The same for all sections of one name, overrides included.
    pub(super) fn section_number(&self, name: &str) -> Option<u32> {
        self.first_sections.get(name).or_else(|| self.override_sections.get(name)).copied()
    }

    pub(super) fn is_override(&self, section: Section<'_>) -> bool {
        section.name().span.start >= self.overrides_start
    }

    pub fn place(&self, span: Span) -> Place {
        let origin = self.expanded.origin(span);
        self.sources[origin.file].place(origin.span)
    }

    /// A piece of the text in the case in which it was written.
    pub fn as_written(&self, span: Span) -> &'a str {
        let origin = self.expanded.origin(span);
        &self.sources[origin.file].text[origin.span.range()]
    }

    pub fn diagnostic(&self, problem: Problem) -> Diagnostic {
        let place = self.place(problem.span);
        Diagnostic::from_problem(problem, place)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place(span))
    }

    pub fn warning(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(message).at(self.place(span))
    }
}

/// A macro file that is missing matters only if a macro is, as in CD++.
fn read_includes(
    model: &Source,
    shelf: &Shelf,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Source>, Reported> {
    let mut included: Vec<Source> = Vec::new();
    for (count, span) in model_file::includes(&model.text).into_iter().enumerate() {
        if count == MAX_INCLUDES {
            let error =
                Diagnostic::error(format!("a model can include at most {MAX_INCLUDES} files"));
            return Err(diagnostics.fail(error.at(model.place(span))));
        }
        let read = |path: &Path| {
            included.iter().all(|source| source.path != path).then(|| shelf.read(path)).transpose()
        };
        match shelf.find(&model.text[span.range()], model.folder()).and_then(|path| read(&path)) {
            Ok(source) => included.extend(source),
            Err(error) => diagnostics.add(
                Diagnostic::warning(error.message)
                    .at(model.place(span))
                    .with_optional_help(error.help),
            ),
        }
    }
    Ok(included)
}

fn expand<'a>(
    model: &'a Source,
    included: &[Source],
    unknown_macro: Severity,
    diagnostics: &mut Diagnostics,
) -> Result<Expanded<'a>, Reported> {
    let texts: Vec<_> = included.iter().map(|source| source.text.as_str()).collect();
    let mut problems = Vec::new();
    let expanded = model_file::preprocess(&model.text, &texts, &mut problems);
    diagnostics.checked(|diagnostics| {
        for (file, problem) in problems {
            diagnostics.add(
                file.checked_sub(1).map_or(model, |index| &included[index]).diagnostic(problem),
            );
        }
        for (span, known) in &expanded.unknown_macros {
            let name = &model.text[span.range()];
            let help = suggest(name, known.iter().map(String::as_str));
            let help = help.unwrap_or_else(|| {
                "macros are defined in the files that #include(FILE) names".to_owned()
            });
            let problem = Problem::error(*span, format!("unknown macro `{name}`")).with_help(help);
            diagnostics.add(model.diagnostic(Problem { severity: unknown_macro, ..problem }));
        }
        Ok(expanded)
    })
}
