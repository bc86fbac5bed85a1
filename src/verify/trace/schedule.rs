//! Concrete times for a path of symbolic steps: the earliest, with the roundest margins.

use crate::verify::space::Delay;
use crate::verify::zone::{Anchor, Bound, NOW, Zone};

/// Well inside the range of a bound.
const LATEST: i64 = 1 << 61;

/// What a step demands of time, in ticks.
pub struct Demand {
    pub delay: Delay,
    pub instant: Zone,
    pub anchors: Vec<Anchor>,
    /// The points that may also lie later than their anchors.
    pub open: Vec<usize>,
}

/// For each step, the time of each point of its instant, in nanoseconds. `goal` bounds one point of
/// the last instant against another, in nanoseconds too.
///
/// Where one thing must come strictly after another, it comes a second later, or else a tenth of
/// that, and so on. `None` if even a nanosecond is too much.
pub fn schedule(
    demands: &[Demand],
    tick: i64,
    goal: Option<([usize; 2], Bound)>,
) -> Option<Vec<Vec<i64>>> {
    let margins = (0..=9).rev().map(|power| 10_i64.pow(power));
    let zones = margins.into_iter().find_map(|margin| forwards(demands, tick, margin, goal))?;
    let times = backwards(demands, &zones, tick);
    times.iter().flatten().all(|time| (0..LATEST).contains(time)).then_some(times)
}

/// For each step, what all steps so far allow of the points of its instant, of the start of the
/// run, and of the time of the step before, in this order.
fn forwards(
    demands: &[Demand],
    tick: i64,
    margin: i64,
    goal: Option<([usize; 2], Bound)>,
) -> Option<Vec<Zone>> {
    let closed = |bound: Bound, unit: i64| {
        let nanos = bound.constant().checked_mul(unit).filter(|nanos| nanos.abs() < LATEST)?;
        Some(Bound::at_most(nanos - if bound.is_strict() { margin } else { 0 }))
    };
    let mut zones = vec![Zone::default()];
    let mut anchors = vec![Anchor::at(NOW); 3];
    for (index, demand) in demands.iter().enumerate() {
        let (mut zone, size) = (Zone::default(), demand.instant.size());
        zone.project(zones.last()?, &anchors);
        let open = demands[..index].last().into_iter().flat_map(|before| &before.open);
        open.for_each(|&point| zone.forget_how_late(point));
        if demand.delay != Delay::Zero {
            zone.wait(false);
        }
        let mut require =
            |a, b, bound| zone.allows(a, b, bound).then(|| zone.constrain(a, b, bound));
        if demand.delay == Delay::Positive {
            require(size + 1, NOW, Bound::at_most(-margin))?;
        }
        for (cell, &bound) in demand.instant.bounds().iter().enumerate() {
            if bound != Bound::NONE {
                require(cell / size, cell % size, closed(bound, tick)?)?;
            }
        }
        if let Some(([a, b], bound)) = goal.filter(|_| index + 1 == demands.len()) {
            require(a, b, closed(bound, 1)?)?;
        }
        zones.push(zone);
        let in_nanos =
            |own: &Anchor| Anchor { least: own.least * tick, most: own.most * tick, ..*own };
        anchors = demand.anchors.iter().map(in_nanos).chain([size, NOW].map(Anchor::at)).collect();
    }
    Some(zones.split_off(1))
}

/// Takes from each step what the next has settled, and the earliest time for the rest.
fn backwards(demands: &[Demand], zones: &[Zone], tick: i64) -> Vec<Vec<i64>> {
    let mut times: Vec<Vec<i64>> = Vec::with_capacity(zones.len());
    for (demand, zone) in demands.iter().zip(zones).rev() {
        let mut settled = vec![(demand.instant.size(), 0)];
        if let Some(next) = times.last() {
            let kept = demand.anchors.iter().zip(next).filter(|(anchor, _)| anchor.point != NOW);
            settled.extend(kept.map(|(anchor, &time)| (anchor.point, time - anchor.least * tick)));
            settled.push((NOW, next[next.len() - 1]));
        }
        let earliest = |point| {
            let bounds = settled.iter().map(|&(other, time)| (time, zone.at(other, point)));
            let bounds = bounds.filter(|(_, bound)| *bound != Bound::NONE);
            bounds.map(|(time, bound)| time.saturating_sub(bound.constant())).fold(0, i64::max)
        };
        times.push((0..zone.size()).map(earliest).collect());
    }
    times.reverse();
    times
}
