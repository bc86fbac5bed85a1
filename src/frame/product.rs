//! A model and a frame as one network, with their top ports joined by name.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;

use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{Loaded, Origin};
use crate::model::{ComponentId, Direction, Endpoint, Interface, Kernel, Port, StructureBuilder};
use crate::verify::{Network, System};

/// The indices of the two sides.
pub const MODEL: usize = 0;
pub const FRAME: usize = 1;

pub struct Product {
    pub system: System,
    pub scope: Scope,
    pub(super) sides: [Side; 2],
}

/// The model or the frame, alone.
pub(super) struct Side {
    pub system: System,
    /// For each of its top ports, the one of the other side that it is joined to.
    pub counterparts: Vec<Option<Port>>,
    /// For each member of the product, its index here, if it is of this side.
    members: Vec<Option<usize>>,
}

impl Side {
    /// The product has moved its ids by `shift`.
    fn new(alone: Network, shift: u32, product: &Network, other: &Interface) -> Self {
        let top = alone.structure.top();
        let own = |id: ComponentId| alone.members.iter().position(|own| own.id.0 + shift == id.0);
        Self {
            counterparts: top.ports().map(|port| counterpart(top, port, other)).collect(),
            members: product.members.iter().map(|member| own(member.id)).collect(),
            system: System::closed(alone),
        }
    }

    pub fn own(&self, member: usize) -> Option<usize> {
        self.members[member]
    }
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
        let [model_alone, frame_alone] = sides.map(|own| {
            Network::new(kernel, dialect, &own.model.structure, &own.origins, diagnostics)
        });
        let (model_alone, frame_alone) = (model_alone?, frame_alone?);

        if kernel == Kernel::Classic && frame.model.kernel != kernel {
            let message = "the frame asks for the parallel kernel, but runs on that of the model";
            diagnostics.add(Diagnostic::warning(message).with_help("--kernel parallel sets both"));
        }
        let mut joiner = Joiner::new(&model.origins[0]);
        let shifts = sides.map(|side| joiner.add(side, diagnostics));
        let tops = sides.map(|side| side.model.structure.top());
        for (from, to) in [(MODEL, FRAME), (FRAME, MODEL)] {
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
        let sides = [
            Side::new(model_alone, shifts[MODEL], &network, tops[FRAME]),
            Side::new(frame_alone, shifts[FRAME], &network, tops[MODEL]),
        ];
        let scope = Scope::new(tops[MODEL], tops[FRAME]);
        Ok(Self {
            system: System { undoes_failures: true, ..System::closed(network) },
            scope,
            sides,
        })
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
