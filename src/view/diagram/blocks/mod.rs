//! The hierarchy: boxes within boxes, with their ports and links.

mod coupled;
mod leaf;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Figure;
use super::element::{Element, Point};
use super::subject::Subject;
use crate::model::{ComponentId, Endpoint};

const MAX_COMPONENTS: usize = 300;
const MAX_PORTS: usize = 3000;
/// Of one component.
const MAX_OWN_PORTS: usize = 200;
const MAX_DEPTH: usize = 12;

/// The height of a port's line in a box.
const ROW: f64 = 20.0;
const PADDING: f64 = 10.0;

/// A component that has been drawn, with its top left corner at the origin.
struct Block {
    size: Point,
    /// How far down each port lies. Inputs are on the left edge, and outputs on the right.
    ports: Vec<(Endpoint, f64)>,
    drawing: Element,
}

/// The children that are drawn of each coupled model that is drawn open.
type Shown = FxHashMap<ComponentId, Vec<ComponentId>>;

pub fn draw(subject: &Subject) -> Figure {
    const EDGE: f64 = 6.0;
    let top = coupled::draw(subject, &choose(subject), ComponentId::TOP);
    Figure {
        title: "Structure".to_owned(),
        users: Vec::new(),
        width: top.size.x + 2.0 * EDGE,
        height: top.size.y + 2.0 * EDGE,
        drawing: Element::new("g", "").holding([top.drawing.moved_to(Point::new(EDGE, EDGE))]),
    }
}

/// Opens coupled models from the outside in, for as long as the limits allow.
fn choose(subject: &Subject) -> Shown {
    let structure = &subject.structure;
    let (mut shown, mut waiting) = (Shown::default(), VecDeque::from([(ComponentId::TOP, 1)]));
    let (mut components, mut ports) = (0, 0);
    while let Some((id, depth)) = waiting.pop_front() {
        let mut used = (components, ports);
        let fits = |&child: &ComponentId| {
            used = (used.0 + 1, used.1 + drawn_ports(subject, child).count());
            used.0 <= MAX_COMPONENTS && used.1 <= MAX_PORTS
        };
        let children: Vec<_> = structure.children(id).take_while(fits).collect();
        if id == ComponentId::TOP || structure.children(id).nth(children.len()).is_none() {
            (components, ports) = used;
            let inner = children.iter().filter(|&&child| !structure.is_atomic(child));
            waiting.extend(inner.filter(|_| depth < MAX_DEPTH).map(|&child| (child, depth + 1)));
            shown.insert(id, children);
        }
    }
    shown
}

fn drawn_ports(subject: &Subject, id: ComponentId) -> impl Iterator<Item = Endpoint> + use<> {
    subject.structure.endpoints(id).take(MAX_OWN_PORTS)
}

/// A port's dot on the edge of a box, and its name.
fn port(subject: &Subject, end: Endpoint, dot: Point, name: Point) -> Element {
    let class = if name.x < dot.x { "port-name end" } else { "port-name" };
    Element::new("g", "port").with("data-port", subject.structure.describe(end)).holding([
        Element::circle("", dot, 3.0),
        Element::text(class, name, subject.port_name(end)),
    ])
}

fn group(subject: &Subject, id: ComponentId, class: &str) -> Element {
    Element::new("g", class).with("data-component", subject.structure.label(id))
}
