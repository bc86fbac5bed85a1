//! Reads a history from a log or an output file.

use cdpp_parsers::record::{self, Payload};
use rustc_hash::FxHashMap;

use super::{Cargo, History, PortName, Space};
use crate::input::Diagnostic;
use crate::model::{Structure, Time, Value, label_namesakes};
use crate::trace::diff::split_cell;
use crate::trace::output::{Content, Records};

/// A name in lower case, and the number that tells namesakes apart in a log.
type Key = (String, u64);

struct Component {
    key: Key,
    parent: u32,
}

struct Importer<'a> {
    history: &'a mut History,
    /// In the order in which they were met.
    components: Vec<Component>,
    positions: FxHashMap<Key, u32>,
    ports: FxHashMap<(u32, String, bool), u32>,
    spaces: FxHashMap<Key, usize>,
    /// The spaces of the model that the log has not shown yet, by name.
    unseen: FxHashMap<String, usize>,
    /// For each space, its cells' coordinates in the order in which they were met.
    cells: Vec<FxHashMap<Vec<u32>, u32>>,
}

impl History {
    /// Reads up to and including `stop`. The model, if there is one, gives the size and the first
    /// values of cell spaces. The result is a list of warnings.
    pub fn import(
        &mut self,
        records: Records,
        model: Option<&Structure>,
        stop: Time,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let layouts = model.iter().flat_map(|model| {
            model
                .atomics()
                .filter(|&id| model.label(id) == model.name(id))
                .filter_map(|id| Some((model.name(id), model.interface(id).cells.as_ref()?)))
        });
        self.spaces = layouts.map(|(name, layout)| Space::of(name, layout)).collect();
        let mut importer = Importer {
            cells: vec![FxHashMap::default(); self.spaces.len()],
            spaces: FxHashMap::default(),
            unseen: self.spaces.iter().map(|space| space.name.clone()).zip(0..).collect(),
            history: self,
            // As in a run, the root is 0 and the top model 1.
            components: ["Root", "top"]
                .map(|name| Component { key: (name.to_owned(), 0), parent: 0 })
                .into(),
            positions: FxHashMap::default(),
            ports: FxHashMap::default(),
        };
        let warnings = records.read(|content| Ok(importer.add(content, stop)));
        importer.finish();
        warnings
    }
}

impl Importer<'_> {
    /// Says whether to go on.
    fn add(&mut self, content: Content<'_>, stop: Time) -> bool {
        match content {
            Content::Output { time, port, value, .. } if time <= stop => {
                let port = self.port(1, port, false);
                self.history.add_message(time, b'Y', [1, 0], Cargo::Value { port, value: &value });
            }
            Content::Message(message, value) if Time::from_literal(message.time) <= stop => {
                self.add_message(&message, value.as_ref());
            }
            _ => {}
        }
        !self.history.is_full()
    }

    fn add_message(&mut self, message: &record::Message<'_>, value: Option<&Value>) {
        let time = Time::from_literal(message.time);
        let carried = match message.payload {
            Payload::Value { port, .. } => value.map(|value| (port, value)),
            _ => None,
        };
        match (cell(message.from.name), carried) {
            (Some((space, at)), Some((port, value))) if message.kind == 'Y' => {
                let (space, cell) = self.cell((space.to_ascii_lowercase(), message.to.id), at);
                return self.history.add_cell(time, space, cell, &port.to_ascii_lowercase(), value);
            }
            (None, _) if cell(message.to.name).is_none() => {}
            // What else passes between a space and its cells would drown the list.
            _ => return,
        }
        let ends @ [from, to] = [message.from, message.to].map(|end| self.component(end));
        let [parent, child] = if matches!(message.kind, 'Y' | 'D') { [to, from] } else { ends };
        self.components[child as usize].parent = parent;
        let cargo = match (message.payload, carried) {
            (_, Some((port, value))) if message.kind == 'X' => {
                Cargo::Value { port: self.port(to, port, true), value }
            }
            (_, Some((port, value))) => Cargo::Value { port: self.port(from, port, false), value },
            (Payload::Delay(nanos), _) => Cargo::Delay(Time::from_literal(nanos)),
            _ => Cargo::None,
        };
        self.history.add_message(time, message.kind as u8, ends, cargo);
    }

    fn component(&mut self, record::Processor { name, id }: record::Processor<'_>) -> u32 {
        if id == 0 || name.eq_ignore_ascii_case("top") {
            return u32::from(id != 0);
        }
        *self.positions.entry((name.to_ascii_lowercase(), id)).or_insert_with_key(|key| {
            self.components.push(Component { key: key.clone(), parent: 1 });
            self.components.len() as u32 - 1
        })
    }

    fn port(&mut self, component: u32, name: &str, is_input: bool) -> u32 {
        let key = (component, name.to_ascii_lowercase(), is_input);
        *self.ports.entry(key).or_insert_with_key(|(_, name, _)| {
            self.history.ports.push(PortName { component, name: name.clone(), is_input });
            self.history.ports.len() as u32 - 1
        })
    }

    fn cell(&mut self, space: Key, coordinates: Vec<u32>) -> (usize, u32) {
        let space = *self.spaces.entry(space).or_insert_with_key(|(name, _)| {
            self.unseen.remove(name).unwrap_or_else(|| {
                self.history.spaces.push(Space::new(name));
                self.cells.push(FxHashMap::default());
                self.cells.len() - 1
            })
        });
        let next = self.cells[space].len() as u32;
        (space, *self.cells[space].entry(coordinates).or_insert(next))
    }

    fn finish(self) {
        let name = |position: usize| self.components[position].key.0.as_str();
        self.history.components =
            (0..self.components.len()).map(|at| name(at).to_owned()).collect();
        let mut in_order: Vec<_> = (0..self.components.len()).collect();
        in_order.sort_by_key(|&at| self.components[at].key.1);
        let paths =
            in_order.iter().map(|&at| (name(at), name(self.components[at].parent as usize)));
        for (index, label) in label_namesakes(paths) {
            self.history.components[in_order[index]] = label;
        }
        let spaces: Vec<_> = self.spaces.iter().collect();
        for (index, _) in label_namesakes(spaces.iter().map(|((name, _), _)| (name.as_str(), ""))) {
            let ((name, number), &space) = spaces[index];
            self.history.spaces[space].name = format!("{name}({number:02})");
        }
        self.history
            .spaces
            .iter_mut()
            .zip(&self.cells)
            .for_each(|(space, cells)| renumber(space, cells));
    }
}

/// `life(0,1)` is a cell.
fn cell(name: &str) -> Option<(&str, Vec<u32>)> {
    let (space, coordinates) = split_cell(name)?;
    Some((
        space,
        coordinates.split(',').map(|text| text.trim().parse().ok()).collect::<Option<_>>()?,
    ))
}

/// Grows a space to hold every cell that was met, and numbers the cells by their place in it.
fn renumber(space: &mut Space, cells: &FxHashMap<Vec<u32>, u32>) {
    let mut shape = space.shape.clone();
    for coordinates in cells.keys() {
        shape.resize(shape.len().max(coordinates.len()), 1);
        shape
            .iter_mut()
            .zip(coordinates)
            .for_each(|(size, at)| *size = at.saturating_add(1).max(*size));
    }
    if shape != space.shape {
        (space.shape, space.initial) = (shape, Vec::new());
    }
    let mut places = vec![0; cells.len()];
    for (coordinates, &number) in cells {
        let axes = space.shape.iter().zip(coordinates.iter().chain(std::iter::repeat(&0)));
        // A space in which this wraps is too large to be shown.
        places[number as usize] =
            axes.fold(0_u32, |place, (&size, &at)| place.wrapping_mul(size).wrapping_add(at));
    }
    let changes = space.layers.iter_mut().flat_map(|layer| &mut layer.changes);
    changes.for_each(|change| change.cell = places[change.cell as usize]);
}
