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
    /// `inf p --> q`.
    BestResponse(C, C),
    /// `sup{p}: x` or `inf{p}: x`. Without `{p}`, the condition is true.
    Extreme(End, C, C),
    /// `deadlines`.
    Deadlines,
}

/// Which end of the values of a number is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// `inf`.
    Least,
    /// `sup`.
    Greatest,
}

/// A condition on a state, or a number in one.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// A number. `true` is 1 and `false` is 0.
    Number(f64),
    /// A time, in nanoseconds.
    Time(i64),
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
            Self::BestResponse(p, q) => Query::BestResponse(map(p)?, map(q)?),
            Self::Extreme(end, p, x) => Query::Extreme(*end, map(p)?, map(x)?),
            Self::Deadlines => Query::Deadlines,
        })
    }

    /// Its conditions, from the left.
    pub fn conditions(&self) -> Vec<&C> {
        match self {
            Self::Always(p) | Self::Possibly(p) => vec![p],
            Self::Eventually(p) | Self::PossiblyAlways(p) => vec![p],
            Self::LeadsTo(p, q) | Self::Within(p, q, _) | Self::Extreme(_, p, q) => vec![p, q],
            Self::WorstResponse(p, q) | Self::BestResponse(p, q) => vec![p, q],
            Self::Deadlines => Vec::new(),
        }
    }
}
