//! Values and conditions, from the loosest operators to the tightest.

use super::token::{Kind, Parsed, Tokens};
use super::{Arithmetic, Comparison, Expr, Logic};
use crate::{Problem, Spanned, value};

/// How deep brackets, calls and signs may nest. A chain such as `a + b + c` can be of any length.
pub const MAX_DEPTH: usize = 64;

const LOGIC: [(&str, Logic); 5] = [
    ("and", Logic::And),
    ("or", Logic::Or),
    ("xor", Logic::Xor),
    ("imp", Logic::Implies),
    ("eqv", Logic::Equivalent),
];
const COMPARISONS: [(&str, Comparison); 6] = [
    ("=", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::LessEqual),
    (">", Comparison::Greater),
    (">=", Comparison::GreaterEqual),
];
const SUMS: [(&str, Arithmetic); 2] = [("+", Arithmetic::Add), ("-", Arithmetic::Subtract)];
const PRODUCTS: [(&str, Arithmetic); 2] = [("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)];

type Node = Spanned<Expr>;

pub fn is_operator(word: &str) -> bool {
    word == "not" || LOGIC.iter().any(|(text, _)| *text == word)
}

impl Tokens<'_> {
    pub fn expression(&mut self, depth: usize) -> Parsed<Node> {
        self.chain(&LOGIC, Self::negation, Expr::Logic, depth)
    }

    fn chain<O: Copy>(
        &mut self,
        operators: &[(&str, O)],
        operand: fn(&mut Self, usize) -> Parsed<Node>,
        join: fn(Box<Node>, Vec<(O, Node)>) -> Expr,
        depth: usize,
    ) -> Parsed<Node> {
        let (first, mut rest) = (operand(self, depth)?, Vec::new());
        while let Some(operator) = self.operator(operators) {
            rest.push((operator, operand(self, depth)?));
        }
        Ok(if rest.is_empty() { first } else { self.since(first.span, join(first.into(), rest)) })
    }

    fn operator<O: Copy>(&mut self, operators: &[(&str, O)]) -> Option<O> {
        operators.iter().find(|(text, _)| self.take(text)).map(|&(_, operator)| operator)
    }

    fn deeper(&self, depth: usize) -> Parsed<usize> {
        if depth < MAX_DEPTH {
            return Ok(depth + 1);
        }
        let message = format!("this expression is nested more than {MAX_DEPTH} deep");
        Err(Problem::error(self.peek().span, message))
    }

    fn negation(&mut self, depth: usize) -> Parsed<Node> {
        let start = self.peek().span;
        if self.take("not") {
            let inner = self.negation(self.deeper(depth)?)?;
            return Ok(self.since(start, Expr::Not(inner.into())));
        }
        let left = self.sum(depth)?;
        let Some(comparison) = self.operator(&COMPARISONS) else { return Ok(left) };
        let (right, next) = (self.sum(depth)?, self.peek().span);
        if self.operator(&COMPARISONS).is_some() {
            return Err(Problem::error(next, "comparisons do not chain; join them with `and`"));
        }
        Ok(self.since(start, Expr::Compare(comparison, [left, right].into())))
    }

    fn sum(&mut self, depth: usize) -> Parsed<Node> {
        self.chain(&SUMS, Self::product, Expr::Arithmetic, depth)
    }

    fn product(&mut self, depth: usize) -> Parsed<Node> {
        self.chain(&PRODUCTS, Self::factor, Expr::Arithmetic, depth)
    }

    fn factor(&mut self, depth: usize) -> Parsed<Node> {
        let operand = self.operand(depth)?;
        if !self.take("!") {
            return Ok(operand);
        }
        let index = self.peek().text.parse().map_err(|_| self.expected("an index from 0"))?;
        self.advance();
        Ok(self.since(operand.span, Expr::Element(operand.into(), index)))
    }

    pub fn operand(&mut self, depth: usize) -> Parsed<Node> {
        let first = self.peek();
        let expr = match (first.kind, first.text) {
            (Kind::Number, text) => {
                let too_large = || Problem::error(first.span, "this number is too large");
                self.advance();
                Expr::Number(value::number(text).ok_or_else(too_large)?)
            }
            (Kind::Name, name) if !is_operator(name) => self.named(depth)?,
            (_, "(") if self.starts_offset() => {
                let offset = self.integers()?;
                Expr::Neighbour(offset, self.take("~").then(|| self.name("a port")).transpose()?)
            }
            _ => self.marked(depth)?,
        };
        Ok(self.since(first.span, expr))
    }

    fn marked(&mut self, depth: usize) -> Parsed<Expr> {
        if !["?", "$", "~", "+", "-", "[", "("].contains(&self.peek().text) {
            return Err(self.expected("a value"));
        }
        Ok(match self.advance().text {
            "?" => Expr::Undefined,
            "$" => Expr::Variable(self.name("a state variable")?.node),
            "~" => Expr::Port(self.name("a port")?.node),
            "+" => self.operand(self.deeper(depth)?)?.node,
            "-" => match self.factor(self.deeper(depth)?)? {
                Spanned { node: Expr::Number(number), .. } => Expr::Number(-number),
                other => Expr::Negate(other.into()),
            },
            "[" => Expr::Tuple(self.list(Vec::new(), "]", depth)?),
            _ => {
                let inner = self.expression(self.deeper(depth)?)?;
                self.expect(")")?;
                inner.node
            }
        })
    }

    fn starts_offset(&self) -> bool {
        let sign = usize::from(matches!(self.ahead(1).text, "-" | "+"));
        self.ahead(1 + sign).kind == Kind::Number && self.ahead(2 + sign).text == ","
    }

    fn named(&mut self, depth: usize) -> Parsed<Expr> {
        let name = self.name("a name")?;
        if !self.take("(") {
            return Ok(Expr::Name(name.node));
        }
        let mut arguments = Vec::new();
        if matches!(name.as_str(), "portvalue" | "send") {
            let port = self.text_before(&[",", ")"]);
            arguments.push(Spanned { node: Expr::Name(port.node), span: port.span });
        } else if self.take(")") {
            return Ok(Expr::Call(name, arguments));
        }
        Ok(Expr::Call(name, self.list(arguments, ")", depth)?))
    }

    /// Adds to `items` what comes before `close`. There is at least one item.
    fn list(&mut self, mut items: Vec<Node>, close: &str, depth: usize) -> Parsed<Vec<Node>> {
        while items.is_empty() || self.take(",") {
            items.push(self.expression(self.deeper(depth)?)?);
        }
        if self.take(close) { Ok(items) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }
}
