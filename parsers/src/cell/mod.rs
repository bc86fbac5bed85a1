//! The language of cell spaces: rules, the keys that name cells, and files of initial values.
//!
//! Rules and keys are read from a preprocessed model, so they are in lower case.

mod data;
mod expression;
mod places;
mod rule;
mod token;

pub use data::{Assigned, assigned_line, content, first_value};
pub use expression::MAX_DEPTH;
pub use places::{CellPort, Coordinates, Zone, cell_port, coordinates, neighbours, zones};
pub use rule::rules;

use crate::Spanned;

/// The name of a function, port, variable or section.
pub type Name = Spanned<String>;

/// `result { assignments } delay { condition }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// Each port with its value. A plain result names no port.
    pub results: Vec<(Option<Name>, Spanned<Expr>)>,
    /// Each state variable with its value.
    pub assignments: Vec<(Name, Spanned<Expr>)>,
    /// In milliseconds.
    pub delay: Spanned<Expr>,
    /// When the rule applies.
    pub condition: Spanned<Expr>,
}

/// A value or a condition; which of the two is for the reader of the tree to find out.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// As written, before any rounding to single precision.
    Number(f64),
    /// `?`.
    Undefined,
    /// `(0,1)` or `(0,1)~port`.
    Neighbour(Vec<i64>, Option<Name>),
    /// `$name`.
    Variable(String),
    /// `~name`, as the last argument of `stateCount`.
    Port(String),
    /// A constant, a function without arguments, or the port in `portValue` and `send`.
    Name(String),
    /// `name(arguments)`.
    Call(Name, Vec<Spanned<Expr>>),
    /// `[a, b]`.
    Tuple(Vec<Spanned<Expr>>),
    /// `tuple!0`.
    Element(Box<Spanned<Expr>>, usize),
    /// `-value`.
    Negate(Box<Spanned<Expr>>),
    /// `not condition`.
    Not(Box<Spanned<Expr>>),
    /// Operators of one level, which group to the left. A list, so that a long sum is not deep.
    Arithmetic(Box<Spanned<Expr>>, Vec<(Arithmetic, Spanned<Expr>)>),
    /// The same for conditions.
    Logic(Box<Spanned<Expr>>, Vec<(Logic, Spanned<Expr>)>),
    /// `left < right` and the like.
    Compare(Comparison, Box<[Spanned<Expr>; 2]>),
}

/// `+ - * /`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// `= != < <= > >=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// `and or xor imp eqv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Logic {
    And,
    Or,
    Xor,
    Implies,
    Equivalent,
}
