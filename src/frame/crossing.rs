//! The messages of a step that go from one side of a product to the other.

use super::product::{FRAME, MODEL, Product, Side};
use crate::model::Port;
use crate::verify::space::{Arrival, Event, Fate, Message, Step};

/// A value on a top port of one side. Traces are sequences of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Letter {
    pub port: Port,
    pub value: f64,
}

impl Letter {
    /// Zero has one sign, and so has an undefined value.
    pub fn new(port: Port, value: f64) -> Self {
        Self { port, value: if value.is_nan() { f64::NAN } else { value + 0.0 } }
    }

    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.port.cmp(&other.port).then(self.value.total_cmp(&other.value))
    }
}

pub struct Crossing {
    /// The side that sends it.
    pub from: usize,
    /// By the port of that side.
    pub letter: Letter,
    /// The other side's port, if it has one.
    pub to: Option<Port>,
    /// Its first arrival among those of the step.
    pub arrival: Option<usize>,
    pub is_accepted: bool,
}

impl Side {
    /// What leaves by its top ports in a step, each with the index of its event. `own` gives the
    /// index in this side of a member of the step, if it is in it.
    pub(super) fn outputs(
        &self,
        step: &Step<'_>,
        own: impl Fn(usize) -> Option<usize>,
    ) -> Vec<(usize, Letter)> {
        let mut outputs = Vec::new();
        for (index, event) in step.events.iter().enumerate() {
            let Event::Fired { member, state } = *event else { continue };
            let Some(member) = own(member) else { continue };
            let deliveries = &self.system.network.members[member].deliveries[state as usize];
            let sent = step.events[index..].iter().zip(index..).skip(1);
            let sent = sent.take_while(|own| !matches!(own.0, Event::Fired { .. }));
            let sent: Vec<_> = sent
                .filter_map(|(event, at)| match *event {
                    Event::Sent(Message { value, .. }) => Some((at, value)),
                    _ => None,
                })
                .collect();
            for to in deliveries.iter().filter(|to| to.receiver.is_none()) {
                let found = sent.get(to.output);
                outputs.extend(found.map(|&(at, value)| (at, Letter::new(to.port, value))));
            }
        }
        outputs
    }

    /// Whether one of these arrivals of a message is taken, and none ends the run. Each comes with
    /// the index of its member in this side.
    pub(super) fn accepts<'a, 's: 'a>(
        &self,
        arrivals: impl Iterator<Item = (usize, &'a Arrival<'s>)>,
    ) -> bool {
        let mut is_taken = false;
        for (member, arrival) in arrivals {
            is_taken |= match arrival.fate {
                Fate::Taken(_) => true,
                fate if is_refusal(fate) => return false,
                _ => self.system.network.members[member].graph.on_ports.contains(&arrival.port),
            };
        }
        is_taken
    }
}

fn is_refusal(fate: Fate<'_>) -> bool {
    matches!(fate, Fate::Unmatched | Fate::Ambiguous)
}

impl Product {
    /// In sending order. Outputs of the model that the frame has no port for are left out.
    pub(super) fn crossings(&self, step: &Step<'_>) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        for (from, other) in [(MODEL, FRAME), (FRAME, MODEL)] {
            let (side, receiver) = (&self.sides[from], &self.sides[other]);
            for (sent, letter) in side.outputs(step, |member| side.own(member)) {
                let to = side.counterparts[letter.port.index()];
                if to.is_none() && from == MODEL {
                    continue;
                }
                let routes = to.map_or(&[][..], |to| &receiver.system.network.inputs[to.index()]);
                let arrivals = step.arrivals().enumerate().filter_map(|(at, arrival)| {
                    let member = receiver.own(arrival.member).filter(|_| arrival.sent == sent)?;
                    let mut ends = routes.iter().map(|route| (route.receiver, route.port));
                    ends.any(|end| end == (Some(member), arrival.port))
                        .then_some((at, (member, arrival)))
                });
                let arrivals: Vec<_> = arrivals.collect();
                let reached = || arrivals.iter().map(|own| own.1);
                // A step that fails for another reason may not get as far as this message.
                let is_cut_short = step.fault.is_some()
                    && arrivals.len() < routes.len()
                    && !reached().any(|own| is_refusal(own.1.fate));
                let is_accepted = is_cut_short || receiver.accepts(reached());
                let arrival = arrivals.first().map(|own| own.0);
                crossings.push(Crossing { from, letter, to, arrival, is_accepted });
            }
        }
        crossings
    }
}

/// The letters of a step as one side sees them: what it sends, and then what comes to it.
pub fn word(crossings: &[Crossing], side: usize) -> Vec<Letter> {
    let (sent, mut received): (Vec<_>, Vec<_>) = crossings.iter().partition(|own| own.from == side);
    received.sort_by_key(|own| own.arrival);
    let received = received.iter().filter_map(|own| Some(Letter { port: own.to?, ..own.letter }));
    sent.iter().map(|own| own.letter).chain(received).collect()
}
