//! Model files (`.ma`): sections of keys, each key owning the words up to the next.
//!
//! [`preprocess`] removes comments, expands macros and folds case; [`parse`] then splits the
//! result. The tree holds spans only, a few flat lists of them, so that a model with a million
//! components costs no allocation for each.

mod parse;
mod preprocess;

use std::fmt;
use std::ops::Range;

pub use parse::parse;
pub use preprocess::{Expanded, MAX_EXPANDED_BYTES, Origin, includes, preprocess, verbatim};

use crate::Span;

/// A parsed model file. Its spans index the preprocessed text.
#[derive(Clone, Debug)]
pub struct ModelFile<'a> {
    text: &'a str,
    /// Each section's name, and the index of its first run.
    sections: Vec<(Span, u32)>,
    /// Entries that follow each other with one key: that key, and the index of the first. A look-up
    /// passes a thousand `link` lines in one stride.
    runs: Vec<(Span, u32)>,
    /// Each entry's key, and the index of its first word.
    entries: Vec<(Span, u32)>,
    words: Vec<Span>,
}

/// One `[name]` with the entries under it. A name may head several sections.
#[derive(Clone, Copy, Debug)]
pub struct Section<'a> {
    file: &'a ModelFile<'a>,
    index: usize,
}

/// One `key : words`. A key may head several entries.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// The key.
    pub key: Word<'a>,
    text: &'a str,
    words: &'a [Span],
}

/// A word and its place.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    /// The word, in lower case.
    pub text: &'a str,
    /// Its place in the preprocessed text.
    pub span: Span,
}

impl<'a> Word<'a> {
    #[inline]
    fn at(text: &'a str, span: Span) -> Self {
        Self { text: &text[span.range()], span }
    }

    /// The words before and after the first `mark`, as in `port@component`.
    #[inline]
    pub fn split_once(self, mark: u8) -> Option<(Self, Self)> {
        let at = self.text.bytes().position(|byte| byte == mark)?;
        let middle = self.span.start + at as u32;
        let before = Self { text: &self.text[..at], span: Span { end: middle, ..self.span } };
        Some((
            before,
            Self { text: &self.text[at + 1..], span: Span { start: middle + 1, ..self.span } },
        ))
    }
}

impl<'a> ModelFile<'a> {
    /// The preprocessed text.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The sections, in written order.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = Section<'_>> + DoubleEndedIterator {
        (0..self.sections.len()).map(|index| self.section(index))
    }

    /// The section at this position in written order.
    pub fn section(&self, index: usize) -> Section<'_> {
        Section { file: self, index }
    }

    #[inline]
    fn run_has_key(&self, run: usize, key: &str) -> bool {
        self.text.as_bytes()[self.runs[run].0.range()] == *key.as_bytes()
    }

    #[inline]
    fn entries_of_run(&self, run: usize) -> Range<usize> {
        owned_range(&self.runs, run, self.entries.len())
    }

    #[inline(always)]
    fn entry(&self, index: usize) -> Entry<'_> {
        let words = &self.words[owned_range(&self.entries, index, self.words.len())];
        Entry { key: Word::at(self.text, self.entries[index].0), text: self.text, words }
    }
}

impl<'a> Section<'a> {
    /// The name between the brackets.
    pub fn name(self) -> Word<'a> {
        Word::at(self.file.text, self.file.sections[self.index].0)
    }

    /// The entries, in written order.
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.runs()
            .flat_map(move |run| self.file.entries_of_run(run))
            .map(move |index| self.file.entry(index))
    }

    /// The keys, in written order. Of entries that follow each other with one key, only the first counts.
    pub fn keys(self) -> impl Iterator<Item = Word<'a>> {
        self.runs().map(move |run| Word::at(self.file.text, self.file.runs[run].0))
    }

    /// The entries with this key, in written order.
    pub fn entries_of<'k>(self, key: &'k str) -> EntriesOf<'a, 'k> {
        EntriesOf { file: self.file, key, runs: self.runs(), entries: 0..0 }
    }

    /// How many words the entries with this key have together.
    pub fn word_count(self, key: &str) -> usize {
        let file = self.file;
        let first_word = |entry: usize| {
            file.entries.get(entry).map_or(file.words.len(), |entry| entry.1 as usize)
        };
        let runs = self
            .runs()
            .filter(|&run| file.run_has_key(run, key))
            .map(|run| file.entries_of_run(run));
        runs.map(|entries| first_word(entries.end) - first_word(entries.start)).sum()
    }

    #[inline]
    fn runs(self) -> Range<usize> {
        owned_range(&self.file.sections, self.index, self.file.runs.len())
    }
}

/// See [`Section::entries_of`].
#[derive(Clone, Debug)]
pub struct EntriesOf<'a, 'k> {
    file: &'a ModelFile<'a>,
    key: &'k str,
    runs: Range<usize>,
    entries: Range<usize>,
}

impl<'a> Iterator for EntriesOf<'a, '_> {
    type Item = Entry<'a>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'a>> {
        if self.entries.is_empty() {
            let run = self.runs.find(|&run| self.file.run_has_key(run, self.key))?;
            self.entries = self.file.entries_of_run(run);
        }
        self.entries.next().map(|index| self.file.entry(index))
    }
}

impl<'a> Entry<'a> {
    /// The words after the colon.
    #[inline]
    pub fn words(self) -> impl ExactSizeIterator<Item = Word<'a>> {
        self.words.iter().map(move |&span| Word::at(self.text, span))
    }

    /// All the words as one piece of text, for values with a grammar of their own.
    pub fn value(self) -> Option<Word<'a>> {
        Some(Word::at(self.text, self.words.first()?.to(*self.words.last()?)))
    }
}

/// The items that `owners[index]` owns: from its first up to the next owner's first.
#[inline]
fn owned_range(owners: &[(Span, u32)], index: usize, total: usize) -> Range<usize> {
    owners[index].1 as usize..owners.get(index + 1).map_or(total, |next| next.1 as usize)
}

impl fmt::Display for ModelFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for section in self.sections() {
            writeln!(f, "[{}]", section.name().text)?;
            for entry in section.entries() {
                write!(f, "{} :", entry.key.text)?;
                entry.words().try_for_each(|word| write!(f, " {}", word.text))?;
                writeln!(f)?;
            }
        }
        Ok(())
    }
}
