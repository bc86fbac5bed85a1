//! The boxes that hold the text of transitions.

use std::collections::BTreeMap;

use super::super::element::{Element, Point};
use super::super::words;
use crate::graph::Graph;

const LINE: f64 = 15.0;
/// A transition that so many states have is drawn once, and names them. Lines would hide the rest.
const COMMON: usize = 5;

/// All the transitions of one kind between two states, or a common one.
pub struct Label {
    pub sources: Vec<usize>,
    pub target: usize,
    pub is_internal: bool,
    /// The lines of each transition. A common one starts with those that name its sources.
    texts: Vec<Vec<String>>,
}

pub fn collect(graph: &Graph) -> Vec<Label> {
    let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for words::Transition { from, to, is_internal, label } in words::transitions(graph) {
        let sources = alike.entry((to as usize, is_internal, label)).or_default();
        sources.push(from as usize);
        sources.dedup();
    }
    let mut boxes: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for ((target, is_internal, text), sources) in alike {
        let together = if sources.len() >= COMMON { sources.len() } else { 1 };
        for sources in sources.chunks(together) {
            let heading =
                || Vec::from_iter((together > 1).then(|| words::wrap(&origin(graph, sources))));
            boxes
                .entry((sources.to_vec(), target, is_internal))
                .or_insert_with(heading)
                .push(words::wrap(text));
        }
    }
    let label =
        |((sources, target, is_internal), texts)| Label { sources, target, is_internal, texts };
    boxes.into_iter().map(label).collect()
}

fn origin(graph: &Graph, sources: &[usize]) -> String {
    let names = |are_sources: bool| -> Vec<_> {
        let chosen = (0..graph.states.len()).filter(|id| sources.contains(id) == are_sources);
        chosen.map(|id| graph.states[id].name.as_str()).collect()
    };
    match names(false) {
        others if others.is_empty() => "from any state".to_owned(),
        others if others.len() < sources.len() => {
            format!("from any state but {}", others.join(", "))
        }
        _ => format!("from {}", names(true).join(", ")),
    }
}

impl Label {
    /// The state from which a line leads here, unless the transition is common.
    pub fn only_source(&self) -> Option<usize> {
        (self.sources.len() == 1).then(|| self.sources[0])
    }

    pub fn size(&self) -> Point {
        let widest = self.texts.iter().flatten().map(|line| words::width(line)).fold(0.0, f64::max);
        let height: f64 = self.texts.iter().map(|lines| height(lines)).sum();
        Point::new(widest + 16.0, height.max(16.0))
    }

    pub fn draw(&self) -> Element {
        let size = self.size();
        let (mut parts, mut y) =
            (vec![Element::rectangle("label", Point::default(), size, 6.0)], 0.0);
        for lines in &self.texts {
            let class =
                if y == 0.0 && self.only_source().is_none() { "origin middle" } else { "middle" };
            parts.extend(
                (y > 0.0).then(|| Element::path("rule", format_args!("M0 {y}h{:.1}", size.x))),
            );
            for (row, line) in lines.iter().enumerate() {
                let middle = Point::new(size.x / 2.0, y + 4.0 + (row as f64 + 0.5) * LINE);
                parts.push(Element::text(class, middle, line));
            }
            y += height(lines);
        }
        Element::new("g", "").holding(parts)
    }
}

fn height(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE + 8.0
}
