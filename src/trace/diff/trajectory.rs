//! Compares two logs of cell spaces by what each cell holds after each instant.
//!
//! The kernels differ in their other messages, in the order of the cells, and in how often they
//! repeat a value. And only the parallel one logs the initial values.

use rustc_hash::FxHashMap;

use super::item::{Item, Line};
use super::side::Side;
use super::value::{self, Style};
use super::{Difference, Options, Report};
use crate::input::Diagnostic;

/// One port of one cell.
#[derive(Default)]
struct Track {
    /// For each file, the last value; empty if there has been none.
    values: [String; 2],
    /// For each file, the line of that value, if it is of the present instant.
    lines: [Option<Line>; 2],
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
    key: String,
}

pub fn compare(mut sides: [&mut Side<'_>; 2], options: &Options) -> Result<Report, Diagnostic> {
    let (mut tracks, mut report) =
        (Tracks::default(), Report { is_trajectory: true, ..Report::default() });
    sides.iter_mut().for_each(|side| side.keep_order());
    loop {
        let times = [next_emission(sides[0])?, next_emission(sides[1])?];
        let Some(start) = times.into_iter().flatten().min() else { return Ok(report) };
        let end = start.saturating_add_unsigned(options.time_tolerance.as_nanos());
        for (file, side) in sides.iter_mut().enumerate() {
            while next_emission(side)?.is_some_and(|time| time <= end) {
                side.get(0).into_iter().for_each(|item| tracks.record(file, item));
                side.skip();
                report.lines[file] += 1;
            }
        }
        tracks.judge(options, &mut report);
    }
}

/// Moves to the next line in which a cell emits, and gives its time.
fn next_emission(side: &mut Side<'_>) -> Result<Option<i64>, Diagnostic> {
    while side.fill(1)? {
        match side.get(0).filter(|item| item.emitter().is_some()) {
            Some(item) => return Ok(Some(item.time)),
            None => side.skip(),
        }
    }
    Ok(None)
}

impl Tracks {
    fn record(&mut self, file: usize, item: &Item) {
        let Some((space, coordinates)) = item.emitter() else { return };
        let index = self.find(space, coordinates, item.port());
        let track = &mut self.all[index];
        if track.lines == [None, None] {
            self.touched.push(index);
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

    /// Ends an instant.
    fn judge(&mut self, options: &Options, report: &mut Report) {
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
            let (lines, [a, b]) = (std::mem::take(&mut track.lines), &track.values);
            if value::agree((a, Style::Fixed), (b, Style::Fixed), options) {
                continue;
            }
            let reason = match lines {
                [_, None] => "the cell changes only in the first file",
                [None, _] => "the cell changes only in the second file",
                _ => "the values differ",
            };
            report.differences += 1;
            report.first.get_or_insert(Difference {
                reason,
                lines,
                before: Vec::new(),
                after: Vec::new(),
            });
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
