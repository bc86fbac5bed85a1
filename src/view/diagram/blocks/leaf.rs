//! A box whose inside is not drawn: an atomic, a cell space, or a coupled model beyond the limits.

use super::super::element::{Element, Point};
use super::super::subject::Subject;
use super::super::words::width;
use super::{Block, PADDING, ROW, group, port};
use crate::model::{ComponentId, Direction, Endpoint};

const HEADER: f64 = 42.0;

/// `ends` are the ports to draw, from the top down.
pub fn draw(subject: &Subject, id: ComponentId, ends: &[Endpoint]) -> Block {
    let structure = &subject.structure;
    let (class, kind) = match structure.interface(id) {
        _ if !structure.is_atomic(id) => {
            ("leaf closed", format!("{} inside, not drawn", structure.children(id).count()))
        }
        interface if interface.cells.is_some() => ("leaf space", subject.kind(id)),
        _ if subject.graph(id).is_some() => ("leaf graph", subject.kind(id)),
        _ => ("leaf", subject.kind(id)),
    };
    let side = |side| ends.iter().copied().filter(move |&end| subject.direction(end) == side);
    let widest = |at| side(at).map(|end| width(subject.port_name(end))).fold(0.0, f64::max);
    let rows = side(Direction::Input).count().max(side(Direction::Output).count()) as f64;
    // The page writes the present state where the type is.
    let states = subject.graph(id).into_iter().flat_map(|graph| &graph.states);
    let texts =
        [structure.name(id), &kind].into_iter().chain(states.map(|state| state.name.as_str()));
    let both_sides = widest(Direction::Input) + widest(Direction::Output) + 2.0 * PADDING;
    let size = Point::new(
        texts.map(width).fold(both_sides, f64::max) + 2.0 * PADDING,
        HEADER + if rows > 0.0 { rows * ROW + 8.0 } else { 0.0 },
    );

    let mut drawing = group(subject, id, class).holding([
        Element::rectangle("body", Point::default(), size, 7.0),
        Element::text("name middle", Point::new(size.x / 2.0, 14.0), structure.name(id)),
        Element::text("kind middle", Point::new(size.x / 2.0, 30.0), &kind),
    ]);
    drawing = drawing.holding(
        (rows > 0.0).then(|| Element::path("rule", format_args!("M0 {HEADER}h{:.1}", size.x))),
    );
    let mut ports = Vec::new();
    for (at, x, inset) in [(Direction::Input, 0.0, PADDING), (Direction::Output, size.x, -PADDING)]
    {
        for (row, end) in side(at).enumerate() {
            let y = HEADER + 4.0 + (row as f64 + 0.5) * ROW;
            drawing =
                drawing.holding([port(subject, end, Point::new(x, y), Point::new(x + inset, y))]);
            ports.push((end, y));
        }
    }
    Block { size, ports, drawing }
}
