//! The names and numbers that a log gives to components and cells.

use std::sync::Arc;

use crate::model::{ComponentId, Dialect, Structure};
use crate::trace::sink::encode_name;

/// A component, or one of its cells.
#[derive(Clone, Copy)]
pub struct Party(pub ComponentId, pub Option<u32>);

pub struct Parties {
    pub structure: Arc<Structure>,
    /// By component. The cells of a space follow its own number.
    numbers: Vec<u64>,
    /// As in `queue(02)`, each with the length of the name in it.
    labels: Vec<(Box<[u8]>, usize)>,
    count: u64,
}

impl Parties {
    /// Numbers go depth first. Classic CD++ numbers a coupled model before its components, and the
    /// later versions after them.
    pub fn new(structure: Arc<Structure>, dialect: Dialect, windows_1252: bool) -> Self {
        let (mut numbers, mut count, mut open) = (vec![0; structure.len()], 1, Vec::new());
        let mut number = |id: ComponentId| {
            numbers[id.index()] = count;
            count += 1 + u64::from(structure.interface(id).numbered_cells());
        };
        for id in structure.components() {
            while let Some(complete) = open.pop_if(|coupled| *coupled != structure.parent(id)) {
                number(complete);
            }
            if dialect.logs_by_receiver() && !structure.is_atomic(id) {
                open.push(id)
            } else {
                number(id)
            }
        }
        open.into_iter().rev().for_each(number);

        let root = if dialect.logs_by_receiver() { "ParallelRoot" } else { "Root" };
        let names =
            std::iter::once(root).chain(structure.components().map(|id| structure.name(id)));
        let label = |(name, &number): (&str, &u64)| {
            let mut label = encode_name(name, windows_1252);
            let name_length = label.len();
            write_bracketed(&mut label, number);
            (label.into(), name_length)
        };
        let labels = names.zip(&numbers).map(label).collect();
        Self { structure, numbers, labels, count }
    }

    /// One more than the highest number.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// In the order in which they were declared.
    pub fn all(&self) -> impl Iterator<Item = Party> {
        std::iter::once(ComponentId::ROOT).chain(self.structure.components()).flat_map(|id| {
            let cells = (0..self.structure.interface(id).numbered_cells()).map(Some);
            std::iter::once(None).chain(cells).map(move |cell| Party(id, cell))
        })
    }

    #[inline]
    pub fn number(&self, Party(id, cell): Party) -> u64 {
        self.numbers[id.index()] + cell.map_or(0, |cell| 1 + u64::from(cell))
    }

    /// `queue`, or `life(3,4)`.
    #[inline]
    pub fn write_name(&self, line: &mut Vec<u8>, Party(id, cell): Party) {
        let (label, name_length) = &self.labels[id.index()];
        line.extend_from_slice(&label[..*name_length]);
        let Some(mut rest) = cell else { return };
        let Some(cells) = &self.structure.interface(id).cells else { return };
        let mut stride: u32 = cells.shape.iter().product();
        for (axis, &size) in cells.shape.iter().enumerate() {
            stride /= size;
            line.push(if axis == 0 { b'(' } else { b',' });
            line.extend_from_slice(itoa::Buffer::new().format(rest / stride).as_bytes());
            rest %= stride;
        }
        line.push(b')');
    }

    /// `queue(02)`.
    #[inline]
    pub fn write(&self, line: &mut Vec<u8>, party: Party) {
        match party {
            Party(id, None) => line.extend_from_slice(&self.labels[id.index()].0),
            cell => self.write_cell(line, cell),
        }
    }

    fn write_cell(&self, line: &mut Vec<u8>, cell: Party) {
        self.write_name(line, cell);
        write_bracketed(line, self.number(cell));
    }
}

#[inline]
fn write_bracketed(line: &mut Vec<u8>, number: u64) {
    line.push(b'(');
    write_number(line, number);
    line.push(b')');
}

/// With at least two digits.
#[inline]
pub fn write_number(text: &mut Vec<u8>, number: u64) {
    if number < 10 {
        text.push(b'0');
    }
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
