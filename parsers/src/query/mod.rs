//! Queries of the model checker, in the spelling of UPPAAL: one a line.

mod parse;

pub use parse::parse;

use crate::Spanned;
use crate::graph::{Name, Operator};

/// A question about the runs of a model, whose conditions are of type `C`.
#[derive(Clone, Debug, PartialEq)]
pub enum Query<C> {
    /// `A[] p`.
    Always(C),
    /// `E<> p`.
    Possibly(C),
    /// `A<> p`.
    Eventually(C),
    /// `E[] p`.
    PossiblyAlways(C),
    /// `p --> q`.
    LeadsTo(C, C),
    /// `p --> q within TIME`, in nanoseconds.
    Within(C, C, i64),
    /// `sup p --> q`.
    WorstResponse(C, C),
}

/// A condition on a state, or a number in one.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// A number. `true` is 1 and `false` is 0.
    Number(f64),
    /// `deadlock`.
    Deadlock,
    /// `component.name`, or the name alone.
    Name(Option<Name>, Name),
    /// `-a`.
    Negate(Box<Spanned<Condition>>),
    /// `not a`.
    Not(Box<Spanned<Condition>>),
    /// `a and b` and the like. `a imply b` is read as `(not a) or b`.
    Binary(Operator, Box<[Spanned<Condition>; 2]>),
}

impl<C> Query<C> {
    /// The same question with each condition translated.
    pub fn try_map<D, E>(&self, mut map: impl FnMut(&C) -> Result<D, E>) -> Result<Query<D>, E> {
        Ok(match self {
            Self::Always(p) => Query::Always(map(p)?),
            Self::Possibly(p) => Query::Possibly(map(p)?),
            Self::Eventually(p) => Query::Eventually(map(p)?),
            Self::PossiblyAlways(p) => Query::PossiblyAlways(map(p)?),
            Self::LeadsTo(p, q) => Query::LeadsTo(map(p)?, map(q)?),
            Self::Within(p, q, time) => Query::Within(map(p)?, map(q)?, *time),
            Self::WorstResponse(p, q) => Query::WorstResponse(map(p)?, map(q)?),
        })
    }
}
