//! A coupled model with its components inside it. Its own ports are parts too, in the first and
//! the last column, so they move to where their wires are shortest.

use rustc_hash::FxHashMap;

use super::super::element::{Element, Point};
use super::super::layers::{Pin, mean};
use super::super::subject::{Link, Subject};
use super::super::wiring::{self, Part, Terminal, Wiring};
use super::super::{ranks, words};
use super::{Block, MAX_OWN_PORTS, PADDING, ROW, Shown, drawn_ports, group, leaf, port};
use crate::model::{ComponentId, Direction, Endpoint};

const MAX_LINKS: usize = 3000;
const HEADER: f64 = 34.0;
const FOOTER: f64 = 16.0;
/// How far below the top of a boundary port's name its wire runs.
const UNDER_NAME: f64 = 16.0;

struct Interior<'a> {
    subject: &'a Subject,
    id: ComponentId,
    children: &'a [ComponentId],
    blocks: Vec<Block>,
    own_ports: Vec<Endpoint>,
    links: Vec<Link>,
    omitted_links: usize,
}

pub fn draw(subject: &Subject, shown: &Shown, id: ComponentId) -> Block {
    let Some(children) = shown.get(&id) else {
        return leaf::draw(subject, id, &drawn_ports(subject, id).collect::<Vec<_>>());
    };
    let is_drawn = |end: Endpoint| {
        end.port.index() < MAX_OWN_PORTS
            && (end.component == id || children.binary_search(&end.component).is_ok())
    };
    let all_links = || {
        let senders = std::iter::once(id).chain(subject.structure.children(id));
        senders.flat_map(|sender| subject.links_from(sender)).filter(|link| link.within == id)
    };
    let links: Vec<_> = all_links()
        .filter(|link| is_drawn(link.from) && is_drawn(link.to))
        .take(MAX_LINKS)
        .collect();
    let mut interior = Interior {
        subject,
        id,
        children,
        blocks: children.iter().map(|&child| draw(subject, shown, child)).collect(),
        own_ports: drawn_ports(subject, id).collect(),
        omitted_links: all_links().count() - links.len(),
        links,
    };
    interior.sort_ports(shown, &interior.wire());
    let wiring = interior.wire();
    interior.finish(&wiring)
}

impl Interior<'_> {
    /// The column of each child, from 1.
    fn columns(&self) -> Vec<usize> {
        let position = |end: Endpoint| self.children.binary_search(&end.component).ok();
        let (mut successors, mut entries) = (vec![Vec::new(); self.children.len()], Vec::new());
        for link in &self.links {
            match (position(link.from), position(link.to)) {
                (Some(from), Some(to)) if from != to => successors[from].push(to),
                (None, Some(to)) => entries.push(to),
                _ => {}
            }
        }
        ranks::spread(&ranks::by_flow(&successors, &entries)).iter().map(|rank| rank + 1).collect()
    }

    fn wire(&self) -> Wiring {
        let columns = self.columns();
        let last = columns.iter().max().unwrap_or(&0) + 1;
        let (mut parts, mut terminals) = (Vec::new(), FxHashMap::default());
        let is_output = |end| self.subject.direction(end) == Direction::Output;
        for (block, column) in self.blocks.iter().zip(columns) {
            for &(end, offset) in &block.ports {
                let pin = Pin { node: parts.len(), offset };
                terminals.insert(end, Terminal { pin, faces_right: is_output(end) });
            }
            parts.push(Part { column, size: block.size, margin: 11.0 });
        }
        for &end in &self.own_ports {
            let pin = Pin { node: parts.len(), offset: UNDER_NAME };
            terminals.insert(end, Terminal { pin, faces_right: !is_output(end) });
            let size = Point::new(words::width(self.subject.port_name(end)), ROW);
            parts.push(Part { column: if is_output(end) { last } else { 0 }, size, margin: 0.0 });
        }
        let links: Vec<_> =
            self.links.iter().map(|link| [terminals[&link.from], terminals[&link.to]]).collect();
        wiring::wire(&parts, &links, last + 1)
    }

    /// Puts the ports of each leaf in the order in which their wires arrive.
    fn sort_ports(&mut self, shown: &Shown, wiring: &Wiring) {
        let mut headings: FxHashMap<Endpoint, Vec<f64>> = FxHashMap::default();
        for (link, wire) in self.links.iter().zip(&wiring.wires) {
            headings.entry(link.from).or_default().push(wire[2].y);
            headings.entry(link.to).or_default().push(wire[wire.len() - 3].y);
        }
        for (&child, block) in self.children.iter().zip(&mut self.blocks) {
            if !shown.contains_key(&child) {
                let mut ends: Vec<_> = drawn_ports(self.subject, child).collect();
                ends.sort_by_cached_key(|end| {
                    headings.get_mut(end).map_or(i64::MAX, |ys| mean(ys) as i64)
                });
                *block = leaf::draw(self.subject, child, &ends);
            }
        }
    }

    fn title(&self) -> String {
        let structure = &self.subject.structure;
        let components = structure.children(self.id).count() - self.children.len();
        match (structure.name(self.id), components, self.omitted_links) {
            (name, 0, 0) => name.to_owned(),
            (name, _, links) => {
                format!("{name} (not drawn: {components} components, {links} links)")
            }
        }
    }

    fn finish(self, wiring: &Wiring) -> Block {
        let (subject, title) = (self.subject, self.title());
        let width = wiring.size.x.max(words::width(&title)) + 2.0 * PADDING;
        let size = Point::new(width, HEADER + wiring.size.y + FOOTER);
        let origin = Point::new((width - wiring.size.x) / 2.0, HEADER);
        let edge = |end| if subject.direction(end) == Direction::Input { 0.0 } else { width };

        let mut parts = vec![
            Element::rectangle("frame", Point::default(), size, 10.0),
            Element::text("name", Point::new(PADDING + 2.0, 16.0), &title),
        ];
        for (link, wire) in self.links.iter().zip(&wiring.wires) {
            let mut points: Vec<_> = wire.iter().map(|&point| point + origin).collect();
            for (end, index) in [(link.from, 0), (link.to, wire.len() - 1)] {
                if end.component == self.id {
                    points[index].x = edge(end);
                }
            }
            parts.push(draw_link(subject, link, points));
        }
        let mut corners = wiring.corners.iter().map(|&corner| corner + origin);
        parts.extend(
            self.blocks.into_iter().zip(&mut corners).map(|(b, at)| b.drawing.moved_to(at)),
        );
        let ports: Vec<_> =
            self.own_ports.into_iter().zip(corners.map(|corner| corner.y + UNDER_NAME)).collect();
        for &(end, y) in &ports {
            let name = Point::new(edge(end).clamp(PADDING + 2.0, width - PADDING - 2.0), y - 9.0);
            parts.push(port(subject, end, Point::new(edge(end), y), name));
        }
        Block { size, ports, drawing: group(subject, self.id, "coupled").holding(parts) }
    }
}

fn draw_link(subject: &Subject, link: &Link, mut points: Vec<Point>) -> Element {
    let (from, to) = (subject.structure.describe(link.from), subject.structure.describe(link.to));
    let last = points.len() - 1;
    let (tail, end) = (points[last - 1], points[last]);
    points[last] = end.towards(tail, 8.0);
    Element::new("g", "link").with("data-port", &from).holding([
        Element::tooltip(&format!("{from} → {to}")),
        Element::path("line", wiring::rounded(&points)),
        Element::arrowhead(tail, end.towards(tail, 3.0)),
    ])
}
