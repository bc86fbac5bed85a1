use std::collections::HashSet;

use super::scan::{
    Line, Scanned, after, expected, identifier, is_name_part, number, refuse, symbol,
};
use super::{Action, External, GraphFile, Internal, Name, Role, Statement};
use crate::{Problem, Span, Spanned};

/// Parses a graph. A line with an error is reported and left out, so that all errors are found.
pub fn parse(text: &str, problems: &mut Vec<Problem>) -> GraphFile {
    let text = text.to_ascii_lowercase();
    let mut graph = GraphFile::default();
    let (mut header_allowed, mut operators) = (true, Vec::new());
    for line in text.lines() {
        let offset = Span::within(&text, line).start as usize;
        let code = line.split('#').next().unwrap_or_default().trim_end();
        let is_header = code.trim_start().starts_with('[') && code.contains(']');
        if is_header && std::mem::take(&mut header_allowed) {
            let rest = code.split_once(']').map_or("", |(_, rest)| rest.trim_start());
            if matches!(read_line(rest, 0, &mut Vec::new()), Ok(Some(_))) {
                let problem = Problem::warning(Span::within(&text, rest), "this is ignored");
                problems.push(problem.with_help("the header has a line to itself"));
            }
            continue;
        }
        match read_line(code, offset, problems) {
            Ok(None) => continue,
            Ok(Some(statement)) => {
                operators.extend(operator_like(code, statement.span.end as usize - offset));
                graph.statements.push(statement);
            }
            Err(problem) => problems.push(problem),
        }
        header_allowed = false;
    }
    let names: HashSet<_> = graph.statements.iter().flat_map(|own| own.value_names()).collect();
    for (mark, operand) in operators {
        if identifier(operand).is_err()
            || identifier(operand)
                .is_ok_and(|(rest, name)| names.contains(name) || rest.starts_with('('))
        {
            let message = format!("`{mark}` is no operator, so the rest of this line is ignored");
            let problem = Problem::warning(Span::within(&text, mark), message);
            problems.push(problem.with_help("a comment in a graph starts with #"));
        }
    }
    graph
}

/// A `%` or `//` after the statement that ends at `end`, and what follows it, if the line would
/// read on with an operator in that place.
fn operator_like(code: &str, end: usize) -> Option<(&str, &str)> {
    let (before, comment) = (&code[..end], code[end..].trim_start());
    let operand = comment.strip_prefix('%').or_else(|| comment.strip_prefix("//"))?;
    let product = format!("{before} * {operand}");
    let reads_on = Line { text: &product, offset: 0 }.whole().is_ok();
    reads_on.then(|| (&comment[..comment.len() - operand.len()], operand))
}

impl Statement {
    /// The names that it gives to things with a value.
    fn value_names(&self) -> impl Iterator<Item = &str> {
        let names = match self {
            Self::Declare(Role::Input | Role::Variable, names) => &names[..],
            Self::Param(name, _) | Self::Let(name, _) => std::slice::from_ref(name),
            _ => &[],
        };
        names.iter().map(|name| name.as_str())
    }
}

/// CD++ skips characters that it does not know, so `%` starts a comment only where skipping it
/// leaves no statement.
fn read_line(
    code: &str,
    offset: usize,
    problems: &mut Vec<Problem>,
) -> Result<Option<Spanned<Statement>>, Problem> {
    let is_known =
        |c: char| is_name_part(c) || c.is_whitespace() || ":!?{}();,=.+-*/<>&|".contains(c);
    let unknown = code.char_indices().find(|&(_, c)| !is_known(c));
    let blank = |c: char| if is_known(c) { c.to_string() } else { " ".repeat(c.len_utf8()) };
    let cleaned: String = code.chars().map(blank).collect();
    let parsed = Line { text: &cleaned, offset }.whole();
    if let (Ok(Some(_)), Some((at, c))) = (&parsed, unknown) {
        let span = Span::new(offset + at, offset + at + c.len_utf8());
        let problem =
            Problem::warning(span, format!("`{}` is skipped, as in CD++", c.escape_debug()));
        problems.push(problem.with_help("a comment in a graph starts with #"));
    }
    let comment = [code.find('%'), code.find("//")].into_iter().flatten().min();
    match (parsed, comment) {
        (Err(_), Some(start)) => read_line(&code[..start], offset, problems),
        (parsed, _) => parsed,
    }
}

impl<'a> Line<'a> {
    fn whole(self) -> Result<Option<Spanned<Statement>>, Problem> {
        if self.text.trim().is_empty() {
            return Ok(None);
        }
        let complete = self.statement(self.text).and_then(|(rest, statement)| match rest.trim() {
            "" => Ok((rest, statement)),
            tail if tail.starts_with('=') => {
                refuse(rest, "compare with `==`; assignments go in braces")
            }
            _ => expected(rest, "the end of the line"),
        });
        match complete {
            Ok((rest, statement)) => Ok(Some(self.spanned(self.text, rest, statement))),
            Err(nom::Err::Error(stop) | nom::Err::Failure(stop)) => Err(self.problem(stop)),
            Err(nom::Err::Incomplete(_)) => unreachable!("only complete parsers are used"),
        }
    }

    /// The newer keywords are told from legacy names by what follows them.
    fn statement(self, input: &'a str) -> Scanned<'a, Statement> {
        let (rest, keyword) = self.name(input, "a statement such as `state: idle busy`")?;
        let (body, ()) = symbol(rest, ":")?;
        let (tail, first) = identifier(body).unwrap_or((body, ""));
        match (keyword.as_str(), first) {
            ("in", _) => self.declaration(Role::Input, body),
            ("out", _) => self.declaration(Role::Output, body),
            ("var", _) => self.declaration(Role::Variable, body),
            ("state", _) => self.declaration(Role::State, body),
            ("initial", _) => {
                self.name(body, "a state").map(|(rest, name)| (rest, Statement::Initial(name)))
            }
            ("int", _) => self.internal(body),
            ("ext", _) => self.external(body),
            ("unmatched", "ignore" | "error") => {
                Ok((tail, Statement::IgnoreUnmatched(first == "ignore")))
            }
            ("outputs", "written" | "sorted") => {
                Ok((tail, Statement::WrittenOutputs(first == "written")))
            }
            ("param" | "let", _) if after(tail, "=").is_some() => {
                let (rest, (name, value)) = self.assignment(body)?;
                let define = if *keyword == "let" { Statement::Let } else { Statement::Param };
                Ok((rest, define(name, value)))
            }
            ("on", _) if after(tail, "{").is_some() => {
                let (rest, port) = self.name(body, "an input port")?;
                self.actions(rest).map(|(rest, actions)| (rest, Statement::On(port, actions)))
            }
            _ => self.setting(keyword, body),
        }
    }

    fn declaration(self, role: Role, mut input: &'a str) -> Scanned<'a, Statement> {
        let mut names = Vec::new();
        while !input.trim().is_empty() {
            let (rest, name) = self.name(input, "a name")?;
            names.push(name);
            // An editor writes `port:type`; every value is a real number all the same.
            let typed = rest.strip_prefix(':').and_then(|rest| identifier(rest).ok());
            let rest = typed.map_or(rest, |(rest, _)| rest);
            input = after(rest, ",").unwrap_or(rest);
        }
        Ok((input, Statement::Declare(role, names)))
    }

    fn setting(self, name: Name, input: &'a str) -> Scanned<'a, Statement> {
        let (rest, value) = self.expression(input)?;
        let Some(rest) = after(rest, "..") else {
            return Ok((rest, Statement::Set(name, value, None)));
        };
        let (rest, longest) = self.expression(rest)?;
        Ok((rest, Statement::Set(name, value, Some(longest))))
    }

    fn states(self, input: &'a str) -> Scanned<'a, (Name, Name)> {
        let (rest, from) = self.name(input, "the state that the transition leaves")?;
        let (rest, to) = self.name(rest, "the state that the transition enters")?;
        Ok((rest, (from, to)))
    }

    fn internal(self, input: &'a str) -> Scanned<'a, Statement> {
        let (mut input, (from, to)) = self.states(input)?;
        let mut outputs = Vec::new();
        while let Ok((rest, port)) = self.name(input, "a port") {
            let (rest, ()) = symbol(rest, "!").or_else(|_| expected(rest, "`!` and a value"))?;
            let (rest, value) = self.expression(rest)?;
            outputs.push((port, value));
            input = rest;
        }
        let (rest, actions) = self.actions(input)?;
        Ok((rest, Statement::Internal(Internal { from, to, outputs, actions })))
    }

    fn external(self, input: &'a str) -> Scanned<'a, Statement> {
        let (rest, (from, to)) = self.states(input)?;
        // The papers print the actions before the condition.
        let (rest, mut actions) = self.actions(rest)?;
        let (rest, guard) = self.expression(rest)?;
        let (rest, equals) = match after(rest, "?") {
            Some(rest) => number(rest).map(|(rest, number)| (rest, Some(number)))?,
            None => (rest, None),
        };
        let early_keep = after(rest, "keep");
        let (rest, later_actions) = self.actions(early_keep.unwrap_or(rest))?;
        actions.extend(later_actions);
        let late_keep = after(rest, "keep");
        let keep = early_keep.or(late_keep).is_some();
        Ok((
            late_keep.unwrap_or(rest),
            Statement::External(External { from, to, guard, equals, keep, actions }),
        ))
    }

    /// `{a = 1; b = 2;}`, or nothing.
    fn actions(self, input: &'a str) -> Scanned<'a, Vec<Action>> {
        let mut actions = Vec::new();
        let Some(mut input) = after(input, "{") else { return Ok((input, actions)) };
        loop {
            if let Some(rest) = after(input, "}") {
                return Ok((rest, actions));
            }
            let (rest, action) = self.assignment(input)?;
            actions.push(action);
            input = if after(rest, "}").is_some() { rest } else { symbol(rest, ";")?.0 };
        }
    }

    fn assignment(self, input: &'a str) -> Scanned<'a, Action> {
        let (rest, name) = self.name(input, "a variable or `}`")?;
        let (rest, value) = self.expression(symbol(rest, "=")?.0)?;
        Ok((rest, (name, value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> (String, Vec<String>) {
        let mut problems = Vec::new();
        let printed = parse(&format!("[g]\n{line}"), &mut problems).to_string();
        (
            printed.lines().skip(1).collect(),
            problems.into_iter().map(|problem| problem.message).collect(),
        )
    }

    #[test]
    fn legacy_and_new_spellings() {
        for (written, meaning) in [
            (
                "ext:Idle busy Any(Req)?1{n=Add(n,-1);} ",
                "ext: idle busy any(req)?1 {n = add(n, -1);}",
            ),
            ("ext: a b {n=1;} p?-2 keep", "ext: a b p?-2 keep {n = 1;}"),
            (
                "ext: a b not p > 1 - 2 * x or elapsed<3s",
                "ext: a b not p > 1 - 2 * x or elapsed < 3s",
            ),
            ("int:a b x!1 y!-2 z!Pi # note", "int: a b x!1 y!-2 z!pi"),
            ("in : a:int b:int", "in: a b"),
            ("crossing: 20s..00:00:30:00", "crossing: 20s .. 30s"),
            ("outputs: 00:00:01:05", "outputs: 1005ms"),
            ("param: 3 % a note", "param: 3"),
            ("unmatched: (ignore)", "unmatched: (ignore)"),
            ("let: (a) == b", "let: (a == b)"),
        ] {
            assert_eq!(read(written), (meaning.to_owned(), vec![]));
        }
    }

    #[test]
    fn a_percent_sign_does_not_disable_a_statement_that_legacy_runs() {
        assert_eq!(
            read("%int: a b"),
            ("int: a b".to_owned(), vec!["`%` is skipped, as in CD++".to_owned()])
        );
    }

    #[test]
    fn a_comment_that_reads_as_an_operand_is_reported() {
        for line in
            ["int: a b o!n % 2", "int: a b o!n // k {n = 0;}\nvar: k", "ext: a b p % 2 == 1"]
        {
            assert!(read(line).1[0].contains("is no operator"), "{line}");
        }
        for line in ["a: 2s % slow", "int: a b o!n % 2 of them", "int: a b // 2"] {
            assert_eq!(read(line).1, [""; 0], "{line}");
        }
    }

    #[test]
    fn each_bad_line_says_what_was_expected() {
        let (_, problems) =
            read("ext: a b p?\nint: a b x\nbusy: 0:0:1\next: a b p = 1\next: a b 1 < p < 2");
        let starts = [
            "expected a number",
            "expected `!`",
            "a time has four",
            "compare with",
            "comparisons do not",
        ];
        assert_eq!(problems.len(), starts.len());
        problems
            .iter()
            .zip(starts)
            .for_each(|(problem, start)| assert!(problem.starts_with(start), "{problem}"));
    }

    #[test]
    fn depth_is_limited() {
        for deep in [
            "(".repeat(100_000),
            "1+".repeat(100_000),
            "not ".repeat(100_000),
            "f(".repeat(100_000),
        ] {
            assert!(read(&format!("x: {deep}1")).1[0].contains("nested more than"));
        }
    }
}
