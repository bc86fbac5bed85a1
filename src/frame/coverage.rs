//! Which states and transitions the runs of a product use.

use std::collections::HashSet;
use std::ptr;

use super::Product;
use crate::graph::{External, State, StateId};
use crate::input::Place;
use crate::verify::Network;
use crate::verify::space::{Arrival, Event, Fate, Step};

/// A member, one of its states, and an `ext:` of that state or else its `int:`.
pub type Transition = (usize, StateId, Option<usize>);

pub fn transition(
    network: &Network,
    member: usize,
    state: StateId,
    external: &External,
) -> Transition {
    let externals = &network.members[member].graph.state(state).externals;
    (member, state, externals.iter().position(|own| ptr::eq(own, external)))
}

/// How much of one kind the frame exercises in the model.
pub struct Share {
    pub total: usize,
    /// Each with a description.
    pub missed: Vec<(String, Place)>,
}

impl Share {
    pub fn covered(&self) -> usize {
        self.total - self.missed.len()
    }

    fn count(&mut self, is_used: bool, description: String, place: &Place) {
        self.total += 1;
        self.missed.extend((!is_used).then(|| (description.trim_end().to_owned(), place.clone())));
    }
}

#[derive(Default)]
pub struct Usage {
    states: HashSet<(usize, StateId)>,
    transitions: HashSet<Transition>,
}

impl Usage {
    /// A step that fails enters no state.
    pub fn add(&mut self, network: &Network, step: &Step<'_>) {
        for event in step.events.iter().filter(|_| step.fault.is_none()) {
            let (used, to) = match *event {
                Event::Fired { member, state } => {
                    let internal = &network.members[member].graph.state(state).internal;
                    ((member, state, None), internal.as_ref().map_or(state, |own| own.to))
                }
                Event::Arrived(Arrival { member, state, fate: Fate::Taken(external), .. }) => {
                    (transition(network, member, state, external), external.to)
                }
                _ => continue,
            };
            self.transitions.insert(used);
            self.states.insert((used.0, to));
        }
    }

    /// The shares of the model's states and of its transitions.
    pub fn shares(&self, product: &Product) -> [Share; 2] {
        let [mut states, mut transitions] =
            [(); 2].map(|()| Share { total: 0, missed: Vec::new() });
        let members = product.system.network.members.iter().enumerate();
        for (index, member) in members.filter(|own| !product.is_frame[own.0]) {
            let (owner, graph) = (&member.name, &member.graph);
            for (id, State { name, place, internal, externals, .. }) in (0..).zip(&graph.states) {
                let is_entered = id == graph.initial || self.states.contains(&(index, id));
                states.count(is_entered, format!("{owner}.{name}"), place);
                let internal = internal.iter().map(|own| (None, own.to, &own.label, &own.place));
                let externals = (0..)
                    .zip(externals)
                    .map(|(at, own)| (Some(at), own.to, &own.label, &own.place));
                for (which, to, label, place) in internal.chain(externals) {
                    let description =
                        format!("{owner}: {name} -> {}  {label}", graph.state(to).name);
                    transitions.count(
                        self.transitions.contains(&(index, id, which)),
                        description,
                        place,
                    );
                }
            }
        }
        [states, transitions]
    }
}
