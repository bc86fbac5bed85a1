//! The symbolic states of a system, and the one successor relation that every analysis uses.
//!
//! A lifetime is chosen when its state is entered, as in the simulator, so each active atomic has
//! a deadline, and ties are plain equalities. A zone holds the timings just after a step. Zones
//! are finitely many, yet exact: deadlines are near, and a stopwatch is dropped once it has passed
//! the last constant that it can be compared with.

mod choices;
mod classes;
mod deadlock;
mod elapsed;
pub mod facts;
mod ledger;
mod local;
mod observe;
mod options;
mod passing;
mod select;
mod settle;
mod state;
mod step;
mod transition;

pub use ledger::Duty;
pub use local::Local;
pub use observe::Watch;
pub use options::{Aim, Detail, Options};
pub use state::{Clock, Flag, State};
pub use step::{Arrival, Delay, Event, Fate, Message, Step};

use super::waking::{Waker, Window};
use super::zone::{Anchor, Bound, Zone};
use super::{Atom, Delivery, Formula, Note, System};
use crate::model::{Port, Streams, Time};
pub(super) use choices::Choices;
pub(super) use classes::Classes;
use facts::{Cut, Facts};
use local::Locals;
use passing::Passing;

/// Gives the steps from a state, one at a time, in a fixed order.
pub struct Space<'s> {
    pub system: &'s System,
    pub options: Options<'s>,
    /// The unit of zones, in nanoseconds: the greatest divisor of all constants.
    pub tick: i64,
    /// The latest step that was found.
    pub step: Step<'s>,
    /// Why some runs are missing, so that no search of it proves anything.
    pub omissions: Vec<Note>,
    /// What may hold inside a step without counting, by the address of the formula.
    undecided: Vec<(*const Formula, Note)>,
    /// Whether steps mark the instant at which a deadlock begins.
    times_deadlock: bool,
    has_open_lifetimes: bool,
    /// By member, once they are needed.
    wakers: Vec<Waker<'s>>,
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
    /// Whether a formula reads the member.
    is_observed: bool,
    /// By local state, as far as they are known.
    windows: Vec<Option<Window>>,
}

impl Tables {
    fn new(system: &System, member: usize, formulas: &[&Formula], detail: Detail) -> Self {
        let graph = &*system.network.members[member].graph;
        let is_read = |atom| formulas.iter().any(|formula| formula.atoms.contains(&atom));
        let is_kept = |variable: usize| {
            detail == Detail::AllValues
                || is_read(Atom::Variable { member, variable: variable as u32 })
        };
        let asked = elapsed::times(formulas).filter(|own| own.0 == member).map(|own| own.1).max();
        let (mut facts, is_least) = (facts::of(graph, is_kept), detail == Detail::Least);
        for facts in &mut facts {
            facts.horizon = facts.horizon.max(asked.map(|time| Cut { time, is_after: true }));
            let unread = system.values.unread.iter().filter(|own| own.0 == member && is_least);
            unread
                .for_each(|&(_, counter)| facts.live[counter as usize] = is_kept(counter as usize));
        }
        Self {
            facts,
            classes: if is_least { Classes::of(member, graph, formulas) } else { Vec::new() },
            locals: Locals::default(),
            tracks_unmatched: is_read(Atom::Unmatched { member }),
            is_observed: formulas.iter().any(|formula| formula.reads(member)),
            windows: Vec::new(),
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
    /// For each touched member, the event by which it last moved, if it has.
    moved_at: Vec<Option<usize>>,
    passing: Vec<Passing>,
    /// Whether the time has come at which a deadlock begins.
    is_alarm: bool,
}

impl<'s> Space<'s> {
    /// A space whose `step` is the start of every run.
    pub fn new(system: &'s System, options: Options<'s>) -> Self {
        let graphs = || system.network.members.iter().map(|member| &*member.graph);
        let formulas = options.all_formulas();
        let tables = |member| Tables::new(system, member, &formulas, options.detail);
        let members: Vec<_> = (0..system.network.members.len()).map(tables).collect();
        let reads_deadlock = formulas.iter().any(|own| own.atoms.contains(&Atom::Deadlock));
        let limit = options.watch.and_then(|watch| watch.limit);
        let mut space = Self {
            system,
            tick: tick(system, &members, elapsed::times(&formulas).map(|own| own.1).chain(limit)),
            times_deadlock: reads_deadlock || options.aim == Aim::Deadlock,
            has_open_lifetimes: graphs()
                .flat_map(|own| &own.states)
                .any(|own| own.lifetime.is_open()),
            omissions: Vec::new(),
            undecided: Vec::new(),
            wakers: Vec::new(),
            options,
            step: Step::default(),
            members,
            source: Source::default(),
            choices: Choices::default(),
            work: Work {
                locals: graphs().map(Local::initial).collect(),
                moved_at: graphs().map(|_| None).collect(),
                ..Work::default()
            },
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
                if self.step.overflows && self.options.aim != Aim::Overflow {
                    self.omit_overflow();
                    continue;
                }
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
        self.members.iter().map(|tables| tables.locals.bytes()).sum::<usize>()
            + self.wakers.iter().map(Waker::bytes).sum::<usize>()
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
        self.choices.ask(&mut self.step.instant, a, b, bound)
    }
}

fn tick(system: &System, members: &[Tables], asked: impl Iterator<Item = Time>) -> i64 {
    let states = system.network.members.iter().flat_map(|member| &member.graph.states);
    let lifetimes = states.flat_map(|state| [state.lifetime.least, state.lifetime.most]);
    let facts = members.iter().flat_map(|tables| &tables.facts);
    let cuts = facts.flat_map(|facts| facts.input_cuts.iter().chain(&facts.internal_cuts));
    let script = system.environment.script.iter().map(|input| input.time);
    let times = lifetimes.chain(cuts.map(|cut| cut.time)).chain(script).chain(asked);
    times.filter(|time| time.is_finite()).map(Time::as_nanos).fold(0, gcd).max(1) as i64
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
