//! Draws the hierarchy of a model, and the states of its graphs.

mod blocks;
mod dot;
mod element;
mod layers;
mod ranks;
mod states;
mod subject;
mod wiring;
mod words;

pub use dot::dot;
pub use subject::Subject;

use element::{Element, Point};

/// How the parts of a drawing look, in a file of its own and in the page.
pub const STYLE: &str = include_str!("diagram.css");

const MAX_GRAPHS: usize = 100;

/// One drawing, whose top left corner is the origin.
#[derive(serde::Serialize)]
pub struct Figure {
    title: String,
    /// For a state diagram, the components that run it.
    users: Vec<String>,
    width: f64,
    height: f64,
    drawing: Element,
}

impl Figure {
    fn notice(title: String, text: &str) -> Self {
        let drawing = Element::text("note", Point::new(0.0, 12.0), text);
        Self { title, users: Vec::new(), width: words::width(text), height: 24.0, drawing }
    }
}

/// The hierarchy, then a state diagram for each distinct graph.
/// `aspect` is the width, in heights, of the place where they will be shown.
pub fn figures(subject: &Subject, aspect: f64) -> Vec<Figure> {
    let graphs = subject.graphs.iter().take(MAX_GRAPHS).map(|(graph, users)| Figure {
        users: users.iter().map(|&id| subject.structure.label(id).to_owned()).collect(),
        ..states::draw(graph, aspect, format!("States of {}", subject.caption(users)))
    });
    let rest = (subject.graphs.len() > MAX_GRAPHS).then(|| {
        let text = format!("{} more graphs are not drawn.", subject.graphs.len() - MAX_GRAPHS);
        Figure::notice("Other graphs".to_owned(), &text)
    });
    std::iter::once(blocks::draw(subject)).chain(graphs).chain(rest).collect()
}

/// All the figures, one below the other, as an SVG file.
pub fn svg(subject: &Subject) -> String {
    const MARGIN: f64 = 24.0;
    const HEADING: f64 = 28.0;
    let (mut parts, mut width, mut y) = (Vec::new(), 0.0_f64, MARGIN);
    let mut add = |figure: Figure| {
        if !figure.title.is_empty() {
            parts.push(Element::text("heading", Point::new(MARGIN, y + 8.0), &figure.title));
        }
        y += if figure.title.is_empty() { 0.0 } else { HEADING };
        parts.push(figure.drawing.moved_to(Point::new(MARGIN, y)));
        width = width.max(figure.width).max(words::width(&figure.title) * 1.25);
        y += figure.height + MARGIN;
    };
    figures(subject, 2.0).into_iter().for_each(&mut add);
    if !subject.graphs.is_empty() {
        add(Figure::notice(String::new(), states::KEY));
    }
    let size = Point::new((width + 2.0 * MARGIN).ceil(), y.ceil());
    let root = Element::new("svg", "diagram")
        .with("xmlns", "http://www.w3.org/2000/svg")
        .with("width", size.x)
        .with("height", size.y)
        .with("viewBox", format_args!("0 0 {size}"))
        .holding([Element::new("style", "").saying(&STYLE.replace(['\r', '\n'], " "))])
        .holding([Element::rectangle("paper", Point::default(), size, 0.0)])
        .holding(parts);
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}")
}
