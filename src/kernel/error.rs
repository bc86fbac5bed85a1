use std::io;

use crate::model::{Fault, Time};

/// Why a run ended early.
#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// An atomic model gave up.
    #[error("`{component}` failed at {time}: {fault}")]
    Model { component: String, time: Time, fault: Fault },
    /// Components keep acting without letting time pass.
    #[error("zero-time loop at {time} among {}", .components.join(", "))]
    ZeroTimeLoop { time: Time, components: Vec<String> },
    /// The links do not let a step finish.
    #[error("the run is stuck at {time}: {reason}")]
    Stuck { time: Time, reason: String },
    /// An input or a step was asked for at a time that the simulation has passed, or cannot skip to.
    #[error("cannot act at {time}: the simulation is at {now}, and its next event is at {next}")]
    OutOfOrder { time: Time, now: Time, next: Time },
    /// An observer could not write.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl RunError {
    /// Advice on what to do about it.
    pub fn help(&self) -> Option<&str> {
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
