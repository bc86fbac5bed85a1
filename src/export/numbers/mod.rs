//! Turns expressions on floats into terms on integers that give the same results.
//!
//! The plain translation is tried on every combination of values. Where it is wrong or would
//! overflow, as with a division or an infinity, the term lists those combinations instead.

mod plain;
mod table;

use std::collections::HashSet;
use std::rc::Rc;

use super::automata::{Automata, Update};
use super::rules::Rule;
use super::scaling::{self, code};
use super::term::{INFINITE, Term};
use super::values::{Case, Quantity, Values, too_many_combinations};
use crate::graph::{Binary, Comparison, Expr, Unary};
use crate::input::{Diagnostic, Place};
use plain::rescaled;

/// How many values are tried before a test is assumed to be satisfiable.
const MAX_TRIALS: usize = 20_000;

/// The first variables of the automata are the quantities, with the same indices.
pub struct Numbers {
    pub quantities: Vec<Quantity>,
    scales: Vec<i64>,
    codes: Vec<Vec<i64>>,
    /// The tests that have a name, in the order of `Automata::abbreviations`.
    pub named: Vec<Expr>,
}

impl Numbers {
    pub fn new(quantities: Vec<Quantity>, automata: &mut Automata) -> Result<Self, Diagnostic> {
        let (mut scales, mut codes) = (Vec::new(), Vec::new());
        for quantity in &quantities {
            let (variable, own) = scaling::declare(quantity)?;
            scales.push(variable.scale);
            codes.push(own);
            automata.variables.push(variable);
        }
        Ok(Self { quantities, scales, codes, named: Vec::new() })
    }

    /// Where an expression is not 0. Beyond the quantities, it may read these tests.
    pub fn test_with(
        &mut self,
        expr: &Expr,
        tests: &[Term],
        place: &Place,
    ) -> Result<Term, Diagnostic> {
        let first = self.quantities.len();
        for _ in tests {
            let values = [0.0, 1.0].into_iter().collect();
            self.quantities.push(Quantity {
                name: String::new(),
                place: None,
                rest: 0.0,
                values,
                seen: Values::default(),
            });
            self.scales.push(1);
        }
        let term = self.test(expr, Some(place));
        self.quantities.truncate(first);
        self.scales.truncate(first);
        let read = |term: &Term| match *term {
            Term::Variable(index) => tests.get(index.checked_sub(first)?).cloned(),
            _ => None,
        };
        Ok(term?.replace(&|part| match part {
            Term::Compare(Comparison::NotEqual, sides) if sides[1] == Term::FALSE => {
                read(&sides[0])
            }
            Term::Compare(Comparison::Equal, sides) if sides[1] == Term::FALSE => {
                read(&sides[0]).map(|test| !test)
            }
            _ => read(part),
        }))
    }

    /// Where an expression is not 0.
    pub fn test(&self, expr: &Expr, place: Option<&Place>) -> Result<Term, Diagnostic> {
        let part = |expr| self.test(expr, place);
        let term = match expr {
            &Expr::Constant(number) => Term::Number((number != 0.0).into()),
            Expr::Unary(Unary::Not, operand) => !part(operand)?,
            Expr::Binary(Binary::And, sides) => Term::all([part(&sides[0])?, part(&sides[1])?]),
            Expr::Binary(Binary::Or, sides) => Term::any([part(&sides[0])?, part(&sides[1])?]),
            _ => self.comparison(expr).map_err(|error| placed(error, place))?,
        };
        Ok(match self.named.iter().position(|named| named == expr) {
            Some(name) if matches!(term, Term::All(_) | Term::Any(_)) => {
                Term::Named(name, Rc::new(term))
            }
            _ => term,
        })
    }

    pub fn updates(&self, rule: &Rule<'_>) -> Result<Vec<Update>, Diagnostic> {
        let update = |(index, (target, value)): (usize, &(usize, Expr))| {
            let (values, scale) = (&self.quantities[*target].values, self.scales[*target]);
            let plain = match *value {
                Expr::Constant(number) => code(number, scale).map(Term::Number),
                _ => self.plain(value).and_then(|scaled| rescaled(scaled, scale)),
            };
            // A result that is not among the target's values cannot come about.
            let encode = |result| code(result, scale).filter(|_| values.contains(result));
            let term = self.exact(&Case::of_action(rule, index), plain, encode);
            Ok(Update::Set(*target, term.map_err(|error| placed(error, rule.place))?))
        };
        rule.actions.iter().enumerate().map(update).collect()
    }

    /// The test that comes out as listed for each combination of values of these quantities.
    pub fn listed(&self, reads: &[usize], rows: Vec<(Vec<f64>, bool)>) -> Result<Term, Diagnostic> {
        let rows =
            rows.into_iter().map(|(point, holds)| (self.codes_of(&point, reads), holds.into()));
        table::term(reads, None, rows.collect()).map(truth)
    }

    fn codes_of(&self, point: &[f64], reads: &[usize]) -> Vec<i64> {
        point
            .iter()
            .zip(reads)
            .filter_map(|(&value, &read)| code(value, self.scales[read]))
            .collect()
    }

    /// Sets a quantity back to what it is between steps.
    pub fn reset(&self, quantity: usize) -> Update {
        let rest = code(self.quantities[quantity].rest, self.scales[quantity]);
        Update::Set(quantity, Term::Number(rest.unwrap_or_default()))
    }

    /// False only if no values of the quantities pass the test.
    pub fn can_hold(&self, test: Term) -> bool {
        let (mut open, mut seen, mut trials) = (vec![test], HashSet::new(), 0);
        while let Some(test) = open.pop() {
            match test.variables().first().copied() {
                None if test == Term::FALSE => {}
                Some(variable) if trials < MAX_TRIALS => {
                    trials += self.codes[variable].len();
                    let rests =
                        self.codes[variable].iter().map(|&own| test.with_value(variable, own));
                    open.extend(rests.filter(|rest| seen.insert(rest.clone())));
                }
                _ => return true,
            }
        }
        false
    }

    fn comparison(&self, expr: &Expr) -> Result<Term, Diagnostic> {
        let plain = self.plain(expr).map(|(term, _)| truth(term));
        match plain {
            Some(plain) if self.largest_whole(expr).is_some() => Ok(plain),
            _ => self.exact(&Case::new(expr), plain, |result| Some((result != 0.0).into())),
        }
    }

    /// A bound on an expression that surely stays whole and small, and so needs no trial.
    fn largest_whole(&self, expr: &Expr) -> Option<f64> {
        let largest = match expr {
            &Expr::Constant(number) => (number.fract() == 0.0).then_some(number.abs())?,
            &Expr::Variable(index) => {
                let mut values = self.quantities[index as usize].values.iter();
                values
                    .try_fold(0.0, |most, own| (own.fract() == 0.0).then(|| own.abs().max(most)))?
            }
            Expr::Binary(operator, sides) => {
                let (a, b) = (self.largest_whole(&sides[0])?, self.largest_whole(&sides[1])?);
                match operator {
                    Binary::Add | Binary::Subtract => a + b,
                    Binary::Multiply => a * b,
                    Binary::Compare(_) => 1.0,
                    _ => return None,
                }
            }
            _ => return None,
        };
        (largest < INFINITE as f64).then_some(largest)
    }

    fn exact(
        &self,
        case: &Case,
        plain: Option<Term>,
        encode: impl Fn(f64) -> Option<i64>,
    ) -> Result<Term, Diagnostic> {
        let mut rows = Vec::new();
        let is_complete = case.evaluate(&self.quantities, |point, result| {
            rows.extend(encode(result).map(|result| (self.codes_of(point, &case.reads), result)));
        });
        if !is_complete {
            return Err(too_many_combinations());
        }
        table::term(&case.reads, plain, rows)
    }
}

fn truth(term: Term) -> Term {
    if term.is_test() { term } else { Term::compare(Comparison::NotEqual, term, Term::FALSE) }
}

fn placed(error: Diagnostic, place: Option<&Place>) -> Diagnostic {
    Diagnostic { place: place.cloned().map(Box::new), ..error }
}
