use std::sync::Arc;

use cdpp_parsers::value::{self, ValueLiteral};

/// What a message carries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number. NaN is the undefined value, which files write as `?`.
    Real(f64),
    /// A list of numbers.
    Tuple(Arc<[f64]>),
}

impl Value {
    /// The undefined value.
    pub const UNDEFINED: Value = Value::Real(f64::NAN);

    pub(crate) fn from_literal(literal: ValueLiteral) -> Self {
        match literal {
            ValueLiteral::Number(number) => Self::Real(number),
            ValueLiteral::Undefined => Self::UNDEFINED,
            ValueLiteral::Tuple(numbers) => Self::Tuple(numbers.into()),
        }
    }

    /// Reads a value from an output file or a log, where some builds print `nan` and `inf`.
    pub(crate) fn from_printed(text: &str) -> Option<Self> {
        value::parse(text).map(Self::from_literal).or_else(|| text.parse().ok().map(Self::Real))
    }

    /// The number, unless this is a tuple.
    pub fn as_real(&self) -> Option<f64> {
        match self {
            Self::Real(number) => Some(*number),
            Self::Tuple(_) => None,
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl From<&[f64]> for Value {
    fn from(numbers: &[f64]) -> Self {
        Self::Tuple(numbers.into())
    }
}
