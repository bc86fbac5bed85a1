//! What links tell about atomics whose types are unknown.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::{Instance, Setup};
use crate::model::{Coupled, Direction, Interface};

/// The ports that links name, by component, with repeats.
pub struct LinkedPorts<'a>(FxHashMap<&'a str, Vec<(&'a str, Direction)>>);

impl<'a> LinkedPorts<'a> {
    pub fn new(document: &Document<'a>) -> Self {
        let mut linked_ports: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let links = document
            .all_entries()
            .filter(|(_, entry)| entry.key.text == "link")
            .flat_map(|(_, entry)| entry.words());
        for (end, direction) in links.zip([Direction::Output, Direction::Input].into_iter().cycle())
        {
            if let Some((port, component)) = end.split_once(b'@') {
                linked_ports.entry(component.text).or_default().push((port.text, direction));
            }
        }
        Self(linked_ports)
    }

    pub fn of(&self, component: &str) -> &[(&'a str, Direction)] {
        self.0.get(component).map_or(&[], Vec::as_slice)
    }

    /// A component that can be drawn, but does nothing.
    pub fn outline(&self, type_name: &str, setup: &Setup<'_, '_>) -> Instance {
        setup.document.mark_used(setup.name.text, "*");
        let (mut interface, mut seen) =
            (Interface::atomic(type_name, &[], &[]), FxHashSet::default());
        for &(port, direction) in self.of(setup.name.text) {
            if seen.insert(port) {
                interface.add_port(port, direction);
            }
        }
        Instance::new(Arc::new(interface), Coupled)
    }
}
