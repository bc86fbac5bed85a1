//! Expressions over bounded integers. A test is 1 or 0. The constructors fold what is constant.

use std::rc::Rc;

use crate::graph::Comparison;

/// Stands for +infinity, which is also what a port reads while no message is on it.
pub const INFINITE: i64 = 1_000_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Number(i64),
    Variable(usize),
    /// Whether an automaton is in a location.
    At(usize, usize),
    Not(Box<Term>),
    All(Vec<Term>),
    Any(Vec<Term>),
    Compare(Comparison, Box<[Term; 2]>),
    Arithmetic(Operator, Box<[Term; 2]>),
    /// A test, the value if it holds, and the value if not.
    If(Box<[Term; 3]>),
    /// A test that has a name, as an index into `Automata::abbreviations`.
    Named(usize, Rc<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
}

impl Term {
    pub const TRUE: Self = Self::Number(1);
    pub const FALSE: Self = Self::Number(0);

    /// Whether a variable has this value.
    pub fn is(variable: usize, value: i64) -> Self {
        Self::compare(Comparison::Equal, Self::Variable(variable), Self::Number(value))
    }

    pub fn compare(comparison: Comparison, a: Self, b: Self) -> Self {
        match (a, b) {
            (Self::Number(a), Self::Number(b)) => Self::Number(comparison.holds(a, b).into()),
            (a, b) => Self::Compare(comparison, Box::new([a, b])),
        }
    }

    pub fn arithmetic(operator: Operator, a: Self, b: Self) -> Self {
        if let (&Self::Number(a), &Self::Number(b)) = (&a, &b)
            && let Some(result) = operator.apply(a, b)
        {
            return Self::Number(result);
        }
        match (operator, b) {
            (Operator::Multiply, Self::Number(1)) => a,
            (_, b) => Self::Arithmetic(operator, Box::new([a, b])),
        }
    }

    pub fn choice(test: Self, then: Self, otherwise: Self) -> Self {
        match test {
            Self::Number(0) => otherwise,
            Self::Number(_) => then,
            _ if then == otherwise => then,
            _ if then == Self::TRUE && otherwise.is_test() => Self::any([test, otherwise]),
            _ if then == Self::FALSE && otherwise.is_test() => Self::all([!test, otherwise]),
            _ => Self::If(Box::new([test, then, otherwise])),
        }
    }

    pub fn all(tests: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(tests, true)
    }

    pub fn any(tests: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(tests, false)
    }

    fn junction(tests: impl IntoIterator<Item = Self>, is_all: bool) -> Self {
        let mut parts = Vec::new();
        for test in tests {
            match test {
                Self::Number(number) if (number != 0) == is_all => {}
                Self::Number(_) => return Self::Number((!is_all).into()),
                Self::All(inner) if is_all => parts.extend(inner),
                Self::Any(inner) if !is_all => parts.extend(inner),
                test if parts.iter().rev().take(64).any(|part| *part == test) => {}
                test => parts.push(test),
            }
        }
        match parts.len() {
            0 => Self::Number(is_all.into()),
            1 => parts.remove(0),
            _ if is_all => Self::All(parts),
            _ => Self::Any(parts),
        }
    }

    /// Whether its form alone shows it to be 1 or 0.
    pub fn is_test(&self) -> bool {
        match self {
            Self::Number(number) => matches!(number, 0 | 1),
            Self::Variable(_) | Self::Arithmetic(..) | Self::If(_) => false,
            _ => true,
        }
    }

    /// `None` if some part of it does not fit in 32 bits.
    pub fn evaluate(&self, read: &impl Fn(usize) -> i64) -> Option<i64> {
        let value = |term: &Self| term.evaluate(read);
        let holding = |tests: &[Self]| tests.iter().map(value).sum::<Option<i64>>();
        match self {
            &Self::Number(number) => fitting(number),
            &Self::Variable(variable) => Some(read(variable)),
            Self::At(..) => None,
            Self::Not(test) => Some((value(test)? == 0).into()),
            Self::All(tests) => Some((holding(tests)? == tests.len() as i64).into()),
            Self::Any(tests) => Some((holding(tests)? > 0).into()),
            Self::Compare(comparison, sides) => {
                Some(comparison.holds(value(&sides[0])?, value(&sides[1])?).into())
            }
            Self::Arithmetic(operator, sides) => {
                operator.apply(value(&sides[0])?, value(&sides[1])?)
            }
            Self::If(parts) => value(&parts[if value(&parts[0])? != 0 { 1 } else { 2 }]),
            Self::Named(_, test) => value(test),
        }
    }

    /// The same term with the parts for which `replacement` has another exchanged.
    pub fn replace(&self, replacement: &impl Fn(&Self) -> Option<Self>) -> Self {
        let part = |term: &Self| term.replace(replacement);
        replacement(self).unwrap_or_else(|| match self {
            Self::Number(_) | Self::Variable(_) | Self::At(..) => self.clone(),
            Self::Not(test) => !part(test),
            Self::All(tests) => Self::all(tests.iter().map(part)),
            Self::Any(tests) => Self::any(tests.iter().map(part)),
            Self::Compare(comparison, sides) => {
                Self::compare(*comparison, part(&sides[0]), part(&sides[1]))
            }
            Self::Arithmetic(operator, sides) => {
                Self::arithmetic(*operator, part(&sides[0]), part(&sides[1]))
            }
            Self::If(parts) => Self::choice(part(&parts[0]), part(&parts[1]), part(&parts[2])),
            Self::Named(_, test) => match part(test) {
                same if same == **test => self.clone(),
                changed => changed,
            },
        })
    }

    pub fn with_value(&self, variable: usize, value: i64) -> Self {
        self.replace(&|part| (*part == Self::Variable(variable)).then_some(Self::Number(value)))
    }

    /// Those that it reads, in order, with repeats.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.walk(&mut |part| {
            if let &Self::Variable(variable) = part {
                variables.push(variable);
            }
        });
        variables
    }

    /// Calls `visit` with each term inside this one, and then with this one.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Self)) {
        let parts: &[Self] = match self {
            Self::Number(_) | Self::Variable(_) | Self::At(..) => &[],
            Self::Not(test) => std::slice::from_ref(test),
            Self::Named(_, test) => std::slice::from_ref(test),
            Self::All(tests) | Self::Any(tests) => tests,
            Self::Compare(_, sides) | Self::Arithmetic(_, sides) => &sides[..],
            Self::If(parts) => &parts[..],
        };
        parts.iter().for_each(|part| part.walk(visit));
        visit(self);
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Number(number) => Self::Number((number == 0).into()),
            Self::Not(test) => *test,
            Self::Compare(comparison, sides) => Self::Compare(opposite(comparison), sides),
            test => Self::Not(Box::new(test)),
        }
    }
}

impl Operator {
    fn apply(self, a: i64, b: i64) -> Option<i64> {
        fitting(match self {
            Self::Add => a.checked_add(b)?,
            Self::Subtract => a.checked_sub(b)?,
            Self::Multiply => a.checked_mul(b)?,
        })
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
        }
    }
}

fn fitting(number: i64) -> Option<i64> {
    (number.unsigned_abs() <= i32::MAX as u64).then_some(number)
}

pub fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::GreaterEqual,
        Comparison::LessEqual => Comparison::Greater,
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::GreaterEqual => Comparison::Less,
        Comparison::Greater => Comparison::LessEqual,
    }
}

pub fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::LessEqual => "<=",
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
        Comparison::GreaterEqual => ">=",
        Comparison::Greater => ">",
    }
}
