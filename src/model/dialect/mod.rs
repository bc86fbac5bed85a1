//! The small ways in which the lines of CD++ differ, and their bugs, each as a named question.
//!
//! Where the kernels really differ, as in bags and ties, code asks for the [`Kernel`] instead.

mod bugs;

use super::{Kernel, Time};

/// Decides every quirk of a run. It is settled when the model is loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    line: Line,
    /// Outright bugs are otherwise corrected.
    reproduces_bugs: bool,
}

/// Whose numbers and random draws are given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Line {
    /// CD++ 2.1 and ECD++.
    #[default]
    Classic,
    /// CD++ 3 and 4.
    Parallel,
}

impl Dialect {
    /// The dialect of a model that names none: that of the CD++ which has this kernel.
    pub fn unnamed(kernel: Kernel, reproduces_bugs: bool) -> Self {
        let line = match kernel {
            Kernel::Classic => Line::Classic,
            Kernel::Parallel => Line::Parallel,
        };
        Self { line, reproduces_bugs }
    }

    /// Where the random generator starts if no seed is given.
    pub fn fixed_seeds(self) -> [u64; 2] {
        match self.line {
            Line::Classic => [29_888_522, 271_437_821],
            Line::Parallel => [1_234_567_890, 123_456_789],
        }
    }

    /// The delay for a number of seconds that a built-in atomic drew. `None` if there is none such.
    #[inline]
    pub fn drawn_delay(self, seconds: f32) -> Option<Time> {
        match self.line {
            Line::Classic => self.delay_in_whole_millis(seconds),
            Line::Parallel => Time::from_secs_f64(seconds.into()),
        }
    }

    /// Whether fractions in events and in cells' initial values keep only single precision.
    pub fn reads_single_precision(self) -> bool {
        self.line == Line::Classic
    }

    /// Whether each step in the formula of a random function is rounded to single precision.
    /// Classic CD++ was built for a processor that keeps them wide.
    pub fn rounds_steps_of_draws(self) -> bool {
        self.line == Line::Parallel
    }

    /// Whether `if` in a cell rule evaluates its branches, from the last, before its condition.
    pub fn evaluates_branches_first(self) -> bool {
        self.line == Line::Classic
    }

    /// Whether `and` and `or` in a cell rule skip their right operand once the left decides.
    pub fn skips_decided_operand(self) -> bool {
        self.line == Line::Classic
    }

    /// Whether the built-in `Queue` has a `stop` port.
    pub fn has_stoppable_queue(self) -> bool {
        self.line == Line::Classic
    }

    /// Whether the built-in `Generator` has a `stop` port.
    pub fn has_stoppable_generator(self) -> bool {
        self.line == Line::Parallel
    }
}
