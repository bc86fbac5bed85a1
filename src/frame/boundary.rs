//! Compares what each side of a product is given with what it would take.

use std::collections::{BTreeMap, HashSet};

use super::coverage::{Transition, transition};
use super::offers::{Key, Offer};
use super::waits::Waits;
use super::{Case, Product};
use crate::model::Port;
use crate::verify::Channel;
use crate::verify::search::Visit;
use crate::verify::space::{Arrival, Event, Fate, Flag, Message, Space, Step};
use crate::verify::trace::Number;

pub struct Boundary<'s> {
    product: &'s Product,
    /// For each case, the first step that shows it, and the reason.
    pub cases: BTreeMap<Case, (Visit, String)>,
    /// Whether a run has ended because the model refused a stimulus.
    has_refusal: bool,
    /// In the order of finding, each with the step to the state that first makes it.
    offers: Vec<(Visit, Offer<'s>)>,
    offered: HashSet<Key>,
    /// The members, each with the number of a local state, whose offers are known.
    probed: HashSet<(usize, u32)>,
    /// What has crossed: to which ports, with which values, and into which transitions.
    ports: HashSet<(usize, Port)>,
    values: HashSet<(usize, Port, u64)>,
    taken: HashSet<Transition>,
}

impl<'s> Boundary<'s> {
    pub fn new(product: &'s Product) -> Self {
        let (cases, offers, offered, probed, ports, values, taken) = Default::default();
        Self { product, cases, has_refusal: false, offers, offered, probed, ports, values, taken }
    }

    pub fn add(&mut self, space: &Space<'s>, visit: Visit) {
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
                let offers = self.product.offers(member, space.local(&space.step.target, member));
                let new = offers.into_iter().filter(|offer| self.offered.insert(offer.key()));
                self.offers.extend(new.map(|offer| (visit, offer)));
            }
        }
    }

    pub fn add_waits(&mut self, waits: Waits<'_>, is_complete: bool) {
        if let Some((visit, offer)) = waits.first_in_vain(is_complete) {
            self.lack(visit, &offer);
        }
    }

    /// Adds the cases that only a complete search can show. As in the paper, traces are not
    /// compared once the model has refused a stimulus.
    pub fn conclude(&mut self, is_cut_short: bool) {
        if self.has_refusal {
            return;
        }
        let has_bias = self.cases.contains_key(&Case::Bias);
        for (visit, offer) in std::mem::take(&mut self.offers) {
            // It might well have come, had nothing else gone wrong first.
            let is_forestalled = is_cut_short || (has_bias && self.product.is_frame[offer.member]);
            if self.is_never_met(&offer) && !(is_forestalled && offer.is_sendable) {
                self.lack(visit, &offer);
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

    fn lack(&mut self, visit: Visit, &Offer { member, port, value, by, .. }: &Offer<'_>) {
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

    fn is_never_met(&self, offer: &Offer<'_>) -> bool {
        let Offer { member, port, value, by, is_named, .. } = *offer;
        let is_unused = |(transition, _)| {
            // A frame that would stay where it is only tolerates the input.
            let is_wanted = offer.moves_on() || !self.product.is_frame[member];
            let is_sent = self.values.contains(&(member, port, (value + 0.0).to_bits()));
            (is_wanted && !self.taken.contains(&transition)) || (is_named && !is_sent)
        };
        !self.ports.contains(&(member, port)) || by.is_some_and(is_unused)
    }
}
