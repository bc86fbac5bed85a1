//! Pairs the outputs of the top model in two logs that are compared by trajectory.

use std::collections::VecDeque;

use super::item::Item;
use super::{Difference, Options};

#[derive(Default)]
pub struct Outputs {
    /// For each file, those that the other has not had yet, oldest first.
    waiting: [VecDeque<Waiting>; 2],
    pub counts: [u64; 2],
    pub differences: u64,
    /// With its time.
    pub first: Option<(i64, Difference)>,
}

struct Waiting {
    item: Item,
    is_excused: bool,
}

impl Outputs {
    pub fn record(&mut self, file: usize, item: &Item, options: &Options) {
        self.counts[file] += 1;
        let others = &mut self.waiting[1 - file];
        match others.iter().position(|other| other.item.mismatch(item, options).is_none()) {
            Some(position) => drop(others.remove(position)),
            None => self.waiting[file].push_back(Waiting { item: item.clone(), is_excused: false }),
        }
    }

    pub fn are_waiting(&self, file: usize) -> bool {
        !self.waiting[file].is_empty()
    }

    /// Lets a file's outputs at `time` with certain values go without a counterpart.
    pub fn excuse(&mut self, file: usize, time: i64, is_excused: impl Fn(&str) -> bool) {
        for output in self.waiting[file].iter_mut().rev().take_while(|it| it.item.time == time) {
            output.is_excused |= is_excused(output.item.value());
        }
    }

    /// Counts the outputs for which no counterpart can come any more.
    pub fn expire(&mut self, is_overdue: impl Fn(i64) -> bool) {
        loop {
            let lone = self.waiting.each_mut().map(|waiting| {
                std::iter::from_fn(|| waiting.pop_front_if(|output| is_overdue(output.item.time)))
                    .find(|output| !output.is_excused)
                    .map(|output| output.item)
            });
            let (time, reason) = match &lone {
                [None, None] => return,
                [Some(a), None] => (a.time, "only the first file has this output"),
                [None, Some(b)] => (b.time, "only the second file has this output"),
                [Some(a), Some(b)] => (a.time.min(b.time), "the outputs differ"),
            };
            self.differences += 1;
            let lines = || lone.each_ref().map(|item| item.as_ref().map(Item::line));
            self.first.get_or_insert_with(|| (time, Difference::alone(reason, lines())));
        }
    }
}
