//! The two kernels. Each is defined by a tree of coordinators and simulators that exchange
//! messages ([`tree`]), and has a flat form that gives the same results without them ([`flat`]).
//!
//! The kernels know models, but not files, plugins or hardware.

mod error;
pub mod flat;
mod held;
mod loop_guard;
mod observer;
mod simulation;
mod simulators;
mod tournament;
mod tree;
mod virtual_time;

#[cfg(test)]
mod equivalence;

pub use error::RunError;
pub use observer::{Message, MessageKind, Observer, Payload};
pub use simulation::{Options, Simulation};

pub use virtual_time::{Control, run_on, run_virtual};

use crate::model::{ComponentId, Port, Time, Value};
use simulators::Simulators;

/// One way of carrying out a kernel's rules. The time of each call is `simulators.now`.
trait Engine {
    /// Initialises every component.
    fn start(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError>;

    /// When the next internal event is due.
    fn next_time(&self, simulators: &Simulators) -> Time;

    /// Carries out one step.
    fn step(
        &mut self,
        step: Step<'_>,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError>;
}

/// What a step is about.
#[derive(Clone, Copy)]
enum Step<'a> {
    /// The internal events that are due.
    Due,
    /// The internal event of this atomic, ahead of those that tie with it. Classic only.
    Chosen(ComponentId),
    /// Inputs to the top model. The parallel kernel handles due events in the same step.
    Inputs(&'a [(Port, Value)]),
}
