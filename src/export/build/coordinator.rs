//! The automaton that carries out a step: it settles who takes part, and delivers their messages.

use super::observers::Observers;
use super::{Builder, Handle};
use crate::export::automata::{Edge, Process, Stay, Update};
use crate::export::plan::{Message, Sender, Source};
use crate::export::term::Term;
use crate::export::timing::over_spans;
use crate::input::Diagnostic;
use crate::verify::Ties;

impl Builder<'_> {
    pub(super) fn add_coordinator(&mut self, observers: &Observers) -> Result<(), Diagnostic> {
        let mut own = Coordinator { all: self, observers, process: Process::new("Coordinator") };
        let waiting = own.process.location("Waiting", Stay::Free);
        let begun = own.location("Begun");
        own.process.edge(waiting, begun).receiving(self.begin);
        let last = if self.is_parallel() { own.parallel(begun)? } else { own.classic(begun)? };
        let tidying: Vec<_> = own
            .senders()
            .flat_map(|(sender, handle)| {
                let slots = sender.slots.iter().map(|slot| self.numbers.reset(slot.0));
                slots.chain([Update::number(handle.batch, 0)])
            })
            .collect();
        own.process.edge(last, waiting).sending(self.done).doing(tidying);
        let process = own.process;
        self.automata.add(process);
        Ok(())
    }
}

struct Coordinator<'b> {
    all: &'b Builder<'b>,
    observers: &'b Observers,
    process: Process,
}

/// An edge that still lacks its target.
type Loose = Edge;

impl<'b> Coordinator<'b> {
    /// One input or one `int:`, and then its messages. Gives the last location.
    fn classic(&mut self, begun: usize) -> Result<usize, Diagnostic> {
        let chosen = self.select(begun);
        let chosen = self.after_firing(chosen);
        let sent = self.join(chosen, "Sent");
        let mut ends = vec![loose(sent, Term::all(self.senders().map(|own| is_silent(own.1))))];
        ends.retain(|_| self.all.can_fail);
        for (sender, handle) in self.senders() {
            for (index, batch) in sender.batches.iter().enumerate() {
                let mut edges = vec![loose(sent, has_sent(handle, index))];
                for message in batch {
                    edges = self.deliver(edges, message)?;
                }
                ends.extend(edges);
            }
        }
        Ok(self.join(ends, "Delivered"))
    }

    /// A member that is due starts a step, but inputs and earlier members go before it.
    /// Gives the edges on which one of them has sent.
    fn select(&mut self, begun: usize) -> Vec<Loose> {
        let Some(starter) = self.all.starter else { return Vec::new() };
        let (is_tie, forget) = (!Term::is(starter, 0), Update::number(starter, 0));
        let mut chosen = vec![loose(begun, !is_tie.clone())];
        let (mut onwards, mut turn) = (loose(begun, is_tie.clone()), begun);
        for (sender, handle) in self.senders() {
            let Source::Member(member) = sender.source else {
                let input = chosen.push_mut(loose(begun, is_tie.clone()));
                input.sending(handle.due).doing([forget.clone()]);
                if sender.source == Source::Script {
                    onwards.sending(handle.wait);
                }
                continue;
            };
            if self.all.plan.system.ties == Ties::Kernel {
                turn = self.join(vec![onwards], &format!("Ask_{}", sender.name));
            } else if turn == begun {
                turn = self.join(vec![onwards], "Ask");
            }
            let fire = chosen.push_mut(loose(turn, Term::TRUE)).sending(handle.fire);
            fire.doing([forget.clone()]).doing(self.closing());
            onwards = loose(turn, !Term::is(starter, member as i64 + 1));
            onwards.sending(handle.wait);
        }
        chosen
    }

    /// All outputs, then every `int:`, then every bag, after Han and Huang, "Equivalent Semantic
    /// Translation from Parallel DEVS Models to Time Automata". Gives the last location.
    fn parallel(&mut self, begun: usize) -> Result<usize, Diagnostic> {
        let mut edges = vec![loose(begun, Term::TRUE)];
        for (sender, handle) in self.senders() {
            let turn = self.join(edges, &format!("Ask_{}", sender.name));
            let asking = |channel| loose(turn, is_silent(handle)).sending(channel).clone();
            edges = vec![asking(handle.due), asking(handle.wait), loose(turn, !is_silent(handle))];
        }
        let members = self.senders().filter(|own| matches!(own.0.source, Source::Member(_)));
        for (sender, handle) in members {
            let turn = self.join(edges, &format!("Fire_{}", sender.name));
            let fire = loose(turn, !is_silent(handle)).sending(handle.fire).clone();
            edges = vec![fire, loose(turn, is_silent(handle))];
        }
        edges = self.after_firing(edges);
        for (message, is_sent) in self.bags() {
            let turn = self.join(edges, &format!("Bag_{}", self.port_name(message)));
            edges = self.deliver(vec![loose(turn, is_sent.clone())], message)?;
            edges.push(loose(turn, !is_sent));
        }
        edges.iter_mut().for_each(|edge| _ = edge.doing(self.closing()));
        Ok(self.join(edges, "Delivered"))
    }

    /// Goes on from these edges with a look at the members that have made their `int:`.
    fn after_firing(&mut self, edges: Vec<Loose>) -> Vec<Loose> {
        let looks = self.senders().flat_map(|(sender, handle)| match sender.source {
            Source::Member(member) => self.observers.glimpse(member, &!is_silent(handle)),
            _ => Vec::new(),
        });
        let looks: Vec<_> = looks.collect();
        if looks.is_empty() {
            return edges;
        }
        vec![loose(self.join(edges, "Fired"), Term::TRUE).doing(looks).clone()]
    }

    /// Every message that a step can have, in the order of arrival, with when it has it.
    fn bags(&self) -> Vec<(&'b Message, Term)> {
        let mut all = Vec::new();
        for (rank, (sender, handle)) in self.senders().enumerate() {
            for (index, batch) in sender.batches.iter().enumerate() {
                for (position, message) in batch.iter().enumerate() {
                    let lane = (message.receiver, message.lane);
                    let earlier = batch[..position].iter();
                    let repeat = earlier.filter(|own| (own.receiver, own.lane) == lane).count();
                    let is_atomic =
                        !self.all.plan.system.network.members[message.receiver].is_recorder();
                    all.push(((is_atomic, lane, rank, repeat), message, has_sent(handle, index)));
                }
            }
        }
        all.sort_by_key(|own| own.0);
        let alike = all.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        alike.map(|run| (run[0].1, Term::any(run.iter().map(|own| own.2.clone())))).collect()
    }

    /// Goes on from these edges with a delivery or its loss.
    fn deliver(&mut self, edges: Vec<Loose>, message: &Message) -> Result<Vec<Loose>, Diagnostic> {
        let Builder { plan, numbers, parts, .. } = self.all;
        let (member, name) = (message.receiver, self.port_name(message));
        let before = match <[Loose; 1]>::try_from(edges) {
            Ok([only]) => only,
            Err(edges) => loose(self.join(edges, &format!("Next_{name}")), Term::TRUE),
        };
        let giving = self.location(&format!("Give_{name}"));
        let posting = numbers.updates(&plan.posting(message))?;
        let spans = plan.on_input_spans(member, message.port);
        self.process.edges.extend(over_spans(parts[member].clock, &spans, |span| {
            let actions = numbers.updates(&plan.on_input(member, message.port, span))?;
            let mut edge = Edge { to: giving, ..before.clone() };
            edge.doing(posting.clone()).doing(actions);
            Ok(vec![edge])
        })?);
        let given = self.location(&format!("Gave_{name}"));
        self.process.edge(giving, given).sending(parts[member].input);
        let port = plan.cells[member].arriving[message.port.index()];
        let after = loose(given, Term::TRUE)
            .doing(port.map(|port| numbers.reset(port)))
            .doing(self.observers.glimpse(member, &Term::TRUE))
            .clone();
        Ok([after].into_iter().chain(message.is_lossy.then_some(before)).collect())
    }

    /// No free input can come at an instant after this.
    fn closing(&self) -> Option<Update> {
        self.all.quiet.map(|quiet| Update::Clock(quiet, 0))
    }

    fn senders(&self) -> impl Iterator<Item = (&'b Sender, Handle)> + use<'b> {
        self.all
            .plan
            .senders
            .iter()
            .zip(self.all.handles.iter().copied())
            .filter(|own| own.1.is_active)
    }

    fn port_name(&self, message: &Message) -> String {
        let port = self.all.plan.graph(message.receiver).interface.name(message.port);
        format!("{}_{port}", self.all.plan.name(message.receiver))
    }

    fn location(&mut self, name: &str) -> usize {
        self.process.location(name, Stay::Committed)
    }

    /// A new location that these edges lead to.
    fn join(&mut self, edges: Vec<Loose>, name: &str) -> usize {
        let to = self.location(name);
        self.process.edges.extend(edges.into_iter().map(|edge| Edge { to, ..edge }));
        to
    }
}

fn loose(from: usize, test: Term) -> Loose {
    Edge { guard: test.into(), ..Edge::new(from, from) }
}

fn is_silent(handle: Handle) -> Term {
    Term::is(handle.batch, 0)
}

pub fn has_sent(handle: Handle, batch: usize) -> Term {
    Term::is(handle.batch, batch as i64 + 1)
}
