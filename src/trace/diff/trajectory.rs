//! Compares two logs of cell spaces by what each cell holds after each instant, and by their outputs.
//!
//! The kernels differ in their other messages, in the order of the cells, and in how often they
//! repeat a value. And only the parallel one logs the initial values. Such emissions may leave the
//! top model too, and are then no more a difference than they are inside it.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Item, Line};
use super::outputs::Outputs;
use super::side::Side;
use super::value::{self, Style};
use super::{Difference, Options, Report};
use crate::input::Diagnostic;

/// One port of one cell.
#[derive(Default)]
struct Track {
    /// For each file, the last value; empty if there has been none.
    values: [String; 2],
    /// For each file, the line of that value, unless it has been judged.
    lines: [Option<Line>; 2],
    /// For each file, whether it has a line in the present instant.
    is_touched: [bool; 2],
    /// Since when the values have differed, while the time tolerance lets them come to agree.
    differs_since: Option<i64>,
    /// For each file, the first value at time 0.
    initial: [Option<Box<str>>; 2],
    space: usize,
}

/// What one file has said of one space at time 0.
#[derive(Clone, Default)]
struct Coverage {
    /// One more than the highest coordinate along each axis.
    sizes: Vec<u64>,
    /// How many cells have emitted on `out`.
    cells: u64,
}

#[derive(Default)]
struct Tracks {
    indices: FxHashMap<String, usize>,
    all: Vec<Track>,
    /// Those with a line in the present instant.
    touched: Vec<usize>,
    spaces: Vec<(String, [Coverage; 2])>,
    /// For each file, the name and number of each space that has emitted.
    met: [Vec<(String, u64)>; 2],
    key: String,
    /// How each file prints its values.
    styles: [Style; 2],
    /// For each file, the values that cells have emitted and replaced within the present instant.
    passing: [FxHashSet<String>; 2],
    /// The times at which tracks came to differ, oldest first.
    disputes: VecDeque<(i64, usize)>,
    differences: u64,
    /// With its time.
    first: Option<(i64, Difference)>,
}

struct Log<'s, 'a> {
    side: &'s mut Side<'a>,
    is_parallel: bool,
    reaches_root: bool,
}

pub fn compare(sides: [&mut Side<'_>; 2], options: &Options) -> Result<Report, Diagnostic> {
    let mut logs = sides.map(|side| Log { side, is_parallel: false, reaches_root: false });
    logs.iter_mut().for_each(|log| log.side.keep_order());
    let (mut tracks, mut outputs, mut lines) = (Tracks::default(), Outputs::default(), [0; 2]);
    loop {
        let next = [logs[0].next_time()?, logs[1].next_time()?].into_iter().flatten().min();
        let tolerance = options.time_tolerance.as_nanos();
        let is_overdue = |time: i64| next.is_none_or(|next| next.abs_diff(time) > tolerance);
        tracks.expire(is_overdue);
        outputs.expire(is_overdue);
        let Some(now) = next else { break };
        for (file, log) in logs.iter_mut().enumerate() {
            while log.next_time()?.is_some_and(|time| time <= now) {
                if let Some(output) = log.side.get(0).filter(|item| item.leaves_top()) {
                    outputs.record(file, output, options);
                } else {
                    log.side.get(0).into_iter().for_each(|item| tracks.record(file, item));
                    lines[file] += 1;
                }
                log.side.skip();
            }
        }
        for file in 0..2 {
            if outputs.are_waiting(file) {
                let surplus = tracks.surplus(file);
                outputs.excuse(file, now, |value| surplus.contains(value));
            }
        }
        tracks.judge(now, options);
    }
    let outputs = logs.iter().all(Log::records_outputs).then_some(outputs);
    let counts = outputs.as_ref().map(|outputs| outputs.counts);
    let outputs = outputs.unwrap_or_default();
    let first = tracks.first.into_iter().chain(outputs.first).min_by_key(|first| first.0);
    Ok(Report {
        is_trajectory: true,
        outputs: counts,
        lines: [0, 1].map(|file| lines[file] + outputs.counts[file]),
        differences: tracks.differences + outputs.differences,
        warnings: Vec::new(),
        first: first.map(|first| first.1),
    })
}

impl Log<'_, '_> {
    /// Moves to the next line in which a cell or the top model emits, and gives its time.
    fn next_time(&mut self) -> Result<Option<i64>, Diagnostic> {
        while self.side.fill(1)?
            && let Some(item) = self.side.get(0)
        {
            self.is_parallel |= item.is_of_parallel_log();
            self.reaches_root |= item.is_to_root();
            if item.emitter().is_some() || item.leaves_top() {
                return Ok(Some(item.time));
            }
            self.side.skip();
        }
        Ok(None)
    }

    /// Parallel CD++ logs into a file for each receiver, and often only that of the space is kept.
    fn records_outputs(&self) -> bool {
        self.reaches_root || !self.is_parallel
    }
}

impl Tracks {
    fn record(&mut self, file: usize, item: &Item) {
        let Some((space, coordinates)) = item.emitter() else { return };
        let index = match self.count_earlier_namesakes(file, space, item.to_number) {
            0 => self.find(space, coordinates, item.port()),
            earlier => self.find(&format!("{space}#{earlier}"), coordinates, item.port()),
        };
        self.styles[file] = item.style;
        let track = &mut self.all[index];
        if track.is_touched == [false; 2] {
            self.touched.push(index);
        }
        if std::mem::replace(&mut track.is_touched[file], true) {
            self.passing[file].insert(std::mem::take(&mut track.values[file]));
        }
        if item.time == 0 && track.initial[file].is_none() {
            track.initial[file] = Some(item.value().into());
            if item.port().eq_ignore_ascii_case("out") {
                self.spaces[track.space].1[file].add(coordinates);
            }
        }
        item.value().clone_into(&mut track.values[file]);
        track.lines[file] = Some(item.line());
    }

    /// Dialects number differently, so spaces of one name are paired in the order of their first lines.
    fn count_earlier_namesakes(&mut self, file: usize, space: &str, number: u64) -> usize {
        let namesakes = || self.met[file].iter().filter(|met| met.0.eq_ignore_ascii_case(space));
        let (found, count) = (namesakes().position(|met| met.1 == number), namesakes().count());
        found.unwrap_or_else(|| {
            self.met[file].push((space.to_owned(), number));
            count
        })
    }

    fn find(&mut self, space: &str, coordinates: &str, port: &str) -> usize {
        self.key.clear();
        self.key.extend([space, " ", coordinates, " ", port]);
        self.key.make_ascii_lowercase();
        if let Some(&index) = self.indices.get(&self.key) {
            return index;
        }
        let known = self.spaces.iter().rposition(|known| known.0.eq_ignore_ascii_case(space));
        let space = known.unwrap_or_else(|| {
            self.spaces.push((space.to_owned(), Default::default()));
            self.spaces.len() - 1
        });
        self.indices.insert(self.key.clone(), self.all.len());
        self.all.push(Track { space, ..Track::default() });
        self.all.len() - 1
    }

    /// The values that one file's cells have emitted in the present instant, beyond the other's.
    fn surplus(&self, file: usize) -> FxHashSet<&str> {
        let touched = self.touched.iter().map(|&index| &self.all[index]);
        let lone = touched.filter(|track| !track.is_touched[1 - file]);
        lone.map(|track| &track.values[file])
            .chain(&self.passing[file])
            .map(String::as_str)
            .collect()
    }

    /// Ends an instant.
    fn judge(&mut self, now: i64, options: &Options) {
        self.passing = Default::default();
        for index in self.touched.drain(..) {
            let track = &mut self.all[index];
            let has_initial = self.spaces[track.space].1.each_ref().map(Coverage::is_whole);
            for (file, other) in [(0, 1), (1, 0)] {
                if let Some(initial) = track.initial[other].take()
                    && track.values[file].is_empty()
                    && has_initial[other]
                    && !has_initial[file]
                {
                    track.values[file] = initial.into();
                }
            }
            track.is_touched = [false; 2];
            let [a, b] = &track.values;
            if value::agree((a, self.styles[0]), (b, self.styles[1]), options) {
                (track.lines, track.differs_since) = Default::default();
            } else if track.differs_since.is_none() {
                track.differs_since = Some(now);
                self.disputes.push_back((now, index));
            }
        }
    }

    /// Counts the tracks that have not come to agree in time.
    fn expire(&mut self, is_overdue: impl Fn(i64) -> bool) {
        while let Some((time, index)) = self.disputes.pop_front_if(|dispute| is_overdue(dispute.0))
        {
            let track = &mut self.all[index];
            if track.differs_since.take_if(|since| *since == time).is_none() {
                continue;
            }
            let lines = std::mem::take(&mut track.lines);
            let reason = match lines {
                [_, None] => "the cell changes only in the first file",
                [None, _] => "the cell changes only in the second file",
                _ => "the values differ",
            };
            self.differences += 1;
            self.first.get_or_insert((time, Difference::alone(reason, lines)));
        }
    }
}

impl Coverage {
    fn add(&mut self, coordinates: &str) {
        self.cells += 1;
        for (axis, at) in
            coordinates.split(',').map(|at| at.parse::<u32>().map_or(0, u64::from)).enumerate()
        {
            match self.sizes.get_mut(axis) {
                Some(size) => *size = (at + 1).max(*size),
                None => self.sizes.push(at + 1),
            }
        }
    }

    /// Whether every cell has emitted, which shows that the log has the initial values. One cell
    /// shows nothing.
    fn is_whole(&self) -> bool {
        let box_size = self.sizes.iter().try_fold(1u64, |cells, &size| cells.checked_mul(size));
        self.cells > 1 && box_size == Some(self.cells)
    }
}
