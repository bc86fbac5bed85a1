use std::borrow::Cow;
use std::collections::HashMap;

use nom::bytes::complete::{tag_no_case, take_till};
use nom::character::complete::{char, space0};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::{Problem, Span, value};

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
    for index in 0..included.len() {
        define_macros(index + 1, included, &mut macros, problems);
    }
    let mut expanded =
        Expanded { text: String::new().into(), runs: Vec::new(), unknown_macros: Vec::new() };
    let mut copied = 0;
    for (span, piece) in pieces(model) {
        expanded.copy(0, model, Span::new(copied, span.start as usize));
        copied = span.end as usize;
        problems.extend(percentage(model, span).map(|problem| (0, problem)));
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

/// The warning for a comment whose `%` touches a number, and no word.
fn percentage(model: &str, comment: Span) -> Option<Problem> {
    let (before, text) = (&model[..comment.start as usize], &model[comment.range()]);
    text.strip_prefix('%').filter(|rest| rest.chars().next().is_none_or(char::is_whitespace))?;
    let start = before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    let stands_alone = start.ends_with([' ', '\t', '-'])
        || start.ends_with(':')
            && !start.trim_end_matches(':').ends_with(|c: char| c.is_ascii_digit());
    let number = value::number(&before[start.len()..]).filter(|_| stands_alone)?;
    Some(value::percentage(Span::new(start.len(), before.len() + 1), &number))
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
    included: &[&str],
    macros: &mut HashMap<String, (usize, Span)>,
    problems: &mut Vec<(usize, Problem)>,
) {
    let text = included[file - 1];
    let mut warn = |part: &str, message: String| {
        problems.push((file, Problem::warning(Span::within(text, part), message)));
    };
    let mut define = |name: &str, start, end| {
        let own = Span { start, end };
        let (first_file, first) = *macros.entry(name.to_ascii_lowercase()).or_insert((file, own));
        let words = |file: usize, body: Span| included[file - 1][body.range()].split_whitespace();
        words(first_file, first).eq(words(file, own))
    };
    let (mut open, mut stray): (Option<(&str, u32)>, _) = (None, None);
    for line in text.split_inclusive('\n') {
        let (span, words) = (Span::within(text, line), line.trim());
        match open {
            None if is_statement(words) => stray = stray.or(Some(words)),
            None => open = directive("#beginmacro", words).ok().map(|(_, name)| (name, span.end)),
            Some((name, start)) if tag_no_case::<_, _, ()>("#endmacro").parse(words).is_ok() => {
                if !define(name, start, span.start) {
                    warn(
                        name,
                        format!("an earlier macro is called `{name}`, so this one is ignored"),
                    );
                }
                open = None;
            }
            Some(_) => {}
        }
    }
    if let Some((name, start)) = open {
        define(name, start, text.len() as u32);
        warn(name, format!("macro `{name}` has no #EndMacro, so it runs to the end of the file"));
    }
    if let Some(line) = stray {
        warn(line, "this line is in no macro, and an included file gives only its macros".into());
    }
}

/// Whether a line reads as one of a model. Between macros, any other text is a comment.
fn is_statement(line: &str) -> bool {
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let is_header =
        line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).is_some_and(is_name);
    let is_key = |key: &str| {
        ["rule", "link", "neighbors", "zone", "components"]
            .iter()
            .any(|own| key.trim_end().eq_ignore_ascii_case(own))
    };
    is_header
        || line.split_once(':').is_some_and(|(key, _)| is_key(key))
        || directive("#include", line).is_ok()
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
    fn dropped_text_that_looks_like_content_is_reported() {
        let warnings = |model, included: &[&str]| {
            let mut problems = Vec::new();
            preprocess(model, included, &mut problems);
            problems.len()
        };
        for model in ["share : 12.5%", "share:5% of all\n"] {
            assert_eq!(warnings(model, &[]), 1, "{model}");
        }
        for model in ["n : 12 % twelve", "n : 12%twelve", "t : 0:0:1:0% one", "in : in1% first"] {
            assert_eq!(warnings(model, &[]), 0, "{model}");
        }
        let one = "Author: me\n#BeginMacro(a)\nrule : 1\n#EndMacro\n";
        for (included, count) in [(&[one, one][..], 0), (&[MACROS], 1), (&["[gen]\nmean : 2"], 1)] {
            assert_eq!(warnings("#include(m)", included), count, "{included:?}");
        }
    }

    #[test]
    fn an_unknown_macro_is_reported_with_the_known_ones() {
        let expanded = preprocess("#macro(port)", &[MACROS], &mut Vec::new());
        assert_eq!(expanded.unknown_macros, [(Span::new(7, 11), vec!["ports".to_owned()])]);
    }
}
