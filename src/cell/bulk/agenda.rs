//! The pending emissions of a space, by time and by block.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::lanes::{LANES, Lanes, Run, block_at, block_at_mut, each, is_patchy, stretches};
use crate::cell::pending::{Pending, Queues};
use crate::model::Time;

/// Some lanes of one port of one block.
#[derive(Clone, Copy)]
pub struct Patch {
    pub port: usize,
    pub block: usize,
    pub mask: u64,
}

/// Transport delays: every change is emitted when its time comes.
pub struct Transport {
    batches: BTreeMap<Time, Batch>,
    /// The time of the first batch, which is asked for with every result.
    next_time: Time,
    /// The memory of the last batch, for the next.
    spare: Batch,
    /// Built when a result is first due after a pending value. With one delay for all, none is.
    by_slot: Option<BySlot>,
}

/// The same emissions again, for each slot.
pub struct BySlot {
    pub queues: Queues,
    /// For each block, the lanes that have any.
    pub waiting: Vec<u64>,
}

impl BySlot {
    fn add(&mut self, time: Time, Patch { port, block, mask }: Patch, values: Run<'_>) {
        self.waiting[block] |= mask;
        for lane in each(mask) {
            let pending = Pending { time, port: port as u32, value: values.get(lane) };
            self.queues.add((block * LANES + lane) as u32, pending);
        }
    }

    fn remove_first(&mut self, block: usize, mask: u64) {
        for lane in each(mask) {
            let slot = (block * LANES + lane) as u32;
            self.queues.take_due(slot, Time::INFINITY);
            self.waiting[block] &= !(u64::from(self.queues.is_empty(slot)) << lane);
        }
    }
}

/// In the order in which they were added.
#[derive(Default)]
pub struct Batch {
    /// A patch without a value of its own has one in `values` for each of its lanes.
    patches: Vec<(Patch, Option<f64>)>,
    values: Vec<f64>,
}

impl Batch {
    #[inline]
    fn for_each(&self, mut visit: impl FnMut(Patch, Run<'_>)) {
        let (mut rest, mut spread): (_, Lanes) = (&self.values[..], [0.0; LANES]);
        for &(patch, same) in &self.patches {
            let values = match same {
                Some(value) => Run::Same(value),
                None => Run::Each(unpack(&mut rest, patch.mask, &mut spread)),
            };
            visit(patch, values);
        }
    }
}

impl Transport {
    pub fn new() -> Self {
        Self {
            batches: BTreeMap::new(),
            next_time: Time::INFINITY,
            spare: Batch::default(),
            by_slot: None,
        }
    }

    #[inline]
    pub fn next_time(&self) -> Time {
        self.next_time
    }

    /// What is pending in each of so many `slots`.
    pub fn by_slot(&mut self, slots: usize) -> &BySlot {
        self.by_slot.get_or_insert_with(|| {
            let mut by_slot =
                BySlot { queues: Queues::new(slots), waiting: vec![0; slots / LANES] };
            for (&time, batch) in &self.batches {
                batch.for_each(|patch, values| by_slot.add(time, patch, values));
            }
            by_slot
        })
    }

    #[inline]
    pub fn add(&mut self, time: Time, patch: Patch, values: Run<'_>) {
        if let Some(by_slot) = &mut self.by_slot {
            by_slot.add(time, patch, values);
        }
        self.add_to_batch(time, patch, values);
    }

    #[inline]
    fn add_to_batch(&mut self, time: Time, patch: Patch, values: Run<'_>) {
        let batch = self.batches.entry(time).or_insert_with(|| {
            self.next_time = self.next_time.min(time);
            std::mem::take(&mut self.spare)
        });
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
        self.next_time = self.batches.first_key_value().map_or(Time::INFINITY, |(time, _)| *time);
        batch.for_each(|patch, values| {
            let mask = emit(patch, values);
            if mask != 0 {
                self.add_to_batch(time, Patch { mask, ..patch }, values);
            }
            if let Some(by_slot) = &mut self.by_slot {
                by_slot.remove_first(patch.block, patch.mask & !mask);
            }
        });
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
