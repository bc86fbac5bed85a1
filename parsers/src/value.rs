//! Values as files spell them: a number, `?`, or a tuple such as `[1, 2.5]`.

use std::fmt;

use nom::branch::alt;
use nom::character::complete::{char, space0};
use nom::combinator::{all_consuming, map_opt, value};
use nom::multi::separated_list1;
use nom::number::complete::recognize_float;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::{Problem, Span};

/// A value that was read.
#[derive(Clone, Debug, PartialEq)]
pub enum ValueLiteral {
    /// A finite number.
    Number(f64),
    /// `?`.
    Undefined,
    /// A list of numbers, in which NaN stands for `?`.
    Tuple(Vec<f64>),
}

/// Reads a whole word as a value.
pub fn parse(word: &str) -> Option<ValueLiteral> {
    if word == "?" {
        return Some(ValueLiteral::Undefined);
    }
    if word.starts_with('[') {
        return all_consuming(tuple).parse(word).ok().map(|(_, items)| ValueLiteral::Tuple(items));
    }
    number(word).map(ValueLiteral::Number)
}

/// Reads a whole word as a finite number.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The warning for a number with a `%` after it, which starts a comment in every kind of file.
pub fn percentage(span: Span, number: &impl fmt::Display) -> Problem {
    Problem::warning(span, format!("this is read as {number}, since `%` starts a comment"))
        .with_help("write a percentage as a plain number, such as 0.125 for 12.5%")
}

fn tuple(input: &str) -> IResult<&str, Vec<f64>> {
    let element = alt((value(f64::NAN, char('?')), map_opt(recognize_float, number)));
    let elements = separated_list1(char(','), delimited(space0, element, space0));
    delimited(char('['), elements, char(']')).parse(input)
}

impl fmt::Display for ValueLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Undefined => f.write_str("?"),
            Self::Tuple(items) => {
                let print = |x: &f64| if x.is_nan() { "?".to_owned() } else { x.to_string() };
                write!(f, "[{}]", items.iter().map(print).collect::<Vec<_>>().join(","))
            }
        }
    }
}
