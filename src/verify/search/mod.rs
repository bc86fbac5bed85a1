//! A breadth-first search of a space, so that the first path to a state has the fewest steps.

mod cycles;
mod limits;
mod packed;
mod slack;
mod store;
mod zones;

pub use cycles::{Cycle, Edges};
pub use limits::{Budget, Stopped};
pub use store::{Link, NodeId, Store};

use super::space::{Space, State};
use slack::Slack;

/// How many steps pass between looks at the budget, while zones have no more than so many points.
const STRIDE: u64 = 1024;
const SMALL_ZONE: usize = 32;
/// The start has no parent.
const ROOT: Link = Link { from: 0, ordinal: 0 };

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
    /// Which states get their steps even if a later one covers them.
    pub expands_covered: fn(&State) -> bool,
    budget: &'s Budget,
    /// Which states must have a node of their own, and not be subsumed, so that cycles are real.
    is_exact: fn(&State) -> bool,
    start: State,
    store: Store,
    slack: Slack,
    /// Whether some zones hold timings that no run has.
    has_loosened: bool,
    /// Whether the slack has been found too great.
    must_restart: bool,
    /// From so many states on, the way to the next new discrete state is confirmed. This keeps a
    /// search with slack from straying far from what runs reach.
    next_sample: usize,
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
            start: space.step.target.clone(),
            slack: Slack::default(),
            has_loosened: false,
            must_restart: false,
            next_sample: 0,
            space,
            extra_bytes: 0,
            expands_covered: |_| false,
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
        if self.must_restart {
            self.restart();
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
            if !is_skipped {
                self.space.expand(|state| self.store.load(id, state));
                self.link = Some(Link { from: id, ordinal: 0 });
            }
            self.store.dismiss(id);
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

    /// A node's state without its zone, which may be gone.
    pub fn discrete_part(&self, id: NodeId) -> State {
        State { key: self.store.key(id).to_vec(), ..State::default() }
    }

    /// The ordinals of the steps from the start to a node.
    pub fn path_to(&self, id: NodeId) -> Vec<u32> {
        self.store.path(id).iter().map(|link| link.ordinal).collect()
    }

    /// The ordinals of the steps from the start up to and including a visit.
    pub fn path(&self, visit: Visit) -> Vec<u32> {
        let Some(link) = visit.link else { return Vec::new() };
        let mut path = self.path_to(link.from);
        path.push(link.ordinal);
        path
    }

    fn add(&mut self, link: Option<Link>) -> Visit {
        let (count, keys) = (self.store.count(), self.store.key_count());
        let is_loose = count >= self.budget.exact_states.max(1) && !self.slack.is_none();
        if is_loose {
            self.slack.loosen(&mut self.space);
            self.has_loosened = true;
        }
        let (target, parent) = (&self.space.step.target, link.unwrap_or(ROOT));
        let peers = if (self.expands_covered)(target) { NodeId::MAX } else { self.deeper };
        let (to, is_new) = self.store.add(target, parent, (self.is_exact)(target), peers);
        let visit = Visit { link, to, is_new };
        if is_loose {
            self.review_slack(visit, self.store.key_count() > keys);
        }
        visit
    }

    /// Forgets all but the start.
    fn restart(&mut self) {
        tracing::debug!(
            "the search starts again with less slack, after {} states",
            self.store.count()
        );
        self.report();
        self.store = Store::new(self.start.key.len());
        self.store.add(&self.start, ROOT, (self.is_exact)(&self.start), 0);
        (self.link, self.unexpanded, self.deeper, self.reported.0) = (None, 0, 0, 0);
        (self.has_loosened, self.must_restart, self.next_sample) = (false, false, 0);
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
        self.budget.note(self.store.count() - states, (self.steps - steps) as usize, bytes);
        bytes
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.report();
    }
}
