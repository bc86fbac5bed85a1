//! The tokens of a graph, and the error that says which one was expected.

use std::borrow::Cow;

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::error::{ErrorKind, ParseError};

use super::Name;
use crate::{Problem, Span, Spanned};

pub type Scanned<'a, T> = nom::IResult<&'a str, T, Stop<'a>>;

/// Where parsing stopped, and why.
#[derive(Debug)]
pub struct Stop<'a> {
    rest: &'a str,
    why: Why,
}

#[derive(Debug)]
enum Why {
    Expected(Cow<'static, str>),
    Refused(String),
}

impl<'a> ParseError<&'a str> for Stop<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, why: Why::Expected("something else".into()) }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub fn expected<'a, T>(rest: &'a str, what: impl Into<Cow<'static, str>>) -> Scanned<'a, T> {
    Err(nom::Err::Error(Stop { rest: rest.trim_start(), why: Why::Expected(what.into()) }))
}

pub fn refuse<'a, T>(rest: &'a str, message: impl Into<String>) -> Scanned<'a, T> {
    Err(nom::Err::Failure(Stop { rest: rest.trim_start(), why: Why::Refused(message.into()) }))
}

/// One line, which turns slices of itself into spans of the file.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Line<'a> {
    /// `node`, which was read from the start of `input` up to the start of `rest`.
    pub fn spanned<T>(self, input: &str, rest: &str, node: T) -> Spanned<T> {
        let end = self.offset + self.text.len() - rest.len();
        let start = self.offset + self.text.len() - input.trim_start().len();
        Spanned { node, span: Span::new(start.min(end), end) }
    }

    pub fn name(self, input: &'a str, what: &'static str) -> Scanned<'a, Name> {
        let (rest, name) = identifier(input).or_else(|_| expected(input, what))?;
        Ok((rest, self.spanned(input, rest, name.to_owned())))
    }

    pub fn problem(self, stop: Stop<'a>) -> Problem {
        let first = stop.rest.chars().next().map_or(0, char::len_utf8);
        let length = stop.rest.find(|c| !is_name_part(c)).unwrap_or(stop.rest.len()).max(first);
        let (found, rest) = stop.rest.split_at(length);
        let message = match stop.why {
            Why::Refused(message) => message,
            Why::Expected(what) if found.is_empty() => {
                format!("expected {what} before the end of the line")
            }
            Why::Expected(what) => format!("expected {what}, found `{found}`"),
        };
        Problem::error(self.spanned(stop.rest, rest, ()).span, message)
    }
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn identifier(input: &str) -> Scanned<'_, &str> {
    recognize((satisfy(|c| c.is_alphabetic() || c == '_'), take_while(is_name_part)))
        .parse(input.trim_start())
}

/// What follows `token`, if it comes next. A word must not run on.
pub fn after<'a>(input: &'a str, token: &str) -> Option<&'a str> {
    let rest = input.trim_start().strip_prefix(token)?;
    (!(token.ends_with(is_name_part) && rest.starts_with(is_name_part))).then_some(rest)
}

pub fn symbol<'a>(input: &'a str, token: &str) -> Scanned<'a, ()> {
    after(input, token).map_or_else(|| expected(input, format!("`{token}`")), |rest| Ok((rest, ())))
}

/// A signed decimal. A point needs a digit after it, so that `1..2` is a range.
pub fn number(input: &str) -> Scanned<'_, f64> {
    let exponent = (char('e'), opt(one_of("+-")), digit1);
    let (sign, decimals) = (opt(one_of("+-")), opt((char('.'), digit1)));
    let digits = (sign, opt(digit1), decimals, opt(exponent));
    // Not `recognize`, which goes by the address of the rest; at the end of a text nom's is wrong.
    let input = input.trim_start();
    let (rest, _) = { digits }.parse(input)?;
    let text = &input[..input.len() - rest.len()];
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok((rest, number)),
        Ok(_) => refuse(input, "this number is too large"),
        Err(_) => expected(input, "a number"),
    }
}
