//! Builds the automata of a system.
//!
//! Time passes only while `Root` is idle. Whatever is due starts a step, which `Coordinator`
//! carries out through committed locations. Every step that starts also ends, so the automata have
//! no dead end and no empty loop of their own.

mod atomic;
mod coordinator;
mod deadlock;
mod inputs;
mod observers;
mod passing;
mod questions;
mod refusals;
mod root;

use super::automata::{Automata, Update};
use super::numbers::Numbers;
use super::plan::{Plan, Sender, Source, script_steps};
use super::rules::Ports;
use super::timing::{self, Span};
use super::{bounds, names};
use crate::graph::Expr;
use crate::input::{Diagnostic, Place};
use crate::model::{Kernel, Time};
use crate::verify::{Atom, Property, Query, System, Ties};

pub fn translate(system: &System, queries: &[Query]) -> Result<Automata, Diagnostic> {
    refusals::check(system, queries)?;
    let mut automata = Automata { unit: unit(system, queries)?, ..Automata::default() };
    let mut plan = Plan::new(system);
    let formulas = queries.iter().flat_map(|query| query.property.conditions());
    bounds::find(&mut plan, formulas.flat_map(|formula| &formula.atoms))?;
    let numbers = Numbers::new(std::mem::take(&mut plan.quantities), &mut automata)?;
    let mut builder = Builder::new(&plan, numbers, automata, queries);
    builder.name_definitions();
    // The automaton of a member has the member's index.
    let (members, inputs): (Vec<_>, Vec<_>) = (0..plan.senders.len())
        .partition(|&sender| matches!(plan.senders[sender].source, Source::Member(_)));
    for (member, sender) in members.into_iter().enumerate() {
        builder.add_atomic(member, sender)?;
    }
    inputs.into_iter().try_for_each(|sender| builder.add_input(sender))?;
    let observers = builder.add_questions(queries)?;
    builder.add_coordinator(&observers)?;
    builder.add_root(&observers);

    let mut automata = builder.automata;
    automata.prune();
    automata.mirror_locations();
    names::settle(&mut automata);
    Ok(automata)
}

struct Builder<'p> {
    plan: &'p Plan<'p>,
    numbers: Numbers,
    automata: Automata,
    /// By sender.
    handles: Vec<Handle>,
    /// By member.
    parts: Vec<Part>,
    /// The channels on which the coordinator is told to begin, and says that it is done.
    begin: usize,
    done: usize,
    /// Set to 1 by whatever would stop the simulator.
    failure: usize,
    can_fail: bool,
    /// On the classic kernel, 1 + the member that has started the step.
    starter: Option<usize>,
    /// If there are free inputs, the time since the last step that they cannot follow at once.
    quiet: Option<usize>,
    /// What must be done before the first step.
    start: Vec<Update>,
}

/// How the coordinator drives a sender.
#[derive(Clone, Copy)]
struct Handle {
    /// The sender can take part in a step now.
    due: usize,
    /// It can stay out of one now.
    wait: usize,
    /// A member takes its `int:`.
    fire: usize,
    /// 1 + the batch that it has sent in this step, or 0.
    batch: usize,
    /// Whether it can ever be due.
    is_active: bool,
}

/// What the other automata know of a member.
struct Part {
    clock: usize,
    /// The channel on which it is given a message.
    input: usize,
    /// The variable behind `unmatched`, if a query reads that.
    unmatched: Option<usize>,
    /// By location.
    phases: Vec<atomic::Phase>,
}

impl<'p> Builder<'p> {
    fn new(plan: &'p Plan<'p>, numbers: Numbers, mut all: Automata, queries: &[Query]) -> Self {
        let System { network, environment, .. } = plan.system;
        let handle = |sender: &Sender| {
            let [due, wait, fire] =
                ["Due", "Wait", "Fire"].map(|verb| all.channel(format!("{}_{verb}", sender.name)));
            let batch = all.counter(format!("{}_Sent", sender.name), sender.batches.len());
            Handle { due, wait, fire, batch, is_active: true }
        };
        let handles = plan.senders.iter().map(handle).collect();
        let part = |member| {
            let name = plan.name(member);
            let mut formulas = queries.iter().flat_map(|query| query.property.conditions());
            let is_read = formulas.any(|own| own.atoms.contains(&Atom::Unmatched { member }));
            Part {
                clock: all.clock(format!("{name}_X")),
                input: all.channel(format!("{name}_In")),
                unmatched: is_read.then(|| all.counter(format!("{name}_unmatched"), 1)),
                phases: Vec::new(),
            }
        };
        let parts = (0..network.members.len()).map(part).collect();
        let quiet = (!environment.free.is_empty()).then(|| all.clock("Quiet".to_owned()));
        Self {
            plan,
            numbers,
            handles,
            parts,
            begin: all.channel("Begin".to_owned()),
            done: all.channel("Done".to_owned()),
            failure: all.counter("Failure".to_owned(), 1),
            can_fail: false,
            starter: (network.kernel == Kernel::Classic)
                .then(|| all.counter("Starter".to_owned(), network.members.len())),
            quiet,
            start: quiet.map(|quiet| Update::Clock(quiet, 1)).into_iter().collect(),
            automata: all,
        }
    }

    fn is_parallel(&self) -> bool {
        self.plan.system.network.kernel == Kernel::Parallel
    }

    /// Whether a member may be asked to stay out of a step that another one takes.
    fn is_outrun(&self, member: usize) -> bool {
        let is_last = member + 1 == self.plan.system.network.atomics().len();
        self.is_parallel() || (self.plan.system.ties == Ties::Kernel && !is_last)
    }

    /// Keeps the names of `let`, which graphs have expanded.
    fn name_definitions(&mut self) {
        for member in 0..self.parts.len() {
            for (name, expr) in &self.plan.graph(member).definitions {
                if !expr.contains(&|part| matches!(part, Expr::Elapsed(..))) {
                    let lowered = self.plan.lower(member, expr, Ports::Arriving, Span::LAST);
                    self.numbers.named.push(lowered);
                    self.automata.abbreviations.push(format!("{}_{name}", self.plan.name(member)));
                }
            }
        }
    }
}

/// The gap before each step of the fixed inputs.
fn script_gaps(system: &System) -> impl Iterator<Item = Time> {
    script_steps(system).scan(Time::ZERO, |before, step| {
        Some(step[0].time.saturating_sub(std::mem::replace(before, step[0].time)))
    })
}

fn unit(system: &System, queries: &[Query]) -> Result<Time, Diagnostic> {
    let mut times: Vec<(Time, Option<&Place>)> =
        script_gaps(system).map(|gap| (gap, None)).collect();
    let mut add =
        |own: Vec<Time>, place| times.extend(own.into_iter().map(|time| (time, Some(place))));
    for graph in system.network.members.iter().map(|member| &member.graph) {
        for action in graph.on_input.iter().flatten() {
            let place = &graph.variables[action.variable as usize].place;
            add(timing::compared_times(&action.value), place);
        }
        for state in &graph.states {
            add(vec![state.lifetime.least, state.lifetime.most], &state.place);
            if let Some(own) = &state.internal {
                add(own.expressions().flat_map(timing::compared_times).collect(), &own.place);
            }
            for own in &state.externals {
                add(own.expressions().flat_map(timing::compared_times).collect(), &own.place);
            }
        }
    }
    for query in queries {
        let atoms = query.property.conditions().into_iter().flat_map(|formula| &formula.atoms);
        add(
            atoms.filter_map(|atom| questions::elapsed_test(*atom)).map(|own| own.2).collect(),
            &query.place,
        );
        if let Property::Within(.., limit) = query.property {
            add(vec![Time::from_literal(limit)], &query.place);
        }
    }
    timing::unit(&times)
}
