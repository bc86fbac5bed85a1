//! DEVS graphs (`.cdd`): one statement a line.

mod expression;
mod print;
mod scan;
mod statement;

pub use expression::MAX_DEPTH;
pub use statement::parse;

use crate::Spanned;

/// A name, in lower case.
pub type Name = Spanned<String>;

/// A parsed graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GraphFile {
    /// The statements after the `[name]` header, in written order.
    pub statements: Vec<Spanned<Statement>>,
}

/// One line of a graph.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// `in: a b`, `out: c`, `var: x` or `state: idle busy`.
    Declare(Role, Vec<Name>),
    /// `initial: idle`.
    Initial(Name),
    /// `int: busy idle c!x {x = 0;}`.
    Internal(Internal),
    /// `ext: idle busy Any(a)?1 {x = a;}`.
    External(External),
    /// `busy: 2s`, `busy: 2s .. 3s` or `x: 0`: a lifetime, or an initial value.
    Set(Name, Spanned<Expr>, Option<Spanned<Expr>>),
    /// `param: delay = 2s`.
    Param(Name, Spanned<Expr>),
    /// `let: full = x >= 10`.
    Let(Name, Spanned<Expr>),
    /// `on: a {x = a;}`.
    On(Name, Vec<Action>),
    /// `unmatched: ignore` (true) or `unmatched: error`.
    IgnoreUnmatched(bool),
    /// `outputs: written` (true) or `outputs: sorted`.
    WrittenOutputs(bool),
}

/// What a declaration introduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Input ports.
    Input,
    /// Output ports.
    Output,
    /// Variables.
    Variable,
    /// States.
    State,
}

/// What happens when a state's lifetime ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Internal {
    /// The state that ends.
    pub from: Name,
    /// The next state.
    pub to: Name,
    /// Each `port!value`.
    pub outputs: Vec<(Name, Spanned<Expr>)>,
    /// The assignments.
    pub actions: Vec<Action>,
}

/// What happens on an input.
#[derive(Clone, Debug, PartialEq)]
pub struct External {
    /// The state in which it applies.
    pub from: Name,
    /// The next state.
    pub to: Name,
    /// The condition.
    pub guard: Spanned<Expr>,
    /// The number after `?`, which the guard must equal. Without it, the guard must not be 0.
    pub equals: Option<f64>,
    /// Whether the remaining time is kept.
    pub keep: bool,
    /// The assignments.
    pub actions: Vec<Action>,
}

/// `variable = value;`.
pub type Action = (Name, Spanned<Expr>);

/// An expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// A number.
    Number(f64),
    /// A time, in nanoseconds.
    Time(i64),
    /// A variable, port, parameter or built-in name.
    Name(String),
    /// `Function(a, b)`.
    Call(Name, Vec<Spanned<Expr>>),
    /// `-a`.
    Negate(Box<Spanned<Expr>>),
    /// `not a`.
    Not(Box<Spanned<Expr>>),
    /// `a + b` and the like.
    Binary(Operator, Box<[Spanned<Expr>; 2]>),
}

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
}
