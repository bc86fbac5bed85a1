use super::scan::{Line, Scanned, after, expected, identifier, number, refuse, symbol};
use super::{Expr, Operator};
use crate::{Spanned, time};

/// The deepest expression. A chain such as `a + b + c` is as deep as it is long.
pub const MAX_DEPTH: usize = 200;

pub(super) const NOT_LEVEL: u8 = 3;
pub(super) const COMPARISON_LEVEL: u8 = 4;
const OPERAND_LEVEL: u8 = 7;

/// Spelling, meaning and binding strength. Longer spellings come before their prefixes.
pub(super) const OPERATORS: [(&str, Operator, u8); 14] = [
    ("or", Operator::Or, 1),
    ("||", Operator::Or, 1),
    ("and", Operator::And, 2),
    ("&&", Operator::And, 2),
    ("==", Operator::Equal, COMPARISON_LEVEL),
    ("!=", Operator::NotEqual, COMPARISON_LEVEL),
    ("<=", Operator::LessEqual, COMPARISON_LEVEL),
    (">=", Operator::GreaterEqual, COMPARISON_LEVEL),
    ("<", Operator::Less, COMPARISON_LEVEL),
    (">", Operator::Greater, COMPARISON_LEVEL),
    ("+", Operator::Add, 5),
    ("-", Operator::Subtract, 5),
    ("*", Operator::Multiply, 6),
    ("/", Operator::Divide, 6),
];

/// An expression and the height of its tree.
type Measured = (Spanned<Expr>, usize);

impl<'a> Line<'a> {
    pub(super) fn expression(self, input: &'a str) -> Scanned<'a, Spanned<Expr>> {
        let (rest, (expr, _)) = self.binding_at_least(0, input, 0)?;
        Ok((rest, expr))
    }

    fn binding_at_least(self, level: u8, input: &'a str, depth: usize) -> Scanned<'a, Measured> {
        if depth > MAX_DEPTH {
            return too_deep(input);
        }
        let (mut rest, (mut left, mut height)) = self.operand(input, depth + 1)?;
        let mut compared = false;
        while let Some((tail, operator, strength)) = operator(rest).filter(|found| found.2 >= level)
        {
            if compared && strength == COMPARISON_LEVEL {
                return refuse(rest, "comparisons do not chain; join them with `and`");
            }
            compared = strength == COMPARISON_LEVEL;
            let (tail, (right, right_height)) =
                self.binding_at_least(strength + 1, tail, depth + 1)?;
            height = height.max(right_height) + 1;
            if height > MAX_DEPTH {
                return too_deep(rest);
            }
            left = self.spanned(input, tail, Expr::Binary(operator, Box::new([left, right])));
            rest = tail;
        }
        Ok((rest, (left, height)))
    }

    fn operand(self, input: &'a str, depth: usize) -> Scanned<'a, Measured> {
        let node =
            |rest: &'a str, expr, height| Ok((rest, (self.spanned(input, rest, expr), height)));
        if let Some((rest, expr)) = literal(input)? {
            return node(rest, expr, 1);
        }
        if let Some(inside) = after(input, "(") {
            let (rest, (inner, height)) = self.binding_at_least(0, inside, depth)?;
            return node(symbol(rest, ")")?.0, inner.node, height);
        }
        if let Some(rest) = after(input, "-") {
            let (rest, (inner, height)) = self.binding_at_least(OPERAND_LEVEL, rest, depth)?;
            return node(rest, Expr::Negate(Box::new(inner)), height + 1);
        }
        // `Not(a)` is the legacy function, and binds as tightly as any call.
        if let Some(rest) = after(input, "not").filter(|rest| !rest.starts_with('(')) {
            let (rest, (inner, height)) = self.binding_at_least(NOT_LEVEL, rest, depth)?;
            return node(rest, Expr::Not(Box::new(inner)), height + 1);
        }
        let (rest, name) = self.name(input, "a number, a name or a function")?;
        let Some(mut rest) = after(rest, "(") else { return node(rest, Expr::Name(name.node), 1) };
        let (mut arguments, mut height) = (Vec::new(), 0);
        loop {
            if let Some(rest) = after(rest, ")") {
                return node(rest, Expr::Call(name, arguments), height + 1);
            }
            if !arguments.is_empty() {
                rest = symbol(rest, ",").or_else(|_| expected(rest, "`,` or `)`"))?.0;
            }
            let (tail, (argument, argument_height)) = self.binding_at_least(0, rest, depth)?;
            arguments.push(argument);
            (rest, height) = (tail, height.max(argument_height));
        }
    }
}

fn literal(input: &str) -> Result<Option<(&str, Expr)>, nom::Err<super::scan::Stop<'_>>> {
    if let Some(rest) = after(input, "infinite") {
        return Ok(Some((rest, Expr::Time(time::INFINITE))));
    }
    if let Some((rest, nanos)) = time::unmistakable(input.trim_start()) {
        return nanos
            .map_or_else(|why| refuse(input, why), |nanos| Ok((rest, Expr::Time(nanos))))
            .map(Some);
    }
    match number(input) {
        Ok((rest, _)) if rest.starts_with(':') => {
            refuse(input, "a time has four fields, as in 00:00:01:500, or a unit, as in 1.5s")
                .map(Some)
        }
        Ok((rest, number)) => Ok(Some((rest, Expr::Number(number)))),
        Err(nom::Err::Error(_)) => Ok(None),
        Err(failure) => Err(failure),
    }
}

fn operator(input: &str) -> Option<(&str, Operator, u8)> {
    // In `int: a b x!1 or!2`, `or` is a port.
    let is_output = identifier(input).is_ok_and(|(rest, _)| rest.starts_with('!'));
    let found = OPERATORS
        .iter()
        .find_map(|&(text, operator, level)| Some((after(input, text)?, operator, level)));
    found.filter(|_| !is_output)
}

fn too_deep<T>(input: &str) -> Scanned<'_, T> {
    refuse(input, format!("this expression is nested more than {MAX_DEPTH} deep"))
}
