//! As much of C++ as it takes to find one's way around a project: its tokens and its includes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::input::{Diagnostic, Source};

pub struct Code {
    pub path: PathBuf,
    pub text: String,
    /// Words, literals and single marks, without the comments and the includes.
    tokens: Vec<Range<usize>>,
    pub includes: Vec<Include>,
}

pub struct Include {
    /// From the `#` to the end of the name.
    pub span: Range<usize>,
    pub name: String,
    pub is_quoted: bool,
}

impl Code {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Source::read(path).map(|source| Self::new(source.path, source.text))
    }

    pub fn new(path: PathBuf, text: String) -> Self {
        let (mut tokens, mut includes, mut at) = (Vec::new(), Vec::new(), 0);
        while at < text.len() {
            let rest = &text[at..];
            if let Some(include) = include_at(rest, at) {
                at = include.span.end;
                includes.push(include);
                continue;
            }
            let (length, is_token) = next_piece(rest);
            tokens.extend(is_token.then_some(at..at + length));
            at += length;
        }
        Self { path, text, tokens, includes }
    }

    pub fn token(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |span| &self.text[span.clone()])
    }

    pub fn span(&self, index: usize) -> Range<usize> {
        self.tokens[index].clone()
    }

    /// The index of the first token of each match. A pattern is tokens between spaces, in which
    /// `_` is any token.
    pub fn find<'a>(&'a self, pattern: &'a str) -> impl Iterator<Item = usize> + 'a {
        let wanted: Vec<_> = pattern.split(' ').collect();
        (0..(self.tokens.len() + 1).saturating_sub(wanted.len())).filter(move |&start| {
            wanted
                .iter()
                .zip(start..)
                .all(|(&token, index)| token == "_" || token == self.token(index))
        })
    }

    pub fn has(&self, pattern: &str) -> bool {
        self.find(pattern).next().is_some()
    }

    /// The tokens from `start` up to the first that is one of `ends`.
    pub fn until<'a>(&'a self, start: usize, ends: &'a [&str]) -> impl Iterator<Item = &'a str> {
        (start..self.tokens.len())
            .map(|index| self.token(index))
            .take_while(|token| !ends.contains(token))
    }

    pub fn is_registration(&self) -> bool {
        self.has(": : registerNewAtomics (") || self.is_version_4_registration()
    }

    pub fn is_version_4_registration(&self) -> bool {
        self.has("register_atomics_on ( _ & _ ) {")
    }

    /// Whether it uses the C interface itself.
    pub fn is_native_entry(&self) -> bool {
        self.has("CDPP_PLUGIN ( _ ) {") || self.has("cdpp_plugin_register ( cdpp_call * _ ) {")
    }

    /// The names, in lower case, under which it seems to register types.
    pub fn registered_types(&self) -> Vec<String> {
        let name = |at: usize| {
            let literal = self.until(at, &[";"]).find(|token| token.starts_with('"'));
            literal
                .or(self.until(at, &[">"]).last())
                .map(|name| name.trim_matches('"').to_lowercase())
        };
        self.find("registerAtomic (").filter_map(name).collect()
    }

    /// Each class that it defines with a base class, and the tokens that name its bases.
    pub fn derived_classes(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let starts = self.find("class _ :").chain(self.find("struct _ :"));
        starts.map(|at| (self.token(at + 1), self.until(at + 3, &["{", ";"]).collect()))
    }
}

fn include_at(rest: &str, at: usize) -> Option<Include> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let named = rest.strip_prefix('#')?.trim_start_matches(BLANKS).strip_prefix("include")?;
    let named = named.trim_start_matches(BLANKS);
    let is_quoted = named.starts_with('"');
    let line = named.strip_prefix(['"', '<'])?.lines().next()?;
    let (name, _) = line.split_once(if is_quoted { '"' } else { '>' })?;
    let end = at + rest.len() - named.len() + name.len() + 2;
    Some(Include { span: at..end, name: name.to_owned(), is_quoted })
}

/// The length of what `rest` starts with, and whether that is a token.
fn next_piece(rest: &str) -> (usize, bool) {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let first = rest.chars().next().unwrap_or_default();
    if rest.starts_with("//") {
        (rest.find('\n').unwrap_or(rest.len()), false)
    } else if let Some(comment) = rest.strip_prefix("/*") {
        (comment.find("*/").map_or(rest.len(), |end| end + 4), false)
    } else if first == '"' || first == '\'' {
        let mut is_escaped = false;
        let end = rest[1..].find(|c| {
            let ends = !is_escaped && (c == first || c == '\n');
            is_escaped = !is_escaped && c == '\\';
            ends
        });
        (end.map_or(rest.len(), |end| end + 2), true)
    } else if is_word(first) {
        (rest.find(|c| !is_word(c)).unwrap_or(rest.len()), true)
    } else {
        (first.len_utf8(), !first.is_whitespace())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn code(text: &str) -> Code {
        Code::new(PathBuf::new(), text.to_owned())
    }

    #[test]
    fn comments_and_literals_hide_includes_and_tokens() {
        let code = code(
            "/* #include \"a.h\" */ // #include <b>\n # include\t\"c\\d.h\"\ns = \"\\\" #include <e> main\";",
        );
        let [include] = &code.includes[..] else { panic!("expected one include") };
        assert_eq!(&code.text[include.span.clone()], "# include\t\"c\\d.h\"");
        assert!(code.has("s = _ ;") && !code.has("main"));
    }

    #[test]
    fn a_type_is_known_by_its_literal_or_else_its_class() {
        let code = code(
            "a.registerAtomic(NewAtomicFunction<A>(), \"Lift\"); a.registerAtomic(NewAtomicFunction<Door>(), NAME);",
        );
        assert_eq!(code.registered_types(), ["lift", "door"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn any_text_is_cut_between_characters(text in "(#include|[ \"'<>/*\\\\\néa]){0,30}") {
            let code = code(&text);
            let spans = code.tokens.iter().chain(code.includes.iter().map(|include| &include.span));
            prop_assert!(spans.into_iter().all(|span| text.get(span.clone()).is_some()));
        }
    }
}
