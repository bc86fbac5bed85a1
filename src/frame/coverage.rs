//! Which states and transitions the runs of a product use.

use std::collections::HashSet;
use std::ptr;

use super::product::Side;
use crate::graph::StateId;
use crate::input::Place;
use crate::verify::Network;
use crate::verify::space::{Arrival, Event, Fate, Step};

/// A member, one of its states, and an `ext:` of that state or else its `int:`.
pub type Transition = (usize, StateId, Option<usize>);

/// Those that a step makes. One that fails makes none.
pub fn transitions(network: &Network, step: &Step<'_>) -> impl Iterator<Item = Transition> {
    step.events.iter().filter(|_| step.fault.is_none()).filter_map(|event| match *event {
        Event::Fired { member, state } => Some((member, state, None)),
        Event::Arrived(Arrival { member, state, fate: Fate::Taken(external), .. }) => {
            let externals = &network.members[member].graph.state(state).externals;
            Some((member, state, externals.iter().position(|own| ptr::eq(own, external))))
        }
        _ => None,
    })
}

/// Where a transition leads, its label and its place. `None` for an `int:` that is not there.
fn parts(network: &Network, (member, state, which): Transition) -> Option<(StateId, &str, &Place)> {
    let state = network.members[member].graph.state(state);
    match which.map(|at| &state.externals[at]) {
        Some(own) => Some((own.to, &own.label, &own.place)),
        None => state.internal.as_ref().map(|own| (own.to, &*own.label, &own.place)),
    }
}

pub fn describe(network: &Network, transition: Transition) -> Option<(String, Place)> {
    let (member, (to, label, place)) =
        (&network.members[transition.0], parts(network, transition)?);
    let [from, to] = [transition.1, to].map(|id| &member.graph.state(id).name);
    Some((format!("{}: {from} -> {to}  {label}", member.name).trim_end().to_owned(), place.clone()))
}

/// How much of one kind the frame exercises in the model.
#[derive(Default)]
pub struct Share {
    pub total: usize,
    /// Each with a description.
    pub missed: Vec<(String, Place)>,
}

impl Share {
    pub fn covered(&self) -> usize {
        self.total - self.missed.len()
    }

    fn count(&mut self, is_used: bool, description: (String, Place)) {
        self.total += 1;
        self.missed.extend((!is_used).then_some(description));
    }
}

/// The transitions of one side, whose members have their indices in that.
#[derive(Default)]
pub struct Usage(HashSet<Transition>);

impl Usage {
    pub fn add(&mut self, side: &Side, product: &Network, step: &Step<'_>) {
        for (member, state, which) in transitions(product, step) {
            self.0.extend(side.own(member).map(|own| (own, state, which)));
        }
    }

    pub fn has(&self, transition: Transition) -> bool {
        self.0.contains(&transition)
    }

    /// The shares of the side's states and of its transitions.
    pub fn shares(&self, network: &Network) -> [Share; 2] {
        let entered = self.0.iter().filter_map(|&own| Some((own.0, parts(network, own)?.0)));
        let entered: HashSet<_> = entered.collect();
        let [mut states, mut transitions] = <[Share; 2]>::default();
        for (index, member) in network.members.iter().enumerate() {
            for (id, state) in (0..).zip(&member.graph.states) {
                let is_entered = id == member.graph.initial || entered.contains(&(index, id));
                let name = format!("{}.{}", member.name, state.name);
                states.count(is_entered, (name, state.place.clone()));
                for which in [None].into_iter().chain((0..state.externals.len()).map(Some)) {
                    if let Some(description) = describe(network, (index, id, which)) {
                        transitions.count(self.has((index, id, which)), description);
                    }
                }
            }
        }
        [states, transitions]
    }
}
