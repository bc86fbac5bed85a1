//! Witnesses: event files that make the simulator repeat a trace.
//!
//! What events cannot say stands in comments that start with `%!`, after a header with a version.

mod built_in;
mod read;
mod replay;

pub use read::Directives;
pub use replay::Replay;

use std::fmt;

use super::brief;
use super::trace::Number;
use crate::model::{Kernel, Time};

/// How a witness with directives starts.
pub const HEADER: &str = "%! cdpp-witness";
/// The second adds `draw`. A witness is written in the first that can hold it.
const VERSIONS: [&str; 2] = ["1", "2"];

#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub kernel: Kernel,
    pub stop: Time,
    pub inputs: Vec<Stimulus>,
    pub directives: Vec<Directive>,
}

/// A line of an event file.
#[derive(Clone, Debug, PartialEq)]
pub struct Stimulus {
    pub time: Time,
    pub port: String,
    pub value: Number,
    /// With the output that must answer.
    pub deadline: Option<(Time, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Directive {
    pub time: Time,
    pub component: String,
    pub choice: Choice,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    /// The `nth` message to come to this input at the instant, counted from 1, is lost.
    Lose { port: String, nth: usize },
    /// The atomic fires next.
    Fire,
    /// The state, which has a range and is being entered, lasts so long.
    Lifetime { state: String, length: Time },
    /// The next `Rand` that the atomic evaluates at the instant has this value.
    Draw(f64),
}

impl Witness {
    pub fn has_draws(&self) -> bool {
        self.directives.iter().any(|directive| matches!(directive.choice, Choice::Draw(_)))
    }

    /// The options with which `cdpp run` repeats it from a file.
    pub fn run_options(&self, file: &str) -> String {
        match (self.directives.is_empty(), self.kernel) {
            (false, _) => format!("--replay {file}"),
            (true, Kernel::Classic) => format!("-e {file} -t {}", brief(self.stop)),
            (true, _) => format!("-e {file} -t {} --kernel parallel", brief(self.stop)),
        }
    }

    /// The text of its file. `about` says what it shows.
    pub fn text(&self, about: &str) -> String {
        let mut lines = vec![
            format!("% {}", about.replace(['\n', '\r'], " ")),
            format!("% Run the same model with: {}", self.run_options("THIS_FILE")),
        ];
        if !self.directives.is_empty() {
            let kernel = if self.kernel == Kernel::Classic { "classic" } else { "parallel" };
            lines.insert(0, format!("{HEADER} {}", VERSIONS[usize::from(self.has_draws())]));
            lines.extend([format!("%! kernel {kernel}"), format!("%! stop {}", self.stop)]);
            lines.extend(self.directives.iter().map(ToString::to_string));
        }
        lines.extend(self.inputs.iter().map(ToString::to_string));
        lines.join("\n") + "\n"
    }
}

impl fmt::Display for Stimulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, port, value, deadline } = self;
        match deadline {
            Some((deadline, output)) if deadline.is_finite() => {
                write!(f, "{time} {deadline} {port} {output} {value}")
            }
            Some((_, output)) => write!(f, "{time} infinite {port} {output} {value}"),
            None => write!(f, "{time} {port} {value}"),
        }
    }
}

impl fmt::Display for Directive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, component, choice } = self;
        match choice {
            Choice::Lose { port, nth } => write!(f, "%! lose {time} {component} {port} {nth}"),
            Choice::Draw(value) => write!(f, "%! draw {time} {component} {value}"),
            Choice::Fire => write!(f, "%! fire {time} {component}"),
            Choice::Lifetime { state, length } => {
                write!(f, "%! lifetime {time} {component} {state} {}", brief(*length))
            }
        }
    }
}
