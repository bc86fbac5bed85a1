//! Prints a graph so that it parses back to the same tree.

use std::fmt::{Display, Formatter, Result};

use super::expression::{COMPARISON_LEVEL, NOT_LEVEL, OPERATORS};
use super::scan::identifier;
use super::{Action, Expr, GraphFile, Operator, Role, Statement};
use crate::time;

impl Display for GraphFile {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "[graph]")?;
        self.statements.iter().try_for_each(|statement| writeln!(f, "{}", statement.node))
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Declare(role, names) => {
                f.write_str(match role {
                    Role::Input => "in:",
                    Role::Output => "out:",
                    Role::Variable => "var:",
                    Role::State => "state:",
                })?;
                names.iter().try_for_each(|name| write!(f, " {}", name.node))
            }
            Self::Initial(state) => write!(f, "initial: {}", state.node),
            Self::Internal(transition) => {
                write!(f, "int: {} {}", transition.from.node, transition.to.node)?;
                for (port, value) in &transition.outputs {
                    write!(f, " {}!{}", port.node, value.node)?;
                }
                actions(f, &transition.actions)
            }
            Self::External(transition) => {
                write!(
                    f,
                    "ext: {} {} {}",
                    transition.from.node, transition.to.node, transition.guard.node
                )?;
                transition.equals.iter().try_for_each(|number| write!(f, "?{number}"))?;
                f.write_str(if transition.keep { " keep" } else { "" })?;
                actions(f, &transition.actions)
            }
            Self::Set(name, least, most) => {
                // A state or a variable may be named like one of the newer statements.
                let is_keyword = ["unmatched", "outputs", "param", "let"].contains(&name.as_str());
                match least.to_string() {
                    text if is_keyword && identifier(&text).is_ok() => {
                        write!(f, "{}: ({text})", name.node)?
                    }
                    text => write!(f, "{}: {text}", name.node)?,
                }
                most.iter().try_for_each(|most| write!(f, " .. {}", most.node))
            }
            Self::Param(name, value) => write!(f, "param: {} = {}", name.node, value.node),
            Self::Let(name, value) => write!(f, "let: {} = {}", name.node, value.node),
            Self::On(port, list) if list.is_empty() => write!(f, "on: {} {{}}", port.node),
            Self::On(port, list) => write!(f, "on: {}", port.node).and_then(|()| actions(f, list)),
            Self::IgnoreUnmatched(ignore) => {
                write!(f, "unmatched: {}", if *ignore { "ignore" } else { "error" })
            }
            Self::WrittenOutputs(written) => {
                write!(f, "outputs: {}", if *written { "written" } else { "sorted" })
            }
        }
    }
}

fn actions(f: &mut Formatter<'_>, list: &[Action]) -> Result {
    let printed: Vec<_> =
        list.iter().map(|(name, value)| format!("{} = {};", name.node, value.node)).collect();
    if printed.is_empty() { Ok(()) } else { write!(f, " {{{}}}", printed.join(" ")) }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Time(nanos) => f.write_str(&time::print(*nanos)),
            Self::Name(name) => f.write_str(name),
            Self::Call(function, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| argument.to_string()).collect();
                write!(f, "{}({})", function.node, arguments.join(", "))
            }
            Self::Negate(operand) => write!(f, "-({})", operand.node),
            Self::Not(operand) => write!(f, "not {}", Operand(operand, NOT_LEVEL)),
            Self::Binary(operator, sides) => {
                // Operators group to the left, but comparisons do not chain at all.
                let level = level(self);
                let left = Operand(&sides[0], level + u8::from(level == COMPARISON_LEVEL));
                write!(f, "{left} {operator} {}", Operand(&sides[1], level + 1))
            }
        }
    }
}

impl Display for Operator {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(OPERATORS.iter().find(|entry| entry.1 == *self).map_or("", |entry| entry.0))
    }
}

/// How tightly an expression holds together.
fn level(expr: &Expr) -> u8 {
    match expr {
        Expr::Not(_) => NOT_LEVEL,
        Expr::Binary(operator, _) => {
            OPERATORS.iter().find(|entry| entry.1 == *operator).map_or(0, |entry| entry.2)
        }
        _ => u8::MAX,
    }
}

/// An expression, in parentheses if it binds less tightly than the level given.
struct Operand<'a>(&'a Expr, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if level(self.0) < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}
