//! Places states and labels in alternate layers, and joins them with curves.
//!
//! The work is done as if layers were columns; [`Flow::turn`] gives the real coordinates.

use std::collections::BTreeMap;

use super::super::element::Point;
use super::super::layers::{self, Node, Pin};
use super::super::ranks;
use super::Label;

/// Room for the arrow into the initial state.
const ENTRANCE: f64 = 40.0;
const EDGE: f64 = 4.0;

#[derive(Clone, Copy)]
enum Flow {
    Across,
    Down,
}

impl Flow {
    fn turn(self, point: Point) -> Point {
        match self {
            Self::Across => point,
            Self::Down => Point::new(point.y, point.x),
        }
    }
}

pub struct Routes {
    pub size: Point,
    /// The corner and size of each state, then of each label.
    pub boxes: Vec<(Point, Point)>,
    /// One for each label.
    pub arrows: Vec<Arrow>,
    /// Where the arrow into the initial state starts and ends.
    pub entrance: [Point; 2],
}

pub struct Arrow {
    pub path: String,
    pub tail: Point,
    pub tip: Point,
}

/// A stretch of a transition, from one layer to the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hop {
    label: usize,
    from: usize,
    to: usize,
}

/// States, then labels, then the points at which transitions cross a layer.
struct Sheet {
    flow: Flow,
    states: usize,
    nodes: Vec<Node>,
    widths: Vec<f64>,
    hops: Vec<Hop>,
    tops: Vec<f64>,
    /// Where each layer starts and ends.
    bands: Vec<[f64; 2]>,
}

impl Routes {
    /// Tries a few arrangements, and takes the one that a screen of this `aspect` shows largest.
    /// `sizes` are those of the states, then of the labels.
    pub fn best(sizes: &[Point], labels: &[Label], initial: usize, aspect: f64) -> Self {
        let mut successors = vec![Vec::new(); sizes.len() - labels.len()];
        let arrows =
            || labels.iter().filter_map(|label| Some((label.only_source()?, label.target)));
        arrows().for_each(|(from, to)| successors[from].push(to));
        let onwards = ranks::by_distance(&successors, initial);
        // Following arrows backwards too folds a long cycle into two rows.
        arrows().for_each(|(from, to)| successors[to].push(from));
        let folded = ranks::by_distance(&successors, initial);

        let arrange =
            |ranks, flow| Self::new(Sheet::new(sizes, labels, ranks, flow), labels.len(), initial);
        let bulk = |routes: &Self| (routes.size.x / aspect).max(routes.size.y).max(300.0);
        let others = [(&folded, Flow::Across), (&onwards, Flow::Down), (&folded, Flow::Down)];
        // The earlier ones read more naturally, so a later one must be clearly better.
        others.into_iter().fold(arrange(&onwards, Flow::Across), |best, (ranks, flow)| {
            Some(arrange(ranks, flow))
                .filter(|other| bulk(other) < 0.8 * bulk(&best))
                .unwrap_or(best)
        })
    }

    fn new(mut sheet: Sheet, labels: usize, initial: usize) -> Self {
        let flow = sheet.flow;
        sheet.place();
        let mut arrows: Vec<_> = (0..labels)
            .map(|_| Arrow { path: String::new(), tail: Point::default(), tip: Point::default() })
            .collect();
        let offsets = sheet.offsets();
        for &hop in &sheet.hops {
            sheet.draw(hop, &offsets, &mut arrows[hop.label]);
        }
        let corner = |node| Point::new(sheet.side(node, false), sheet.tops[node]);
        let size = |node: usize| Point::new(sheet.widths[node], sheet.nodes[node].height);
        let bottoms = sheet.nodes.iter().zip(&sheet.tops).map(|(node, top)| top + node.height);
        let right = sheet.bands.last().map_or(0.0, |band| band[1]);
        let tip = Point::new(sheet.side(initial, false), sheet.middle(initial));
        Self {
            size: flow.turn(Point::new(right + EDGE, bottoms.fold(0.0, f64::max) + EDGE)),
            boxes: (0..sheet.states + labels)
                .map(|node| (flow.turn(corner(node)), flow.turn(size(node))))
                .collect(),
            arrows,
            entrance: [tip + Point::new(8.0 - ENTRANCE, 0.0), tip].map(|point| flow.turn(point)),
        }
    }
}

impl Sheet {
    fn new(sizes: &[Point], labels: &[Label], ranks: &[usize], flow: Flow) -> Self {
        let states = ranks.len();
        let state_layers = ranks.iter().map(|rank| 2 * rank);
        let layers = state_layers.chain(labels.iter().map(|label| label_layer(label, ranks)));
        let node = |(layer, &size): (usize, &Point)| Node {
            layer,
            height: flow.turn(size).y,
            margin: if layer % 2 == 0 { 12.0 } else { 6.0 },
        };
        let mut sheet = Self {
            flow,
            states,
            nodes: layers.zip(sizes).map(node).collect(),
            widths: sizes.iter().map(|&size| flow.turn(size).x).collect(),
            hops: Vec::new(),
            tops: Vec::new(),
            bands: Vec::new(),
        };
        for (index, label) in labels.iter().enumerate() {
            label.only_source().inspect(|&source| sheet.connect(index, source, states + index));
            sheet.connect(index, states + index, label.target);
        }
        for ((node, _), hops) in sheet.sides().into_iter().filter(|((node, _), _)| *node < states) {
            let height = &mut sheet.nodes[node].height;
            *height = height.max(hops.len().min(24) as f64 * 9.0 + 6.0);
        }
        sheet
    }

    fn connect(&mut self, label: usize, mut from: usize, end: usize) {
        while from != end {
            let (here, goal) = (self.nodes[from].layer, self.nodes[end].layer);
            let layer = if goal > here { here + 1 } else { here - 1 };
            let to = if layer == goal { end } else { self.nodes.len() };
            if to != end {
                self.nodes.push(Node { layer, height: 0.0, margin: 6.0 });
                self.widths.push(0.0);
            }
            self.hops.push(Hop { label, from, to });
            from = to;
        }
    }

    /// The hops on each side of each node, and the nodes at their other ends.
    fn sides(&self) -> BTreeMap<(usize, bool), Vec<(usize, Hop)>> {
        let mut sides: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &hop in &self.hops {
            for (node, other) in [(hop.from, hop.to), (hop.to, hop.from)] {
                sides.entry((node, self.is_before(node, other))).or_default().push((other, hop));
            }
        }
        sides
    }

    fn place(&mut self) {
        let pin = |node: usize| Pin { node, offset: self.nodes[node].height / 2.0 };
        let edges: Vec<_> = self.hops.iter().map(|hop| [pin(hop.from), pin(hop.to)]).collect();
        self.tops = layers::arrange(&self.nodes, &edges).iter().map(|top| top + EDGE).collect();

        let count = self.nodes.iter().map(|node| node.layer + 1).max().unwrap_or(0);
        let (mut widths, mut climbs) = (vec![0.0_f64; count], vec![0.0_f64; count]);
        for (node, &width) in self.nodes.iter().zip(&self.widths) {
            widths[node.layer] = widths[node.layer].max(width);
        }
        for &Hop { from, to, .. } in &self.hops {
            let gap = self.nodes[from].layer.min(self.nodes[to].layer);
            climbs[gap] = climbs[gap].max((self.middle(from) - self.middle(to)).abs());
        }
        let mut x = ENTRANCE;
        for (width, climb) in widths.into_iter().zip(climbs) {
            self.bands.push([x, x + width]);
            x += width + (30.0 + 0.16 * climb).min(130.0);
        }
    }

    /// How far from a node's middle each hop meets it, so that an arrowhead shares no point with
    /// a line that leaves.
    fn offsets(&self) -> BTreeMap<(Hop, usize), f64> {
        let mut offsets = BTreeMap::new();
        for ((node, _), mut hops) in self.sides() {
            // Of two hops to one place, the order must be the same at both ends.
            hops.sort_by(|a, b| self.middle(a.0).total_cmp(&self.middle(b.0)).then(a.1.cmp(&b.1)));
            let room =
                (self.nodes[node].height - if node < self.states { 14.0 } else { 6.0 }).max(0.0);
            let gaps = (hops.len() - 1) as f64;
            let step = (room / gaps.max(1.0)).min(12.0);
            for (index, (_, hop)) in hops.into_iter().enumerate() {
                offsets.insert((hop, node), (index as f64 - gaps / 2.0) * step);
            }
        }
        offsets
    }

    fn draw(&self, hop: Hop, offsets: &BTreeMap<(Hop, usize), f64>, arrow: &mut Arrow) {
        let onwards = self.is_before(hop.from, hop.to);
        let [(start, leaving), (tip, arriving)] =
            [(hop.from, onwards), (hop.to, !onwards)].map(|(node, is_right)| {
                let y = self.middle(node) + offsets[&(hop, node)];
                let band = self.bands[self.nodes[node].layer][usize::from(is_right)];
                // The last stretch is straight, for the arrowhead.
                let straight = if node == hop.to && node < self.states { 8.0 } else { 0.0 };
                let x = if is_right { band + straight } else { band - straight };
                (Point::new(self.side(node, is_right), y), Point::new(x, y))
            });
        let halfway = (leaving.x + arriving.x) / 2.0;
        let pulls = [leaving, arriving].map(|end| Point::new(halfway, end.y));
        let [start, leaving, first, second, arriving, tip] =
            [start, leaving, pulls[0], pulls[1], arriving, tip].map(|point| self.flow.turn(point));
        let end = if hop.to < self.states { tip.towards(arriving, 6.0) } else { tip };
        arrow.path += &format!("M{start}L{leaving}C{first} {second} {arriving}L{end}");
        if hop.to < self.states {
            (arrow.tail, arrow.tip) = (arriving, tip);
        }
    }

    fn is_before(&self, node: usize, other: usize) -> bool {
        self.nodes[node].layer < self.nodes[other].layer
    }

    fn middle(&self, node: usize) -> f64 {
        self.tops[node] + self.nodes[node].height / 2.0
    }

    fn side(&self, node: usize, is_right: bool) -> f64 {
        let [start, end] = self.bands[self.nodes[node].layer];
        (start + end + if is_right { self.widths[node] } else { -self.widths[node] }) / 2.0
    }
}

/// A label lies beside its source, on the side of its target; a common one beside its target.
fn label_layer(label: &Label, ranks: &[usize]) -> usize {
    let target = ranks[label.target];
    match label.only_source().map(|source| ranks[source]) {
        Some(source) if source > target => 2 * source - 1,
        Some(source) => 2 * source + 1,
        None => 2 * target + 1,
    }
}
