//! Decides in which layer each node of a directed graph lies. A graph is each node's successors.

use std::collections::VecDeque;

/// Ranks under which every edge leads forwards, except for those that close a cycle.
/// The search for cycles starts at `entries`.
pub fn by_flow(successors: &[Vec<usize>], entries: &[usize]) -> Vec<usize> {
    let count = successors.len();
    let mut is_fed = vec![false; count];
    successors.iter().flatten().for_each(|&node| is_fed[node] = true);
    let sources = (0..count).filter(|&node| !is_fed[node]);
    let (mut order, mut is_seen) = (Vec::new(), vec![false; count]);
    for root in entries.iter().copied().chain(sources).chain(0..count) {
        visit(root, successors, &mut is_seen, &mut order);
    }
    let mut finished = vec![0; count];
    order.iter().enumerate().for_each(|(position, &node)| finished[node] = position);
    let finished = &finished;
    let forwards = |node: usize| {
        successors[node].iter().copied().filter(move |&next| finished[next] < finished[node])
    };

    let mut ranks = vec![0; count];
    for &node in order.iter().rev() {
        forwards(node).for_each(|next| ranks[next] = ranks[next].max(ranks[node] + 1));
    }
    // A source belongs beside what it feeds, not at the far end of a long wire.
    for node in (0..count).filter(|node| !is_fed[*node] && !entries.contains(node)) {
        ranks[node] = forwards(node).map(|next| ranks[next] - 1).min().unwrap_or(0);
    }
    ranks
}

/// Depth first. Callers bound the number of nodes, and so the recursion.
fn visit(node: usize, successors: &[Vec<usize>], is_seen: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut is_seen[node], true) {
        successors[node].iter().for_each(|&next| visit(next, successors, is_seen, order));
        order.push(node);
    }
}

/// Spreads each crowded rank over several, so that a hundred alike make a block and not a needle.
pub fn spread(ranks: &[usize]) -> Vec<usize> {
    const CROWD: usize = 16;
    let (mut spread, mut next) = (vec![0; ranks.len()], 0);
    let mut nodes: Vec<_> = (0..ranks.len()).collect();
    nodes.sort_by_key(|&node| ranks[node]);
    for peers in nodes.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        let columns = peers.len().div_ceil(CROWD);
        for column in peers.chunks(peers.len().div_ceil(columns)) {
            column.iter().for_each(|&node| spread[node] = next);
            next += 1;
        }
    }
    spread
}

/// Each node's distance from `start`. What cannot be reached from there starts again at 0.
pub fn by_distance(successors: &[Vec<usize>], start: usize) -> Vec<usize> {
    let mut ranks = vec![None; successors.len()];
    for root in std::iter::once(start).chain(0..successors.len()) {
        let mut queue = VecDeque::from([(root, 0)]);
        while let Some((node, rank)) = queue.pop_front() {
            if ranks[node].is_none() {
                ranks[node] = Some(rank);
                queue.extend(successors[node].iter().map(|&next| (next, rank + 1)));
            }
        }
    }
    ranks.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_is_split_evenly_and_keeps_its_place() {
        let ranks = [vec![2, 0], vec![1; 20]].concat();
        assert_eq!(spread(&ranks), [vec![3, 0], vec![1; 10], vec![2; 10]].concat());
    }

    #[test]
    fn a_cycle_is_cut_where_it_returns_to_the_entry() {
        let ring_with_a_feeder = [vec![1], vec![2], vec![0], vec![0]];
        assert_eq!(by_flow(&ring_with_a_feeder, &[1]), [2, 0, 1, 1]);
        assert_eq!(by_distance(&ring_with_a_feeder, 1), [2, 0, 1, 0]);
    }
}
