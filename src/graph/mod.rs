//! DEVS graphs, compiled once to an indexed form that the simulator and the verifier share.

mod atomic;
mod compile;
mod expr;
mod lint;
mod lower;
mod step;

pub use atomic::{Director, GraphAtomic};
pub use compile::{Constant, ParsedGraph};
pub use expr::{Binary, Comparison, Draws, Expr, Scope, Unary};
pub use lower::{combined, infix};
pub use step::Response;

use std::sync::Arc;

use crate::input::Place;
use crate::model::{Interface, Port, Time};

/// The controller of the e-puck robot, which is the built-in type `epuck`.
pub const EPUCK: &str = include_str!("epuck.cdd");

/// An index into [`Graph::states`].
pub type StateId = u32;

/// A state machine with variables, a lifetime for each state, and no name left to look up.
#[derive(Clone, Debug)]
pub struct Graph {
    pub interface: Arc<Interface>,
    pub states: Vec<State>,
    pub initial: StateId,
    pub variables: Vec<Variable>,
    /// Each `let` and `param`, for queries to name. A time counts seconds.
    pub definitions: Vec<(String, Expr)>,
    /// For each port, the actions that run on every input, before any guard is tested.
    pub on_input: Vec<Vec<Action>>,
    /// The ports that have an `on:`, even one with no actions.
    pub on_ports: Vec<Port>,
    /// Whether an input that no transition matches is dropped, instead of ending the run.
    pub ignores_unmatched: bool,
    /// Each `on:` and `let:` as it prints, for diagrams.
    pub asides: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    pub place: Place,
    /// As written. See [`State::lifetime_on_entry`].
    pub lifetime: Lifetime,
    pub internal: Option<Internal>,
    pub externals: Vec<External>,
}

/// How long a state lasts: any time from `least` to `most`, both included. If only `most` is
/// infinite, the range is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lifetime {
    pub least: Time,
    pub most: Time,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub initial: f64,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Internal {
    pub to: StateId,
    /// In sending order.
    pub outputs: Vec<(Port, Expr)>,
    pub actions: Vec<Action>,
    pub place: Place,
    /// What follows the two states, in a tidy spelling.
    pub label: String,
}

#[derive(Clone, Debug)]
pub struct External {
    pub to: StateId,
    /// It matches when this is not 0.
    pub guard: Expr,
    /// Whether the clock and the deadline run on, instead of the new state's lifetime starting.
    pub keep: bool,
    pub actions: Vec<Action>,
    pub place: Place,
    /// What follows the two states, in a tidy spelling.
    pub label: String,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub variable: u32,
    pub value: Expr,
}

impl Lifetime {
    pub const INFINITE: Self = Self { least: Time::INFINITY, most: Time::INFINITY };

    pub fn is_open(self) -> bool {
        self.least.is_finite() && !self.most.is_finite()
    }
}

impl State {
    /// As in CD++, a transition into a state with no `int:` leaves the model passive. Only at the
    /// start is the lifetime of such a state scheduled.
    pub fn lifetime_on_entry(&self) -> Lifetime {
        if self.internal.is_some() { self.lifetime } else { Lifetime::INFINITE }
    }
}

impl Internal {
    /// Its outputs, then the values of its actions.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let outputs = self.outputs.iter().map(|output| &output.1);
        outputs.chain(self.actions.iter().map(|action| &action.value))
    }
}

impl External {
    /// Its guard, then the values of its actions.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        [&self.guard].into_iter().chain(self.actions.iter().map(|action| &action.value))
    }
}

impl Graph {
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id as usize]
    }

    /// Every expression, with the place of its transition; in an `on:`, that of its variable.
    pub fn expressions(&self) -> impl Iterator<Item = (&Expr, &Place)> {
        let on_input = self.on_input.iter().flatten();
        let on_input =
            on_input.map(|own| (&own.value, &self.variables[own.variable as usize].place));
        on_input.chain(self.states.iter().flat_map(|state| {
            let (internal, externals) = (state.internal.iter(), state.externals.iter());
            let internal = internal.flat_map(|own| own.expressions().map(|e| (e, &own.place)));
            internal.chain(externals.flat_map(|own| own.expressions().map(|e| (e, &own.place))))
        }))
    }

    pub fn has_draws(&self) -> bool {
        self.expressions().any(|(expr, _)| expr.contains(&|part| matches!(part, Expr::Random(_))))
    }

    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        let internals = self.states.iter().flat_map(|state| &state.internal);
        let externals = self.states.iter().flat_map(|state| &state.externals);
        (self.on_input.iter().flatten())
            .chain(internals.flat_map(|own| &own.actions))
            .chain(externals.flat_map(|own| &own.actions))
    }
}
