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
            Ok(Some(Assigned { cell: before, values, is_sloppy: is_sloppy || !rest.is_empty() }))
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

/// A second `(3,4) =` in the values of a line, and what follows it, unless that is a comment.
pub fn further_assignment(values: &str) -> Option<&str> {
    let equals = values.bytes().position(|byte| byte == b'=')?;
    let before = Some(&values[..equals]).filter(|before| !before.contains(['%', '#']))?;
    let bracket = before.rfind('(')?;
    let cell = coordinates(&before.as_bytes()[bracket + 1..], &mut Vec::new());
    cell.is_ok().then(|| &values[bracket..])
}

/// The value that `text` starts with, and the rest of the word if the value ends inside one.
pub fn first_value(text: &str) -> Option<(ValueLiteral, &str)> {
    if text.starts_with('[') {
        return Some((value::parse(&text[..=text.find(']')?])?, ""));
    }
    let word = text.split_ascii_whitespace().next()?;
    if let Some(literal) = value::parse(word) {
        return Some((literal, ""));
    }
    let length = word.find(|c: char| !c.is_ascii_digit() && !"+-.?".contains(c))?;
    let has_exponent = word[length..].starts_with(['e', 'E']);
    Some((value::parse(&word[..length]).filter(|_| !has_exponent)?, &word[length..]))
}
