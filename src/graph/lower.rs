//! From the syntax of an expression to its compiled form: names resolved, constants folded.

use std::collections::HashMap;

use cdpp_parsers::graph::{Expr as Syntax, MAX_DEPTH, Name, Operator};
use cdpp_parsers::{Problem, Span, Spanned};

use super::{Binary, Comparison, Expr, StateId, Unary};
use crate::input::suggest;
use crate::library::functions::{self, Function};
use crate::model::{Port, Time};

/// How many terms `let` names may add to a graph by being expanded.
const MAX_EXPANDED_TERMS: usize = 1_000_000;

/// Each function's name and number of arguments.
const FUNCTIONS: [(&str, usize); 22] = [
    ("Value", 1),
    ("Any", 1),
    ("Add", 2),
    ("Minus", 2),
    ("Multiply", 2),
    ("Divide", 2),
    ("Pow", 2),
    ("Equal", 2),
    ("NotEqual", 2),
    ("Less", 2),
    ("LessEqual", 2),
    ("Greater", 2),
    ("GreaterEqual", 2),
    ("And", 2),
    ("Or", 2),
    ("Not", 1),
    ("Between", 3),
    ("Compare", 5),
    ("Rand", 2),
    ("Pi", 0),
    ("Round", 1),
    ("Trunc", 1),
];

/// What a name stands for. All kinds share one name space.
#[derive(Clone, Debug)]
pub enum Symbol {
    Input(Port),
    Output(Port),
    Variable(u32),
    State(StateId),
    /// A `param` or a `let`.
    Defined(Term),
}

impl Symbol {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Input(_) => "an input port",
            Self::Output(_) => "an output port",
            Self::Variable(_) => "a variable",
            Self::State(_) => "a state",
            Self::Defined(_) => "a `param` or `let` name",
        }
    }
}

/// An expression with its type. Times stay apart from numbers so that they stay exact.
#[derive(Clone, Debug)]
pub enum Term {
    Number(Expr),
    Time(Time),
    Elapsed,
}

impl Term {
    /// As a number, a time counts seconds.
    pub fn into_expr(self) -> Expr {
        match self {
            Self::Number(expr) => expr,
            Self::Time(time) => Expr::Constant(time.as_secs_f64()),
            Self::Elapsed => Expr::ElapsedSeconds,
        }
    }
}

#[derive(Default)]
pub struct Symbols {
    pub table: HashMap<String, Symbol>,
    expanded_terms: usize,
}

impl Symbols {
    /// Looks a name up, and takes from it what `pick` accepts. `wanted` says what that is.
    pub fn resolve<T>(
        &self,
        name: &str,
        span: Span,
        wanted: &str,
        pick: impl Fn(&Symbol) -> Option<T>,
    ) -> Result<T, Problem> {
        if let Some(symbol) = self.table.get(name) {
            let message = || format!("expected {wanted}, but `{name}` is {}", symbol.kind());
            return pick(symbol).ok_or_else(|| Problem::error(span, message()));
        }
        let fitting = self
            .table
            .iter()
            .filter(|(_, symbol)| pick(symbol).is_some())
            .map(|(name, _)| name.as_str());
        let help = suggest(name, fitting)
            .unwrap_or_else(|| "declare it with `in:`, `out:`, `var:` or `state:`".to_owned());
        Err(Problem::error(span, format!("expected {wanted}, but `{name}` is not declared"))
            .with_help(help))
    }

    pub fn lower(&mut self, syntax: &Spanned<Syntax>) -> Result<Term, Problem> {
        let span = syntax.span;
        Ok(match &syntax.node {
            Syntax::Number(number) => Term::Number(Expr::Constant(*number)),
            Syntax::Time(nanos) => Term::Time(Time::from_literal(*nanos)),
            Syntax::Name(name) => self.name(name, span)?,
            Syntax::Negate(operand) => unary(Unary::Negate, self.lower(operand)?),
            Syntax::Not(operand) => unary(Unary::Not, self.lower(operand)?),
            Syntax::Binary(operator, sides) => {
                binary(infix(*operator), self.lower(&sides[0])?, self.lower(&sides[1])?, span)?
            }
            Syntax::Call(function, arguments) => self.call(function, arguments, span)?,
        })
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Term, Problem> {
        match (name, self.table.get(name)) {
            ("elapsed", None) => Ok(Term::Elapsed),
            ("pi", None) if let Some(Function::Constant(number)) = functions::find(name) => {
                Ok(Term::Number(Expr::Constant(number)))
            }
            (_, Some(Symbol::Defined(term))) => {
                let (terms, depth) =
                    if let Term::Number(expr) = term { measure(expr) } else { (1, 1) };
                self.expanded_terms += terms - 1;
                if self.expanded_terms > MAX_EXPANDED_TERMS || depth > MAX_DEPTH {
                    let limits = format!("{MAX_EXPANDED_TERMS} terms, or {MAX_DEPTH} levels");
                    return Err(Problem::error(
                        span,
                        format!("`let` names expand to more than {limits}"),
                    ));
                }
                Ok(term.clone())
            }
            _ => self.resolve(name, span, "a value", |symbol| match *symbol {
                Symbol::Variable(index) => Some(Term::Number(Expr::Variable(index))),
                // CD++ does not check direction, so a message can come on an output port.
                Symbol::Input(port) | Symbol::Output(port) => Some(Term::Number(Expr::Input(port))),
                Symbol::Defined(_) => Some(Term::Elapsed),
                Symbol::State(_) => None,
            }),
        }
    }

    fn call(
        &mut self,
        function: &Name,
        arguments: &[Spanned<Syntax>],
        span: Span,
    ) -> Result<Term, Problem> {
        let Some(&(name, arity)) =
            FUNCTIONS.iter().find(|known| known.0.eq_ignore_ascii_case(function))
        else {
            let help = suggest(function, FUNCTIONS.map(|known| known.0));
            return Err(Problem {
                help,
                ..Problem::error(function.span, format!("unknown function `{}`", function.node))
            });
        };
        if arguments.len() != arity {
            let plural = if arity == 1 { "" } else { "s" };
            return Err(Problem::error(
                span,
                format!("`{name}` takes {arity} argument{plural}, not {}", arguments.len()),
            ));
        }
        let terms =
            arguments.iter().map(|argument| self.lower(argument)).collect::<Result<Vec<_>, _>>()?;
        let term = |index: usize| terms[index].clone();
        let expr = |index: usize| term(index).into_expr();
        let pair = |operator| binary(operator, term(0), term(1), span);
        let compare = |comparison| pair(Binary::Compare(comparison));
        Ok(match name {
            "Value" => term(0),
            "Pi" => Term::Number(Expr::Constant(std::f64::consts::PI)),
            "Any" => unary(Unary::Any, term(0)),
            "Not" => unary(Unary::Not, term(0)),
            "Round" => unary(Unary::Round, term(0)),
            "Trunc" => unary(Unary::Truncate, term(0)),
            "Add" => pair(Binary::Add)?,
            "Minus" => pair(Binary::Subtract)?,
            "Multiply" => pair(Binary::Multiply)?,
            "Divide" => pair(Binary::Divide)?,
            "Pow" => pair(Binary::Power)?,
            "And" => pair(Binary::And)?,
            "Or" => pair(Binary::Or)?,
            "Equal" => compare(Comparison::Equal)?,
            "NotEqual" => compare(Comparison::NotEqual)?,
            "Less" => compare(Comparison::Less)?,
            "LessEqual" => compare(Comparison::LessEqual)?,
            "Greater" => compare(Comparison::Greater)?,
            "GreaterEqual" => compare(Comparison::GreaterEqual)?,
            "Between" if matches!(terms[1], Term::Elapsed) => {
                let at_most =
                    |a, b| binary(Binary::Compare(Comparison::LessEqual), term(a), term(b), span);
                binary(Binary::And, at_most(0, 1)?, at_most(1, 2)?, span)?
            }
            "Between" => {
                let tested = snapped(snapped(expr(1), &expr(0)), &expr(2));
                Term::Number(Expr::Between(Box::new([expr(0), tested, expr(2)])))
            }
            "Compare" => {
                let (a, b) = (snapped(expr(0), &expr(1)), snapped(expr(1), &expr(0)));
                Term::Number(Expr::Compare(Box::new([a, b, expr(2), expr(3), expr(4)])))
            }
            _ => Term::Number(Expr::Random(Box::new([expr(0), expr(1)]))),
        })
    }
}

/// The number of terms in an expression, and its depth.
fn measure(expr: &Expr) -> (usize, usize) {
    expr.operands()
        .iter()
        .map(measure)
        .fold((1, 1), |whole, part| (whole.0 + part.0, whole.1.max(part.1 + 1)))
}

pub fn infix(operator: Operator) -> Binary {
    match operator {
        Operator::Or => Binary::Or,
        Operator::And => Binary::And,
        Operator::Add => Binary::Add,
        Operator::Subtract => Binary::Subtract,
        Operator::Multiply => Binary::Multiply,
        Operator::Divide => Binary::Divide,
        Operator::Equal => Binary::Compare(Comparison::Equal),
        Operator::NotEqual => Binary::Compare(Comparison::NotEqual),
        Operator::Less => Binary::Compare(Comparison::Less),
        Operator::LessEqual => Binary::Compare(Comparison::LessEqual),
        Operator::Greater => Binary::Compare(Comparison::Greater),
        Operator::GreaterEqual => Binary::Compare(Comparison::GreaterEqual),
    }
}

fn unary(operator: Unary, operand: Term) -> Term {
    Term::Number(match operand.into_expr() {
        Expr::Constant(number) => Expr::Constant(operator.apply(number)),
        operand => Expr::Unary(operator, Box::new(operand)),
    })
}

pub fn binary(operator: Binary, left: Term, right: Term, span: Span) -> Result<Term, Problem> {
    use {Expr::Constant, Term::Elapsed, Term::Number};
    let out_of_range = || Problem::error(span, "this time is negative or too long");
    let scaled = |time: Time, factor: f64| {
        let nanos = (time.as_nanos() as f64 * factor).round();
        (nanos >= 0.0).then(|| {
            Term::Time(if time.is_finite() { Time::from_nanos(nanos as u64) } else { time })
        })
    };
    Ok(match (operator, left, right) {
        (Binary::Compare(comparison), Elapsed, Term::Time(time)) => {
            Number(Expr::Elapsed(comparison, time))
        }
        (Binary::Compare(comparison), Elapsed, Number(Constant(0.0))) => {
            Number(Expr::Elapsed(comparison, Time::ZERO))
        }
        (Binary::Compare(_), Elapsed, Number(Constant(number))) => {
            let problem =
                Problem::error(span, "`elapsed` is a time, and is compared with a bare number");
            return Err(problem.with_help(format!("give it a unit, as in {number}s or {number}ms")));
        }
        (Binary::Compare(comparison), other @ (Term::Time(_) | Number(_)), Elapsed) => {
            return binary(Binary::Compare(comparison.mirrored()), Elapsed, other, span);
        }
        (Binary::Add, Term::Time(a), Term::Time(b)) => {
            Term::Time(a.checked_add(b).ok_or_else(out_of_range)?)
        }
        (Binary::Subtract, Term::Time(a), Term::Time(b)) => {
            (a >= b).then(|| Term::Time(a.saturating_sub(b))).ok_or_else(out_of_range)?
        }
        (Binary::Multiply, Term::Time(time), Number(Constant(factor)))
        | (Binary::Multiply, Number(Constant(factor)), Term::Time(time)) => {
            scaled(time, factor).ok_or_else(out_of_range)?
        }
        (Binary::Divide, Term::Time(time), Number(Constant(divisor))) => {
            scaled(time, 1.0 / divisor).ok_or_else(out_of_range)?
        }
        (_, left, right) => Number(combined(operator, left.into_expr(), right.into_expr())),
    })
}

/// An operator on two numbers.
pub fn combined(operator: Binary, left: Expr, right: Expr) -> Expr {
    match (operator, left, right) {
        (_, Expr::Constant(a), Expr::Constant(b)) => Expr::Constant(operator.apply(a, b)),
        (Binary::Compare(_), a, b @ Expr::Constant(_)) => {
            Expr::Binary(operator, Box::new([snapped(a, &b), b]))
        }
        (Binary::Compare(_), a @ Expr::Constant(_), b) => {
            Expr::Binary(operator, Box::new([a.clone(), snapped(b, &a)]))
        }
        (_, a, b) => Expr::Binary(operator, Box::new([a, b])),
    }
}

/// `expr`, prepared for comparison with `other`. See [`Unary::Snap`].
fn snapped(expr: Expr, other: &Expr) -> Expr {
    match (&expr, other) {
        (Expr::Constant(_), _) => expr,
        (_, &Expr::Constant(decimal)) if is_written_decimal(decimal) => {
            Expr::Unary(Unary::Snap(decimal), Box::new(expr))
        }
        _ => expr,
    }
}

/// Whether single precision changes this fraction, yet prints it back with the same digits.
fn is_written_decimal(number: f64) -> bool {
    let single = number as f32;
    number.fract() != 0.0 && f64::from(single) != number && single.to_string().parse() == Ok(number)
}

/// `guard?number`. A test compared with 1 is just that test.
pub fn equals(guard: Term, number: f64, span: Span) -> Result<Term, Problem> {
    let is_test = matches!(
        guard,
        Term::Number(
            Expr::Elapsed(..)
                | Expr::Between(_)
                | Expr::Unary(Unary::Any | Unary::Not, _)
                | Expr::Binary(Binary::And | Binary::Or | Binary::Compare(_), _)
        )
    );
    if is_test && number == 1.0 {
        return Ok(guard);
    }
    binary(Binary::Compare(Comparison::Equal), guard, Term::Number(Expr::Constant(number)), span)
}
