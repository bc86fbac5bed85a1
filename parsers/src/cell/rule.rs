use super::expression::is_operator;
use super::token::{Kind, Parsed, Tokens};
use super::{Expr, Name, Rule};
use crate::model_file::Word;
use crate::{Problem, Spanned};

/// The marks that CD++ has a token for. Any other character ends its input.
const KNOWN_MARKS: &str = "{}()[],;:=!=<=>=+-*/?$~";

/// Reads the values of a section's `rule` keys, which together make one text.
///
/// `is_known` says whether a name is a constant or a function. CD++ takes any other word at the
/// start of a rule for the end of the list; so does this, with a warning.
pub fn rules(
    values: &[Word<'_>],
    is_known: impl Fn(&str) -> bool,
    problems: &mut Vec<Problem>,
) -> Vec<Spanned<Rule>> {
    let (mut tokens, mut rules) = (Tokens::new(values.iter().copied()), Vec::new());
    while !tokens.is_done() {
        let (first, position) = (tokens.peek(), tokens.position);
        let later = &values[values.partition_point(|value| value.span.start <= first.span.start)..];
        let is_unknown = match first.kind {
            Kind::Name => !is_known(first.text) && !is_operator(first.text),
            Kind::Mark => !KNOWN_MARKS.contains(first.text),
            Kind::Number | Kind::End => false,
        };
        if is_unknown {
            let dropped = match later.len() {
                0 => String::new(),
                1 => " and the rule after it is ignored".to_owned(),
                count => format!(" and the {count} rules after it are ignored"),
            };
            let message = format!(
                "no rule starts with `{}`, so the list ends here{dropped}, as in CD++",
                first.text
            );
            let help = "a comment starts with %, and a macro cannot hold one";
            problems.push(Problem::warning(first.span, message).with_help(help));
            break;
        }
        match tokens.rule() {
            Ok(rule) => rules.push(tokens.since(first.span, rule)),
            Err(problem) => {
                problems.push(problem);
                let Some(next) = later.first().filter(|_| problems.len() < 100) else { break };
                tokens.position = position;
                while !tokens.is_done() && tokens.peek().span.start < next.span.start {
                    tokens.advance();
                }
            }
        }
    }
    rules
}

impl Tokens<'_> {
    fn rule(&mut self) -> Parsed<Rule> {
        let results = if self.opens_block("~") || self.opens_block("}") {
            self.block("~", "a port")?
                .into_iter()
                .map(|(port, value)| (Some(port), value))
                .collect()
        } else {
            vec![(None, self.simple("a result")?)]
        };
        // A delay may start with a variable too, as in `{ $age * 10 }`.
        let assigns = self.opens_block("$") && self.ahead(3).text == ":=" || self.opens_block("}");
        let assignments = if assigns { self.block("$", "a state variable")? } else { Vec::new() };
        let delay = self.simple("a delay")?;
        if self.peek().text != "{" {
            let help =
                "a rule is `result delay { condition }`; a computed result or delay goes in braces";
            return Err(self.expected("a condition in braces").with_help(help));
        }
        Ok(Rule { results, assignments, delay, condition: self.simple("a condition")? })
    }

    fn opens_block(&self, mark: &str) -> bool {
        self.peek().text == "{" && self.ahead(1).text == mark
    }

    /// `{ ~a := 1; ~b := 2; }`, where `mark` is `~`.
    fn block(&mut self, mark: &str, what: &str) -> Parsed<Vec<(Name, Spanned<Expr>)>> {
        self.expect("{")?;
        let mut assignments = Vec::new();
        while !self.take("}") {
            if !self.take(mark) {
                return Err(self.expected(&format!("`{mark}` or `}}`")));
            }
            let name = self.name(what)?;
            self.expect(":=")?;
            assignments.push((name, self.expression(0)?));
            if self.peek().text != "}" {
                self.expect(";")?;
            }
        }
        Ok(assignments)
    }

    /// An expression in braces, or one that needs none.
    fn simple(&mut self, what: &str) -> Parsed<Spanned<Expr>> {
        if !self.take("{") {
            let start = self.position;
            return self.operand(0).map_err(|problem| {
                if self.position == start { self.expected(what) } else { problem }
            });
        }
        let inner = self.expression(0)?;
        if self.take("}") { Ok(inner) } else { Err(self.expected("an operator or `}`")) }
    }
}
