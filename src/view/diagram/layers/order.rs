//! Orders each layer so that few edges cross.

use super::{Heed, Layout, Node, Pin, mean};

impl Layout<'_> {
    /// Sorts each layer by where its neighbours are, and keeps the order with the fewest crossings.
    pub(super) fn untangle(&mut self, rounds: usize) {
        let mut best = (self.crossings(), self.layers.clone());
        for round in 0..rounds {
            let heed = if round % 2 == 0 { Heed::Earlier } else { Heed::Later };
            for layer in self.sweep(heed) {
                let mut order = std::mem::take(&mut self.layers[layer]);
                let middle = |node| {
                    self.turning_point(node).filter(|_| round % 8 == 0).unwrap_or_else(|| {
                        mean(&mut self.wishes(node, heed)) + self.nodes[node].height / 2.0
                    })
                };
                order.sort_by_cached_key(|&node| (middle(node) * 16.0) as i64);
                self.layers[layer] = order;
                self.stack(layer);
            }
            self.sweep(heed).for_each(|layer| self.swap_neighbours(layer));
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        self.layers = best.1;
        (0..self.layers.len()).for_each(|layer| self.stack(layer));
    }

    /// Where a wire turns back into this layer: just below the box that it leaves or enters.
    fn turning_point(&self, node: usize) -> Option<f64> {
        let Node { layer, height, .. } = self.nodes[node];
        let (_, pin) = self.neighbours[node]
            .iter()
            .find(|(_, pin)| height == 0.0 && self.layer(*pin) == layer)?;
        Some(self.tops[pin.node] + self.nodes[pin.node].height)
    }

    fn swap_neighbours(&mut self, layer: usize) {
        for index in 1..self.layers[layer].len() {
            let (upper, lower) = (self.layers[layer][index - 1], self.layers[layer][index]);
            if self.crossings_between(lower, upper) < self.crossings_between(upper, lower) {
                self.layers[layer].swap(index - 1, index);
            }
        }
        self.stack(layer);
    }

    /// How many edges of two nodes of one layer cross, if the first is above the second.
    fn crossings_between(&self, upper: usize, lower: usize) -> usize {
        const CONSIDERED: usize = 32;
        let ends = |node: usize| self.neighbours[node].iter().take(CONSIDERED).map(|edge| edge.1);
        let crosses = |a: Pin, b: Pin| {
            self.layer(a) == self.layer(b)
                && self.layer(a) != self.nodes[upper].layer
                && self.y(a) > self.y(b)
        };
        ends(upper).map(|a| ends(lower).filter(|&b| crosses(a, b)).count()).sum()
    }

    fn crossings(&self) -> usize {
        let mut gaps = vec![Vec::new(); self.layers.len()];
        for &[a, b] in self.edges.iter().filter(|&&[a, b]| self.layer(a) != self.layer(b)) {
            let (left, right) = if self.layer(a) < self.layer(b) { (a, b) } else { (b, a) };
            gaps[self.layer(left)].push((self.y(left) as i64, self.y(right) as i64));
        }
        // A wire that turns back crosses those of each node that it passes.
        let passed = |&[a, b]: &[Pin; 2]| {
            let above = |pin: Pin| {
                self.layers[self.layer(pin)]
                    .partition_point(|&node| self.tops[node] < self.tops[pin.node])
            };
            above(a).abs_diff(above(b)).saturating_sub(1)
        };
        let mut crossings =
            self.edges.iter().filter(|&&[a, b]| self.layer(a) == self.layer(b)).map(passed).sum();
        for mut gap in gaps {
            gap.sort_unstable();
            let mut ends = Vec::new();
            for (_, end) in gap {
                let place = ends.partition_point(|&other| other <= end);
                crossings += ends.len() - place;
                ends.insert(place, end);
            }
        }
        crossings
    }
}
