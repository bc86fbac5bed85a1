//! Places boxes in columns, and routes wires at right angles through the channels between them.
//!
//! Channel `c` lies between columns `c` and `c + 1`. The wires from one port, or to one port, share
//! their way for as long as they can. To cross a column, in either direction, they take a place in it.

mod tracks;

use std::collections::BTreeMap;

use super::element::Point;
use super::layers::{self, Node, Pin};
use tracks::{Riser, Tracks};

const TRACK: f64 = 10.0;
const CHANNEL_MARGIN: f64 = 18.0;

/// A box to be placed.
pub struct Part {
    pub column: usize,
    pub size: Point,
    pub margin: f64,
}

/// Where a wire meets a box.
#[derive(Clone, Copy, PartialEq)]
pub struct Terminal {
    pub pin: Pin,
    pub faces_right: bool,
}

/// The wires that share one of their ends.
struct Net {
    hub: Terminal,
    ends: Vec<Terminal>,
}

pub struct Wiring {
    pub size: Point,
    /// Of each part.
    pub corners: Vec<Point>,
    /// For each link, the corners of its wire.
    pub wires: Vec<Vec<Point>>,
}

/// What one net joins in each channel; the first terminal feeds the others.
type Junctions = BTreeMap<usize, Vec<Terminal>>;

/// A link is its source and its destination.
pub fn wire(parts: &[Part], links: &[[Terminal; 2]], columns: usize) -> Wiring {
    let node = |part: &Part| Node { layer: part.column, height: part.size.y, margin: part.margin };
    let mut nodes: Vec<_> = parts.iter().map(node).collect();
    let (nets, memberships) = bundle(links);
    let junctions: Vec<_> = nets.iter().map(|net| junctions(net, &mut nodes)).collect();
    let joined = junctions.iter().flat_map(BTreeMap::values);
    let edges: Vec<_> = joined.flat_map(|ends| pulls(ends)).collect();
    let mut tops = layers::arrange(&nodes, &edges);
    let channels =
        (0..columns).map(|at| clear_channel(at, &junctions, &nodes, &mut tops)).collect();
    let Columns { corners, tracks, width } = Columns::spread(parts, channels, &tops);

    let point = |Terminal { pin, faces_right }| {
        corners[pin.node]
            + Point::new(if faces_right { parts[pin.node].size.x } else { 0.0 }, pin.offset)
    };
    let route = |(link, (net, hub)): (&[Terminal; 2], (usize, usize))| {
        let mut points = vec![point(link[1 - hub])];
        let (mut at, last) = (channel(link[1 - hub], &nodes), channel(link[hub], &nodes));
        for _ in 0..=at.abs_diff(last) {
            let feeder = junctions[net][&at][0].pin;
            let ys = [points[points.len() - 1].y, tops[feeder.node] + feeder.offset];
            points.extend(ys.map(|y| Point::new(tracks[&(net, at)], y)));
            at = if at < last { at + 1 } else { at.saturating_sub(1) };
        }
        points.push(point(link[hub]));
        if hub == 0 { points.into_iter().rev().collect() } else { points }
    };
    let wires = links.iter().zip(memberships).map(route).collect();
    let height = nodes.iter().zip(&tops).map(|(node, top)| top + node.height).fold(0.0, f64::max);
    Wiring { size: Point::new(width, height), corners, wires }
}

/// The edges that a junction gives the layout. If every end of a wide fan pulled, each column
/// would centre on the wire that passes the one before, and they would form a staircase.
fn pulls(ends: &[Terminal]) -> impl Iterator<Item = [Pin; 2]> {
    const WIDE_FAN: usize = 10;
    // The node that crosses the next column, if there is one.
    let last = ends[1..].iter().map(|end| end.pin.node).max();
    let pulling =
        ends[1..].iter().filter(move |end| ends.len() <= WIDE_FAN || Some(end.pin.node) == last);
    pulling.map(|end| [ends[0].pin, end.pin])
}

/// Groups links by their busier end. For each link it gives its net, and which end is the hub.
fn bundle(links: &[[Terminal; 2]]) -> (Vec<Net>, Vec<(usize, usize)>) {
    let key = |link: &[Terminal; 2], end: usize| {
        (end, link[end].pin.node, link[end].pin.offset.to_bits(), link[end].faces_right)
    };
    let mut loads: BTreeMap<_, usize> = BTreeMap::new();
    for link in links {
        [0, 1].into_iter().for_each(|end| *loads.entry(key(link, end)).or_default() += 1);
    }
    let (mut nets, mut numbers) = (Vec::new(), BTreeMap::new());
    let join = |link: &[Terminal; 2]| {
        let hub = usize::from(loads[&key(link, 1)] > loads[&key(link, 0)]);
        let net = *numbers.entry(key(link, hub)).or_insert(nets.len());
        nets.extend((net == nets.len()).then(|| Net { hub: link[hub], ends: Vec::new() }));
        nets[net].ends.push(link[1 - hub]);
        (net, hub)
    };
    let memberships = links.iter().map(join).collect();
    (nets, memberships)
}

/// Assigns the tracks of a channel. If wires would share a line, all to its right moves down a bit.
fn clear_channel(at: usize, junctions: &[Junctions], nodes: &[Node], tops: &mut [f64]) -> Tracks {
    let assign = |tops: &[f64]| {
        let nets = junctions.iter().enumerate();
        tracks::assign(
            nets.filter_map(|(net, all)| Some(Riser::new(net, all.get(&at)?, tops))).collect(),
        )
    };
    let mut tracks = assign(tops);
    for nudge in [TRACK / 2.0, TRACK / 4.0] {
        if tracks.is_ambiguous {
            nodes
                .iter()
                .zip(&mut *tops)
                .filter(|(node, _)| node.layer > at)
                .for_each(|(_, top)| *top += nudge);
            tracks = assign(tops);
        }
    }
    tracks
}

/// Where things lie from left to right.
struct Columns {
    corners: Vec<Point>,
    /// By net and channel.
    tracks: BTreeMap<(usize, usize), f64>,
    width: f64,
}

impl Columns {
    fn spread(parts: &[Part], channels: Vec<Tracks>, tops: &[f64]) -> Self {
        let count = channels.len();
        let (mut corners, mut tracks) = (vec![Point::default(); parts.len()], BTreeMap::new());
        let mut x = 0.0;
        for (column, channel) in channels.into_iter().enumerate() {
            let members = || parts.iter().enumerate().filter(|(_, part)| part.column == column);
            let width = members().map(|(_, part)| part.size.x).fold(0.0, f64::max);
            for (index, part) in members() {
                corners[index] = Point::new(x + (width - part.size.x) / 2.0, tops[index]);
            }
            let start = x + width + CHANNEL_MARGIN;
            let mut end = start;
            for (net, track) in channel.of_nets {
                tracks.insert((net, column), start + track as f64 * TRACK);
                end = end.max(start + track as f64 * TRACK);
            }
            x = if column + 1 < count { end + CHANNEL_MARGIN + 4.0 } else { x + width };
        }
        Self { corners, tracks, width: x }
    }
}

fn channel(terminal: Terminal, nodes: &[Node]) -> usize {
    nodes[terminal.pin.node].layer - usize::from(!terminal.faces_right)
}

/// Adds a node for each column that the net must cross.
fn junctions(net: &Net, nodes: &mut Vec<Node>) -> Junctions {
    let first = channel(net.hub, nodes);
    let wanted: Vec<_> = net.ends.iter().map(|&target| channel(target, nodes)).collect();
    let (least, most) = wanted.iter().fold((first, first), |(a, b), &at| (a.min(at), b.max(at)));
    let mut junctions = Junctions::from([(first, vec![net.hub])]);
    let onwards = (first..most).map(|at| (at, at + 1));
    for (from, to) in onwards.chain((least..first).rev().map(|at| (at + 1, at))) {
        let pin = Pin { node: nodes.len(), offset: 0.0 };
        nodes.push(Node { layer: from.max(to), height: 0.0, margin: TRACK / 2.0 });
        junctions.entry(from).or_default().push(Terminal { pin, faces_right: to < from });
        junctions.insert(to, vec![Terminal { pin, faces_right: to > from }]);
    }
    wanted.iter().zip(&net.ends).for_each(|(&at, &end)| junctions.entry(at).or_default().push(end));
    junctions
}

/// Path data for a line through these points, with rounded corners.
pub fn rounded(points: &[Point]) -> String {
    const RADIUS: f64 = 6.0;
    let mut corners: Vec<Point> = Vec::new();
    for &point in points {
        if let [.., a, b] = corners[..]
            && a.distance(b) + b.distance(point) < a.distance(point) + 0.01
        {
            corners.pop();
        }
        corners.push(point);
    }
    let mut data = format!("M{}", corners[0]);
    for &[before, corner, after] in corners.array_windows() {
        let radius = RADIUS.min(corner.distance(before) / 2.0).min(corner.distance(after) / 2.0);
        let (start, end) = (corner.towards(before, radius), corner.towards(after, radius));
        data += &format!("L{start}Q{corner} {end}");
    }
    data + &format!("L{}", corners[corners.len() - 1])
}
