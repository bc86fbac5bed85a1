//! The diagram as a Graphviz file. Nodes are numbered, so names appear only in labels.

use super::subject::Subject;
use super::words::{self, printable};
use crate::graph::Graph;
use crate::model::{ComponentId, Direction, Endpoint};

const HEAD: &str = r##"digraph model {
  graph [rankdir=LR, fontname="Helvetica", labeljust=l, style=rounded, color="#94a3b8"]
  node [fontname="Helvetica", fontsize=11, color="#475569"]
  edge [fontname="Helvetica", fontsize=10, color="#475569", arrowsize=0.7]
"##;

/// The whole model, however large, as one graph.
pub fn dot(subject: &Subject) -> String {
    let mut lines = hierarchy(subject);
    for link in subject.structure.components().flat_map(|id| subject.links_from(id)) {
        lines.push(format!(
            "{} -> {}",
            anchor(subject, link.from, 'e'),
            anchor(subject, link.to, 'w')
        ));
    }
    for (number, (graph, users)) in subject.graphs.iter().enumerate() {
        lines.push(format!("subgraph cluster_g{number} {{"));
        lines.push(format!("  label=\"States of {}\"", quoted(&subject.caption(users))));
        lines.extend(states(graph, number).map(|line| format!("  {line}")));
        lines.push("}".to_owned());
    }
    lines.iter().fold(HEAD.to_owned(), |text, line| text + "  " + line + "\n") + "}\n"
}

fn hierarchy(subject: &Subject) -> Vec<String> {
    let structure = &subject.structure;
    let indented = |depth: usize, line: &str| "  ".repeat(depth.min(20)) + line;
    let (mut lines, mut open) = (Vec::new(), Vec::new());
    for id in structure.components() {
        while open.pop_if(|inner| *inner != structure.parent(id)).is_some() {
            lines.push(indented(open.len(), "}"));
        }
        if structure.is_atomic(id) {
            lines.push(indented(open.len(), &atomic(subject, id)));
            continue;
        }
        lines.push(indented(open.len(), &format!("subgraph cluster_c{} {{", id.0)));
        open.push(id);
        lines.push(indented(open.len(), &format!("label=\"{}\"", quoted(structure.name(id)))));
        for end in structure.endpoints(id) {
            let (node, name) =
                (format!("c{}p{}", id.0, end.port.0), quoted(subject.port_name(end)));
            lines.push(indented(open.len(), &format!("{node} [shape=cds, label=\"{name}\"]")));
        }
    }
    lines.extend((0..open.len()).rev().map(|depth| indented(depth, "}")));
    lines
}

fn atomic(subject: &Subject, id: ComponentId) -> String {
    let column = |direction| {
        let ends =
            subject.structure.endpoints(id).filter(|&end| subject.direction(end) == direction);
        let fields: Vec<_> =
            ends.map(|end| format!("<p{}>{}", end.port.0, field(subject.port_name(end)))).collect();
        (!fields.is_empty()).then(|| format!("{{{}}}", fields.join("|")))
    };
    let title = format!("{}\\n{}", field(subject.structure.name(id)), field(&subject.kind(id)));
    let columns = [column(Direction::Input), Some(title), column(Direction::Output)];
    let label = columns.into_iter().flatten().collect::<Vec<_>>().join("|");
    format!("c{} [shape=record, style=filled, fillcolor=\"#eff6ff\", label=\"{{{label}}}\"]", id.0)
}

/// `side` is a point of the compass.
fn anchor(subject: &Subject, end: Endpoint, side: char) -> String {
    let separator = if subject.structure.is_atomic(end.component) { ":" } else { "" };
    format!("c{}{separator}p{}:{side}", end.component.0, end.port.0)
}

fn states(graph: &Graph, number: usize) -> impl Iterator<Item = String> {
    let nodes = (0..).zip(&graph.states).map(move |(id, state)| {
        let (name, lifetime) = (quoted(&state.name), words::lifetime(state));
        format!("g{number}s{id} [label=\"{name}\\n{lifetime}\"]")
    });
    let start = [
        format!("g{number} [shape=point, width=0.12]"),
        format!("g{number} -> g{number}s{}", graph.initial),
    ];
    let asides: String = graph.asides.iter().map(|aside| quoted(aside) + "\\l").collect();
    let note = (!asides.is_empty())
        .then(|| format!("g{number}note [shape=note, style=\"\", label=\"{asides}\"]"));
    start.into_iter().chain(note).chain(nodes).chain(words::transitions(graph).map(
        move |transition| {
            let lines: Vec<_> =
                words::wrap(transition.label).iter().map(|line| quoted(line)).collect();
            let style = if transition.is_internal { "dashed" } else { "solid" };
            let (from, to, label) = (transition.from, transition.to, lines.join("\\n"));
            format!("g{number}s{from} -> g{number}s{to} [style={style}, label=\"{label}\"]")
        },
    ))
}

fn quoted(text: &str) -> String {
    escape(text, "\"\\")
}

/// A record's label has a syntax of its own.
fn field(text: &str) -> String {
    escape(text, "\"\\{}|<>")
}

fn escape(text: &str, special: &str) -> String {
    let mut escaped = String::new();
    for letter in printable(text) {
        match letter {
            '&' => escaped.push_str("&amp;"),
            _ if special.contains(letter) => escaped.extend(['\\', letter]),
            _ => escaped.push(letter),
        }
    }
    escaped
}
