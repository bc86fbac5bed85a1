//! A network of timed automata, with only what UPPAAL and TChecker both have.
//!
//! Clocks and variables are global. A channel joins one edge that sends with one that receives.
//! The updates of two such edges never touch the same variable, so their order does not matter.

use std::collections::{BTreeSet, HashSet};

use super::term::Term;
use crate::graph::Comparison;
use crate::model::Time;

#[derive(Clone, Default)]
pub struct Automata {
    /// What a clock counts. It divides every time in a [`Bound`].
    pub unit: Time,
    pub clocks: Vec<String>,
    pub variables: Vec<Variable>,
    pub channels: Vec<String>,
    /// The names of [`Term::Named`].
    pub abbreviations: Vec<String>,
    pub processes: Vec<Process>,
    pub questions: Vec<Question>,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub least: i64,
    pub most: i64,
    pub initial: i64,
    /// It holds the model's number times this.
    pub scale: i64,
}

/// One automaton. It starts in its first location.
#[derive(Clone, Default)]
pub struct Process {
    pub name: String,
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
    /// The variable that follows its location, if it has one.
    pub mirror: Option<usize>,
}

#[derive(Clone)]
pub struct Location {
    pub name: String,
    pub stay: Stay,
}

/// How long an automaton may stay in a location.
#[derive(Clone, Copy, PartialEq)]
pub enum Stay {
    Free,
    While(Bound),
    /// No time passes, and the next edge must involve a committed location.
    Committed,
}

/// A comparison of a clock with a time. It is never `!=`.
#[derive(Clone, Copy, PartialEq)]
pub struct Bound(pub usize, pub Comparison, pub Time);

#[derive(Clone, PartialEq)]
pub struct Guard {
    pub bounds: Vec<Bound>,
    pub test: Term,
}

#[derive(Clone, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub guard: Guard,
    pub sync: Option<Sync>,
    /// Each sees the effect of those before it.
    pub updates: Vec<Update>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sync {
    pub channel: usize,
    pub sends: bool,
}

#[derive(Clone, PartialEq)]
pub enum Update {
    Set(usize, Term),
    /// A clock, and its new value in units.
    Clock(usize, i64),
}

#[derive(Clone)]
pub struct Question {
    /// The query as the user wrote it.
    pub text: String,
    pub form: Form,
    /// How the answer can differ from that of `cdpp verify`.
    pub caveat: Option<&'static str>,
}

#[derive(Clone)]
pub enum Form {
    /// Some state meets one of these.
    Possibly(Vec<Guard>),
    /// No state meets any of these.
    Never(Vec<Guard>),
    Eventually(Term),
    PossiblyAlways(Term),
    LeadsTo(Term, Term),
    /// The greatest value of a clock while a test holds.
    Longest(Term, usize),
}

impl Automata {
    pub fn clock(&mut self, name: String) -> usize {
        self.clocks.push(name);
        self.clocks.len() - 1
    }

    pub fn channel(&mut self, name: String) -> usize {
        self.channels.push(name);
        self.channels.len() - 1
    }

    /// A variable that starts at 0.
    pub fn counter(&mut self, name: String, most: usize) -> usize {
        self.variables.push(Variable { name, least: 0, most: most as i64, initial: 0, scale: 1 });
        self.variables.len() - 1
    }

    pub fn add(&mut self, process: Process) -> usize {
        self.processes.push(process);
        self.processes.len() - 1
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.processes.iter().flat_map(|process| &process.edges)
    }

    /// The channels that some edge uses.
    pub fn used_channels(&self) -> BTreeSet<usize> {
        self.edges().filter_map(|edge| Some(edge.sync?.channel)).collect()
    }

    /// Every term in an edge or a question.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let own = self.edges().flat_map(|edge| {
            edge.updates.iter().filter_map(Update::value).chain([&edge.guard.test])
        });
        own.chain(self.questions.iter().flat_map(|question| match &question.form {
            Form::Possibly(cases) | Form::Never(cases) => {
                cases.iter().map(|own| &own.test).collect()
            }
            Form::Eventually(p) | Form::PossiblyAlways(p) | Form::Longest(p, _) => vec![p],
            Form::LeadsTo(p, q) => vec![p, q],
        }))
    }

    /// The variables that are read or written.
    pub fn used_variables(&self) -> impl Iterator<Item = &Variable> {
        let written =
            self.edges().flat_map(|edge| &edge.updates).filter_map(|update| match *update {
                Update::Set(variable, _) => Some(variable),
                Update::Clock(..) => None,
            });
        let read = self.terms().flat_map(Term::variables);
        written.chain(read).collect::<BTreeSet<_>>().into_iter().map(|own| &self.variables[own])
    }

    pub fn ticks(&self, time: Time) -> u64 {
        time.as_nanos() / self.unit.as_nanos()
    }

    /// Drops the edges that can never be taken, for want of a true guard or of a partner.
    pub fn prune(&mut self) {
        for process in &mut self.processes {
            process.edges.retain(|edge| edge.guard.test != Term::FALSE);
        }
        let ends: HashSet<_> = self.edges().filter_map(|edge| edge.sync).collect();
        let has_partner = |sync: Sync| ends.contains(&Sync { sends: !sync.sends, ..sync });
        for process in &mut self.processes {
            process.edges.retain(|edge| edge.sync.is_none_or(has_partner));
        }
    }

    /// In neither tool can an edge read a location. This gives each automaton that an edge reads
    /// a variable that follows its location, and makes the edge read that.
    pub fn mirror_locations(&mut self) {
        let mut read = BTreeSet::new();
        for term in self.processes.iter_mut().flat_map(Process::terms_mut) {
            term.walk(&mut |part| {
                if let &Term::At(process, _) = part {
                    read.insert(process);
                }
            });
        }
        for index in read {
            let Process { name, locations, mirror: None, .. } = &self.processes[index] else {
                continue;
            };
            let mirror = self.counter(format!("{name}_At"), locations.len() - 1);
            self.processes[index].mirror = Some(mirror);
            for edge in self.processes[index].edges.iter_mut().filter(|edge| edge.from != edge.to) {
                edge.updates.push(Update::number(mirror, edge.to));
            }
        }
        let mirrors: Vec<_> = self.processes.iter().map(|process| process.mirror).collect();
        for term in self.processes.iter_mut().flat_map(Process::terms_mut) {
            *term = term.replace(&|part| match *part {
                Term::At(process, location) => Some(Term::is(mirrors[process]?, location as i64)),
                _ => None,
            });
        }
    }
}

impl Process {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn location(&mut self, name: impl Into<String>, stay: Stay) -> usize {
        self.locations.push(Location { name: name.into(), stay });
        self.locations.len() - 1
    }

    /// Adds an edge with no guard, channel or update yet.
    pub fn edge(&mut self, from: usize, to: usize) -> &mut Edge {
        self.edges.push_mut(Edge::new(from, to))
    }

    fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.edges.iter_mut().flat_map(|edge| {
            let values = edge.updates.iter_mut().filter_map(|update| match update {
                Update::Set(_, value) => Some(value),
                Update::Clock(..) => None,
            });
            values.chain([&mut edge.guard.test])
        })
    }
}

impl Edge {
    pub fn new(from: usize, to: usize) -> Self {
        Self { from, to, guard: Term::TRUE.into(), sync: None, updates: Vec::new() }
    }

    pub fn when(&mut self, test: Term) -> &mut Self {
        self.guard.test = Term::all([self.guard.test.clone(), test]);
        self
    }

    pub fn within(&mut self, bounds: impl IntoIterator<Item = Bound>) -> &mut Self {
        self.guard.bounds.extend(bounds);
        self
    }

    pub fn sending(&mut self, channel: usize) -> &mut Self {
        self.sync = Some(Sync { channel, sends: true });
        self
    }

    pub fn receiving(&mut self, channel: usize) -> &mut Self {
        self.sync = Some(Sync { channel, sends: false });
        self
    }

    pub fn doing(&mut self, updates: impl IntoIterator<Item = Update>) -> &mut Self {
        self.updates.extend(updates);
        self
    }
}

impl Update {
    pub fn number(variable: usize, value: usize) -> Self {
        Self::Set(variable, Term::Number(value as i64))
    }

    fn value(&self) -> Option<&Term> {
        if let Self::Set(_, value) = self { Some(value) } else { None }
    }
}

impl From<Term> for Guard {
    fn from(test: Term) -> Self {
        Self { bounds: Vec::new(), test }
    }
}
