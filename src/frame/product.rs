//! A model and a frame as one network, with their top ports joined by name.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use serde::Serialize;

use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{Loaded, Origin};
use crate::model::{ComponentId, Direction, Endpoint, Interface, Kernel, Port, StructureBuilder};
use crate::verify::{Channel, Network, System};

pub struct Product {
    pub system: System,
    pub scope: Scope,
    /// For each member, whether it is part of the frame.
    pub(super) is_frame: Vec<bool>,
    /// For each member, its ports that inputs of its own top model lead to.
    pub(super) entries: Vec<BTreeSet<Port>>,
    /// The outputs whose messages the other side must take: all that leave the frame, and those
    /// that leave the model by a port that the frame has.
    pub(super) exits: BTreeSet<Channel>,
}

/// How the top ports fit together.
#[derive(Debug, Serialize)]
pub struct Scope {
    /// Outputs of the frame that are inputs of the model.
    pub stimulated: Vec<String>,
    /// Inputs of the frame that are outputs of the model.
    pub observed: Vec<String>,
    /// Ports of the frame that the model lacks.
    pub missing: Vec<String>,
    /// Inputs of the model that the frame lacks.
    pub undriven: Vec<String>,
    /// Outputs of the model that the frame lacks.
    pub unobserved: Vec<String>,
}

impl Scope {
    fn new(model: &Interface, frame: &Interface) -> Self {
        let split = |own: &Interface, direction, other: &Interface| -> (Vec<_>, Vec<_>) {
            let (shared, alone): (Vec<_>, _) =
                own.ports_of(direction).partition(|&port| counterpart(own, port, other).is_some());
            let names =
                |ports: Vec<Port>| ports.iter().map(|&port| own.name(port).to_owned()).collect();
            (names(shared), names(alone))
        };
        let (stimulated, undriven) = split(model, Direction::Input, frame);
        let (observed, unobserved) = split(model, Direction::Output, frame);
        let missing =
            [Direction::Output, Direction::Input].map(|way| split(frame, way, model).1).concat();
        Self { stimulated, observed, missing, undriven, unobserved }
    }
}

/// The port of `other` with the same name and the opposite direction.
fn counterpart(own: &Interface, port: Port, other: &Interface) -> Option<Port> {
    let fits =
        |&to: &Port| other.name(to) == own.name(port) && other.direction(to) != own.direction(port);
    other.ports().find(fits)
}

impl Product {
    /// Both must have kept their origins. The model's atomics win ties against the frame's.
    pub fn new(
        model: &Loaded,
        frame: &Loaded,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let (kernel, dialect, sides) = (model.model.kernel, model.model.dialect, [model, frame]);
        let alone = sides.map(|own| {
            Network::new(kernel, dialect, &own.model.structure, &own.origins, diagnostics)
        });
        let alone = alone.into_iter().collect::<Result<Vec<_>, _>>()?;

        if kernel == Kernel::Classic && frame.model.kernel != kernel {
            let message = "the frame asks for the parallel kernel, but runs on that of the model";
            diagnostics.add(Diagnostic::warning(message).with_help("--kernel parallel sets both"));
        }
        let mut joiner = Joiner::new(&model.origins[0]);
        let shifts = sides.map(|side| joiner.add(side, diagnostics));
        let tops = sides.map(|side| side.model.structure.top());
        for (from, to) in [(0, 1), (1, 0)] {
            for port in tops[from].ports_of(Direction::Output) {
                let end =
                    |side: usize, port| Endpoint { component: ComponentId(1 + shifts[side]), port };
                let other = counterpart(tops[from], port, tops[to]);
                other.inspect(|&other| joiner.builder.link(end(from, port), end(to, other)));
            }
        }
        let network = Network::new(
            kernel,
            dialect,
            &Arc::new(joiner.builder.finish()),
            &joiner.origins,
            diagnostics,
        )?;
        let mut product = Self {
            scope: Scope::new(tops[0], tops[1]),
            is_frame: network.members.iter().map(|member| member.id.0 > shifts[1]).collect(),
            entries: vec![BTreeSet::new(); network.members.len()],
            exits: BTreeSet::new(),
            system: System::closed(network),
        };
        product.mark_boundary(&alone[0], shifts[0], |port| {
            counterpart(tops[0], port, tops[1]).is_some()
        });
        product.mark_boundary(&alone[1], shifts[1], |_| true);
        Ok(product)
    }

    /// `side` is a network of its own, whose ids the product has moved by `shift`.
    fn mark_boundary(&mut self, side: &Network, shift: u32, is_watched: impl Fn(Port) -> bool) {
        for (own, member) in side.members.iter().enumerate() {
            let members = &self.system.network.members;
            let Some(index) = members.iter().position(|other| other.id.0 == member.id.0 + shift)
            else {
                continue;
            };
            let inputs = side.structure.top().ports_of(Direction::Input);
            let arriving = inputs.flat_map(|port| &side.inputs[port.index()]);
            self.entries[index]
                .extend(arriving.filter(|to| to.receiver == Some(own)).map(|to| to.port));
            for (state, deliveries) in member.graph.states.iter().zip(&member.deliveries) {
                let Some(internal) = &state.internal else { continue };
                let leaving =
                    deliveries.iter().filter(|to| to.receiver.is_none() && is_watched(to.port));
                self.exits.extend(
                    leaving
                        .map(|to| Channel { sender: index, port: internal.outputs[to.output].0 }),
                );
            }
        }
    }
}

/// Puts whole models side by side inside a new top model.
struct Joiner {
    builder: StructureBuilder,
    origins: Vec<Origin>,
    atomics: HashSet<String>,
}

impl Joiner {
    fn new(root: &Origin) -> Self {
        let mut builder = StructureBuilder::with_capacity(0, 0);
        builder.add("top", ComponentId::ROOT, Arc::default());
        Self { builder, origins: vec![root.clone(); 2], atomics: HashSet::new() }
    }

    /// Gives what it has added to the model's ids.
    fn add(&mut self, loaded: &Loaded, diagnostics: &mut Diagnostics) -> u32 {
        let (structure, shift) = (&loaded.model.structure, self.builder.next_id().0 - 1);
        let moved = |id: ComponentId| ComponentId(id.0 + shift);
        for id in structure.components() {
            let (old, origin) = (structure.interface(id), &loaded.origins[id.index()]);
            let mut name = structure.name(id).to_owned();
            if structure.is_atomic(id) && !self.atomics.insert(name.clone()) {
                let message =
                    format!("the model has a `{name}` too, so this one is `frame_{name}`");
                diagnostics.add(Diagnostic::warning(message).at(origin.place.clone()));
                name = format!("frame_{name}");
            }
            let mut interface = Interface::default();
            interface.type_name.clone_from(&old.type_name);
            for port in old.ports() {
                interface.add_port(old.name(port), old.direction(port));
            }
            let parent = if id == ComponentId::TOP { id } else { moved(structure.parent(id)) };
            self.builder.add(&name, parent, Arc::new(interface));
            self.origins.push(origin.clone());
        }
        let moved = |end: Endpoint| Endpoint { component: moved(end.component), ..end };
        for source in structure.components().flat_map(|id| structure.endpoints(id)) {
            // The later link is the first to deliver.
            for &destination in structure.destinations(source).iter().rev() {
                self.builder.link(moved(source), moved(destination));
            }
        }
        shift
    }
}
