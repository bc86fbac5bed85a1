use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::graph::Graph;
use crate::load::Loaded;
use crate::model::{ComponentId, Direction, Endpoint, Structure};

/// What is drawn of a model.
pub struct Subject {
    pub structure: Arc<Structure>,
    /// Each distinct graph, with the components that run it.
    pub graphs: Vec<(Arc<Graph>, Vec<ComponentId>)>,
    /// Where in `graphs` each of those components is.
    positions: FxHashMap<ComponentId, usize>,
    /// For each port, whether links use it as an input, and whether as an output.
    uses: Vec<[bool; 2]>,
}

/// A link, and the coupled model in which it lies.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: Endpoint,
    pub to: Endpoint,
    pub within: ComponentId,
}

impl Subject {
    /// `loaded` must have kept its origins, or its graphs are drawn as plain atomics.
    pub fn of(loaded: &Loaded) -> Self {
        let structure = Arc::clone(&loaded.model.structure);
        let (mut graphs, mut positions) = (Vec::new(), FxHashMap::default());
        let mut known = FxHashMap::default();
        for (id, graph) in structure.atomics().filter_map(|id| Some((id, loaded.graph(id)?))) {
            let position = *known.entry(Arc::as_ptr(graph)).or_insert_with(|| {
                graphs.push((Arc::clone(graph), Vec::new()));
                graphs.len() - 1
            });
            graphs[position].1.push(id);
            positions.insert(id, position);
        }
        let mut subject = Self { structure, graphs, positions, uses: Vec::new() };
        subject.uses = subject.port_uses();
        subject
    }

    fn port_uses(&self) -> Vec<[bool; 2]> {
        let mut uses = vec![[false; 2]; self.structure.port_count()];
        for Link { from, to, within } in
            self.structure.components().flat_map(|id| self.links_from(id))
        {
            uses[self.structure.port_index(from)][usize::from(from.component != within)] = true;
            uses[self.structure.port_index(to)][usize::from(to.component == within)] = true;
        }
        uses
    }

    pub fn graph(&self, id: ComponentId) -> Option<&Graph> {
        self.positions.get(&id).map(|&position| &*self.graphs[position].0)
    }

    /// The links that start at a component, each once.
    pub fn links_from(&self, id: ComponentId) -> impl Iterator<Item = Link> {
        let structure = &*self.structure;
        structure.endpoints(id).flat_map(move |from| {
            let mut ends = structure.destinations(from).to_vec();
            ends.sort_unstable();
            ends.dedup();
            ends.into_iter().map(move |to| {
                let leads_inwards = structure.parent(to.component) == id;
                Link { from, to, within: if leads_inwards { id } else { structure.parent(id) } }
            })
        })
    }

    /// CD++ lets any port work both ways, so its use counts for more than its declaration.
    pub fn direction(&self, end: Endpoint) -> Direction {
        match self.uses[self.structure.port_index(end)] {
            [true, false] => Direction::Input,
            [false, true] => Direction::Output,
            _ => self.structure.interface(end.component).direction(end.port),
        }
    }

    pub fn port_name(&self, end: Endpoint) -> &str {
        self.structure.interface(end.component).name(end.port)
    }

    /// The type of an atomic, or the size of a cell space.
    pub fn kind(&self, id: ComponentId) -> String {
        let interface = self.structure.interface(id);
        match &interface.cells {
            Some(cells) => {
                let sizes: Vec<_> = cells.shape.iter().map(u32::to_string).collect();
                format!("{} cells", sizes.join(" × "))
            }
            None => interface.type_name.clone().unwrap_or_default(),
        }
    }

    /// The names of the components that share a graph.
    pub fn caption(&self, users: &[ComponentId]) -> String {
        const NAMED: usize = 4;
        let names: Vec<_> = users.iter().take(NAMED).map(|&id| self.structure.label(id)).collect();
        match users.len() - names.len() {
            0 => names.join(", "),
            others => format!("{} and {others} more", names.join(", ")),
        }
    }
}
