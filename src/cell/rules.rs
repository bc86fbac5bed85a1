//! Rules as they are run: names resolved, offsets turned into distances, constants folded.

use cdpp_parsers::cell::{Arithmetic, Comparison, Logic};

use super::logic::Truth;
use crate::library::functions::{Binary, Draw, Predicate, Unary};

/// The rules of one section.
#[derive(Clone, Debug)]
pub struct RuleSet {
    pub name: String,
    pub rules: Vec<Rule>,
    /// The set that is tried when no rule of this one holds.
    pub otherwise: Option<usize>,
    /// Whether a rule draws or sends, so that the order of evaluation shows.
    pub has_effects: bool,
    pub can_send: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// `file:line`.
    pub place: String,
    pub condition: Condition,
    /// Whether the condition draws, so that it is no error if no rule holds.
    pub is_random: bool,
    pub delay: Number,
    /// The plane of each variable, and its new value.
    pub assignments: Vec<(usize, Number)>,
    /// The plane of each port, and its new value.
    pub results: Vec<(usize, Number)>,
}

#[derive(Clone, Debug)]
pub enum Number {
    Constant(f64),
    /// A port or a variable, this far from the cell's own slot in the first plane.
    Read(isize),
    Arithmetic(Box<Number>, Vec<(Arithmetic, Number)>),
    Unary(Unary, Box<Number>),
    Binary(Binary, Box<[Number; 2]>),
    If(Box<Choice>),
    /// How many neighbours have this value in this plane.
    Count(usize, Box<Number>),
    /// The cell's coordinate along this axis.
    Position(Box<Number>),
    Time,
    Draw(Draw, Box<[Number]>),
    /// The last input on a port, or with `None` on the port that caused the evaluation.
    Input(Option<Box<str>>),
    /// Emits on this port of the log, at once.
    Send(usize, Box<Number>),
    Tuple(Box<[Number]>),
    Element(Box<Number>, usize),
    /// A value that may not be a tuple, in a space that has some.
    Scalar(Box<Number>),
    /// What CD++ loads, but cannot evaluate.
    Invalid(Box<str>),
}

/// `if` and `ifu`.
#[derive(Clone, Debug)]
pub struct Choice {
    pub condition: Condition,
    /// For true, for false, and perhaps for `?`.
    pub branches: Vec<Number>,
    /// Whether the branches that are not taken must be evaluated too.
    pub has_effects: bool,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Constant(Truth),
    Compare(Comparison, Box<[Number; 2]>),
    Predicate(Predicate, Box<Number>),
    Not(Box<Condition>),
    Logic(Box<Condition>, Vec<Operand>),
}

/// The right side of a logical operator.
#[derive(Clone, Debug)]
pub struct Operand {
    pub operator: Logic,
    pub condition: Condition,
    /// Whether it is evaluated even if the left side decides.
    pub is_forced: bool,
}

impl Choice {
    pub fn branch(&self, truth: Truth) -> usize {
        match truth {
            Truth::True => 0,
            Truth::False => 1,
            Truth::Undefined => self.branches.len() - 1,
        }
    }
}
