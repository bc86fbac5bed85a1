//! Evaluating an expression for a whole range of inputs at once. Rounding is monotone, so the ends
//! of the operands give the ends of the result, just as a run would compute them.

use crate::graph::{Action, Binary, Comparison, Expr, Unary};
use crate::model::{Port, Time};

/// The numbers from one to another, both included.
#[derive(Clone, Copy)]
pub struct Span(pub f64, pub f64);

impl Span {
    pub fn only(value: f64) -> Self {
        Self(value, value)
    }

    pub fn is_single(self) -> bool {
        self.0 == self.1 || self.0.is_nan()
    }

    fn passes_zero(self) -> bool {
        !self.is_single() && self.0 <= 0.0 && 0.0 <= self.1
    }

    fn is_finite(self) -> bool {
        self.0.is_finite() && self.1.is_finite()
    }

    /// `None` if only some are undefined.
    fn around<const N: usize>(values: [f64; N]) -> Option<Self> {
        let undefined = values.iter().filter(|value| value.is_nan()).count();
        let end = |pick: fn(f64, f64) -> f64| values.into_iter().fold(f64::NAN, pick);
        (undefined % N == 0).then(|| Self(end(f64::min), end(f64::max)))
    }
}

/// What [`crate::graph::Scope`] is for one value. Each method gives `None` if a test does not come
/// out the same for the whole input.
pub struct SpanScope {
    pub variables: Vec<Span>,
    pub input: (Port, Span),
    pub elapsed: Time,
    /// How each test so far has come out.
    pub outcomes: Vec<bool>,
}

impl SpanScope {
    pub fn run(&mut self, actions: &[Action]) -> Option<()> {
        for action in actions {
            self.variables[action.variable as usize] = self.evaluate(&action.value)?;
        }
        Some(())
    }

    pub fn holds(&mut self, expr: &Expr) -> Option<bool> {
        let value = self.evaluate(expr)?;
        self.test(Comparison::NotEqual, value, Span::only(0.0))
    }

    fn evaluate(&mut self, expr: &Expr) -> Option<Span> {
        let number = |is_true: bool| Span::only(is_true.into());
        Some(match expr {
            &Expr::Constant(value) => Span::only(value),
            &Expr::Variable(index) => self.variables[index as usize],
            &Expr::Input(port) if port == self.input.0 => self.input.1,
            Expr::Input(_) => Span::only(f64::INFINITY),
            &Expr::Elapsed(comparison, time) => number(comparison.holds(self.elapsed, time)),
            Expr::Unary(Unary::Not, operand) => number(!self.holds(operand)?),
            Expr::Unary(operator, operand) => match (operator, self.evaluate(operand)?) {
                (Unary::Any, value) => {
                    number(self.test(Comparison::NotEqual, value, Span::only(f64::INFINITY))?)
                }
                // The single-precision image of a constant is no value of its own.
                (Unary::Snap(_), value) if !value.is_single() => value,
                (_, Span(low, high)) => Span::around([low, high].map(|end| operator.apply(end)))?,
            },
            Expr::Binary(Binary::And, sides) => {
                number(self.holds(&sides[0])? & self.holds(&sides[1])?)
            }
            Expr::Binary(Binary::Or, sides) => {
                number(self.holds(&sides[0])? | self.holds(&sides[1])?)
            }
            Expr::Binary(operator, sides) => {
                let (a, b) = (self.evaluate(&sides[0])?, self.evaluate(&sides[1])?);
                match *operator {
                    Binary::Compare(comparison) => number(self.test(comparison, a, b)?),
                    operator => arithmetic(operator, a, b)?,
                }
            }
            Expr::Between(operands) => {
                let [low, x, high] = operands.each_ref().map(|own| self.evaluate(own));
                let is_above = self.test(Comparison::LessEqual, low?, x?)?;
                number(is_above & self.test(Comparison::LessEqual, x?, high?)?)
            }
            Expr::Compare(operands) => {
                let [a, b, less, equal, more] = operands.each_ref().map(|own| self.evaluate(own));
                let is_less = self.test(Comparison::Less, a?, b?)?;
                match (is_less, self.test(Comparison::Equal, a?, b?)?) {
                    (true, _) => less?,
                    (_, true) => equal?,
                    _ => more?,
                }
            }
            Expr::ElapsedSeconds | Expr::Random(_) => return None,
        })
    }

    fn test(&mut self, comparison: Comparison, a: Span, b: Span) -> Option<bool> {
        let outcome = comparison.holds(a.0, b.1);
        let is_decided = match comparison {
            Comparison::Equal | Comparison::NotEqual => {
                (a.is_single() && b.is_single()) || !(a.0 <= b.1 && b.0 <= a.1)
            }
            _ => outcome == comparison.holds(a.1, b.0),
        };
        self.outcomes.push(outcome);
        is_decided.then_some(outcome)
    }
}

fn arithmetic(operator: Binary, a: Span, b: Span) -> Option<Span> {
    let is_monotone = match operator {
        _ if a.is_single() && b.is_single() => true,
        Binary::Add | Binary::Subtract => true,
        Binary::Multiply if a.is_finite() && b.is_finite() => true,
        Binary::Divide if b.is_single() && b.0 != 0.0 => true,
        Binary::Multiply | Binary::Divide => !a.passes_zero() && !b.passes_zero(),
        Binary::Power => !a.passes_zero() && (a.0 > 0.0 || b.is_single()),
        _ => false,
    };
    let corners = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)];
    Span::around(corners.map(|(a, b)| operator.apply(a, b))).filter(|_| is_monotone)
}
