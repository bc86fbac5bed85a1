//! What a search asks of its space.

use super::{Duty, Watch};
use crate::model::Port;
use crate::verify::Formula;

/// What a space keeps track of, beyond what its behaviour depends on.
#[derive(Clone, Default)]
pub struct Options<'s> {
    /// What will be asked about its states.
    pub formulas: Vec<&'s Formula>,
    pub detail: Detail,
    pub watch: Option<Watch<'s>>,
    /// Whether to work out [`super::Arrival::is_mistimed`].
    pub finds_gaps: bool,
    /// Inputs that may come between any two steps, one at a time, on either kernel. Their steps
    /// follow the others, in this order. They may change from one expansion to the next.
    pub offered: Vec<(Port, f64)>,
    pub aim: Aim,
}

/// What a search is for, if its space must do more for that.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Aim {
    #[default]
    Formulas,
    /// [`super::Space::is_deadlocked`] will be asked.
    Deadlock,
    /// A step that passes the bound of a stand-in is made, and fails.
    Overflow,
    /// Whether waits are bounded. So a random delay, which has no bound, may last for ever.
    LongestWait,
    /// Zones tell how short the wait can be, instead of how long.
    ShortestWait,
    /// The inputs that await an answer are counted, and one at a time is [`crate::verify::Atom::Awaited`].
    Deadline(Duty),
}

impl<'s> Options<'s> {
    pub(super) fn all_formulas(&self) -> Vec<&'s Formula> {
        let watched =
            self.watch.iter().flat_map(|own| own.trigger.into_iter().chain([own.response]));
        self.formulas.iter().copied().chain(watched).collect()
    }
}

/// How much of the variables a space keeps. Its steps are the same whichever it is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    /// Only what can make a difference.
    #[default]
    Least,
    /// The true values of those that can.
    LiveValues,
    AllValues,
}
