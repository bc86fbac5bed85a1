//! The evidence for a verdict: one run, with concrete times.

mod choices;
mod happening;
mod render;
mod schedule;

pub use happening::{Happening, Number};

use super::network::Member;
use super::search::Cycle;
use super::space::{Aim, Clock, Delay, Detail, Duty, Event, Flag, Local, Options, Space, State};
use super::witness::Witness;
use super::zone::{Bound, NOW};
use super::{Formula, System};
use crate::model::Time;
use schedule::{Demand, schedule};

/// About what a step, and each of its events and changes, takes until it has been printed.
const BYTES_PER_ITEM: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// The first is the start, at which nothing happens.
    pub moments: Vec<Moment>,
    pub last: Snapshot,
    /// If what was sought holds only inside the last step, the member that passes it, as it is then.
    pub inside: Option<Snapshot>,
    pub ending: Ending,
    /// When the wait for a response began, if the run ends with one or during one.
    pub waiting_since: Option<Time>,
    pub witness: Witness,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// The name of each atomic and of its state.
    pub states: Vec<(String, String)>,
    /// The value of each variable, as `atomic.variable`, and of each output that a query reads.
    pub variables: Vec<(String, Number)>,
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
    /// A queue passes its bound.
    Overflows(String),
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
    /// For the shortest wait, it bounds the opposite difference.
    pub wait: Option<Bound>,
    /// What holds at its end, if that is what was sought.
    pub sought: Option<Formula>,
}

impl Evidence {
    pub fn new(path: Vec<u32>, ending: Ending) -> Self {
        Self { path, ending, wait: None, sought: None }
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
    draws: Vec<(usize, f64)>,
    stays: Option<usize>,
    duties: Vec<Option<Duty>>,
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
        let snapshot = Snapshot::of(&space, &last);
        let sought = evidence.sought.as_ref();
        let inside = sought.filter(|own| !space.holds(own)).and_then(|own| space.passes(own));
        let inside =
            inside.map(|(member, local)| Snapshot::new([(&system.network.members[member], local)]));
        let timings = sought.filter(|own| own.is_timed()).and_then(|own| space.timings(own));
        let is_waiting = last.is(Flag::Pending) || evidence.ending == Ending::Responds;
        let ending = match (space.step.fault.take(), evidence.ending) {
            (Some((member, fault)), _) if space.step.overflows => {
                Ending::Overflows(format!("`{}` {fault}", system.network.members[member].name))
            }
            (Some((member, fault)), _) => {
                Ending::Fails(format!("`{}` fails: {fault}", system.network.members[member].name))
            }
            (None, Ending::Reached | Ending::Idles) if space.is_deadlocked() => Ending::Deadlock,
            (None, ending) => ending,
        };
        if ending == Ending::Overdue || timings.is_some() {
            space.expand(|state| *state = last);
            let instant = timings.unwrap_or_else(|| space.waited().clone());
            demands.push(Demand {
                delay: Delay::Any,
                instant,
                anchors: Vec::new(),
                open: Vec::new(),
            });
        }
        let is_shortest = options.aim == Aim::ShortestWait;
        let ends =
            space.source().watch().map(|own| if is_shortest { [NOW, own] } else { [own, NOW] });
        let goal = ends.zip(evidence.wait);
        let times = schedule(&demands, space.tick, goal).ok_or(Untraceable::Times)?;

        let time = |step: usize| Time::from_nanos(times[step][NOW] as u64);
        let witness = choices::witness(&space, &legs, &times);
        // A last step that responds may also begin the next wait.
        let before = legs.len() - usize::from(ending == Ending::Responds);
        let waiting_since =
            legs[..before].iter().rposition(|leg| leg.starts_wait && is_waiting).map(time);
        let moments = legs.iter_mut().enumerate().map(|(step, leg)| Moment {
            time: time(step),
            happenings: Happening::of_leg(leg, &system.network),
            changes: std::mem::take(&mut leg.changes),
        });
        // The step at which a deadlock begins has nothing to show.
        let moments =
            moments.enumerate().filter(|(step, own)| *step == 0 || !own.happenings.is_empty());
        let moments = moments.map(|(_, moment)| moment).collect();
        Ok(Self { moments, last: snapshot, inside, ending, waiting_since, witness })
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
    let mut before = Snapshot::of(space, &space.step.target).variables;
    for ordinal in [None].into_iter().chain(path.iter().map(Some)) {
        if let Some(&ordinal) = ordinal {
            let source = space.step.target.clone();
            space.expand(|state| *state = source);
            (0..=ordinal).all(|_| space.advance()).then_some(()).ok_or(Untraceable::Times)?;
        }
        let (source, step) = (space.source(), &space.step);
        let after = Snapshot::of(space, &step.target).variables;
        let changes = after.iter().zip(&before).filter(|(a, b)| a.1.0.to_bits() != b.1.0.to_bits());
        // A zone is held as a demand, and again with what the steps before it allow.
        let zones = 2 * (step.instant.size() + 2).pow(2) * size_of::<Bound>();
        let items = step.events.len() + changes.clone().count();
        room = room.checked_sub(zones + items * BYTES_PER_ITEM).ok_or(Untraceable::Length)?;
        legs.push(Leg {
            clocks: [source, &step.target].map(|state| state.clocks().collect()),
            events: step.events.clone(),
            changes: changes.map(|(changed, _)| changed.clone()).collect(),
            draws: step.draws.clone(),
            stays: step.stays,
            duties: space.duties(),
            starts_wait: step.target.is(Flag::Pending)
                && (!source.is(Flag::Pending) || step.responds),
        });
        let (instant, anchors) = (step.instant.clone(), step.anchors.clone());
        demands.push(Demand { delay: step.delay, instant, anchors, open: step.open.clone() });
        before = after;
    }
    Ok((legs, demands))
}

impl Snapshot {
    fn of(space: &Space<'_>, state: &State) -> Self {
        let members = space.system.network.members.iter().enumerate();
        Self::new(members.map(|(index, member)| (member, space.local(state, index))))
    }

    fn new<'a>(members: impl IntoIterator<Item = (&'a Member, &'a Local)>) -> Self {
        let Self { mut states, mut variables } = Self::default();
        for (member @ Member { name, graph, .. }, local) in members {
            if member.is_recorder() {
                let value =
                    if local.state == graph.initial { f64::NAN } else { local.variables[0] };
                variables.push((name.clone(), Number::tidy(value)));
                continue;
            }
            states.push((name.clone(), graph.state(local.state).name.clone()));
            // Of a stand-in, only the first variable says much.
            let shown = if member.is_built_in() { 1 } else { usize::MAX };
            let values = graph.variables.iter().zip(&local.variables).take(shown);
            variables.extend(
                values.map(|(own, &value)| (format!("{name}.{}", own.name), Number::tidy(value))),
            );
        }
        Self { states, variables }
    }
}
