//! The links between a space's own ports and its cells.

use crate::model::Port;

#[derive(Clone, Debug, Default)]
pub struct Wiring {
    /// In order of cell, then of name.
    pub inputs: Vec<Input>,
    /// For each port of the space, the indices of the inputs that it feeds, in order.
    pub feeds: Vec<Vec<usize>>,
    /// In order of cell, then of port.
    pub outputs: Vec<Output>,
}

/// An input port of one cell.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Input {
    pub cell: u32,
    pub name: String,
    /// Its `portInTransition`.
    pub rules: Option<usize>,
}

/// A link from a cell to an output of the space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Output {
    pub cell: u32,
    /// An index into the ports of the log.
    pub port: usize,
    pub destination: Port,
}

impl Wiring {
    pub fn find_input(&self, cell: u32, name: &str) -> Option<usize> {
        self.inputs.binary_search_by(|input| (input.cell, &*input.name).cmp(&(cell, name))).ok()
    }

    /// Where a cell's port leads.
    #[inline]
    pub fn destinations(&self, cell: u32, port: usize) -> impl Iterator<Item = Port> {
        let first = self.outputs.partition_point(|link| (link.cell, link.port) < (cell, port));
        let links = self.outputs[first..].iter();
        links
            .take_while(move |link| (link.cell, link.port) == (cell, port))
            .map(|link| link.destination)
    }
}
