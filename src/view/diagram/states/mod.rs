//! A graph as a state diagram. Each transition passes through a box that holds its label, so that
//! labels are placed like states and never overlap.

mod label;
mod routes;

use super::element::{Element, Point};
use super::{Figure, words};
use crate::graph::Graph;
use label::Label;
use routes::Routes;

pub const KEY: &str =
    "Dashed: internal transition. Solid: external. Below a state's name: its lifetime.";

const MAX_STATES: usize = 200;
const MAX_TRANSITIONS: usize = 800;
const MAX_ASIDES: usize = 100;
const ASIDE_LINE: f64 = 18.0;

pub fn draw(graph: &Graph, aspect: f64, title: String) -> Figure {
    let (states, transitions) = (graph.states.len(), words::transitions(graph).count());
    if states > MAX_STATES || transitions > MAX_TRANSITIONS {
        let text = format!(
            "{states} states and {transitions} transitions are too many to draw; --to dot has them all."
        );
        return Figure::notice(title, &text);
    }
    let labels = label::collect(graph);
    let state_sizes = graph.states.iter().map(|state| {
        Point::new(
            words::width(&state.name).max(words::width(&words::lifetime(state))) + 32.0,
            44.0,
        )
    });
    let sizes: Vec<_> = state_sizes.chain(labels.iter().map(Label::size)).collect();
    let routes = Routes::best(&sizes, &labels, graph.initial as usize, aspect);

    let [dot, tip] = routes.entrance;
    let mut parts = vec![Element::new("g", "transition").holding([
        Element::circle("arrow", dot, 5.0),
        Element::path("line", format_args!("M{dot}L{tip}")),
        Element::arrowhead(dot, tip),
    ])];
    for (index, (label, arrow)) in labels.iter().zip(&routes.arrows).enumerate() {
        let class = if label.is_internal { "transition internal" } else { "transition external" };
        let sources: Vec<_> =
            label.sources.iter().map(|&id| graph.states[id].name.as_str()).collect();
        let tooltip = format!("{} → {}", sources.join(", "), graph.states[label.target].name);
        parts.push(Element::new("g", class).holding([
            Element::tooltip(&tooltip),
            Element::path("line", &arrow.path),
            Element::arrowhead(arrow.tail, arrow.tip),
            label.draw().moved_to(routes.boxes[states + index].0),
        ]));
    }
    for (state, &(corner, size)) in graph.states.iter().zip(&routes.boxes) {
        let group = Element::new("g", "state").with("data-state", &state.name).moved_to(corner);
        parts.push(group.holding([
            Element::rectangle("body", Point::default(), size, 12.0),
            Element::text("name middle", Point::new(size.x / 2.0, size.y / 2.0 - 7.0), &state.name),
            Element::text(
                "kind middle",
                Point::new(size.x / 2.0, size.y / 2.0 + 9.0),
                &words::lifetime(state),
            ),
        ]));
    }
    let Point { x: mut width, y: mut height } = routes.size;
    for line in aside_lines(graph, width) {
        height += ASIDE_LINE;
        width = width.max(words::width(&line));
        parts.push(Element::text("note", Point::new(0.0, height - ASIDE_LINE / 2.0), &line));
    }
    let drawing = Element::new("g", "").holding(parts);
    Figure { title, users: Vec::new(), width, height, drawing }
}

/// What the graph does outside its transitions, in lines about as wide as the drawing.
fn aside_lines(graph: &Graph, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for aside in graph.asides.iter().take(MAX_ASIDES) {
        for (index, piece) in words::wrap(aside).into_iter().enumerate() {
            let fits =
                |line: &&mut String| words::width(line) + words::width(&piece) < width.max(600.0);
            match lines.last_mut().filter(|_| index > 0).filter(fits) {
                Some(line) => *line += &format!(" {piece}"),
                None => lines.push(piece),
            }
        }
    }
    let rest = graph.asides.len().saturating_sub(MAX_ASIDES);
    lines.extend(
        (rest > 0).then(|| format!("and {rest} more lines of on: and let:; --to dot has them all")),
    );
    lines
}
