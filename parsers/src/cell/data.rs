//! The lines of `.val`, `.map` and `.stvalues` files. Spans are within the line.

use nom::bytes::complete::take_till;
use nom::character::complete::{char, i64 as integer, space0};
use nom::{IResult, Parser};

use crate::value::{self, ValueLiteral};
use crate::{Problem, Span};

/// `(3,4) = 1.5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assigned<'a> {
    /// What stands before the `=`.
    pub cell: &'a str,
    /// What stands after it.
    pub values: &'a str,
    /// Whether more follows the digits of a coordinate or the closing bracket, which CD++ ignores.
    pub is_sloppy: bool,
    /// What stands before the bracket, if it is not the name of a space but, say, `//` or `rem`.
    pub remark: Option<&'a str>,
}

/// Reads a line of a `.val` or `.stvalues` file, and puts its coordinates in `cell`, so that a
/// file of millions of lines needs no allocation. A comment or a line without `=` gives `None`.
pub fn assigned_line<'a>(
    line: &'a str,
    cell: &mut Vec<i64>,
) -> Result<Option<Assigned<'a>>, Problem> {
    let Some(equals) = line.bytes().position(|byte| byte == b'=') else { return Ok(None) };
    let (before, values) = (line[..equals].trim_ascii(), line[equals + 1..].trim_ascii());
    if before.starts_with(['%', '#']) {
        return Ok(None);
    }
    cell.clear();
    // As in `neighbors`, the text before the bracket means nothing.
    let bracket = before.bytes().position(|byte| byte == b'(');
    match bracket.map(|bracket| coordinates(&before.as_bytes()[bracket + 1..], cell)) {
        Some(Ok((rest, is_sloppy))) => {
            let prefix = &before[..bracket.unwrap_or(0)];
            let is_name = prefix.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
                && !prefix.starts_with('-')
                && !prefix.eq_ignore_ascii_case("rem");
            let is_sloppy = is_sloppy || !rest.is_empty();
            let remark = (!is_name).then(|| prefix.trim_ascii());
            Ok(Some(Assigned { cell: before, values, is_sloppy, remark }))
        }
        _ => Err(Problem::error(Span::within(line, before), "expected a cell such as (3,4)")),
    }
}

fn coordinates<'a>(mut input: &'a [u8], cell: &mut Vec<i64>) -> IResult<&'a [u8], bool> {
    let mut is_sloppy = false;
    loop {
        let ignored = take_till(|byte| byte == b',' || byte == b')');
        let (rest, (_, number, ignored)) = (space0, integer, ignored).parse(input)?;
        is_sloppy |= !ignored.trim_ascii().is_empty();
        cell.push(number);
        match rest {
            [b',', rest @ ..] => input = rest,
            _ => return char(')').map(|_| is_sloppy).parse(rest),
        }
    }
}

/// `text` up to its comment, if that much holds a number or a `?`.
#[inline]
pub fn content(text: &str) -> Option<&str> {
    let first = text.find(|c: char| c.is_ascii_digit() || c == '?')?;
    let comment = [text.find(['%', '#']), text.find("//")].into_iter().flatten().min();
    let end = comment.unwrap_or(text.len());
    (first < end).then(|| text[..end].trim_ascii())
}

/// The value that `text` starts with, and all that follows it.
pub fn first_value(text: &str) -> Option<(ValueLiteral, &str)> {
    if text.starts_with('[') {
        let (tuple, rest) = text.split_at(text.find(']')? + 1);
        return Some((value::parse(tuple)?, rest));
    }
    let text = text.trim_ascii_start();
    let word = text.split_ascii_whitespace().next()?;
    if let Some(literal) = value::parse(word) {
        return Some((literal, &text[word.len()..]));
    }
    let length = word.find(|c: char| !c.is_ascii_digit() && !"+-.?".contains(c))?;
    let has_exponent = word[length..].starts_with(['e', 'E']);
    Some((value::parse(&word[..length]).filter(|_| !has_exponent)?, &text[length..]))
}
