use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while1};
use nom::character::complete::char;
use nom::number::complete::recognize_float;
use nom::sequence::delimited;

use super::{Condition, End, Query};
use crate::graph::{MAX_DEPTH, Name, Operator};
use crate::{Problem, Span, Spanned, time, value};

const BLANKS: [char; 2] = [' ', '\t'];
const IMPLY_LEVEL: u8 = 1;
const NOT_LEVEL: u8 = 4;
const COMPARISON_LEVEL: u8 = 5;
const OPERAND_LEVEL: u8 = 8;

/// Spelling, meaning and binding strength. Longer spellings come before their prefixes.
const OPERATORS: [(&str, Operator, u8); 15] = [
    ("imply", Operator::Or, IMPLY_LEVEL),
    ("or", Operator::Or, 2),
    ("||", Operator::Or, 2),
    ("and", Operator::And, 3),
    ("&&", Operator::And, 3),
    ("==", Operator::Equal, COMPARISON_LEVEL),
    ("!=", Operator::NotEqual, COMPARISON_LEVEL),
    ("<=", Operator::LessEqual, COMPARISON_LEVEL),
    (">=", Operator::GreaterEqual, COMPARISON_LEVEL),
    ("<", Operator::Less, COMPARISON_LEVEL),
    (">", Operator::Greater, COMPARISON_LEVEL),
    ("+", Operator::Add, 6),
    ("-", Operator::Subtract, 6),
    ("*", Operator::Multiply, 7),
    ("/", Operator::Divide, 7),
];

type Parsed = Query<Spanned<Condition>>;
/// A condition and the height of its tree.
type Measured = (Spanned<Condition>, usize);

/// Parses queries. One with an error is reported and left out, so that all errors are found.
pub fn parse(text: &str, problems: &mut Vec<Problem>) -> Vec<Spanned<Parsed>> {
    let code = without_comments(text, problems).to_ascii_lowercase();
    let read = |line: &str| {
        let span = Span::within(&code, line);
        let mut cursor = Cursor { rest: line, end: span.end as usize };
        cursor.query().map(|node| Spanned { node, span }).map_err(|problem| problems.push(problem))
    };
    code.lines().map(str::trim).filter(|line| !line.is_empty()).flat_map(read).collect()
}

/// The text with spaces in place of comments and of line ends after `\`, so that spans still fit.
fn without_comments(text: &str, problems: &mut Vec<Problem>) -> String {
    let (mut code, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.chars().next() {
        let line = || rest.split('\n').next().unwrap_or_default();
        let blank = match first {
            '/' if rest.starts_with("/*") => rest[2..].find("*/").map_or_else(
                || {
                    let span = Span::within(text, &rest[..2]);
                    problems.push(Problem::error(span, "this comment has no `*/`"));
                    rest.len()
                },
                |length| length + 4,
            ),
            '/' if rest.starts_with("//") => line().len(),
            // Further on, `%` would be taken for a remainder.
            '%' | '#' if code.trim_end_matches(BLANKS).chars().last().is_none_or(|c| c == '\n') => {
                line().len()
            }
            '\\' if rest[1..].trim_start_matches(BLANKS).starts_with('\n') => line().len() + 1,
            _ => 0,
        };
        match blank {
            0 => code.push(first),
            _ => code.extend(std::iter::repeat_n(' ', blank)),
        }
        rest = &text[code.len()..];
    }
    code
}

/// `deadlock` and `not deadlock`, as whole queries, both ask that there is none.
fn no_deadlock(written: &Spanned<Condition>) -> Option<Spanned<Condition>> {
    match &written.node {
        Condition::Deadlock => {
            Some(Spanned { node: Condition::Not(Box::new(written.clone())), span: written.span })
        }
        Condition::Not(inner) if inner.node == Condition::Deadlock => Some(written.clone()),
        _ => None,
    }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// What is left of a line, which ends at byte `end` of the text.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a str,
    end: usize,
}

impl Cursor<'_> {
    fn query(&mut self) -> Result<Parsed, Problem> {
        let quantifiers: [(_, fn(_) -> Parsed); 4] = [
            (["a", "[", "]"], Query::Always),
            (["e", "<", ">"], Query::Possibly),
            (["a", "<", ">"], Query::Eventually),
            (["e", "[", "]"], Query::PossiblyAlways),
        ];
        let quantifier = quantifiers.into_iter().find(|(tokens, _)| self.eat_all(tokens));
        let query = match quantifier {
            Some((_, query)) => query(self.condition()?),
            None if self.rest == "deadlines" && self.eat("deadlines") => Query::Deadlines,
            None => self.response()?,
        };
        match self.rest {
            "" => Ok(query),
            rest if rest.starts_with('=') => {
                Err(self.expected("an operator").with_help("compare with `==`"))
            }
            rest if rest.starts_with("-->") => Err(self
                .expected("the end of the query")
                .with_help("`p --> q` is a whole query; inside a condition, write `imply`")),
            _ => Err(self.expected("an operator or the end of the query")),
        }
    }

    fn response(&mut self) -> Result<Parsed, Problem> {
        let end = self.end_of_values();
        if let Some(end) = end.filter(|_| self.eat("{")) {
            let condition = self.condition()?;
            if !self.eat_all(&["}", ":"]) {
                return Err(self.expected("`}:`"));
            }
            return Ok(Query::Extreme(end, condition, self.condition()?));
        }
        if end.is_some() {
            self.eat(":");
        }
        let trigger = self.condition()?;
        match (end, no_deadlock(&trigger)) {
            _ if !self.rest.is_empty() => {}
            (Some(end), _) => {
                let always = Spanned { node: Condition::Number(1.0), span: trigger.span };
                return Ok(Query::Extreme(end, always, trigger));
            }
            (None, Some(claim)) => return Ok(Query::Always(claim)),
            (None, None) => {}
        }
        if !self.eat("-->") {
            let help = "a query is `A[] p`, `E<> p`, `A<> p`, `E[] p`, `p --> q` or `sup p --> q`";
            return Err(self.expected("`-->`").with_help(help));
        }
        let response = self.condition()?;
        Ok(match end {
            Some(End::Greatest) => Query::WorstResponse(trigger, response),
            Some(End::Least) => Query::BestResponse(trigger, response),
            None if self.eat("within") => Query::Within(trigger, response, self.time()?),
            None => Query::LeadsTo(trigger, response),
        })
    }

    /// Moves past `sup` or `inf`, unless what follows shows it to be a name.
    fn end_of_values(&mut self) -> Option<End> {
        let mut ahead = *self;
        let words = [("sup", End::Greatest), ("inf", End::Least)];
        let (_, end) = words.into_iter().find(|word| ahead.eat(word.0))?;
        let operators = OPERATORS.iter().map(|operator| operator.0).filter(|own| *own != "-");
        let is_name = operators.chain([".", "-->"]).any(|token| { ahead }.eat(token));
        (!is_name).then(|| *self = ahead).map(|()| end)
    }

    fn time(&mut self) -> Result<i64, Problem> {
        let span = Span::new(self.position(), self.end);
        match time::parse(&std::mem::take(&mut self.rest).replace(BLANKS, "")) {
            Ok(time) if time.doubt.is_none() && time.nanos != time::INFINITE => Ok(time.nanos),
            _ => Err(Problem::error(span, "expected a finite time")
                .with_help("write a time as 00:00:01:500 (h:m:s:ms), 1.5s or 100ms")),
        }
    }

    fn condition(&mut self) -> Result<Spanned<Condition>, Problem> {
        Ok(self.binding_at_least(0, 0)?.0)
    }

    fn binding_at_least(&mut self, level: u8, depth: usize) -> Result<Measured, Problem> {
        self.check_depth(depth)?;
        let (mut left, mut height) = self.operand(depth + 1)?;
        let mut compared = false;
        while !self.rest.starts_with("-->") {
            let before = *self;
            let mut operators = OPERATORS.iter().filter(|operator| operator.2 >= level);
            let Some(&(_, operator, strength)) = operators.find(|operator| self.eat(operator.0))
            else {
                break;
            };
            if compared && strength == COMPARISON_LEVEL {
                let message = "comparisons do not chain; join them with `and`";
                return Err(Problem::error(before.next_token(), message));
            }
            compared = strength == COMPARISON_LEVEL;
            let is_imply = strength == IMPLY_LEVEL;
            if is_imply {
                left = Spanned { span: left.span, node: Condition::Not(Box::new(left)) };
            }
            let (right, right_height) =
                self.binding_at_least(strength + u8::from(!is_imply), depth + 1)?;
            height = right_height.max(height + usize::from(is_imply)) + 1;
            before.check_depth(height)?;
            let span = left.span.to(right.span);
            left = Spanned { node: Condition::Binary(operator, Box::new([left, right])), span };
        }
        Ok((left, height))
    }

    fn operand(&mut self, depth: usize) -> Result<Measured, Problem> {
        let start = self.next_token();
        if self.eat("(") {
            let (inner, height) = self.binding_at_least(0, depth)?;
            let inner = Spanned { span: start.to(self.next_token()), ..inner };
            return if self.eat(")") { Ok((inner, height)) } else { Err(self.expected("`)`")) };
        }
        let prefixes: [(_, _, fn(_) -> Condition); 3] = [
            ("not", NOT_LEVEL, Condition::Not),
            ("!", OPERAND_LEVEL, Condition::Not),
            ("-", OPERAND_LEVEL, Condition::Negate),
        ];
        let prefix = (!self.rest.starts_with("-->"))
            .then(|| prefixes.into_iter().find(|prefix| self.eat(prefix.0)));
        let Some((_, level, node)) = prefix.flatten() else { return Ok((self.atom()?, 1)) };
        let (inner, height) = self.binding_at_least(level, depth)?;
        let span = start.to(inner.span);
        Ok((Spanned { node: node(Box::new(inner)), span }, height + 1))
    }

    fn atom(&mut self) -> Result<Spanned<Condition>, Problem> {
        if let Ok((rest, _)) = recognize_float::<_, ()>(self.rest) {
            let digits = &self.rest[..self.rest.len() - rest.len()];
            let number = value::number(digits).filter(|_| !rest.starts_with(is_name_part));
            let Some(number) = number.filter(|_| !rest.starts_with(':')) else {
                return self.time_in_condition();
            };
            return Ok(Spanned { node: Condition::Number(number), span: self.take(digits.len()) });
        }
        let first = self.name("a condition, such as `gate.open`")?;
        let mut span = first.span;
        let node = match first.as_str() {
            _ if self.eat(".") => {
                let name = self.name("a state or a variable")?;
                span = span.to(name.span);
                Condition::Name(Some(first), name)
            }
            "deadlock" => Condition::Deadlock,
            "true" => Condition::Number(1.0),
            "false" => Condition::Number(0.0),
            _ => Condition::Name(None, first),
        };
        Ok(Spanned { node, span })
    }

    fn time_in_condition(&mut self) -> Result<Spanned<Condition>, Problem> {
        let end = self.rest.find(|c| !is_name_part(c) && c != '.' && c != ':');
        let length = end.unwrap_or(self.rest.len());
        match time::parse(&self.rest[..length]) {
            Ok(time) if time.doubt.is_none() => {
                Ok(Spanned { node: Condition::Time(time.nanos), span: self.take(length) })
            }
            _ => Err(self.expected("a number or a time")),
        }
    }

    /// A word, or any text in double quotes.
    fn name(&mut self, what: &str) -> Result<Name, Problem> {
        let quoted = delimited(char('"'), take_till(|c| c == '"'), char('"'));
        let (rest, name) = alt((quoted, take_while1::<_, _, ()>(is_name_part)))
            .parse(self.rest)
            .map_err(|_| self.expected(what))?;
        Ok(Spanned { node: name.to_owned(), span: self.take(self.rest.len() - rest.len()) })
    }

    fn position(&self) -> usize {
        self.end - self.rest.len()
    }

    /// Moves past so many bytes and the spaces after them.
    fn take(&mut self, length: usize) -> Span {
        let start = self.position();
        self.rest = self.rest[length..].trim_start();
        Span::new(start, start + length)
    }

    /// Moves past `token`, if it comes next. A word must not run on.
    fn eat(&mut self, token: &str) -> bool {
        let runs_on = |rest: &str| token.ends_with(is_name_part) && rest.starts_with(is_name_part);
        let is_next = self.rest.strip_prefix(token).is_some_and(|rest| !runs_on(rest));
        if is_next {
            self.take(token.len());
        }
        is_next
    }

    fn eat_all(&mut self, tokens: &[&str]) -> bool {
        let mut ahead = *self;
        let are_next = tokens.iter().all(|token| ahead.eat(token));
        if are_next {
            *self = ahead;
        }
        are_next
    }

    fn next_token(&self) -> Span {
        let word = self.rest.find(|c| !is_name_part(c)).unwrap_or(self.rest.len());
        let first = self.rest.chars().next().map_or(0, char::len_utf8);
        let length = if self.rest.starts_with("-->") { 3 } else { word.max(first) };
        Span::new(self.position(), self.position() + length)
    }

    fn expected(&self, what: &str) -> Problem {
        let span = self.next_token();
        match &self.rest[..span.range().len()] {
            "" => Problem::error(span, format!("expected {what} before the end of the query")),
            found => Problem::error(span, format!("expected {what}, found `{found}`")),
        }
    }

    fn check_depth(&self, depth: usize) -> Result<(), Problem> {
        if depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!("this condition is nested more than {MAX_DEPTH} deep");
        Err(Problem::error(self.next_token(), message))
    }
}
