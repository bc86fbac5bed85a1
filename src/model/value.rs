use std::sync::Arc;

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
