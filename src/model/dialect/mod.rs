//! The small ways in which the lines of CD++ differ, and their bugs, each as a named question.
//!
//! Where the kernels really differ, as in bags and ties, code asks for the [`Kernel`] instead.

mod bugs;

use DialectName::{Classic, Lopez, Santi};

use super::{Kernel, Time};

/// A line of CD++, whose numbers, random draws and files a run then gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DialectName {
    /// CD++ 2.1 (`simu`) and ECD++.
    Classic,
    /// CD++ 3.
    Lopez,
    /// CD++ 4.
    Santi,
}

impl DialectName {
    pub(crate) const ALL: [Self; 3] = [Classic, Lopez, Santi];

    /// As the command line and a model file spell it.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Classic => "classic",
            Lopez => "lopez",
            Santi => "santi",
        }
    }

    /// The kernel that runs unless another is asked for.
    pub(crate) fn kernel(self) -> Kernel {
        if self == Classic { Kernel::Classic } else { Kernel::Parallel }
    }
}

/// Decides every quirk of a run. It is settled when the model is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// Whose numbers and random draws are given.
    line: DialectName,
    /// Whether that line was asked for, so that the files are its own too.
    is_named: bool,
    kernel: Kernel,
    /// Outright bugs are otherwise corrected.
    reproduces_bugs: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Self::unnamed(Kernel::Classic, false)
    }
}

impl Dialect {
    pub fn new(name: Option<DialectName>, kernel: Kernel, reproduces_bugs: bool) -> Self {
        let line = name.unwrap_or(if kernel == Kernel::Classic { Classic } else { Santi });
        Self { line, is_named: name.is_some(), kernel, reproduces_bugs }
    }

    /// The dialect of a model that names none: the numbers of the last CD++ that has this kernel.
    pub fn unnamed(kernel: Kernel, reproduces_bugs: bool) -> Self {
        Self::new(None, kernel, reproduces_bugs)
    }

    pub fn name(self) -> Option<DialectName> {
        self.is_named.then_some(self.line)
    }

    /// Where the random generator starts if no seed is given.
    pub fn fixed_seeds(self) -> [u64; 2] {
        match self.line {
            Classic => [29_888_522, 271_437_821],
            Lopez | Santi => [1_234_567_890, 123_456_789],
        }
    }

    /// The delay for a number of seconds that a built-in atomic drew. `None` if there is none such.
    #[inline]
    pub fn drawn_delay(self, seconds: f32) -> Option<Time> {
        match self.line {
            Classic => self.delay_in_whole_millis(seconds),
            Lopez | Santi => Time::from_secs_f64(seconds.into()),
        }
    }

    /// Whether fractions in events and in cells' initial values keep only single precision.
    pub fn reads_single_precision(self) -> bool {
        self.line != Santi
    }

    /// Whether each step in the formula of a random function is rounded to single precision.
    /// Classic CD++ was built for a processor that keeps them wide.
    pub fn rounds_steps_of_draws(self) -> bool {
        self.line != Classic
    }

    /// Whether `if` in a cell rule evaluates its branches, from the last, before its condition.
    pub fn evaluates_branches_first(self) -> bool {
        self.line == Classic
    }

    /// Whether `and` and `or` in a cell rule skip their right operand once the left decides.
    pub fn skips_decided_operand(self) -> bool {
        self.line != Santi
    }

    /// Whether the built-in `Queue` has a `stop` port.
    pub fn has_stoppable_queue(self) -> bool {
        self.line == Classic
    }

    /// Whether the built-in `Generator` has a `stop` port.
    pub fn has_stoppable_generator(self) -> bool {
        self.line != Classic
    }

    /// Whether creating a distribution seeds the random generator from the wall clock. In classic
    /// CD++ an overflow makes those seeds constant.
    pub fn seeds_from_clock(self) -> bool {
        self.line != Classic
    }

    /// When a run ends if it is given no stop time.
    pub fn last_time(self) -> Time {
        const LONGEST: Time = Time::from_millis(32_768 * 3_600_000 - 1);
        if self.is_named && self.line != Classic { LONGEST } else { Time::INFINITY }
    }

    /// Whether a result with a transport delay is compared with the cell's pending values, if
    /// some of them are due before it.
    #[inline]
    pub fn compares_with_pending(self) -> bool {
        self.kernel == Kernel::Classic
    }

    /// Whether a quantum cuts the results that cells take, and not only how they are compared.
    #[inline]
    pub fn cuts_to_quantum(self) -> bool {
        self.kernel == Kernel::Classic
    }

    /// Whether each cell is a component, whose messages take their turn in the kernel's queue.
    pub fn cells_are_components(self) -> bool {
        self.is_named
    }

    /// Whether the cells of a space with `type : flat` have no numbers and no lines in the log.
    pub fn hides_flat_cells(self) -> bool {
        self.name() == Some(Classic)
    }

    /// Whether the log is an index and a file for each receiver, in the lines of CD++ 3 and 4.
    pub fn logs_by_receiver(self) -> bool {
        self.is_named && self.line != Classic
    }

    /// Whether a name in a link means a component of that coupled model, and not the first of
    /// that name in the whole model.
    pub fn links_own_components(self) -> bool {
        self.line != Classic || self.kernel == Kernel::Parallel
    }

    /// Whether the later of two components with one name and one parent gets the links.
    pub fn links_later_namesake(self) -> bool {
        self.is_named && self.line != Classic
    }
}
