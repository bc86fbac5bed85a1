use std::borrow::Cow;
use std::collections::HashMap;

use nom::bytes::complete::{tag_no_case, take_till};
use nom::character::complete::{char, space0};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::{Problem, Span};

/// The most text that macros may add to a model.
pub const MAX_EXPANDED_BYTES: usize = 256 << 20;

/// A model's text in lower case, without comments and with its macros expanded.
#[derive(Clone, Debug)]
pub struct Expanded<'a> {
    /// The text to parse.
    pub text: Cow<'a, str>,
    /// Where each run of `text` starts, and the file and offset that it was copied from.
    runs: Vec<(u32, usize, u32)>,
    /// The macro calls that were not expanded, with the names that could have been.
    pub unknown_macros: Vec<(Span, Vec<String>)>,
}

/// A place in the files as they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// 0 for the model file, then the macro files in the order given.
    pub file: usize,
    /// The place in that file.
    pub span: Span,
}

impl Expanded<'_> {
    /// Where a span of the expanded text was written.
    pub fn origin(&self, span: Span) -> Origin {
        let next = self.runs.partition_point(|run| run.0 <= span.start);
        let (run_start, file, offset) = self.runs[next - 1];
        let end = self.runs.get(next).map_or(span.end, |run| span.end.min(run.0));
        let span =
            Span { start: offset + (span.start - run_start), end: offset + (end - run_start) };
        Origin { file, span }
    }

    /// Adds the whole text of another file, such as settings from a command line.
    pub fn append(&mut self, file: usize, text: &str) {
        self.text.to_mut().push('\n');
        self.copy(file, &text.to_ascii_lowercase(), Span::new(0, text.len()));
    }

    fn copy(&mut self, file: usize, source: &str, span: Span) {
        self.runs.push((self.text.len() as u32, file, span.start));
        self.text.to_mut().push_str(&source[span.range()]);
    }
}

/// The text with only its case folded, as CD++ reads it under `-b`.
pub fn verbatim(model: &str) -> Expanded<'_> {
    // Not `any`: without an early exit the loop vectorises.
    let has_capitals = model.bytes().fold(false, |found, byte| found | byte.is_ascii_uppercase());
    let text = if has_capitals { model.to_ascii_lowercase().into() } else { model.into() };
    Expanded { text, runs: vec![(0, 0, 0)], unknown_macros: Vec::new() }
}

/// The names in the model's `#include(file)` lines.
pub fn includes(model: &str) -> Vec<Span> {
    let named = |(_, piece)| match piece {
        Piece::Include(name) => Some(Span::within(model, name)),
        _ => None,
    };
    pieces(model).filter_map(named).collect()
}

/// Preprocesses a model, given the texts of the files that it [`includes`].
///
/// Problems come with the number of their file, as in [`Origin`].
pub fn preprocess<'a>(
    model: &'a str,
    included: &[&str],
    problems: &mut Vec<(usize, Problem)>,
) -> Expanded<'a> {
    if pieces(model).next().is_none() {
        return verbatim(model);
    }
    let mut macros = HashMap::new();
    for (index, text) in included.iter().enumerate() {
        define_macros(index + 1, text, &mut macros, problems);
    }
    let mut expanded =
        Expanded { text: String::new().into(), runs: Vec::new(), unknown_macros: Vec::new() };
    let mut copied = 0;
    for (span, piece) in pieces(model) {
        expanded.copy(0, model, Span::new(copied, span.start as usize));
        copied = span.end as usize;
        let Piece::Call(name) = piece else { continue };
        let Some(&(file, body)) = macros.get(&name.to_ascii_lowercase()) else {
            let known = macros.keys().take(1000).cloned().collect();
            if expanded.unknown_macros.len() < 100 {
                expanded.unknown_macros.push((Span::within(model, name), known));
            }
            continue;
        };
        if expanded.text.len() + body.range().len() > copied + MAX_EXPANDED_BYTES {
            let message = format!("macros expand to more than {} MiB", MAX_EXPANDED_BYTES >> 20);
            problems.push((0, Problem::error(span, message)));
            break;
        }
        expanded.copy(file, included[file - 1], body);
    }
    expanded.copy(0, model, Span::new(copied, model.len()));
    expanded.text.to_mut().make_ascii_lowercase();
    expanded
}

enum Piece<'a> {
    Comment,
    Include(&'a str),
    Call(&'a str),
}

/// The parts of a model that are not copied as they stand.
fn pieces(model: &str) -> impl Iterator<Item = (Span, Piece<'_>)> {
    let mut position = 0;
    std::iter::from_fn(move || {
        loop {
            let start = position + memchr::memchr2(b'%', b'#', &model.as_bytes()[position..])?;
            let input = &model[start..];
            let (rest, piece) = if input.starts_with('%') {
                (&input[input.find('\n').unwrap_or(input.len())..], Piece::Comment)
            } else if let Ok((rest, name)) = directive("#include", input) {
                (rest, Piece::Include(name))
            } else if let Ok((rest, name)) = directive("#macro", input) {
                (rest, Piece::Call(name))
            } else {
                position = start + 1;
                continue;
            };
            position = model.len() - rest.len();
            return Some((Span::new(start, position), piece));
        }
    })
}

fn directive<'a>(keyword: &str, input: &'a str) -> IResult<&'a str, &'a str> {
    let argument = take_till(|c| matches!(c, ')' | '\n' | '#'))
        .map(|name: &str| name.trim().trim_matches('"'));
    delimited((tag_no_case(keyword), space0, char('(')), argument, char(')')).parse(input)
}

/// Adds the macros of one file. The first definition of a name wins.
fn define_macros(
    file: usize,
    text: &str,
    macros: &mut HashMap<String, (usize, Span)>,
    problems: &mut Vec<(usize, Problem)>,
) {
    let mut open: Option<(&str, u32)> = None;
    let mut define = |name: &str, start, end| {
        macros.entry(name.to_ascii_lowercase()).or_insert((file, Span { start, end }));
    };
    for line in text.split_inclusive('\n') {
        let (span, words) = (Span::within(text, line), line.trim_start());
        match open {
            None => open = directive("#beginmacro", words).ok().map(|(_, name)| (name, span.end)),
            Some((name, start)) if tag_no_case::<_, _, ()>("#endmacro").parse(words).is_ok() => {
                define(name, start, span.start);
                open = None;
            }
            Some(_) => {}
        }
    }
    if let Some((name, start)) = open {
        define(name, start, text.len() as u32);
        let message = format!("macro `{name}` has no #EndMacro, so it runs to the end of the file");
        problems.push((file, Problem::warning(Span::within(text, name), message)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACROS: &str =
        "#BeginMacro(Ports)\nin : A\n#EndMacro\n#BeginMacro(ports)\nlater\n#EndMacro\n";

    #[test]
    fn spans_lead_back_through_comments_and_macros() {
        let model = "#include(m.inc)\n[top] % #macro(no)\n#Macro(PORTS) out : B";
        assert_eq!(&model[includes(model)[0].range()], "m.inc");
        let expanded = preprocess(model, &[MACROS], &mut Vec::new());
        assert_eq!(expanded.text, "\n[top] \nin : a\n out : b");
        let written = |word: &str| {
            let start = expanded.text.find(word).unwrap();
            let origin = expanded.origin(Span::new(start, start + word.len()));
            (origin.file, &[model, MACROS][origin.file][origin.span.range()])
        };
        assert_eq!(written(": a"), (1, ": A"));
        assert_eq!(written(": b"), (0, ": B"));
    }

    #[test]
    fn an_unknown_macro_is_reported_with_the_known_ones() {
        let expanded = preprocess("#macro(port)", &[MACROS], &mut Vec::new());
        assert_eq!(expanded.unknown_macros, [(Span::new(7, 11), vec!["ports".to_owned()])]);
    }
}
