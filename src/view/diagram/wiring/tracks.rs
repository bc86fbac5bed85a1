//! Orders the wires of one channel from left to right.

use super::{TRACK, Terminal};

/// The vertical stretch of a net in a channel, and the heights at which it branches off.
#[derive(Clone)]
pub struct Riser {
    net: usize,
    left: Vec<f64>,
    right: Vec<f64>,
    top: f64,
    bottom: f64,
}

impl Riser {
    pub fn new(net: usize, ends: &[Terminal], tops: &[f64]) -> Self {
        let y = |end: &Terminal| tops[end.pin.node] + end.pin.offset;
        let side = |is_left| ends.iter().filter(|end| end.faces_right == is_left).map(y).collect();
        let top = ends.iter().map(y).fold(f64::INFINITY, f64::min);
        let bottom = ends.iter().map(y).fold(top, f64::max);
        Self { net, left: side(true), right: side(false), top, bottom }
    }

    /// How bad it is to lie to the left of `other`. A crossing can be read; a shared line cannot.
    fn cost_before(&self, other: &Self) -> usize {
        let cuts = |ys: &[f64], riser: &Self| {
            ys.iter().filter(|&&y| riser.top < y && y < riser.bottom).count()
        };
        let shared = self.right.iter().filter(|&a| other.left.iter().any(|b| (a - b).abs() < 4.0));
        cuts(&self.right, other) + cuts(&other.left, self) + 20 * shared.count()
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.top < other.bottom + TRACK && other.top < self.bottom + TRACK
    }
}

/// Each net's track, counted from the left.
pub fn assign(risers: Vec<Riser>) -> Vec<(usize, usize)> {
    const MOST_TO_COMPARE: usize = 100;
    let (straight, mut order): (Vec<_>, Vec<_>) =
        risers.into_iter().partition(|riser| riser.bottom - riser.top < 0.5);
    if order.len() > MOST_TO_COMPARE {
        let nets = order.iter().enumerate().map(|(track, riser)| (riser.net, track));
        return nets.chain(straight.iter().map(|riser| (riser.net, 0))).collect();
    }
    for net in order.iter().map(|riser| riser.net).collect::<Vec<_>>().repeat(3) {
        let riser = order.remove(order.iter().position(|riser| riser.net == net).unwrap_or(0));
        let (mut cost, mut best) = (0, (0, 0));
        for (index, other) in order.iter().enumerate() {
            cost += other.cost_before(&riser) as isize - riser.cost_before(other) as isize;
            best = best.min((cost, index + 1));
        }
        order.insert(best.1, riser);
    }
    let mut tracks: Vec<(usize, usize)> = Vec::new();
    for riser in &order {
        let in_the_way = order.iter().zip(&tracks).filter(|(other, _)| other.overlaps(riser));
        tracks.push((riser.net, in_the_way.map(|(_, (_, track))| track + 1).max().unwrap_or(0)));
    }
    tracks.extend(straight.iter().map(|riser| (riser.net, 0)));
    tracks
}
