//! Records a run as it happens.

use std::io;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Cargo, History, PortName, Space, StateChange};
use crate::kernel::{Message, MessageKind, Observer, Payload};
use crate::model::{ComponentId, Endpoint, Note, Port, Structure, Time, Value};
use crate::trace::Audience;

/// The observer of a simulation that traces messages. It ends the run when the history is full.
pub struct Watcher<'a> {
    history: &'a mut History,
    structure: Arc<Structure>,
    /// The number in the history of each port that has been used, as an input or as an output.
    ports: FxHashMap<(Endpoint, bool), u32>,
    spaces: FxHashMap<ComponentId, usize>,
    /// The present state of each graph.
    states: FxHashMap<ComponentId, u32>,
}

impl<'a> Watcher<'a> {
    pub fn new(history: &'a mut History, structure: Arc<Structure>) -> Self {
        let components = std::iter::once(ComponentId::ROOT).chain(structure.components());
        history.components = components.map(|id| structure.label(id).to_owned()).collect();
        let mut spaces = FxHashMap::default();
        for id in structure.atomics() {
            if let Some(layout) = &structure.interface(id).cells {
                spaces.insert(id, history.spaces.len());
                history.spaces.push(Space::of(structure.label(id), layout));
            }
        }
        Self {
            history,
            structure,
            ports: FxHashMap::default(),
            spaces,
            states: FxHashMap::default(),
        }
    }

    fn port(&mut self, end: Endpoint, is_input: bool) -> u32 {
        *self.ports.entry((end, is_input)).or_insert_with(|| {
            let name = self.structure.interface(end.component).name(end.port).to_owned();
            self.history.ports.push(PortName { component: end.component.0, name, is_input });
            self.history.ports.len() as u32 - 1
        })
    }

    fn go_on(&self) -> io::Result<()> {
        if self.history.is_full() { Err(io::Error::other("the page is full")) } else { Ok(()) }
    }
}

impl Audience for Watcher<'_> {}

impl Observer for Watcher<'_> {
    /// An output is also a message to the root.
    fn output(&mut self, _: Time, _: Port, _: &Value) -> io::Result<()> {
        Ok(())
    }

    fn message(
        &mut self,
        &Message { kind, time, from, to, cell, payload, .. }: &Message<'_>,
    ) -> io::Result<()> {
        match (cell, kind, payload) {
            (None, ..) => {}
            (Some(cell), MessageKind::Output, Payload::Value(port, value)) => {
                return self.note(
                    time,
                    from,
                    &Note::Cell { cell, port: port.0, value: value.clone() },
                );
            }
            // What else passes between a space and its cells would drown the list.
            _ => return Ok(()),
        }
        let cargo = match payload {
            Payload::None => Cargo::None,
            Payload::Due(due) => Cargo::Delay(due.saturating_sub(time)),
            Payload::Value(port, value) => {
                let is_input = kind == MessageKind::Input;
                let end = Endpoint { component: if is_input { to } else { from }, port };
                Cargo::Value { port: self.port(end, is_input), value }
            }
        };
        self.history.add_message(time, kind as u8, [from.0, to.0], cargo);
        self.go_on()
    }

    fn phase(&mut self, time: Time, component: ComponentId, phase: &str) -> io::Result<()> {
        let state = self.history.state_names.number(phase);
        let before = self.states.insert(component, state);
        if before != Some(state) && self.history.admits(time, 1) {
            self.history.states.push(StateChange { time, component: component.0, state });
        }
        self.go_on()
    }

    fn note(&mut self, time: Time, component: ComponentId, note: &Note) -> io::Result<()> {
        if let (Note::Cell { cell, port, value }, Some(layout)) =
            (note, &self.structure.interface(component).cells)
        {
            self.history.add_cell(
                time,
                self.spaces[&component],
                *cell,
                &layout.ports[*port as usize],
                value,
            );
        }
        self.go_on()
    }
}
