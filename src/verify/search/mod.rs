//! A breadth-first search of a space, so that the first path to a state has the fewest steps.

mod arena;
mod cycles;
mod limits;
mod store;

pub use cycles::{Cycle, Edges};
pub use limits::{Budget, Stopped};
pub use store::{Link, NodeId};

use std::sync::atomic::Ordering::Relaxed;

use super::space::{Space, State};
use store::Store;

/// How many steps pass between looks at the budget, while zones have no more than so many points.
const STRIDE: u64 = 1024;
const SMALL_ZONE: usize = 32;

/// The step that the space holds, and where it leads.
#[derive(Clone, Copy)]
pub struct Visit {
    /// `None` for the start.
    pub link: Option<Link>,
    /// The node that stands for the target; for an idle step, that of the source.
    pub to: NodeId,
    pub is_new: bool,
}

pub struct Search<'s> {
    pub space: Space<'s>,
    /// Memory that the caller holds for this search.
    pub extra_bytes: usize,
    /// Whether every node gets its steps, even if a later one covers it or it is skipped.
    pub expands_covered: bool,
    budget: &'s Budget,
    /// Which states must have a node of their own, and not be subsumed, so that cycles are real.
    is_exact: fn(&State) -> bool,
    store: Store,
    /// The next step from the node that is being expanded.
    link: Option<Link>,
    unexpanded: NodeId,
    /// The first node that is deeper than the one being expanded.
    deeper: NodeId,
    steps: u64,
    /// The states and steps that the budget has been told of.
    reported: (usize, u64),
    /// At so many states, the values of variables are next counted.
    next_count: usize,
}

impl<'s> Search<'s> {
    pub fn new(space: Space<'s>, budget: &'s Budget, is_exact: fn(&State) -> bool) -> Self {
        Self {
            store: Store::new(space.step.target.key.len()),
            space,
            extra_bytes: 0,
            expands_covered: false,
            budget,
            is_exact,
            link: None,
            unexpanded: 0,
            deeper: 0,
            steps: 0,
            reported: (0, 0),
            next_count: 1 << 10,
        }
    }

    /// Goes on by one step, beginning with the start. `None` once the search is complete.
    pub fn visit(&mut self) -> Result<Option<Visit>, Stopped> {
        if self.store.count() == 0 {
            return Ok(Some(self.add(None)));
        }
        if self.steps.is_multiple_of(STRIDE)
            || self.space.step.target.zone.size() > SMALL_ZONE
            || self.store.count() > self.budget.state_limit()
        {
            self.check_budget()?;
        }
        loop {
            if let Some(link) = self.link.filter(|_| self.space.advance()) {
                self.link = Some(Link { ordinal: link.ordinal + 1, ..link });
                self.steps += 1;
                let idle = Visit { link: Some(link), to: link.from, is_new: false };
                return Ok(Some(if self.space.step.is_idle { idle } else { self.add(Some(link)) }));
            }
            self.link = None;
            let id = self.unexpanded;
            let Some(&is_skipped) = self.store.is_skipped.get(id as usize) else { return Ok(None) };
            self.unexpanded += 1;
            if id == self.deeper {
                self.deeper = self.store.count() as NodeId;
            }
            if !is_skipped || self.expands_covered {
                self.space.expand(|state| self.store.load(id, state));
                self.link = Some(Link { from: id, ordinal: 0 });
            }
        }
    }

    /// Leaves a new node unexpanded.
    pub fn skip(&mut self, id: NodeId) {
        self.store.is_skipped[id as usize] = true;
    }

    pub fn state_count(&self) -> usize {
        self.store.count()
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.space.bytes() + self.extra_bytes
    }

    pub fn state(&self, id: NodeId) -> State {
        let mut state = State::default();
        self.store.load(id, &mut state);
        state
    }

    /// The ordinals of the steps from the start to a node.
    pub fn path_to(&self, id: NodeId) -> Vec<u32> {
        self.store.path(id)
    }

    /// The ordinals of the steps from the start up to and including a visit.
    pub fn path(&self, visit: Visit) -> Vec<u32> {
        let Some(link) = visit.link else { return Vec::new() };
        let mut path = self.store.path(link.from);
        path.push(link.ordinal);
        path
    }

    fn add(&mut self, link: Option<Link>) -> Visit {
        let (target, parent) =
            (&self.space.step.target, link.unwrap_or(Link { from: 0, ordinal: 0 }));
        let (to, is_new) = self.store.add(target, parent, (self.is_exact)(target), self.deeper);
        Visit { link, to, is_new }
    }

    fn check_budget(&mut self) -> Result<(), Stopped> {
        let (states, bytes) = (self.store.count(), self.report());
        let counts_values = states >= self.next_count;
        if counts_values {
            self.next_count *= 2;
        }
        self.budget.check(&self.space, states, bytes, counts_values)
    }

    /// Brings the budget's figures up to date, and gives the memory in use.
    fn report(&mut self) -> usize {
        let (states, steps) =
            std::mem::replace(&mut self.reported, (self.store.count(), self.steps));
        let bytes = self.bytes();
        self.budget.states.fetch_add((self.store.count() - states) as u64, Relaxed);
        self.budget.steps.fetch_add(self.steps - steps, Relaxed);
        self.budget.bytes.fetch_max(bytes as u64, Relaxed);
        bytes
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.report();
    }
}
