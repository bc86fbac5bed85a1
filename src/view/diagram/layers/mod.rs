//! Orders and places nodes that have been put into layers, after Sugiyama, Tagawa and Toda,
//! "Methods for Visual Understanding of Hierarchical System Structures".
//!
//! Layers are thought of as columns, so a node's place in its layer is its `top`.

mod order;
mod place;

pub struct Node {
    pub layer: usize,
    pub height: f64,
    /// The space that it wants above and below.
    pub margin: f64,
}

/// Where an edge meets a node.
#[derive(Clone, Copy, PartialEq)]
pub struct Pin {
    pub node: usize,
    /// From the node's top.
    pub offset: f64,
}

/// The top of each node, from 0. No edge may skip a layer.
pub fn arrange(nodes: &[Node], edges: &[[Pin; 2]]) -> Vec<f64> {
    let mut layout = Layout::new(nodes, edges);
    // Large drawings get fewer rounds, which bounds the work.
    let rounds = (200_000 / (nodes.len() + edges.len()).max(1)).clamp(2, 24);
    layout.untangle(rounds);
    layout.straighten(rounds);
    let least = layout.tops.iter().copied().fold(f64::INFINITY, f64::min);
    layout.tops.iter().map(|top| top - least).collect()
}

struct Layout<'a> {
    nodes: &'a [Node],
    edges: &'a [[Pin; 2]],
    /// For each node, its own offset and the other end of each of its edges.
    neighbours: Vec<Vec<(f64, Pin)>>,
    layers: Vec<Vec<usize>>,
    tops: Vec<f64>,
}

/// Which neighbours a node heeds.
#[derive(Clone, Copy, PartialEq)]
enum Heed {
    Earlier,
    Later,
    Both,
}

impl<'a> Layout<'a> {
    fn new(nodes: &'a [Node], edges: &'a [[Pin; 2]]) -> Self {
        let mut neighbours = vec![Vec::new(); nodes.len()];
        for &[a, b] in edges.iter().filter(|[a, b]| a.node != b.node) {
            neighbours[a.node].push((a.offset, b));
            neighbours[b.node].push((b.offset, a));
        }
        let mut layers = vec![Vec::new(); nodes.iter().map(|n| n.layer + 1).max().unwrap_or(0)];
        nodes.iter().enumerate().for_each(|(index, node)| layers[node.layer].push(index));
        let mut layout = Self { nodes, edges, neighbours, layers, tops: vec![0.0; nodes.len()] };
        (0..layout.layers.len()).for_each(|layer| layout.stack(layer));
        layout
    }

    /// The tops at which the node's edges would be straight; its own if it has none.
    fn wishes(&self, node: usize, heed: Heed) -> Vec<f64> {
        let own = self.nodes[node].layer;
        let heeded = self.neighbours[node].iter().filter(|(_, pin)| match heed {
            Heed::Earlier => self.layer(*pin) <= own,
            Heed::Later => self.layer(*pin) >= own,
            Heed::Both => true,
        });
        let wishes: Vec<_> = heeded.map(|&(offset, pin)| self.y(pin) - offset).collect();
        match wishes[..] {
            [] if heed != Heed::Both => self.wishes(node, Heed::Both),
            [] => vec![self.tops[node]],
            _ => wishes,
        }
    }

    /// Packs a layer tightly around 0.
    fn stack(&mut self, layer: usize) {
        let (order, packed) = (&self.layers[layer], self.packed(layer));
        let height =
            order.last().zip(packed.last()).map_or(0.0, |(&n, top)| top + self.nodes[n].height);
        order.iter().zip(packed).for_each(|(&node, top)| self.tops[node] = top - height / 2.0);
    }

    fn packed(&self, layer: usize) -> Vec<f64> {
        let mut y = 0.0;
        let place = |&node: &usize| {
            let Node { height, margin, .. } = self.nodes[node];
            y += height + 2.0 * margin;
            y - height - margin
        };
        self.layers[layer].iter().map(place).collect()
    }

    fn sweep(&self, heed: Heed) -> impl Iterator<Item = usize> + use<> {
        let count = self.layers.len();
        (0..count).map(move |index| if heed == Heed::Later { count - 1 - index } else { index })
    }

    fn layer(&self, pin: Pin) -> usize {
        self.nodes[pin.node].layer
    }

    fn y(&self, pin: Pin) -> f64 {
        self.tops[pin.node] + pin.offset
    }
}

pub fn mean(numbers: &mut [f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crossed_edges_come_out_straight_and_nodes_keep_apart() {
        let nodes = [0, 0, 1, 1].map(|layer| Node { layer, height: 20.0, margin: 5.0 });
        let edge = |a, b| [a, b].map(|node| Pin { node, offset: 10.0 });
        let tops = arrange(&nodes, &[edge(0, 3), edge(1, 2)]);
        assert_eq!([tops[3], tops[2], (tops[0] - tops[1]).abs()], [tops[0], tops[1], 30.0]);
    }
}
