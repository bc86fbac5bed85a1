//! Orders the wires of one channel from left to right.

use super::{TRACK, Terminal};

/// The vertical stretch of a net in a channel, and the heights at which it branches off.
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
        cuts(&self.right, other)
            + cuts(&other.left, self)
            + 100 * usize::from(self.runs_into(other))
    }

    /// Whether the two would share a line, if this one lay to the left.
    fn runs_into(&self, other: &Self) -> bool {
        self.right.iter().any(|a| other.left.iter().any(|b| (a - b).abs() < 2.5))
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.top < other.bottom + TRACK && other.top < self.bottom + TRACK
    }
}

pub struct Tracks {
    /// Each net and its track, counted from the left.
    pub of_nets: Vec<(usize, usize)>,
    /// Whether two nets share a line, as they must if they swap heights.
    pub is_ambiguous: bool,
}

pub fn assign(mut order: Vec<Riser>) -> Tracks {
    const MOST_TO_COMPARE: usize = 100;
    let straight = order.extract_if(.., |riser| riser.bottom - riser.top < 0.5);
    let mut of_nets: Vec<_> = straight.map(|riser| (riser.net, 0)).collect();
    if order.len() > MOST_TO_COMPARE {
        of_nets.extend(order.iter().map(|riser| riser.net).zip(0..));
        return Tracks { of_nets, is_ambiguous: true };
    }
    sift(&mut order);
    let (mut tracks, mut is_ambiguous) = (Vec::new(), false);
    for riser in &order {
        let earlier = || order.iter().zip(&tracks).filter(|(other, _)| other.overlaps(riser));
        is_ambiguous |= earlier().any(|(other, _)| other.runs_into(riser));
        tracks.push(earlier().map(|(_, track)| track + 1).max().unwrap_or(0));
    }
    of_nets.extend(order.iter().map(|riser| riser.net).zip(tracks));
    Tracks { of_nets, is_ambiguous }
}

/// Moves each riser in turn to where it costs least.
fn sift(order: &mut Vec<Riser>) {
    for net in order.iter().map(|riser| riser.net).collect::<Vec<_>>().repeat(3) {
        let riser = order.remove(order.iter().position(|riser| riser.net == net).unwrap_or(0));
        let (mut cost, mut best) = (0, (0, 0));
        for (index, other) in order.iter().enumerate() {
            cost += other.cost_before(&riser) as isize - riser.cost_before(other) as isize;
            best = best.min((cost, index + 1));
        }
        order.insert(best.1, riser);
    }
}
