//! Compiled expressions and their evaluation.

use crate::library::functions;
use crate::model::{Fault, Port, Streams, Time};

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(f64),
    Variable(u32),
    /// The value of the latest message if it came on this port, else +infinity.
    Input(Port),
    /// An exact comparison of the elapsed time with a constant.
    Elapsed(Comparison, Time),
    /// The elapsed time as a number of seconds.
    ElapsedSeconds,
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// `Between(low, x, high)`.
    Between(Box<[Expr; 3]>),
    /// `Compare(a, b, if_less, if_equal, if_greater)`.
    Compare(Box<[Expr; 5]>),
    /// `Rand(low, high)`.
    Random(Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    /// Whether the operand is not +infinity; for a port, whether the message came on it.
    Any,
    Not,
    Negate,
    Round,
    Truncate,
    /// The operand, or this decimal if the operand is its single-precision image. Event files are
    /// read in single precision, and an input of 0.1 must still equal the constant 0.1.
    Snap(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    And,
    Or,
    Compare(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessEqual,
    Equal,
    NotEqual,
    GreaterEqual,
    Greater,
}

/// Everything that an expression can read, and the variables that actions write.
pub struct Scope<'a> {
    pub variables: &'a mut [f64],
    /// The latest message.
    pub input: Option<(Port, f64)>,
    /// The time since the present lifetime began.
    pub elapsed: Time,
    pub streams: &'a mut dyn Draws,
}

/// Where the values of `Rand` come from: chance in a run, and choice in a proof or a replay.
pub trait Draws {
    /// A value from `low` to `high`, unless they are in the wrong order.
    fn between(&mut self, low: f64, high: f64) -> Option<f64>;
}

impl Draws for Streams {
    fn between(&mut self, low: f64, high: f64) -> Option<f64> {
        functions::between(low, high, self)
    }
}

impl Comparison {
    #[inline]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Self::Less => a < b,
            Self::LessEqual => a <= b,
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::GreaterEqual => a >= b,
            Self::Greater => a > b,
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::GreaterEqual => Self::LessEqual,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

impl Unary {
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Any => (x != f64::INFINITY).into(),
            Self::Not => (x == 0.0).into(),
            Self::Negate => 0.0 - x,
            Self::Round => functions::round_negatives_down(x),
            // Adding zero turns -0 into 0.
            Self::Truncate => x.trunc() + 0.0,
            Self::Snap(decimal) if x == f64::from(decimal as f32) => decimal,
            Self::Snap(_) => x,
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
            Self::And => (a != 0.0 && b != 0.0).into(),
            Self::Or => (a != 0.0 || b != 0.0).into(),
            Self::Compare(comparison) => comparison.holds(a, b).into(),
        }
    }
}

impl Expr {
    /// Every operand is evaluated, left to right, so that random draws are those of CD++.
    #[inline(always)]
    pub fn evaluate(&self, scope: &mut Scope<'_>) -> Result<f64, Fault> {
        Ok(match *self {
            Self::Constant(number) => number,
            Self::Variable(index) => scope.variables[index as usize],
            Self::Input(port) => {
                scope.input.filter(|input| input.0 == port).map_or(f64::INFINITY, |input| input.1)
            }
            _ => return self.evaluate_compound(scope),
        })
    }

    fn evaluate_compound(&self, scope: &mut Scope<'_>) -> Result<f64, Fault> {
        match self {
            Self::Unary(operator, operand) => Ok(operator.apply(operand.evaluate(scope)?)),
            Self::Binary(operator, sides) => {
                Ok(operator.apply(sides[0].evaluate(scope)?, sides[1].evaluate(scope)?))
            }
            _ => self.evaluate_rare(scope),
        }
    }

    /// Kept apart, so that the common operators do not pay for its stack frame.
    #[inline(never)]
    fn evaluate_rare(&self, scope: &mut Scope<'_>) -> Result<f64, Fault> {
        Ok(match self {
            Self::Constant(_)
            | Self::Variable(_)
            | Self::Input(_)
            | Self::Unary(..)
            | Self::Binary(..) => return self.evaluate(scope),
            Self::Elapsed(comparison, time) => comparison.holds(scope.elapsed, *time).into(),
            Self::ElapsedSeconds => scope.elapsed.as_secs_f64(),
            Self::Between(operands) => {
                let [low, x, high] = evaluate_all(operands, scope)?;
                (low <= x && x <= high).into()
            }
            Self::Compare(operands) => match evaluate_all(operands, scope)? {
                [a, b, less, _, _] if a < b => less,
                [a, b, _, equal, _] if a == b => equal,
                [.., greater] => greater,
            },
            Self::Random(bounds) => {
                let [low, high] = evaluate_all(bounds, scope)?.map(|bound| f64::from(bound as f32));
                scope.streams.between(low, high).ok_or_else(|| {
                    Fault::new(format!("Rand({low}, {high}) has its bounds in the wrong order"))
                })?
            }
        })
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Unary(_, operand) => std::slice::from_ref(operand),
            Self::Binary(_, operands) | Self::Random(operands) => &operands[..],
            Self::Between(operands) => &operands[..],
            Self::Compare(operands) => &operands[..],
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Unary(_, operand) => std::slice::from_mut(operand),
            Self::Binary(_, operands) | Self::Random(operands) => &mut operands[..],
            Self::Between(operands) => &mut operands[..],
            Self::Compare(operands) => &mut operands[..],
            _ => &mut [],
        }
    }

    /// Calls `visit` with this expression and each inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    /// Whether this expression or any inside it passes `test`.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.contains(test))
    }
}

fn evaluate_all<const N: usize>(
    operands: &[Expr; N],
    scope: &mut Scope<'_>,
) -> Result<[f64; N], Fault> {
    let mut values = [0.0; N];
    for (value, operand) in values.iter_mut().zip(operands) {
        *value = operand.evaluate(scope)?;
    }
    Ok(values)
}
