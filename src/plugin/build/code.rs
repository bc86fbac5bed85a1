//! As much of C++ as it takes to find one's way around a project: its tokens and its includes.

use std::collections::BTreeSet;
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
    /// `#import` includes a file only once.
    pub is_import: bool,
}

/// A call of `registerAtomic`.
pub struct Registration<'a> {
    /// The text between its parentheses.
    pub arguments: Range<usize>,
    pub class: &'a str,
    /// The type's name: a literal with its quotes, or else the last token, which may be a macro.
    pub name: &'a str,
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

    pub fn registrations(&self) -> impl Iterator<Item = Registration<'_>> {
        self.find("registerAtomic (").filter_map(|at| {
            let end = self.closing(at + 1, ["(", ")"]);
            let arguments = self.span(at + 1).end..self.tokens.get(end)?.start;
            let class = self.token((at..end).find(|&index| self.token(index) == ">")? - 1);
            let literal =
                (at..end).map(|index| self.token(index)).find(|token| token.starts_with('"'));
            Some(Registration { arguments, class, name: literal.unwrap_or(self.token(end - 1)) })
        })
    }

    /// The names, in lower case, under which it seems to register types.
    pub fn registered_types(&self) -> Vec<String> {
        let name = |one: Registration<'_>| {
            one.name.strip_prefix('"').unwrap_or(one.class).trim_matches('"').to_lowercase()
        };
        self.registrations().map(name).collect()
    }

    /// The functions that it defines: the class of each, if any, and its name.
    pub fn functions(&self) -> BTreeSet<(&str, &str)> {
        let mut found = BTreeSet::new();
        for at in self.find("_ (") {
            let before = |count| self.token(at.wrapping_sub(count));
            let end = self.closing(at + 1, ["(", ")"]);
            let is_keyword = ["if", "for", "while", "switch", "catch"].contains(&before(0));
            let is_member = [before(2), before(1)] == [":", ":"];
            let is_initialiser = !is_member && [",", ":"].contains(&before(1));
            let has_body = ["{", "const"].contains(&self.token(end + 1))
                || is_member && before(3) == before(0) && self.token(end + 1) == ":";
            if has_body && !is_keyword && !is_initialiser {
                found.insert((if is_member { before(3) } else { "" }, before(0)));
            }
        }
        found
    }

    /// The index of the token that closes a bracket, or of the end.
    pub fn closing(&self, opening: usize, [open, close]: [&str; 2]) -> usize {
        let mut depth = 0;
        let closes = |&index: &usize| {
            let token = self.token(index);
            depth += i32::from(token == open) - i32::from(token == close);
            depth == 0 || token.is_empty()
        };
        (opening..).find(closes).unwrap_or(opening)
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text[..offset].matches('\n').count()
    }

    /// Each class that it defines with a base class, and the tokens that name its bases.
    pub fn derived_classes(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let starts = self.find("class _ :").chain(self.find("struct _ :"));
        starts.map(|at| (self.token(at + 1), self.until(at + 3, &["{", ";"]).collect()))
    }
}

fn include_at(rest: &str, at: usize) -> Option<Include> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let directive = rest.strip_prefix('#')?.trim_start_matches(BLANKS);
    let is_import = directive.starts_with("import");
    let named = directive.strip_prefix(if is_import { "import" } else { "include" })?;
    let named = named.trim_start_matches(BLANKS);
    let is_quoted = named.starts_with('"');
    let line = named.strip_prefix(['"', '<'])?.lines().next()?;
    let (name, _) = line.split_once(if is_quoted { '"' } else { '>' })?;
    let end = at + rest.len() - named.len() + name.len() + 2;
    Some(Include { span: at..end, name: name.to_owned(), is_quoted, is_import })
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
