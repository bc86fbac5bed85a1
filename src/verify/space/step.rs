//! What a step consists of.

use super::State;
use crate::graph::{External, StateId};
use crate::model::{Fault, Port};
use crate::verify::zone::{Anchor, Zone};

/// One way of going on from a state.
#[derive(Default)]
pub struct Step<'s> {
    pub delay: Delay,
    /// The timings of the source state at the instant of the step.
    pub instant: Zone,
    pub events: Vec<Event<'s>>,
    /// The member that ends the run, and its reason.
    pub fault: Option<(usize, Fault)>,
    /// Where each point of the target's zone lies in `instant`.
    pub anchors: Vec<Anchor>,
    /// The points of the target that may also lie any amount later than their anchors.
    pub open: Vec<usize>,
    /// The values of `Rand`, each with its member.
    pub draws: Vec<(usize, f64)>,
    /// The member whose open lifetime turns out to have no end. Nothing else then happens.
    pub stays: Option<usize>,
    /// Whether the fault is that a stand-in has passed its bound.
    pub overflows: bool,
    /// Whether a wait that was pending ends, even if another begins.
    pub responds: bool,
    /// Whether a wait begins and ends within it.
    pub responds_at_once: bool,
    pub target: State,
    /// Whether it is free inputs that change nothing, so that the target adds no behaviour.
    pub is_idle: bool,
    /// Whether an atomic fires that had no time left, in any timing of the source.
    pub is_forced: bool,
}

/// How much time passes before a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Delay {
    #[default]
    Zero,
    Positive,
    Any,
}

#[derive(Clone, Copy, Debug)]
pub enum Event<'s> {
    Sent(Message),
    /// The lifetime of a member's state has ended.
    Fired {
        member: usize,
        state: StateId,
    },
    Arrived(Arrival<'s>),
    /// A member has entered a state whose lifetime is a range.
    Drew {
        member: usize,
        state: StateId,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Message {
    /// `None` for an input to the top model.
    pub sender: Option<usize>,
    pub port: Port,
    pub value: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrival<'s> {
    /// The index of its [`Event::Sent`].
    pub sent: usize,
    pub member: usize,
    pub port: Port,
    pub value: f64,
    /// The state that it finds the member in.
    pub state: StateId,
    pub fate: Fate<'s>,
    /// Whether it falls into a gap or an overlap of `elapsed` tests. See `Options::finds_gaps`.
    pub is_mistimed: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Fate<'s> {
    Taken(&'s External),
    Lost,
    /// No `ext:` matches, and the graph allows that.
    Ignored,
    Unmatched,
    Ambiguous,
}

impl<'s> Step<'s> {
    pub fn arrivals(&self) -> impl Iterator<Item = &Arrival<'s>> {
        self.events.iter().filter_map(|event| match event {
            Event::Arrived(arrival) => Some(arrival),
            _ => None,
        })
    }
}
