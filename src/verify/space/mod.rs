//! The symbolic states of a system, and the one successor relation that every analysis uses.
//!
//! A lifetime is chosen when its state is entered, as in the simulator, so each active atomic has
//! a deadline, and ties are plain equalities. A zone holds the timings just after a step. Zones
//! are finitely many, yet exact: deadlines are near, and a stopwatch is dropped once it has passed
//! the last constant that it can be compared with.

mod choices;
mod classes;
pub mod facts;
mod local;
mod observe;
mod select;
mod settle;
mod state;
mod step;
mod transition;

pub use local::Local;
pub use observe::Watch;
pub use state::{Clock, Flag, State};
pub use step::{Arrival, Delay, Event, Fate, Message, Step};

use super::zone::{Anchor, Bound, Zone};
use super::{Atom, Delivery, Formula, System};
use crate::graph::Graph;
use crate::model::{Port, Streams, Time};
pub(super) use choices::Choices;
use classes::Classes;
use facts::{Cut, Facts};
use local::Locals;

/// What a space keeps track of, beyond what its behaviour depends on.
#[derive(Clone, Default)]
pub struct Options<'s> {
    /// What will be asked about its states.
    pub formulas: Vec<&'s Formula>,
    pub detail: Detail,
    pub watch: Option<Watch<'s>>,
    /// Whether to work out [`Arrival::is_mistimed`].
    pub finds_gaps: bool,
    /// Inputs that may come between any two steps, one at a time, on either kernel. Their steps
    /// follow the others, in this order. They may change from one expansion to the next.
    pub offered: Vec<(Port, f64)>,
}

/// How much of the variables a space keeps. Its steps are the same whichever it is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    /// Only what can make a difference.
    #[default]
    Least,
    /// The true values of those that can.
    LiveValues,
    AllValues,
}

/// Gives the steps from a state, one at a time, in a fixed order.
pub struct Space<'s> {
    pub system: &'s System,
    pub options: Options<'s>,
    /// The unit of zones, in nanoseconds: the greatest divisor of all constants.
    pub tick: i64,
    /// The latest step that was found.
    pub step: Step<'s>,
    members: Vec<Tables>,
    source: Source,
    choices: Choices,
    work: Work,
    /// Never drawn from, but the evaluator wants them.
    streams: Streams,
}

struct Tables {
    facts: Vec<Facts>,
    /// By variable.
    classes: Vec<Option<Classes>>,
    locals: Locals,
    tracks_unmatched: bool,
}

impl Tables {
    fn new(member: usize, graph: &Graph, options: &Options<'_>) -> Self {
        let mut formulas = options.formulas.clone();
        formulas.extend(
            options.watch.iter().flat_map(|own| own.trigger.into_iter().chain([own.response])),
        );
        let is_read = |atom| formulas.iter().any(|formula| formula.atoms.contains(&atom));
        let is_kept = |variable: usize| {
            options.detail == Detail::AllValues
                || is_read(Atom::Variable { member, variable: variable as u32 })
        };
        let has_classes = options.detail == Detail::Least;
        Self {
            facts: facts::of(graph, is_kept),
            classes: if has_classes { Classes::of(member, graph, &formulas) } else { Vec::new() },
            locals: Locals::default(),
            tracks_unmatched: is_read(Atom::Unmatched { member }),
        }
    }
}

/// The state that is being expanded, and what all its steps share.
#[derive(Default)]
struct Source {
    state: State,
    /// By [`Clock::index`].
    clocks: Vec<Option<Anchor>>,
    /// The points of the deadlines, and whose they are, in the order in which they win a tie.
    deadlines: Vec<usize>,
    owners: Vec<Clock>,
    /// The timings after any delay.
    waited: Zone,
    /// The timings after a positive delay, if one is possible and they are needed.
    later: Zone,
    has_later: bool,
}

/// The step that is being worked out.
#[derive(Default)]
struct Work {
    inputs: Vec<(Port, f64)>,
    /// How many of the inputs are fixed ones.
    scripted: usize,
    due: Vec<usize>,
    /// Each with the index of its [`Event::Sent`].
    post: Vec<(Delivery, usize)>,
    /// Valid for the members that are `touched`.
    locals: Vec<Local>,
    touched: Vec<usize>,
    /// By [`Clock::index`].
    clocks: Vec<Option<Anchor>>,
    /// Room for the values of a formula's atoms.
    values: Vec<f64>,
}

impl<'s> Space<'s> {
    /// A space whose `step` is the start of every run.
    pub fn new(system: &'s System, options: Options<'s>) -> Self {
        let graphs = || system.network.members.iter().map(|member| &*member.graph);
        let tables = |(member, graph)| Tables::new(member, graph, &options);
        let members: Vec<_> = graphs().enumerate().map(tables).collect();
        let mut space = Self {
            system,
            tick: tick(system, &members, options.watch.and_then(|watch| watch.limit)),
            options,
            step: Step::default(),
            members,
            source: Source::default(),
            choices: Choices::default(),
            work: Work { locals: graphs().map(Local::initial).collect(), ..Work::default() },
            streams: Streams::default(),
        };
        space.start();
        space
    }

    /// Makes [`Self::advance`] give the steps from the state that `load` writes.
    pub fn expand(&mut self, load: impl FnOnce(&mut State)) {
        load(&mut self.source.state);
        self.choices.restart();
        let needs_later = self.splits_delays() || self.source.state.is(Flag::Closed);
        let Source { state, clocks, deadlines, owners, waited, later, has_later } =
            &mut self.source;
        clocks.clear();
        clocks.resize(Clock::Watch.index(self.members.len()) + 1, None);
        deadlines.clear();
        owners.clear();
        state.clocks().for_each(|(point, clock)| {
            clocks[clock.index(self.members.len())] = Some(Anchor::at(point));
            if clock.is_deadline() {
                deadlines.push(point);
                owners.push(clock);
            }
        });
        let wait = |zone: &mut Zone, strictly| {
            zone.copy_from(&state.zone);
            zone.wait(strictly);
            zone.precede(deadlines, Bound::ZERO).is_some()
        };
        wait(waited, false);
        *has_later = needs_later && wait(later, true);
    }

    /// Puts the next step into `step`, if there is one. Once there is none, it starts again.
    pub fn advance(&mut self) -> bool {
        while !self.source.state.is(Flag::Failed) && self.choices.next_pass() {
            if self.select().is_some() {
                self.begin();
                self.step.fault = self.carry_out().err();
                self.settle();
                return true;
            }
        }
        false
    }

    /// The state that is being expanded.
    pub fn source(&self) -> &State {
        &self.source.state
    }

    /// Its timings after any delay.
    pub fn waited(&self) -> &Zone {
        &self.source.waited
    }

    pub fn local(&self, state: &State, member: usize) -> &Local {
        self.members[member].locals.get(state.local(member))
    }

    /// Whether a variable has its true value in a local state, and has not been forgotten.
    pub fn remembers(&self, member: usize, local: &Local, variable: usize) -> bool {
        self.members[member].facts[local.state as usize].live[variable]
    }

    /// The clocks of the source that the step stops or sets anew.
    pub fn ended_clocks(&self) -> impl Iterator<Item = usize> {
        let pairs = self.source.clocks.iter().zip(&self.work.clocks).enumerate();
        pairs.filter(|(_, (old, new))| old.is_some() && old != new).map(|(index, _)| index)
    }

    /// The member and the variable that have taken the most values, if at least `least`.
    pub fn widest_variable(&self, least: usize) -> Option<(usize, usize, usize)> {
        let large = self.members.iter().enumerate().filter(|(_, own)| own.locals.count() >= least);
        let counts = large.flat_map(|(member, tables)| {
            let variables = 0..self.work.locals[member].variables.len();
            variables.map(move |variable| (member, variable, tables.locals.value_count(variable)))
        });
        counts.max_by_key(|found| found.2).filter(|found| found.2 >= least)
    }

    pub fn bytes(&self) -> usize {
        self.members.iter().map(|tables| tables.locals.bytes()).sum()
    }

    /// A finite time in the unit of zones.
    pub fn ticks(&self, time: Time) -> i64 {
        time.as_nanos() as i64 / self.tick
    }

    /// The time of so many ticks, or zero if they are negative.
    pub fn time(&self, ticks: i64) -> Time {
        Time::from_nanos(ticks.max(0).saturating_mul(self.tick) as u64)
    }

    /// The bound on an elapsed time that has not reached `cut`.
    fn bound(&self, cut: Cut) -> Bound {
        let ticks = self.ticks(cut.time);
        if cut.is_after { Bound::at_most(ticks) } else { Bound::below(ticks) }
    }

    fn clock(&mut self, clock: Clock) -> &mut Option<Anchor> {
        &mut self.work.clocks[clock.index(self.members.len())]
    }

    /// Whether `a - b` is within `bound` at the instant of the step. If it can be either way, each
    /// answer gets a pass of its own, with the timings that fit it.
    fn ask(&mut self, a: usize, b: usize, bound: Bound) -> bool {
        let zone = &mut self.step.instant;
        if zone.at(a, b) <= bound || !zone.allows(a, b, bound) {
            return zone.at(a, b) <= bound;
        }
        let is_within = !self.choices.flip();
        if is_within {
            zone.constrain(a, b, bound)
        } else {
            zone.constrain(b, a, bound.negated())
        }
        is_within
    }
}

fn tick(system: &System, members: &[Tables], limit: Option<Time>) -> i64 {
    let states = system.network.members.iter().flat_map(|member| &member.graph.states);
    let lifetimes = states.flat_map(|state| [state.lifetime.least, state.lifetime.most]);
    let facts = members.iter().flat_map(|tables| &tables.facts);
    let cuts = facts.flat_map(|facts| facts.input_cuts.iter().chain(&facts.internal_cuts));
    let script = system.environment.script.iter().map(|input| input.time);
    let times = lifetimes.chain(cuts.map(|cut| cut.time)).chain(script).chain(limit);
    times.filter(|time| time.is_finite()).map(Time::as_nanos).fold(0, gcd).max(1) as i64
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
