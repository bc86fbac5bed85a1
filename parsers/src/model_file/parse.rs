use nom::bytes::complete::{take_till1, take_while};
use nom::character::complete::{char, space0};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use super::ModelFile;
use crate::{Problem, Span};

/// Splits preprocessed text into sections, keys and words.
///
/// CD++ takes a word for a key only before a colon that stands alone. Here the colon may also
/// touch the key or the value, where that cannot be part of a time, a path or a cell rule.
pub fn parse<'a>(text: &'a str, problems: &mut Vec<Problem>) -> ModelFile<'a> {
    let file = ModelFile {
        text,
        sections: Vec::new(),
        runs: Vec::new(),
        entries: Vec::new(),
        words: Vec::new(),
    };
    let mut splitter = Splitter { file, problems, in_entry: false, strayed: false };
    let mut rest = text.as_bytes();
    loop {
        let (after, gap) = blanks(rest);
        if after.is_empty() {
            return splitter.file;
        }
        rest = splitter.token(after, gap.contains(&b'\n'));
    }
}

struct Splitter<'a, 'p> {
    file: ModelFile<'a>,
    problems: &'p mut Vec<Problem>,
    in_entry: bool,
    /// Whether words that belong to no key have been reported since the last section.
    strayed: bool,
}

impl<'a> Splitter<'a, '_> {
    /// Takes a section header, a key or a word from the front of `input`.
    fn token(&mut self, input: &'a [u8], starts_line: bool) -> &'a [u8] {
        let stop =
            input.iter().position(|&byte| is_blank(byte) || byte == b':').unwrap_or(input.len());
        let length = stop + input[stop..].iter().take_while(|&&byte| !is_blank(byte)).count();
        let (word, rest) = input.split_at(length);
        let awaits_value = !starts_line && self.in_entry && self.entry_words().is_empty();

        if word[0] == b'[' && !awaits_value {
            match header(input) {
                Ok((rest, name)) if !self.is_tuple(name, starts_line, rest) => {
                    self.file.sections.push((self.span(name), self.file.runs.len() as u32));
                    (self.in_entry, self.strayed) = (false, false);
                    return rest;
                }
                Err(_) if !self.inside_braces() && !word.contains(&b',') => {
                    let problem =
                        Problem::error(self.span(word), "expected a section header such as [top]");
                    self.problems.push(problem);
                    return rest;
                }
                _ => {}
            }
        }
        if let Some((key, rest)) =
            key(input, length, (stop < length && !awaits_value).then_some(stop))
        {
            if self.file.sections.is_empty() {
                self.stray(key, "this key is in no section, and is ignored");
            } else {
                self.begin_entry(key);
            }
            return rest;
        }
        if self.in_entry {
            self.file.words.push(self.span(word));
        } else {
            self.stray(word, "this text belongs to no key, and is ignored");
        }
        rest
    }

    fn begin_entry(&mut self, key: &[u8]) {
        let (span, file) = (self.span(key), &mut self.file);
        let run = file.runs.last().filter(|_| self.in_entry);
        if run.is_none_or(|run| file.text.as_bytes()[run.0.range()] != *key) {
            file.runs.push((span, file.entries.len() as u32));
        }
        file.entries.push((span, file.words.len() as u32));
        self.in_entry = true;
    }

    /// Whether `[name]` is a one-element tuple in a cell rule rather than a header.
    fn is_tuple(&self, name: &[u8], starts_line: bool, rest: &[u8]) -> bool {
        let (after, gap) = blanks(rest);
        let stands_alone = starts_line && (after.is_empty() || gap.contains(&b'\n'));
        !(stands_alone && name[0].is_ascii_alphabetic()) && self.inside_braces()
    }

    fn entry_words(&self) -> &[Span] {
        self.file.entries.last().map_or(&[], |entry| &self.file.words[entry.1 as usize..])
    }

    /// Looks back a bounded distance, so that a file full of brackets is still read in linear time.
    fn inside_braces(&self) -> bool {
        let recent = self.entry_words().iter().rev().take(256).filter(|_| self.in_entry);
        let mut bytes =
            recent.flat_map(|word| self.file.text[word.range()].bytes().rev().take(256));
        bytes.find(|byte| b"{}".contains(byte)) == Some(b'{')
    }

    fn stray(&mut self, word: &[u8], message: &str) {
        if !std::mem::replace(&mut self.strayed, true) {
            self.problems.push(Problem::warning(self.span(word), message));
        }
    }

    fn span(&self, part: &[u8]) -> Span {
        let start = part.as_ptr() as usize - self.file.text.as_ptr() as usize;
        Span::new(start, start + part.len())
    }
}

/// The key that starts `input`, and what follows its colon. The first word is `length` long, and
/// may have a `colon` inside it.
fn key(input: &[u8], length: usize, colon: Option<usize>) -> Option<(&[u8], &[u8])> {
    let (after, _) = blanks(&input[length..]);
    if let [b':', rest @ ..] = after {
        let stands_alone = rest.first().is_none_or(|&byte| is_blank(byte));
        if stands_alone || (rest[0] != b'=' && is_name(&input[..length])) {
            return Some((&input[..length], rest));
        }
    }
    let (key, rest) = (&input[..colon?], &input[colon? + 1..]);
    (is_name(key) && rest.first() != Some(&b'=')).then_some((key, rest))
}

fn header(input: &[u8]) -> IResult<&[u8], &[u8]> {
    let name = take_till1(|byte| is_blank(byte) || b"[],".contains(&byte));
    delimited((char('['), space0), name, (space0, char(']'))).parse(input)
}

/// The rest of the input, and the white space before it.
fn blanks(input: &[u8]) -> (&[u8], &[u8]) {
    take_while::<_, _, ()>(is_blank).parse(input).unwrap_or((input, &[]))
}

fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

fn is_name(word: &[u8]) -> bool {
    let is_part =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.".contains(byte) || !byte.is_ascii();
    word.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_')
        && word.iter().all(is_part)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tidy(text: &str) -> String {
        let mut problems = Vec::new();
        let printed = parse(text, &mut problems).to_string();
        assert_eq!(problems, []);
        printed
    }

    #[test]
    fn line_ends_mean_nothing() {
        assert_eq!(tidy("[top] in : a\nb out\n: c"), "[top]\nin : a b\nout : c\n");
    }

    #[test]
    fn the_colon_may_touch_the_key_or_the_value() {
        for entry in ["t : 0:0:1:0", "t: 0:0:1:0", "t :0:0:1:0", "t:0:0:1:0"] {
            assert_eq!(tidy(&format!("[ a ]\n{entry}")), "[a]\nt : 0:0:1:0\n");
        }
    }

    #[test]
    fn paths_assignments_and_tuples_are_plain_words() {
        let text = "[a]\nsource : c:\\x.cdd\nrule : [1] { $x := [ 1, 2 ]; y:=[3] ; }\n[b]\n";
        assert_eq!(tidy(text), text);
    }

    #[test]
    fn a_lone_brace_does_not_hide_the_next_section() {
        assert_eq!(tidy("[a]\nk : {\n[b]\n"), "[a]\nk : {\n[b]\n");
    }

    #[test]
    fn every_broken_header_is_reported() {
        let mut problems = Vec::new();
        parse("[top\nin : a\n[next\n", &mut problems);
        assert_eq!(problems.iter().filter(|p| p.message.contains("section header")).count(), 2);
    }
}
