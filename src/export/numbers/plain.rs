//! The translation of an expression operator by operator, on scaled integers.

use super::Numbers;
use crate::export::scaling::{self, code, is_special};
use crate::export::term::{Operator, Term};
use crate::graph::{Binary, Comparison, Expr, Unary};

/// How often a part of an expression may be written out.
const MAX_REPEATS: usize = 64;

impl Numbers {
    /// The obvious translation, if there is one, and its scale. It may be wrong.
    pub(super) fn plain(&self, expr: &Expr) -> Option<(Term, i64)> {
        let test = |term| Some((term, 1));
        let compare = |comparison, a: &Expr, b: &Expr| {
            let ([a, b], _) = self.aligned([a, b])?;
            Some(Term::compare(comparison, a, b))
        };
        match expr {
            &Expr::Constant(number) => {
                let scale = scaling::scale([number].into_iter()).ok()?;
                Some((Term::Number(code(number, scale)?), scale))
            }
            &Expr::Variable(index) => {
                Some((Term::Variable(index as usize), self.scales[index as usize]))
            }
            Expr::Unary(Unary::Snap(_), operand) => self.plain(operand),
            Expr::Unary(Unary::Round | Unary::Truncate, operand) => {
                self.plain(operand).filter(|own| own.1 == 1)
            }
            Expr::Unary(Unary::Any, operand) => {
                test(compare(Comparison::NotEqual, operand, &Expr::Constant(f64::INFINITY))?)
            }
            Expr::Unary(Unary::Negate, operand) => {
                let (term, scale) = self.plain(operand)?;
                Some((Term::arithmetic(Operator::Subtract, Term::Number(0), term), scale))
            }
            Expr::Unary(Unary::Not, _) | Expr::Binary(Binary::And | Binary::Or, _) => {
                test(self.test(expr, None).ok()?)
            }
            Expr::Binary(Binary::Compare(comparison), sides) => {
                test(compare(*comparison, &sides[0], &sides[1])?)
            }
            Expr::Binary(operator, sides) => self.plain_arithmetic(*operator, sides),
            _ if repeats(expr) > MAX_REPEATS => None,
            Expr::Between(parts) => test(Term::all([
                compare(Comparison::LessEqual, &parts[0], &parts[1])?,
                compare(Comparison::LessEqual, &parts[1], &parts[2])?,
            ])),
            Expr::Compare(parts) => {
                let [a, b, results @ ..] = &**parts;
                let ([less, equal, greater], scale) = self.aligned(results.each_ref())?;
                let rest = Term::choice(compare(Comparison::Equal, a, b)?, equal, greater);
                Some((Term::choice(compare(Comparison::Less, a, b)?, less, rest), scale))
            }
            _ => None,
        }
    }

    fn plain_arithmetic(&self, operator: Binary, [a, b]: &[Expr; 2]) -> Option<(Term, i64)> {
        let product = |(a, first): (Term, i64), (b, second): (Term, i64)| {
            Some((Term::arithmetic(Operator::Multiply, a, b), first.checked_mul(second)?))
        };
        let operator = match (operator, b) {
            (Binary::Add, _) => Operator::Add,
            (Binary::Subtract, _) => Operator::Subtract,
            (Binary::Multiply, _) => return product(self.plain(a)?, self.plain(b)?),
            (Binary::Divide, Expr::Constant(divisor)) => {
                return product(self.plain(a)?, self.plain(&Expr::Constant(1.0 / divisor))?);
            }
            _ => return None,
        };
        let ([a, b], scale) = self.aligned([a, b])?;
        Some((Term::arithmetic(operator, a, b), scale))
    }

    /// The plain translations, all at the finest of their scales.
    fn aligned<const N: usize>(&self, parts: [&Expr; N]) -> Option<([Term; N], i64)> {
        let parts = parts.iter().map(|part| self.plain(part)).collect::<Option<Vec<_>>>()?;
        let scale = parts.iter().map(|part| part.1).max()?;
        let terms = parts.into_iter().map(|part| rescaled(part, scale));
        Some((terms.collect::<Option<Vec<_>>>()?.try_into().ok()?, scale))
    }
}

pub fn rescaled((term, from): (Term, i64), to: i64) -> Option<Term> {
    match term {
        Term::Number(code) if is_special(code) => Some(term),
        _ => (to >= from)
            .then(|| Term::arithmetic(Operator::Multiply, term, Term::Number(to / from))),
    }
}

/// `Between` and `Compare` have the operands that they test written twice.
fn repeats(expr: &Expr) -> usize {
    let most = |operands: &[Expr]| operands.iter().map(repeats).max().unwrap_or(1);
    match expr {
        Expr::Between(parts) => most(&parts[..]).saturating_mul(2),
        Expr::Compare(parts) => most(&parts[..2]).saturating_mul(2).max(most(&parts[2..])),
        _ => most(expr.operands()),
    }
}
