//! The evidence for a verdict: one run, with concrete times.

mod choices;
mod happening;
mod render;
mod schedule;

pub use happening::{Happening, Number};

use super::System;
use super::search::Cycle;
use super::space::{Clock, Delay, Detail, Event, Flag, Options, Space, State};
use super::witness::Witness;
use super::zone::{Bound, NOW};
use crate::model::Time;
use schedule::{Demand, schedule};

/// About what a step, and each of its events and changes, takes until it has been printed.
const BYTES_PER_ITEM: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// The first is the start, at which nothing happens.
    pub moments: Vec<Moment>,
    /// The name of each member and of its last state.
    pub states: Vec<(String, String)>,
    /// The last value of each variable, as `member.variable`.
    pub variables: Vec<(String, Number)>,
    pub ending: Ending,
    /// When the wait for a response began, if the run ends with one or during one.
    pub waiting_since: Option<Time>,
    pub witness: Witness,
}

/// One step.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    pub time: Time,
    pub happenings: Vec<Happening>,
    /// The variables that have changed.
    pub changes: Vec<(String, Number)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Reached,
    Deadlock,
    Fails(String),
    /// Nothing is scheduled, and no input need come.
    Idles,
    /// So many of the last steps come again for ever.
    Repeats(usize),
    ZeroTimeLoop(usize),
    /// Time passes up to the witness's stop, with no response.
    Overdue,
    /// The last step is the response.
    Responds,
}

/// A run that a search has found.
pub struct Evidence {
    /// The ordinals of its steps.
    pub path: Vec<u32>,
    pub ending: Ending,
    /// A bound on the start of the wait for a response minus the end of the run, in nanoseconds.
    pub wait: Option<Bound>,
}

impl Evidence {
    pub fn new(path: Vec<u32>, ending: Ending) -> Self {
        Self { path, ending, wait: None }
    }
}

impl From<Cycle> for Evidence {
    fn from(cycle: Cycle) -> Self {
        let ending = if cycle.takes_time { Ending::Repeats } else { Ending::ZeroTimeLoop };
        Self::new(cycle.path, ending(cycle.length))
    }
}

/// Why a run has no trace.
pub enum Untraceable {
    /// Its times are not whole nanoseconds, or too late.
    Times,
    /// It needs more memory than there is room for.
    Length,
}

/// A step before its time is known.
struct Leg<'s> {
    /// The clocks of its source and of its target, each with its point.
    clocks: [Vec<(usize, Clock)>; 2],
    events: Vec<Event<'s>>,
    changes: Vec<(String, Number)>,
    starts_wait: bool,
}

impl Trace {
    /// Follows a path of a space with these options. It may take `room` bytes.
    pub(super) fn new<'s>(
        system: &'s System,
        options: &Options<'s>,
        evidence: Evidence,
        room: usize,
    ) -> Result<Self, Untraceable> {
        let mut space =
            Space::new(system, Options { detail: Detail::AllValues, ..options.clone() });
        let (mut legs, mut demands) = follow(&mut space, &evidence.path, room)?;
        let last = space.step.target.clone();
        let (states, variables) = (states(&space, &last), variables(&space, &last));
        let is_waiting = last.is(Flag::Pending) || evidence.ending == Ending::Responds;
        let ending = match (space.step.fault.take(), evidence.ending) {
            (Some((member, fault)), _) => {
                Ending::Fails(format!("`{}` fails: {fault}", system.network.members[member].name))
            }
            (None, Ending::Reached | Ending::Idles) if space.is_deadlocked() => Ending::Deadlock,
            (None, ending) => ending,
        };
        let windows = if ending == Ending::Deadlock { space.input_windows() } else { Vec::new() };
        if ending == Ending::Overdue || !windows.is_empty() {
            space.expand(|state| *state = last);
            let mut instant = space.waited().clone();
            for (stopwatch, window) in windows {
                instant.constrain(stopwatch, NOW, window.negated());
            }
            demands.push(Demand { delay: Delay::Any, instant, anchors: Vec::new() });
        }
        let goal = space.source().watch().zip(evidence.wait);
        let times = schedule(&demands, space.tick, goal).ok_or(Untraceable::Times)?;

        let time = |step: usize| Time::from_nanos(times[step][NOW] as u64);
        let witness = choices::witness(&space, &legs, &times);
        let waiting_since = legs.iter().rposition(|leg| leg.starts_wait && is_waiting).map(time);
        let moments = legs.iter_mut().enumerate().map(|(step, leg)| Moment {
            time: time(step),
            happenings: Happening::all_of(&leg.events, &system.network),
            changes: std::mem::take(&mut leg.changes),
        });
        Ok(Self { moments: moments.collect(), states, variables, ending, waiting_since, witness })
    }

    /// The time at which it ends.
    pub fn end(&self) -> Time {
        self.witness.stop
    }
}

/// Takes the steps of a path, and leaves the last in `space`.
fn follow<'s>(
    space: &mut Space<'s>,
    path: &[u32],
    room: usize,
) -> Result<(Vec<Leg<'s>>, Vec<Demand>), Untraceable> {
    let mut room =
        room.checked_sub(path.len().saturating_mul(BYTES_PER_ITEM)).ok_or(Untraceable::Length)?;
    let (mut legs, mut demands) = (Vec::new(), Vec::new());
    let mut before = variables(space, &space.step.target);
    for ordinal in [None].into_iter().chain(path.iter().map(Some)) {
        if let Some(&ordinal) = ordinal {
            let source = space.step.target.clone();
            space.expand(|state| *state = source);
            (0..=ordinal).all(|_| space.advance()).then_some(()).ok_or(Untraceable::Times)?;
        }
        let (source, step) = (space.source(), &space.step);
        let after = variables(space, &step.target);
        let changes = after.iter().zip(&before).filter(|(a, b)| a.1.0.to_bits() != b.1.0.to_bits());
        // A zone is held as a demand, and again with what the steps before it allow.
        let zones = 2 * (step.instant.size() + 2).pow(2) * size_of::<Bound>();
        let items = step.events.len() + changes.clone().count();
        room = room.checked_sub(zones + items * BYTES_PER_ITEM).ok_or(Untraceable::Length)?;
        legs.push(Leg {
            clocks: [source, &step.target].map(|state| state.clocks().collect()),
            events: step.events.clone(),
            changes: changes.map(|(changed, _)| changed.clone()).collect(),
            starts_wait: step.target.is(Flag::Pending) && !source.is(Flag::Pending),
        });
        let (instant, anchors) = (step.instant.clone(), step.anchors.clone());
        demands.push(Demand { delay: step.delay, instant, anchors });
        before = after;
    }
    Ok((legs, demands))
}

fn states(space: &Space<'_>, state: &State) -> Vec<(String, String)> {
    let members = space.system.network.members.iter().enumerate();
    let states = members.map(|(index, member)| {
        (member.name.clone(), member.graph.state(space.local(state, index).state).name.clone())
    });
    states.collect()
}

fn variables(space: &Space<'_>, state: &State) -> Vec<(String, Number)> {
    let members = space.system.network.members.iter().enumerate();
    let variables = members.flat_map(|(index, member)| {
        let values = member.graph.variables.iter().zip(&space.local(state, index).variables);
        values.map(|(own, &value)| (format!("{}.{}", member.name, own.name), Number::tidy(value)))
    });
    variables.collect()
}
