//! Where each value ends up, and in what order, worked out once from the hierarchy.

use std::ops::Range;

use crate::model::{ComponentId, Direction, Endpoint, Kernel, Port, Structure};

/// The receiver of a route that leaves the top model.
pub const OUTSIDE: u32 = u32::MAX;

/// One whole path through the links, from an atomic or from outside, to an atomic or outside.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    /// The receiver's rank, or [`OUTSIDE`].
    pub receiver: u32,
    /// The receiver's port, or the top model's.
    pub port: Port,
    /// Classic: how many messages the tree takes to get there. Parallel: the lane, by which the
    /// receiver's bag is sorted.
    pub order: u32,
}

/// The routes of every sending port, each port's in the order in which the tree sends.
#[derive(Debug)]
pub struct Routes {
    /// The atomics in the order in which the kernel serves those that are due together. An
    /// atomic's position here is its rank.
    pub atomics: Vec<ComponentId>,
    pub all: Vec<Route>,
    /// For each rank, where its ports start in `starts`. The top model's ports come first.
    first_ports: Vec<u32>,
    /// For each sending port, where its routes start; then their total.
    starts: Vec<u32>,
}

impl Routes {
    /// `None` if a link leaves the hierarchy, or if there are too many routes to be worth keeping.
    pub fn new(kernel: Kernel, structure: &Structure) -> Option<Self> {
        let atomics = ranked_atomics(kernel, structure);
        let mut ranks = vec![OUTSIDE; structure.len()];
        (0..).zip(&atomics).for_each(|(rank, id)| ranks[id.index()] = rank);
        let lanes = if kernel == Kernel::Parallel { Some(Lanes::new(structure)?) } else { None };
        let links_left = 20_000_000 + 16 * structure.link_count();
        let all = Vec::with_capacity(structure.link_count());
        let mut tracer = Tracer { structure, ranks, lanes, links_left, all, stack: Vec::new() };

        let mut first_ports = Vec::with_capacity(atomics.len());
        let mut starts = Vec::with_capacity(structure.port_count() + 1);
        for source in structure.endpoints(ComponentId::TOP) {
            starts.push(tracer.all.len() as u32);
            tracer.trace(source, true)?;
        }
        for &id in &atomics {
            first_ports.push(starts.len() as u32);
            for source in structure.endpoints(id) {
                starts.push(tracer.all.len() as u32);
                tracer.trace(source, false)?;
            }
        }
        starts.push(tracer.all.len() as u32);
        Some(Self { atomics, all: tracer.all, first_ports, starts })
    }

    /// The positions in `all` of the routes from a port of the atomic with this rank, or from a
    /// port of the top model if the sender is [`OUTSIDE`].
    #[inline]
    pub fn from(&self, sender: u32, port: Port) -> Range<usize> {
        let index =
            self.first_ports.get(sender as usize).map_or(0, |&first| first as usize) + port.index();
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    /// Fetches an atomic's routes into the cache, and gives the position of the first. In a large
    /// model, the waits for memory then overlap with those for the atomic itself.
    #[inline]
    pub(super) fn warm(&self, sender: u32) -> usize {
        let first = self.starts[self.first_ports[sender as usize] as usize] as usize;
        std::hint::black_box(self.all.get(first).map(|route| route.receiver));
        first
    }

    /// The routes of each sending port in turn.
    pub(super) fn by_source(&self) -> impl Iterator<Item = &[Route]> {
        self.starts.array_windows().map(|&[start, end]| &self.all[start as usize..end as usize])
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&Route) -> bool) {
        let (mut seen, mut kept) = (0, 0);
        for start in &mut self.starts {
            kept +=
                self.all[seen..*start as usize].iter().filter(|route| keep(route)).count() as u32;
            seen = std::mem::replace(start, kept) as usize;
        }
        self.all.retain(keep);
        self.all.shrink_to_fit();
    }

    /// Positions in `all`, rearranged within each port's range into the order of arrival on the
    /// classic kernel, where the shorter path is the quicker.
    pub fn by_arrival(&self) -> Vec<u32> {
        let mut positions: Vec<u32> = (0..self.all.len() as u32).collect();
        for run in self.starts.windows(2).filter(|run| run[1] - run[0] > 1) {
            positions[run[0] as usize..run[1] as usize]
                .sort_by_key(|&position| self.all[position as usize].order);
        }
        positions
    }
}

/// Classic ties are settled from the top down, so depth first. Parallel messages reach the
/// shallower models first, so breadth first.
fn ranked_atomics(kernel: Kernel, structure: &Structure) -> Vec<ComponentId> {
    let mut atomics = Vec::with_capacity(structure.len());
    match kernel {
        Kernel::Classic => {
            let mut open = vec![structure.children_by_priority(ComponentId::ROOT)];
            while let Some(children) = open.last_mut() {
                match children.next() {
                    Some(id) if structure.is_atomic(id) => atomics.push(id),
                    Some(id) => open.push(structure.children_by_priority(id)),
                    None => drop(open.pop()),
                }
            }
        }
        Kernel::Parallel => {
            let mut open = std::collections::VecDeque::from([ComponentId::ROOT]);
            while let Some(coupled) = open.pop_front() {
                // A space whose cells are components acts at their depth.
                if structure.is_atomic(coupled) {
                    atomics.push(coupled);
                }
                for id in structure.children(coupled) {
                    let is_leaf =
                        structure.is_atomic(id) && !structure.interface(id).has_cell_components();
                    if is_leaf { atomics.push(id) } else { open.push_back(id) }
                }
            }
        }
    }
    atomics
}

/// Numbers the ways into each component in the order in which a parallel bag lists them: by port
/// name, and on one port first the siblings, then whatever was in the parent's own bag.
struct Lanes {
    /// For each port, the lane of its values from siblings.
    first: Vec<u32>,
    /// For each inward link, what it adds to the lane of a value in the parent's bag.
    shifts: Vec<u32>,
}

impl Lanes {
    fn new(structure: &Structure) -> Option<Self> {
        // Holds each port's number of lanes until its component is reached.
        let mut first = vec![1u32; structure.port_count()];
        let mut shifts = vec![0u32; structure.link_count()];
        for component in structure.components() {
            let (mut lane, is_coupled) = (0u32, !structure.is_atomic(component));
            for &port in structure.interface(component).ports_by_name() {
                let source = Endpoint { component, port };
                let width = std::mem::replace(&mut first[structure.port_index(source)], lane);
                for link in structure.link_range(source).filter(|_| is_coupled) {
                    let end = structure.link_destination(link);
                    if structure.parent(end.component) == component {
                        // A link written twice gets one lane, as its copies arrive side by side.
                        let twin = (structure.link_range(source).start..link)
                            .rev()
                            .take_while(|&other| {
                                structure.link_destination(other).component == end.component
                            })
                            .find(|&other| structure.link_destination(other) == end);
                        if let Some(twin) = twin {
                            shifts[link] = shifts[twin];
                            continue;
                        }
                        let taken = &mut first[structure.port_index(end)];
                        shifts[link] = taken.wrapping_sub(lane);
                        *taken = taken.checked_add(width)?;
                    }
                }
                lane = lane.checked_add(width)?;
            }
        }
        Some(Self { first, shifts })
    }
}

/// Follows links depth first, with a stack of its own because models nest deeply.
struct Tracer<'a> {
    structure: &'a Structure,
    ranks: Vec<u32>,
    lanes: Option<Lanes>,
    links_left: usize,
    all: Vec<Route>,
    stack: Vec<Hop>,
}

/// A message that a coordinator is passing on.
struct Hop {
    coordinator: ComponentId,
    /// The links that it has yet to follow.
    links: Range<usize>,
    /// Whether it came from the parent, not from a child.
    inward: bool,
    /// Its lane in the coordinator's bag, if inward.
    lane: u32,
}

impl Tracer<'_> {
    fn trace(&mut self, source: Endpoint, inward: bool) -> Option<()> {
        let structure = self.structure;
        let links = structure.link_range(source);
        if links.is_empty() {
            return Some(());
        }
        let coordinator =
            if inward { source.component } else { structure.parent(source.component) };
        self.stack.push(Hop { coordinator, links, inward, lane: self.first_lane(source) });
        while let Some(hop) = self.stack.last_mut() {
            let Some(link) = hop.links.next() else {
                self.stack.pop();
                continue;
            };
            self.links_left = self.links_left.checked_sub(1)?;
            let (Hop { coordinator, inward, lane, .. }, end) =
                (&*hop, structure.link_destination(link));
            let (coordinator, inward, mut lane) = (*coordinator, *inward, *lane);
            let (hops, links) = (self.stack.len() as u32 + 1, structure.link_range(end));

            if end.component == coordinator {
                if inward
                    || structure.interface(coordinator).direction(end.port) == Direction::Input
                {
                    return None;
                }
                match structure.parent(coordinator) {
                    ComponentId::ROOT => {
                        self.all.push(Route { receiver: OUTSIDE, port: end.port, order: hops })
                    }
                    coordinator => {
                        self.stack.push(Hop { coordinator, links, inward: false, lane: 0 })
                    }
                }
                continue;
            }
            if structure.parent(end.component) != coordinator {
                return None;
            }
            if let Some(lanes) = &self.lanes {
                let within_port = if inward { lane.wrapping_add(lanes.shifts[link]) } else { 0 };
                lane = self.first_lane(end) + within_port;
            }
            match self.ranks[end.component.index()] {
                OUTSIDE => {
                    self.stack.push(Hop { coordinator: end.component, links, inward: true, lane })
                }
                receiver => {
                    let to_cells =
                        u32::from(structure.interface(end.component).has_cell_components());
                    let order = if self.lanes.is_some() { lane } else { hops + to_cells };
                    self.all.push(Route { receiver, port: end.port, order });
                }
            }
        }
        Some(())
    }

    fn first_lane(&self, end: Endpoint) -> u32 {
        self.lanes.as_ref().map_or(0, |lanes| lanes.first[self.structure.port_index(end)])
    }
}
