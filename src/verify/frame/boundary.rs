//! Compares what each side of a product is given with what it would take.

use std::collections::{BTreeMap, HashSet};

use super::coverage::{Transition, transition};
use super::{Case, Product};
use crate::graph::{Binary, Comparison, Expr, External, Response};
use crate::model::{Port, Streams};
use crate::verify::Channel;
use crate::verify::gaps::{Probe, telling_values, times};
use crate::verify::search::{Search, Visit};
use crate::verify::space::facts::input_cuts;
use crate::verify::space::{Arrival, Event, Fate, Flag, Message, Space, Step};
use crate::verify::trace::Number;

/// An input from the other side that a member would take in some reachable state.
#[derive(Clone, Copy)]
struct Offer<'s> {
    visit: Visit,
    member: usize,
    port: Port,
    value: f64,
    /// `None` if only an `on:` takes it.
    by: Option<(Transition, &'s External)>,
}

pub struct Boundary<'s> {
    product: &'s Product,
    /// For each case, the first step that shows it, and the reason.
    pub cases: BTreeMap<Case, (Visit, String)>,
    /// Whether a run has ended because the model refused a stimulus.
    has_refusal: bool,
    /// In the order of finding.
    offers: Vec<Offer<'s>>,
    /// The members, each with the number of a local state, whose offers are known.
    probed: HashSet<(usize, u32)>,
    /// What has crossed: to which ports, with which values, and into which transitions.
    ports: HashSet<(usize, Port)>,
    values: HashSet<(usize, Port, u64)>,
    taken: HashSet<Transition>,
}

impl<'s> Boundary<'s> {
    pub fn new(product: &'s Product) -> Self {
        let (cases, offers, probed, ports, values, taken) = Default::default();
        Self { product, cases, has_refusal: false, offers, probed, ports, values, taken }
    }

    pub fn add(&mut self, search: &Search<'s>, visit: Visit) {
        let space = &search.space;
        for (index, event) in space.step.events.iter().enumerate() {
            if let Event::Sent(Message { sender: Some(sender), port, value }) = *event
                && self.product.exits.contains(&Channel { sender, port })
                && !self.cross(&space.step, index, sender)
            {
                self.reject(visit, Channel { sender, port }, value);
            }
        }
        if !visit.is_new || space.step.target.is(Flag::Failed) {
            return;
        }
        for member in 0..self.product.entries.len() {
            if self.probed.insert((member, space.step.target.local(member))) {
                self.offers.extend(self.offers_of(space, visit, member));
            }
            if space.step.target.is_passive() && self.stimulates(member) {
                let offers = self.offers_of(space, visit, member);
                offers.iter().find(|offer| offer.moves_on()).inspect(|offer| self.lack(offer));
            }
        }
    }

    /// Adds the cases that only a complete search can show. As in the paper, traces are not
    /// compared once the product has broken down.
    pub fn conclude(&mut self) {
        if self.has_refusal {
            return;
        }
        let offers = std::mem::take(&mut self.offers);
        for offer in &offers {
            if self.is_never_met(offer) {
                self.lack(offer);
            }
        }
    }

    /// Records where a message arrives on the other side, and says whether it is accepted there.
    fn cross(&mut self, step: &Step<'s>, sent: usize, sender: usize) -> bool {
        let (network, is_frame) = (&self.product.system.network, &self.product.is_frame);
        let crosses =
            |own: &&Arrival<'_>| own.sent == sent && is_frame[own.member] != is_frame[sender];
        // A step that fails for another reason may not get as far as this message.
        let mut is_accepted = step.fault.is_some();
        for &Arrival { member, port, value, state, fate, .. } in step.arrivals().filter(crosses) {
            self.ports.insert((member, port));
            self.values.insert((member, port, (value + 0.0).to_bits()));
            match fate {
                Fate::Taken(external) => {
                    self.taken.insert(transition(network, member, state, external));
                    is_accepted = true;
                }
                Fate::Unmatched | Fate::Ambiguous => {
                    self.has_refusal |= is_frame[sender];
                    return false;
                }
                _ => is_accepted |= network.members[member].graph.on_ports.contains(&port),
            }
        }
        is_accepted
    }

    fn reject(&mut self, visit: Visit, channel: Channel, value: f64) {
        let (case, verdict) = match self.product.is_frame[channel.sender] {
            true => (Case::OutsideDomain, "the model does not accept"),
            false => (Case::Bias, "the frame does not expect"),
        };
        self.cases.entry(case).or_insert_with(|| {
            let name = self.product.system.network.channel_name(channel);
            (visit, format!("{verdict} {} from {name}", Number::tidy(value)))
        });
    }

    fn lack(&mut self, &Offer { visit, member, port, value, by }: &Offer<'_>) {
        let (case, wants, lacks) = match self.product.is_frame[member] {
            true => (Case::IncompleteModel, "waits for", "the model does not give"),
            false => (Case::CoverageRisk, "would accept", "the frame never sends"),
        };
        if self.cases.get(&case).is_some_and(|known| known.0.to <= visit.to) {
            return;
        }
        let member = &self.product.system.network.members[member];
        let (name, port) = (&member.name, member.graph.interface.name(port));
        let place = by.map(|(_, external)| format!(" ({})", external.place)).unwrap_or_default();
        let reason = format!("`{name}` {wants} {value} on `{port}`{place}, which {lacks} there");
        self.cases.insert(case, (visit, reason));
    }

    /// Whether it is a part of the frame that sends to the model, and so cannot be a mere listener.
    fn stimulates(&self, member: usize) -> bool {
        self.product.is_frame[member] && self.product.exits.iter().any(|exit| exit.sender == member)
    }

    fn is_never_met(&self, offer: &Offer<'_>) -> bool {
        let Offer { member, port, value, by, .. } = *offer;
        let is_unused = |(transition, external): (Transition, &External)| {
            // A frame that would stay where it is only tolerates the input.
            let is_wanted = offer.moves_on() || !self.product.is_frame[member];
            let is_sent = self.values.contains(&(member, port, (value + 0.0).to_bits()));
            (is_wanted && !self.taken.contains(&transition))
                || (names(external, port, value) && !is_sent)
        };
        !self.ports.contains(&(member, port)) || by.is_some_and(is_unused)
    }

    /// One offer for each transition, port and value that a condition names.
    fn offers_of(&self, space: &Space<'_>, visit: Visit, member: usize) -> Vec<Offer<'s>> {
        let (network, local) =
            (&self.product.system.network, space.local(&space.step.target, member));
        let (graph, variables) = (&*network.members[member].graph, &local.variables);
        let (state, streams) =
            (graph.state(local.state), &mut Streams::new(network.kernel, None, None));
        let (cuts, values) = (input_cuts(graph, state), telling_values(state, variables));
        let (mut offers, mut seen) = (Vec::new(), HashSet::new());
        for (&port, &value) in self.product.entries[member]
            .iter()
            .flat_map(|port| values.iter().map(move |value| (port, value)))
        {
            let probe = Probe { graph, state: local.state, variables, port, value };
            for elapsed in times(&cuts).filter(|&time| time <= state.lifetime_on_entry().most) {
                let by = match probe.at(elapsed, streams) {
                    Response::Taken(own) => {
                        Some((transition(network, member, local.state, own), own))
                    }
                    _ if graph.on_ports.contains(&port) => None,
                    _ => continue,
                };
                let named = by.filter(|by| names(by.1, port, value)).map(|_| value.to_bits());
                if seen.insert((port, by.map(|by| by.0), named)) {
                    offers.push(Offer { visit, member, port, value, by });
                }
            }
        }
        offers
    }
}

impl Offer<'_> {
    /// Whether taking it leads to another state.
    fn moves_on(&self) -> bool {
        self.by.is_some_and(|((_, state, _), external)| external.to != state)
    }
}

/// Whether a condition has the test `port == value`.
fn names(external: &External, port: Port, value: f64) -> bool {
    external.guard.contains(&|part| {
        let Expr::Binary(Binary::Compare(Comparison::Equal), sides) = part else { return false };
        sides.contains(&Expr::Constant(value)) && part.contains(&|own| *own == Expr::Input(port))
    })
}
