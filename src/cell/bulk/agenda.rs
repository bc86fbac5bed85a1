//! The pending emissions of a space, by time and by block.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::lanes::{LANES, Lanes, Run, block_at, block_at_mut, each, is_patchy, stretches};
use crate::model::Time;

/// Some lanes of one port of one block.
#[derive(Clone, Copy)]
pub struct Patch {
    pub port: usize,
    pub block: usize,
    pub mask: u64,
}

/// Transport delays: every change is emitted when its time comes.
#[derive(Default)]
pub struct Transport {
    batches: BTreeMap<Time, Batch>,
    /// The memory of the last batch, for the next.
    spare: Batch,
}

/// In the order in which they were added.
#[derive(Default)]
pub struct Batch {
    /// A patch without a value of its own has one in `values` for each of its lanes.
    patches: Vec<(Patch, Option<f64>)>,
    values: Vec<f64>,
}

impl Transport {
    pub fn next_time(&self) -> Time {
        self.batches.first_key_value().map_or(Time::INFINITY, |(time, _)| *time)
    }

    #[inline]
    pub fn add(&mut self, time: Time, patch: Patch, values: Run<'_>) {
        let batch = self.batches.entry(time).or_insert_with(|| std::mem::take(&mut self.spare));
        let Run::Each(values) = values else {
            return batch.patches.push((patch, Some(values.get(0))));
        };
        batch.patches.push((patch, None));
        if is_patchy(patch.mask) {
            batch.values.extend(each(patch.mask).map(|lane| values[lane]));
        } else {
            stretches(patch.mask).for_each(|part| batch.values.extend_from_slice(&values[part]));
        }
    }

    /// Takes the earliest batch away, and gives its patches to `emit`. The lanes that this returns
    /// stay for another round at the same time.
    pub fn take_first(&mut self, mut emit: impl FnMut(Patch, Run<'_>) -> u64) {
        let Some((time, mut batch)) = self.batches.pop_first() else { return };
        let (mut rest, mut spread): (_, Lanes) = (&batch.values[..], [0.0; LANES]);
        for &(patch, same) in &batch.patches {
            let values = match same {
                Some(value) => Run::Same(value),
                None => Run::Each(unpack(&mut rest, patch.mask, &mut spread)),
            };
            let mask = emit(patch, values);
            if mask != 0 {
                self.add(time, Patch { mask, ..patch }, values);
            }
        }
        batch.patches.clear();
        batch.values.clear();
        self.spare = batch;
    }
}

/// Takes the values of a patch from the front of `packed`.
#[inline]
fn unpack<'a: 'b, 'b>(packed: &mut &'a [f64], mask: u64, spread: &'b mut Lanes) -> &'b Lanes {
    let mut take = |count| packed.split_off(..count).expect("a batch has a value for each lane");
    if mask == u64::MAX {
        return block_at(take(LANES), 0);
    }
    if is_patchy(mask) {
        each(mask)
            .zip(take(mask.count_ones() as usize))
            .for_each(|(lane, &value)| spread[lane] = value);
    } else {
        stretches(mask).for_each(|part| spread[part.clone()].copy_from_slice(take(part.len())));
    }
    spread
}

/// Inertial delays: a change restarts the cell's one timer, and all its ports emit when that fires.
pub struct Inertial {
    slots: usize,
    /// The latest result of each port, laid out as the values are.
    latest: Vec<f64>,
    /// For each slot, when its timer fires, if it is running.
    timers: Vec<Time>,
    running: Vec<u64>,
    /// For each time, the lanes of each block whose timers fire then.
    due: BTreeMap<Time, FxHashMap<usize, u64>>,
}

impl Inertial {
    /// `ports` are the planes of the ports, each of so many `slots`.
    pub fn new(ports: &[f64], slots: usize) -> Self {
        let (timers, running) = (vec![Time::ZERO; slots], vec![0; slots / LANES]);
        Self { slots, latest: ports.to_vec(), timers, running, due: BTreeMap::new() }
    }

    pub fn next_time(&self) -> Time {
        self.due.first_key_value().map_or(Time::INFINITY, |(time, _)| *time)
    }

    pub fn latest(&self) -> &[f64] {
        &self.latest
    }

    pub fn add(&mut self, time: Time, Patch { port, block, mask }: Patch, values: Run<'_>) {
        values.store(mask, block_at_mut(&mut self.latest, port * self.slots + block * LANES));
        for lane in each(mask & self.running[block]) {
            self.stop(block, lane);
        }
        each(mask).for_each(|lane| self.timers[block * LANES + lane] = time);
        self.running[block] |= mask;
        *self.due.entry(time).or_default().entry(block).or_default() |= mask;
    }

    fn stop(&mut self, block: usize, lane: usize) {
        let time = self.timers[block * LANES + lane];
        let blocks = self.due.entry(time).or_default();
        let mask = blocks.entry(block).or_default();
        *mask &= !(1 << lane);
        if *mask == 0 {
            blocks.remove(&block);
        }
        if blocks.is_empty() {
            self.due.remove(&time);
        }
    }

    /// Fires the earliest timers.
    pub fn take_first(&mut self, mut emit: impl FnMut(Patch, Run<'_>)) {
        for (block, mask) in self.due.pop_first().unwrap_or_default().1 {
            self.running[block] &= !mask;
            for (port, plane) in self.latest.chunks(self.slots).enumerate() {
                emit(Patch { port, block, mask }, Run::Each(block_at(plane, block * LANES)));
            }
        }
    }
}

pub enum Agenda {
    Transport(Transport),
    Inertial(Inertial),
}
