use super::{Names, numbers};
use crate::model::{CellLayout, Time, Value};

/// The changes of a cell space.
#[derive(Default)]
pub struct Space {
    pub name: String,
    pub shape: Vec<u32>,
    /// For each element of a tuple, the first value of every cell. Empty if that is unknown.
    pub initial: Vec<Vec<f64>>,
    pub layers: Vec<Layer>,
    ports: Names,
    /// For each port, the layer of each element.
    port_layers: Vec<Vec<usize>>,
}

/// One number for each cell: a port, or one element of the tuples on a port.
pub struct Layer {
    pub name: String,
    pub element: usize,
    pub changes: Vec<CellChange>,
}

pub struct CellChange {
    pub time: Time,
    /// Counted with the last axis varying fastest.
    pub cell: u32,
    pub value: f64,
}

impl Space {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn of(name: &str, layout: &CellLayout) -> Self {
        let values = &layout.initial;
        let elements = values.iter().map(|value| numbers(value).len()).max().unwrap_or(0);
        let element =
            |at| values.iter().map(|value| *numbers(value).get(at).unwrap_or(&f64::NAN)).collect();
        let initial = (0..elements).map(element).collect();
        let mut space = Self { shape: layout.shape.clone(), initial, ..Self::new(name) };
        // A space in which nothing changes is still worth a look.
        space.layers_of(layout.ports.first().map_or("out", String::as_str), elements.max(1));
        space
    }

    pub fn cell_count(&self) -> u64 {
        self.shape.iter().fold(1, |count, &size| count.saturating_mul(size.into()))
    }

    pub(super) fn add(&mut self, time: Time, cell: u32, port: &str, value: &Value) {
        let port = self.layers_of(port, numbers(value).len());
        for (element, &layer) in
            self.port_layers[port].iter().enumerate().take(numbers(value).len())
        {
            self.layers[layer].changes.push(CellChange {
                time,
                cell,
                value: numbers(value)[element],
            });
        }
    }

    pub(super) fn sort(&mut self) {
        self.layers.iter_mut().for_each(|layer| layer.changes.sort_by_key(|change| change.time));
    }

    /// Sees to it that a port has so many layers, and gives its number.
    fn layers_of(&mut self, port: &str, elements: usize) -> usize {
        let number = self.ports.number(port) as usize;
        self.port_layers.resize_with(self.ports.list.len(), Vec::new);
        for element in self.port_layers[number].len()..elements {
            let name = if elements > 1 { format!("{port}[{element}]") } else { port.to_owned() };
            self.port_layers[number].push(self.layers.len());
            self.layers.push(Layer { name, element, changes: Vec::new() });
        }
        number
    }
}
