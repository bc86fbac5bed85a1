use std::sync::{Arc, OnceLock};

use super::{Interface, Port, label_namesakes};

/// A component's number: 0 is the root, 1 the top model, and the rest follow depth first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ComponentId(pub u32);

impl ComponentId {
    pub const ROOT: Self = Self(0);
    pub const TOP: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Endpoint {
    pub component: ComponentId,
    pub port: Port,
}

/// The hierarchy of a model and its links, in flat arrays.
#[derive(Debug)]
pub struct Structure {
    components: Vec<Component>,
    /// Every component's name, end to end.
    names: String,
    /// For each port, where its destinations start; then their total.
    link_starts: Vec<u32>,
    destinations: Vec<Endpoint>,
    /// The coupled models that name children to go first in a tie, in id order.
    selections: Vec<(ComponentId, Vec<ComponentId>)>,
    /// The labels of the components that share a name, in id order.
    namesakes: OnceLock<Vec<(usize, String)>>,
}

#[derive(Debug)]
struct Component {
    interface: Arc<Interface>,
    parent: ComponentId,
    name_end: u32,
    first_port: u32,
    /// One past the last component inside this one.
    subtree_end: u32,
}

impl Structure {
    /// How many components there are, the root included.
    pub fn len(&self) -> usize {
        self.components.len()
    }

    /// All components but the root.
    pub fn components(&self) -> impl DoubleEndedIterator<Item = ComponentId> + use<> {
        (1..self.components.len() as u32).map(ComponentId)
    }

    pub fn atomics(&self) -> impl Iterator<Item = ComponentId> {
        self.components().filter(|&id| self.is_atomic(id))
    }

    pub fn name(&self, id: ComponentId) -> &str {
        let start = id.index().checked_sub(1).map_or(0, |before| self.components[before].name_end);
        &self.names[start as usize..self.components[id.index()].name_end as usize]
    }

    /// The name, unless other components have it too. Then it is one such as `left.worker`.
    pub fn label(&self, id: ComponentId) -> &str {
        let namesakes = self.namesakes.get_or_init(|| {
            let all = (0..self.len() as u32).map(ComponentId);
            label_namesakes(all.map(|id| (self.name(id), self.name(self.parent(id)))))
        });
        let found = namesakes.binary_search_by_key(&id.index(), |namesake| namesake.0);
        found.map_or_else(|_| self.name(id), |found| &namesakes[found].1)
    }

    /// The component with this lower-case label. A name that several share finds none.
    pub fn find(&self, name: &str) -> Option<ComponentId> {
        self.components().find(|&id| self.label(id) == name)
    }

    #[inline]
    pub fn interface(&self, id: ComponentId) -> &Interface {
        &self.components[id.index()].interface
    }

    /// The ports of the top model.
    pub fn top(&self) -> &Interface {
        self.interface(ComponentId::TOP)
    }

    #[inline]
    pub fn is_atomic(&self, id: ComponentId) -> bool {
        self.interface(id).type_name.is_some()
    }

    #[inline]
    pub fn parent(&self, id: ComponentId) -> ComponentId {
        self.components[id.index()].parent
    }

    /// The components directly inside `id`, in id order.
    pub fn children(&self, id: ComponentId) -> impl Iterator<Item = ComponentId> {
        let end = self.components[id.index()].subtree_end;
        let inside = move |child: u32| (child < end).then_some(ComponentId(child));
        std::iter::successors(inside(id.0 + 1), move |child| {
            inside(self.components[child.index()].subtree_end)
        })
    }

    /// The children in the order in which they win a tie on the classic kernel.
    pub fn children_by_priority(&self, id: ComponentId) -> impl Iterator<Item = ComponentId> {
        let selection = self.selections.binary_search_by_key(&id, |selection| selection.0);
        let selected = selection.map_or(&[][..], |found| &self.selections[found].1);
        selected.iter().copied().chain(self.children(id).filter(|child| !selected.contains(child)))
    }

    /// How many ports all components have together.
    pub fn port_count(&self) -> usize {
        self.link_starts.len() - 1
    }

    pub fn link_count(&self) -> usize {
        self.destinations.len()
    }

    /// A number below [`Self::port_count`] that is unique to this port.
    #[inline]
    pub fn port_index(&self, end: Endpoint) -> usize {
        self.components[end.component.index()].first_port as usize + end.port.index()
    }

    /// Every port of a component.
    pub fn endpoints(&self, component: ComponentId) -> impl Iterator<Item = Endpoint> + use<> {
        self.interface(component).ports().map(move |port| Endpoint { component, port })
    }

    /// Where a port's links lead, in delivery order: by component id, the later link first.
    #[inline]
    pub fn destinations(&self, source: Endpoint) -> &[Endpoint] {
        &self.destinations[self.link_range(source)]
    }

    /// The numbers of a port's links, which are below [`Self::link_count`].
    #[inline]
    pub fn link_range(&self, source: Endpoint) -> std::ops::Range<usize> {
        let index = self.port_index(source);
        self.link_starts[index] as usize..self.link_starts[index + 1] as usize
    }

    /// Where the link with this number leads.
    #[inline]
    pub fn link_destination(&self, link: usize) -> Endpoint {
        self.destinations[link]
    }

    /// Frees the links, for a run that has turned them into routes. Asking for one then panics.
    pub fn forget_links(&mut self) {
        (self.link_starts, self.destinations) = (Vec::new(), Vec::new());
    }

    /// `port@component`, as a model file writes it, but with the label.
    pub fn describe(&self, end: Endpoint) -> String {
        format!("{}@{}", self.interface(end.component).name(end.port), self.label(end.component))
    }
}

/// Builds a [`Structure`] depth first.
#[derive(Debug)]
pub struct StructureBuilder {
    structure: Structure,
    port_count: u32,
    links: Vec<(u32, Endpoint)>,
}

impl StructureBuilder {
    /// A structure with only the root, and room for so many components and links.
    pub fn with_capacity(components: usize, links: usize) -> Self {
        let structure = Structure {
            components: Vec::with_capacity(components + 1),
            names: String::new(),
            link_starts: Vec::new(),
            destinations: Vec::new(),
            selections: Vec::new(),
            namesakes: OnceLock::new(),
        };
        let mut builder = Self { structure, port_count: 0, links: Vec::with_capacity(links) };
        builder.add("Root", ComponentId::ROOT, Arc::default());
        builder
    }

    /// The id that the next component will get.
    pub fn next_id(&self) -> ComponentId {
        ComponentId(self.structure.components.len() as u32)
    }

    /// Adds a component. Everything inside it must be added before its next sibling.
    pub fn add(
        &mut self,
        name: &str,
        parent: ComponentId,
        interface: Arc<Interface>,
    ) -> ComponentId {
        let (id, first_port) = (self.next_id(), self.port_count);
        self.port_count += interface.port_count() as u32;
        self.structure.names.push_str(name);
        let name_end = self.structure.names.len() as u32;
        self.structure.components.push(Component {
            interface,
            parent,
            name_end,
            first_port,
            subtree_end: id.0 + 1,
        });
        id
    }

    /// How many ports the components so far have.
    pub fn port_count(&self) -> usize {
        self.port_count as usize
    }

    pub fn name(&self, id: ComponentId) -> &str {
        self.structure.name(id)
    }

    pub fn interface(&self, id: ComponentId) -> &Interface {
        self.structure.interface(id)
    }

    pub fn parent(&self, id: ComponentId) -> ComponentId {
        self.structure.parent(id)
    }

    pub fn link(&mut self, source: Endpoint, destination: Endpoint) {
        self.links.push((self.structure.port_index(source) as u32, destination));
    }

    /// Lets these distinct children of `coupled` win ties, in this order.
    pub fn select(&mut self, coupled: ComponentId, children: Vec<ComponentId>) {
        self.structure.selections.push((coupled, children));
    }

    pub fn finish(self) -> Structure {
        let Self { mut structure, port_count, links } = self;
        for id in structure.components().rev() {
            let Component { parent, subtree_end, .. } = structure.components[id.index()];
            let end = &mut structure.components[parent.index()].subtree_end;
            *end = subtree_end.max(*end);
        }
        structure.selections.sort_by_key(|selection| selection.0);

        // A counting sort by source. Filling each run from its end puts later links first.
        let mut starts = vec![0u32; port_count as usize + 1];
        links.iter().for_each(|&(source, _)| starts[source as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut destinations =
            vec![Endpoint { component: ComponentId::ROOT, port: Port(0) }; links.len()];
        for (source, destination) in links {
            starts[source as usize] -= 1;
            destinations[starts[source as usize] as usize] = destination;
        }
        for run in starts.windows(2).filter(|run| run[1] - run[0] > 1) {
            destinations[run[0] as usize..run[1] as usize].sort_by_key(|end| end.component);
        }
        Structure { link_starts: starts, destinations, ..structure }
    }
}
