//! A symbolic state: a discrete part, and a zone over the clocks that run in it.

use crate::verify::zone::{Bound, NOW, Zone};

/// A point in time that a zone can hold. Zones list theirs in the order of [`Clock::index`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// When the next fixed input comes. After the last, when a deadlock begins.
    Script,
    /// When this member is due. A passive one has no deadline.
    Deadline(usize),
    /// When this member's lifetime began, for as long as an `elapsed` test can tell.
    Stopwatch(usize),
    /// When the wait for a response began.
    Watch,
}

impl Clock {
    /// Its place among all the clocks of so many members.
    #[inline]
    pub fn index(self, members: usize) -> usize {
        match self {
            Self::Script => 0,
            Self::Deadline(member) => 1 + 2 * member,
            Self::Stopwatch(member) => 2 + 2 * member,
            Self::Watch => 1 + 2 * members,
        }
    }

    pub fn is_deadline(self) -> bool {
        matches!(self, Self::Script | Self::Deadline(_))
    }
}

#[derive(Clone, Copy)]
pub enum Flag {
    /// No free input can come until time has passed.
    Closed = 1,
    Failed = 2,
    /// A response is awaited.
    Pending = 4,
    HasScript = 8,
    HasWatch = 16,
    /// For the shortest wait: the trigger holds, so its holding on is no new wait of no length.
    Triggered = 32,
}

const HEADER: usize = 2;
/// The two counts of the ledger share a word with the flags.
pub const MAX_OWED: u32 = (1 << 12) - 1;
const HAS_DEADLINE: u32 = 1;
const HAS_STOPWATCH: u32 = 2;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// The flags, the number of fixed inputs that have come, and a word for each member: the
    /// number of its local state, and which of its clocks run.
    pub key: Vec<u32>,
    pub zone: Zone,
}

impl State {
    pub fn blank(members: usize) -> Self {
        Self { key: vec![0; HEADER + members], zone: Zone::default() }
    }

    pub fn is(&self, flag: Flag) -> bool {
        self.key[0] & flag as u32 != 0
    }

    pub(super) fn set(&mut self, flag: Flag, is_set: bool) {
        self.key[0] = self.key[0] & !(flag as u32) | if is_set { flag as u32 } else { 0 };
    }

    /// How many inputs await an answer, and which of them is timed, from 1; or 0 if none is.
    pub(super) fn ledger(&self) -> [u32; 2] {
        [self.key[0] >> 20, self.key[0] >> 8 & MAX_OWED]
    }

    pub(super) fn set_ledger(&mut self, [owed, timed]: [u32; 2]) {
        self.key[0] = owed << 20 | timed << 8 | self.key[0] & 0xff;
    }

    pub fn script_position(&self) -> usize {
        self.key[1] as usize
    }

    pub(super) fn advance_script(&mut self, count: usize) {
        self.key[1] += count as u32;
    }

    /// The number of a member's local state.
    pub fn local(&self, member: usize) -> u32 {
        self.key[HEADER + member] >> 2
    }

    pub(super) fn set_local(&mut self, member: usize, number: u32) {
        self.key[HEADER + member] = self.key[HEADER + member] & 3 | number << 2;
    }

    pub(super) fn set_clocks(&mut self, member: usize, deadline: bool, stopwatch: bool) {
        let clocks = u32::from(deadline) * HAS_DEADLINE + u32::from(stopwatch) * HAS_STOPWATCH;
        self.key[HEADER + member] = self.key[HEADER + member] & !3 | clocks;
    }

    /// The clocks that run, each with its point in the zone.
    pub fn clocks(&self) -> impl Iterator<Item = (usize, Clock)> {
        let of_member = |(member, word): (usize, &u32)| {
            let deadline = (word & HAS_DEADLINE != 0).then_some(Clock::Deadline(member));
            deadline
                .into_iter()
                .chain((word & HAS_STOPWATCH != 0).then_some(Clock::Stopwatch(member)))
        };
        let script = self.is(Flag::HasScript).then_some(Clock::Script);
        let members = self.key[HEADER..].iter().enumerate().flat_map(of_member);
        let watch = self.is(Flag::HasWatch).then_some(Clock::Watch);
        (1..).zip(script.into_iter().chain(members).chain(watch))
    }

    /// The points of the deadlines, in the order in which they win a tie.
    pub fn deadlines(&self) -> impl Iterator<Item = usize> {
        self.clocks().filter(|(_, clock)| clock.is_deadline()).map(|(point, _)| point)
    }

    /// The point of [`Clock::Watch`], if that runs.
    pub fn watch(&self) -> Option<usize> {
        self.is(Flag::HasWatch).then(|| self.zone.size() - 1)
    }

    /// Whether nothing is scheduled.
    pub fn is_passive(&self) -> bool {
        !self.is(Flag::HasScript) && self.key[HEADER..].iter().all(|word| word & HAS_DEADLINE == 0)
    }

    /// Whether something is due at once, in every timing.
    pub fn is_urgent(&self) -> bool {
        self.deadlines().any(|point| self.zone.at(point, NOW) <= Bound::ZERO)
    }

    /// How long after `point` the next step can be put off.
    pub fn longest_wait_since(&self, point: usize) -> Bound {
        self.deadlines().map(|deadline| self.zone.at(deadline, point)).min().unwrap_or(Bound::NONE)
    }
}
