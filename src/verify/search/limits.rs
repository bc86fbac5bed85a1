//! When a search gives up, and how it says so.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::input::Diagnostic;
use crate::signals::Interrupt;
use crate::verify::space::Space;

/// A variable with so many values is taken to be unbounded, unless the user limits the states.
const MAX_VALUES: usize = 1_000_000;
/// A variable with so many values is named when a limit is reached.
const SUSPECT_VALUES: usize = 100;
/// A search that has left runs out can prove nothing. It looks at so many states for a run.
const HOPELESS_STATES: usize = 100_000;
/// Nodes and local states have 32-bit numbers.
const MAX_STATES: usize = 1_000_000_000;
/// A search with fewer states is quick as it is.
const EXACT_STATES: usize = 1 << 10;

/// The limits of each search, and the figures of all of them so far, for any thread to read.
#[derive(Debug)]
pub struct Budget {
    pub max_states: Option<usize>,
    pub max_bytes: usize,
    /// After so many states, a search that is allowed slack takes it.
    pub exact_states: usize,
    /// Searches stop once this is not zero.
    pub interrupt: Interrupt,
    pub states: AtomicU64,
    pub steps: AtomicU64,
    /// The most that one search has held.
    pub bytes: AtomicU64,
}

/// Why a search is incomplete.
#[derive(Clone, Debug)]
pub struct Stopped(pub Diagnostic);

impl Budget {
    pub fn new(max_states: Option<usize>, max_bytes: usize, interrupt: Interrupt) -> Self {
        let [states, steps, bytes] = Default::default();
        Self { max_states, max_bytes, exact_states: EXACT_STATES, interrupt, states, steps, bytes }
    }

    pub(super) fn state_limit(&self) -> usize {
        self.max_states.unwrap_or(MAX_STATES).min(MAX_STATES)
    }

    /// Adds to the figures.
    pub fn note(&self, more_states: usize, more_steps: usize, bytes: usize) {
        self.states.fetch_add(more_states as u64, Relaxed);
        self.steps.fetch_add(more_steps as u64, Relaxed);
        self.bytes.fetch_max(bytes as u64, Relaxed);
    }

    /// Counting values takes a while, so that is done only if `counts_values`.
    pub fn check(
        &self,
        space: &Space<'_>,
        states: usize,
        bytes: usize,
        counts_values: bool,
    ) -> Result<(), Stopped> {
        let (reason, help) = if self.interrupt.load(Relaxed) != 0 {
            return Err(Stopped(Diagnostic::warning("the search was interrupted")));
        } else if states > self.state_limit() {
            (format!("at the limit of {} states", self.state_limit()), "raise --max-states")
        } else if bytes > self.max_bytes {
            (format!("at the limit of {} MiB", self.max_bytes >> 20), "raise --max-memory")
        } else if counts_values
            && self.max_states.is_none()
            && space.widest_variable(MAX_VALUES).is_some()
        {
            (format!("after {states} states"), "set --max-states to go on")
        } else if states > HOPELESS_STATES
            && self.max_states.is_none()
            && !space.omissions.is_empty()
        {
            let message =
                format!("the search stopped after {states} states, as it can prove nothing");
            let help = "set --max-states to look further for a run that decides a query";
            return Err(Stopped(Diagnostic::warning(message).with_help(help)));
        } else {
            return Ok(());
        };
        let message = format!("the search stopped {reason}");
        let Some((member, variable, count)) = space.widest_variable(SUSPECT_VALUES) else {
            let help = format!("{help}, or give fewer --input values");
            return Err(Stopped(Diagnostic::warning(message).with_help(help)));
        };
        let member = &space.system.network.members[member];
        let variable = &member.graph.variables[variable];
        let name = format!("{}.{}", member.name, variable.name);
        let message = format!("{message}; `{name}` has taken {count} values, and may be unbounded");
        let warning = Diagnostic::warning(message).at(variable.place.clone());
        Err(Stopped(warning.with_help(format!("keep it within a range, or {help}"))))
    }
}
