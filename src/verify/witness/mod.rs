//! Witnesses: event files that make the simulator repeat a trace.
//!
//! What events cannot say stands in comments that start with `%!`, after a header with a version.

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
const VERSION: &str = "1";

#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub kernel: Kernel,
    pub stop: Time,
    /// Each with the name of its port.
    pub inputs: Vec<(Time, String, Number)>,
    pub directives: Vec<Directive>,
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
}

impl Witness {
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
            lines.insert(0, format!("{HEADER} {VERSION}"));
            lines.extend([format!("%! kernel {kernel}"), format!("%! stop {}", self.stop)]);
            lines.extend(self.directives.iter().map(ToString::to_string));
        }
        lines
            .extend(self.inputs.iter().map(|(time, port, value)| format!("{time} {port} {value}")));
        lines.join("\n") + "\n"
    }
}

impl fmt::Display for Directive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, component, choice } = self;
        match choice {
            Choice::Lose { port, nth } => write!(f, "%! lose {time} {component} {port} {nth}"),
            Choice::Fire => write!(f, "%! fire {time} {component}"),
            Choice::Lifetime { state, length } => {
                write!(f, "%! lifetime {time} {component} {state} {}", brief(*length))
            }
        }
    }
}
