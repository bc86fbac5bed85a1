use std::sync::OnceLock;

/// A port of one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Port(pub(crate) u32);

impl Port {
    /// Its position among the component's ports, inputs and outputs together.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The side on which a port was declared. CD++ lets any port work both ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    Input,
    Output,
}

/// What a component shows to the outside. Components of one type share it.
#[derive(Debug, Default)]
pub struct Interface {
    /// The atomic type; `None` for a coupled model.
    pub type_name: Option<String>,
    /// Present for a cell space.
    pub cells: Option<CellLayout>,
    ports: Vec<(String, Direction)>,
    alphabetical: OnceLock<Alphabetical>,
}

/// How a log names the cells of a space, which take the ids after the space's own.
#[derive(Clone, Debug)]
pub struct CellLayout {
    /// The size along each axis. Cells are numbered with the last axis varying fastest.
    pub shape: Vec<u32>,
    /// The names of the ports on which cells emit.
    pub ports: Vec<String>,
    /// The names of those on which they receive.
    pub inputs: Vec<String>,
    pub role: CellRole,
    /// What each cell holds on every port before the run. Empty unless it was asked for.
    pub initial: Vec<super::Value>,
}

/// What the kernel and the log see of the cells of a space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CellRole {
    /// The space is an atomic like any other, and the log has what its cells emit.
    Emitters,
    /// The same, but the log has nothing of them.
    Hidden,
    /// The space is a coupled model, so its cells are one link further away than it is.
    Components {
        /// The ports of the space that lead to a cell.
        linked: Vec<Port>,
        /// Whether a rule can emit at once.
        can_send: bool,
    },
}

#[derive(Debug)]
struct Alphabetical {
    ports: Vec<Port>,
    ranks: Vec<u32>,
}

impl Interface {
    /// An atomic type with these ports, numbered from 0 with the inputs first.
    pub fn atomic(type_name: &str, inputs: &[&str], outputs: &[&str]) -> Self {
        let mut interface = Self { type_name: Some(type_name.to_owned()), ..Self::default() };
        for (names, direction) in [(inputs, Direction::Input), (outputs, Direction::Output)] {
            for name in names {
                interface.add_port(name, direction);
            }
        }
        interface
    }

    pub fn add_port(&mut self, name: &str, direction: Direction) -> Port {
        self.alphabetical.take();
        self.ports.push((name.to_ascii_lowercase(), direction));
        Port(self.ports.len() as u32 - 1)
    }

    /// The port with this lower-case name. An input hides an output of the same name.
    pub fn find(&self, name: &str) -> Option<Port> {
        let ports = &self.alphabetical().ports;
        if ports.len() <= 8 {
            return ports.iter().copied().find(|&port| self.name(port) == name);
        }
        let position = ports.partition_point(|&port| self.name(port) < name);
        ports.get(position).copied().filter(|&port| self.name(port) == name)
    }

    pub fn name(&self, port: Port) -> &str {
        &self.ports[port.index()].0
    }

    pub fn direction(&self, port: Port) -> Direction {
        self.ports[port.index()].1
    }

    pub fn port_count(&self) -> usize {
        self.ports.len()
    }

    /// All ports, in declared order.
    pub fn ports(&self) -> impl Iterator<Item = Port> + use<> {
        (0..self.ports.len() as u32).map(Port)
    }

    /// The inputs or the outputs, in declared order.
    pub fn ports_of(&self, direction: Direction) -> impl Iterator<Item = Port> {
        self.ports().filter(move |&port| self.direction(port) == direction)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.ports.iter().map(|(name, _)| name.as_str())
    }

    /// The ports in the order in which a bag is read.
    pub fn ports_by_name(&self) -> &[Port] {
        &self.alphabetical().ports
    }

    /// A port's position in [`Self::ports_by_name`].
    pub fn rank_by_name(&self, port: Port) -> u32 {
        self.alphabetical().ranks[port.index()]
    }

    /// How many cells of a space have numbers in the log; 0 for any other component.
    pub fn numbered_cells(&self) -> u32 {
        let cells = self.cells.as_ref().filter(|cells| cells.role != CellRole::Hidden);
        cells.map_or(0, |cells| cells.shape.iter().product())
    }

    /// Whether this is a space whose cells are components.
    #[inline]
    pub fn has_cell_components(&self) -> bool {
        matches!(self.cell_role(), Some(CellRole::Components { .. }))
    }

    #[inline]
    pub fn cell_role(&self) -> Option<&CellRole> {
        self.cells.as_ref().map(|cells| &cells.role)
    }

    fn alphabetical(&self) -> &Alphabetical {
        self.alphabetical.get_or_init(|| {
            let mut ports: Vec<Port> = self.ports().collect();
            ports.sort_by_key(|port| &self.ports[port.index()]);
            let mut ranks = vec![0; ports.len()];
            (0..).zip(&ports).for_each(|(rank, port)| ranks[port.index()] = rank);
            Alphabetical { ports, ranks }
        })
    }
}
