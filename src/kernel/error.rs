use std::io;

use crate::model::{Fault, Time};

/// Why a run ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// An atomic model gave up.
    #[error("`{component}` failed at {time}: {fault}")]
    #[non_exhaustive]
    Model {
        /// Its name.
        component: String,
        /// The simulated time.
        time: Time,
        /// Its reason.
        fault: Fault,
    },
    /// Components keep acting without letting time pass.
    #[error("zero-time loop at {time} among {}", .components.join(", "))]
    #[non_exhaustive]
    ZeroTimeLoop {
        /// The instant that does not end.
        time: Time,
        /// The names of the components in the loop.
        components: Vec<String>,
    },
    /// The links do not let a step finish.
    #[error("the run is stuck at {time}: {reason}")]
    #[non_exhaustive]
    Stuck {
        /// The simulated time.
        time: Time,
        /// What went wrong, and in which coupled model.
        reason: String,
    },
    /// An input or a step was asked for at a time that the simulation has passed, or cannot skip to.
    #[error("cannot act at {time}: the simulation is at {now}, and its next event is at {next}")]
    #[non_exhaustive]
    OutOfOrder {
        /// The time that was asked for.
        time: Time,
        /// The time of the last step.
        now: Time,
        /// The time of the next internal event.
        next: Time,
    },
    /// An observer could not write.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl RunError {
    /// Advice on what to do about it.
    pub(crate) fn help(&self) -> Option<&str> {
        match self {
            Self::Model { fault, .. } => fault.help(),
            Self::ZeroTimeLoop { .. } => {
                Some("give one of them a delay, or raise --max-instant-steps if the loop does end")
            }
            Self::Stuck { .. } => Some("`cdpp check` shows the links that can cause this"),
            Self::OutOfOrder { .. } | Self::Io(_) => None,
        }
    }
}
