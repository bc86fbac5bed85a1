//! The tokens of rules and of the keys that name cells.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{not, opt, value};
use nom::{IResult, Parser};

use super::Name;
use crate::model_file::Word;
use crate::{Problem, Span, Spanned};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Without a sign.
    Number,
    Name,
    /// Punctuation, or any other character.
    Mark,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

pub type Parsed<T> = Result<T, Problem>;

/// A cursor over the tokens of several pieces of text, read as one.
pub struct Tokens<'a> {
    /// The last is of kind `End`, and has the place of the one before it.
    all: Vec<Token<'a>>,
    pub position: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(pieces: impl IntoIterator<Item = Word<'a>>) -> Self {
        let mut all = Vec::new();
        for piece in pieces {
            let mut rest = piece.text.trim_start_matches(|c| c <= ' ');
            while !rest.is_empty() {
                let (after, kind) = token(rest).unwrap_or(("", Kind::Mark));
                let end = piece.span.end as usize - after.len();
                let text = &rest[..rest.len() - after.len()];
                all.push(Token { kind, text, span: Span::new(end - text.len(), end) });
                rest = after.trim_start_matches(|c| c <= ' ');
            }
        }
        let span = all.last().map_or_else(Span::default, |last| last.span);
        all.push(Token { kind: Kind::End, text: "", span });
        Self { all, position: 0 }
    }

    pub fn ahead(&self, count: usize) -> Token<'a> {
        self.all[(self.position + count).min(self.all.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn is_done(&self) -> bool {
        self.peek().kind == Kind::End
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(!self.is_done());
        token
    }

    /// Takes `text`, if it comes next.
    pub fn take(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Problem {
        let found = self.peek();
        let problem = match found.kind {
            Kind::End => Problem::error(found.span, format!("expected {what} after this")),
            _ => Problem::error(found.span, format!("expected {what}, found `{}`", found.text)),
        };
        match found.text {
            "%" => problem.with_help("comments are not removed from macros, nor under -b"),
            "&" | "|" => problem.with_help("join conditions with `and` and `or`"),
            _ => problem,
        }
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.peek().kind != Kind::Name {
            return Err(self.expected(what));
        }
        let token = self.advance();
        Ok(Spanned { node: token.text.to_owned(), span: token.span })
    }

    /// The text up to one of the marks `ends`, for names that may hold any other character.
    pub fn text_before(&mut self, ends: &[&str]) -> Name {
        let (start, mut text) = (self.peek().span, String::new());
        while !self.is_done()
            && !ends.contains(&self.peek().text)
            && (text.is_empty() || self.touches())
        {
            text.push_str(self.advance().text);
        }
        self.since(start, text)
    }

    /// Whether the next token follows the last without a space.
    pub fn touches(&self) -> bool {
        !self.is_done() && self.peek().span.start == self.last_span().end
    }

    /// A whole number, which may have a sign.
    pub fn integer(&mut self) -> Parsed<i64> {
        let is_negative = !self.take("+") && self.take("-");
        let token = self.peek();
        match token.text.parse::<i32>() {
            Ok(number) => {
                self.advance();
                Ok(if is_negative { -i64::from(number) } else { number.into() })
            }
            Err(_) if token.kind == Kind::Number && !token.text.contains(['.', 'e']) => {
                Err(Problem::error(token.span, "this number is too large"))
            }
            Err(_) => Err(self.expected("a whole number")),
        }
    }

    /// `(1,-2,3)`.
    pub fn integers(&mut self) -> Parsed<Vec<i64>> {
        self.expect("(")?;
        let mut numbers = vec![self.integer()?];
        while self.take(",") {
            numbers.push(self.integer()?);
        }
        if self.take(")") { Ok(numbers) } else { Err(self.expected("`,` or `)`")) }
    }

    /// `node`, which reaches from `start` to the last token taken.
    pub fn since<T>(&self, start: Span, node: T) -> Spanned<T> {
        Spanned {
            node,
            span: Span { start: start.start, end: self.last_span().end.max(start.end) },
        }
    }

    fn last_span(&self) -> Span {
        self.all[self.position.saturating_sub(1)].span
    }
}

fn token(input: &str) -> IResult<&str, Kind> {
    let is_name_part = |c: char| c.is_alphanumeric() || c == '_';
    let name = (satisfy(|c| c.is_alphabetic() || c == '_'), take_while(is_name_part));
    let pair = alt((tag(":="), tag("!="), tag("<="), tag(">="), tag("..")));
    alt((
        value(Kind::Mark, pair),
        value(Kind::Number, number),
        value(Kind::Name, name),
        value(Kind::Mark, satisfy(|_| true)),
    ))
    .parse(input)
}

fn number(input: &str) -> IResult<&str, ()> {
    let whole = (digit1, opt((char('.'), not(char('.')), opt(digit1))));
    let digits = alt((value((), whole), value((), (char('.'), digit1))));
    value((), (digits, opt((char('e'), opt(one_of("+-")), digit1)))).parse(input)
}
