//! Places the nodes of ordered layers so that edges are short and straight.

use super::{Heed, Layout, Pin, mean};

/// Polishing takes time in the square of the number of edges.
const MOST_TO_POLISH: usize = 400;

/// Nodes that touch, and so move as one.
struct Run {
    length: usize,
    wishes: Vec<f64>,
    shift: f64,
}

impl Layout<'_> {
    /// Means balance the drawing; medians then line nodes up exactly with a neighbour.
    pub(super) fn straighten(&mut self, rounds: usize) {
        (0..rounds).for_each(|_| self.settle(Heed::Both, mean));
        let mut best = (f64::INFINITY, Vec::new());
        for heed in [Heed::Both, Heed::Earlier, Heed::Later].into_iter().cycle().take(rounds.min(7))
        {
            for heed in [heed, Heed::Both, Heed::Both] {
                self.settle(heed, median);
            }
            let crookedness = self.crookedness();
            if crookedness < best.0 {
                best = (crookedness, self.tops.clone());
            }
        }
        self.tops = best.1;
        if self.edges.len() <= MOST_TO_POLISH {
            (0..3).for_each(|_| self.polish());
        }
    }

    /// Tries to take the bend out of each edge, by moving one end and all that hangs on it.
    fn polish(&mut self) {
        let mut crookedness = self.crookedness();
        for (moved, fixed) in self.edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            let shift = self.y(fixed) - self.y(moved);
            if shift.abs() < 0.5 || self.layer(moved) == self.layer(fixed) {
                continue;
            }
            let before = self.tops.clone();
            self.drag(moved.node, shift, &before);
            match self.crookedness() {
                better if better < crookedness - 0.5 => crookedness = better,
                _ => self.tops = before,
            }
        }
    }

    /// Shifts a node, those that straight edges join to it, and those that are in their way.
    fn drag(&mut self, node: usize, shift: f64, before: &[f64]) {
        let (mut waiting, mut is_moved) = (vec![node], vec![false; self.nodes.len()]);
        while let Some(node) = waiting.pop() {
            if std::mem::replace(&mut is_moved[node], true) {
                continue;
            }
            self.tops[node] += shift;
            let is_straight = |&&(offset, pin): &&(f64, Pin)| {
                (before[node] + offset - before[pin.node] - pin.offset).abs() < 0.5
            };
            waiting
                .extend(self.neighbours[node].iter().filter(is_straight).map(|(_, pin)| pin.node));
            let gap = |upper: usize, lower: usize| {
                let (above, below) = (&self.nodes[upper], &self.nodes[lower]);
                before[lower] - below.margin - above.margin - above.height - before[upper]
            };
            for &[upper, lower] in self.layers[self.nodes[node].layer].array_windows() {
                let (pusher, pushed) = if shift > 0.0 { (upper, lower) } else { (lower, upper) };
                waiting.extend(
                    (pusher == node && gap(upper, lower) < shift.abs() - 0.01).then_some(pushed),
                );
            }
        }
    }

    fn crookedness(&self) -> f64 {
        const BEND: f64 = 80.0;
        let steps = self.edges.iter().map(|&[a, b]| (self.y(a) - self.y(b)).abs());
        steps.filter(|&step| step > 0.5).map(|step| step + BEND).sum()
    }

    /// Moves each node as near to its wishes as the others of its layer allow.
    fn settle(&mut self, heed: Heed, average: fn(&mut [f64]) -> f64) {
        for layer in self.sweep(heed) {
            let packed = self.packed(layer);
            let mut runs: Vec<Run> = Vec::new();
            for (&node, start) in self.layers[layer].iter().zip(&packed) {
                let mut wishes = self.wishes(node, heed);
                wishes.iter_mut().for_each(|wish| *wish -= start);
                let mut run = Run { length: 1, shift: average(&mut wishes), wishes };
                while let Some(mut above) = runs.pop_if(|above| above.shift > run.shift) {
                    above.wishes.append(&mut run.wishes);
                    above.length += run.length;
                    run = Run { shift: average(&mut above.wishes), ..above };
                }
                runs.push(run);
            }
            let shifts = runs.iter().flat_map(|run| std::iter::repeat_n(run.shift, run.length));
            for ((&node, start), shift) in self.layers[layer].iter().zip(packed).zip(shifts) {
                self.tops[node] = start + shift;
            }
        }
    }
}

fn median(numbers: &mut [f64]) -> f64 {
    *numbers.select_nth_unstable_by((numbers.len() - 1) / 2, f64::total_cmp).1
}
