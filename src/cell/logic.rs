//! The operators of rules. `?` is NaN, and no value is ever infinite.

use cdpp_parsers::cell::{Arithmetic, Comparison, Logic};

use crate::library::functions::finite;

/// In this order, `and` is the minimum and `or` the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Undefined,
    True,
}

impl From<bool> for Truth {
    #[inline]
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl Truth {
    #[inline]
    pub fn negated(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Undefined => Self::Undefined,
            Self::True => Self::False,
        }
    }

    #[inline]
    pub fn join(self, operator: Logic, other: Self) -> Self {
        match operator {
            Logic::And => self.min(other),
            Logic::Or => self.max(other),
            Logic::Implies => self.negated().max(other),
            Logic::Xor if self == Self::Undefined || other == Self::Undefined => Self::Undefined,
            Logic::Xor => (self != other).into(),
            Logic::Equivalent => (self == other).into(),
        }
    }

    /// Whether the right operand cannot change the result.
    #[inline]
    pub fn decides(self, operator: Logic) -> bool {
        matches!(
            (operator, self),
            (Logic::And | Logic::Implies, Self::False) | (Logic::Or, Self::True)
        )
    }
}

/// Numbers that differ by no more than this are equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance(pub f64);

impl Tolerance {
    /// `?` equals `?`, and nothing else.
    #[inline]
    pub fn equal(self, a: f64, b: f64) -> bool {
        (a >= b - self.0) & (a <= b + self.0) | a.is_nan() & b.is_nan()
    }

    #[inline]
    pub fn compare(self, comparison: Comparison, a: f64, b: f64) -> Truth {
        let is_order = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if is_order && are_unordered(a, b) {
            Truth::Undefined
        } else {
            self.holds(comparison, a, b).into()
        }
    }

    /// Whether the comparison is true, rather than false or `?`.
    #[inline]
    pub fn holds(self, comparison: Comparison, a: f64, b: f64) -> bool {
        match comparison {
            Comparison::Equal => self.equal(a, b),
            Comparison::NotEqual => !self.equal(a, b),
            Comparison::Less => a < b,
            Comparison::Greater => a > b,
            Comparison::LessEqual => (a < b) | self.equal(a, b),
            Comparison::GreaterEqual => (a > b) | self.equal(a, b),
        }
    }

    #[inline]
    pub fn calculate(self, operator: Arithmetic, a: f64, b: f64) -> f64 {
        finite(match operator {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide => a / if b.abs() <= self.0 { f64::NAN } else { b },
        })
    }
}

/// Whether `<` and its like give `?`.
#[inline]
pub fn are_unordered(a: f64, b: f64) -> bool {
    a.is_nan() != b.is_nan()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn letter(truth: Truth) -> char {
        ['f', '?', 't'][truth as usize]
    }

    #[test]
    fn the_truth_tables_are_those_of_legacy() {
        const ALL: [Truth; 3] = [Truth::False, Truth::Undefined, Truth::True];
        for (operator, table) in [
            (Logic::And, "ffff??f?t"),
            (Logic::Or, "f?t??tttt"),
            (Logic::Xor, "f?t???t?f"),
            (Logic::Implies, "ttt??tf?t"),
            (Logic::Equivalent, "tffftffft"),
        ] {
            let row = |a: Truth| ALL.map(|b| letter(a.join(operator, b)));
            assert_eq!(ALL.into_iter().flat_map(row).collect::<String>(), table, "{operator:?}");
            assert!(ALL.iter().all(|a| !a.decides(operator) || row(*a) == [row(*a)[0]; 3]));
        }
    }

    #[test]
    fn only_equality_has_a_tolerance_and_undefined_equals_itself() {
        let pairs = [(1.0, f64::NAN), (f64::NAN, f64::NAN), (1.0, 1.0 + 1e-9), (2.0, 1.0)];
        for (comparison, expected) in [
            (Comparison::Equal, "fttf"),
            (Comparison::NotEqual, "tfft"),
            (Comparison::Less, "?ftf"),
            (Comparison::Greater, "?fft"),
            (Comparison::LessEqual, "?ttf"),
            (Comparison::GreaterEqual, "?ttt"),
        ] {
            let found = pairs.map(|(a, b)| letter(Tolerance(1e-8).compare(comparison, a, b)));
            assert_eq!(String::from_iter(found), expected, "{comparison:?}");
        }
    }
}
