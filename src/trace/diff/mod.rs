//! Compares two outputs or two logs by meaning, as streams.

mod cell_line;
mod excerpt;
mod item;
mod outputs;
mod side;
mod sketch;
mod trajectory;
mod value;

use std::path::Path;

pub use cell_line::{CellLine, split_cell};
pub use item::Line;

use crate::input::Diagnostic;
use crate::model::Time;
use item::Item;
use side::Side;

/// How far to look for the line at which two files agree again.
const LOOKAHEAD: usize = 64;
/// How far to look for a line that is out of order, in files that are known to differ.
const LATE_REACH: usize = 1000;
/// How many lines are shown on either side of the first difference.
const CONTEXT: usize = 3;

/// What counts as the same. By default, values agree to the precision of the coarser file.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub absolute_tolerance: f64,
    pub relative_tolerance: f64,
    pub time_tolerance: Time,
    /// Whether the order of the lines within an instant is ignored.
    pub ignore_order: bool,
    /// If not empty, only lines with one of these ports count.
    pub ports: Vec<String>,
    /// If not empty, only messages from or to one of these count.
    pub components: Vec<String>,
    /// If given, logs are compared line by line, cells and all, up to their first difference.
    pub scope: Option<Scope>,
}

/// The part of a log that counts. By default it is the whole.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// If not empty, the letters of the messages.
    pub kinds: String,
    pub receiver: Option<String>,
    /// The time that lines must be later than.
    pub after: Option<Time>,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Whether the files are logs of cell spaces, of which the cells' values were compared.
    pub is_trajectory: bool,
    /// For a trajectory, how many of each file's lines were outputs, if both files record those.
    pub outputs: Option<[u64; 2]>,
    /// How many lines of each file were compared.
    pub lines: [u64; 2],
    /// A changed line counts once, as does one that only one file has.
    pub differences: u64,
    pub first: Option<Difference>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Difference {
    /// What differs, such as "the values differ".
    pub reason: &'static str,
    /// The line of each file, if it has one.
    pub lines: [Option<Line>; 2],
    /// The lines of the first file that precede it, and that follow it.
    pub before: Vec<Line>,
    pub after: Vec<Line>,
}

impl Difference {
    fn alone(reason: &'static str, lines: [Option<Line>; 2]) -> Self {
        Self { reason, lines, before: Vec::new(), after: Vec::new() }
    }
}

/// Whether each file has a line that takes part in a difference, and what that is.
type Class = (bool, bool, &'static str);
const ONLY_A: Class = (true, false, "only the first file has this line");
const ONLY_B: Class = (false, true, "only the second file has this line");

pub fn compare(first: &Path, second: &Path, options: &Options) -> Result<Report, Diagnostic> {
    let (mut a, mut b) = side::open_pair(first, second, options)?;
    let are_cell_logs = |a: &Side<'_>, b: &Side<'_>| {
        options.scope.is_none() && (a.is_cell_log_beside(b) || b.is_cell_log_beside(a))
    };
    if !are_cell_logs(&a, &b) {
        let report = compare_lines(&mut a, &mut b, options)?;
        // The first line of a cell may come after the sample that tells what a file is.
        if report.differences == 0
            || !are_cell_logs(&a, &b)
            || !first.is_file()
            || !second.is_file()
        {
            return side::conclude([a, b], report, options);
        }
        (a, b) = side::open_pair(first, second, options)?;
    }
    let report = trajectory::compare([&mut a, &mut b], options)?;
    side::conclude([a, b], report, options)
}

fn compare_lines<'a>(
    a: &mut Side<'a>,
    b: &mut Side<'a>,
    options: &Options,
) -> Result<Report, Diagnostic> {
    let mut report = Report::default();
    while a.fill(1)? | b.fill(1)? {
        if a.get(0).zip(b.get(0)).is_some_and(|(x, y)| x.mismatch(y, options).is_none()) {
            a.skip();
            b.skip();
            continue;
        }
        // Once the verdict is known, a long search for each line is not worth a better count.
        let reach = if report.first.is_none() { usize::MAX } else { LATE_REACH };
        let class = if a.may_reorder() {
            reorder(a, b, reach, options)?
        } else {
            Some(classify(a, b, options)?)
        };
        let Some((from_a, from_b, reason)) = class else { continue };
        report.differences += 1;
        if report.first.is_none() {
            let line =
                |side: &Side<'_>, is_part: bool| side.get(0).filter(|_| is_part).map(Item::line);
            let (lines, before) =
                ([line(a, from_a), line(b, from_b)], a.recent().map(Item::line).collect());
            let after = (0..CONTEXT)
                .filter_map(|offset| a.get(usize::from(from_a) + offset))
                .map(Item::line)
                .collect();
            report.first = Some(Difference { reason, lines, before, after });
            if options.scope.is_some() {
                break;
            }
        }
        [(&mut *a, from_a), (&mut *b, from_b)]
            .into_iter()
            .filter(|side| side.1)
            .for_each(|side| side.0.skip());
    }
    report.lines = [a.count(), b.count()];
    Ok(report)
}

/// Puts the counterpart of the earlier of the two front lines at the front of its file. If there is
/// none, that is a difference.
fn reorder<'a>(
    a: &mut Side<'a>,
    b: &mut Side<'a>,
    reach: usize,
    options: &Options,
) -> Result<Option<Class>, Diagnostic> {
    let Some((x, y)) = a.get(0).cloned().zip(b.get(0).cloned()) else {
        return classify(a, b, options).map(Some);
    };
    let [(early, own, alone), (late, other, _)] = if x.time <= y.time {
        [(&x, a, ONLY_A), (&y, b, ONLY_B)]
    } else {
        [(&y, b, ONLY_B), (&x, a, ONLY_A)]
    };
    if let Some(offset) = other.find(early, reach)? {
        other.bring_to_front(offset);
        return Ok(None);
    }
    let is_changed = x.has_same_route(&y) && own.find(late, reach)?.is_none();
    Ok(Some(if is_changed {
        (true, true, x.mismatch(&y, options).unwrap_or_default())
    } else {
        alone
    }))
}

/// The difference at the fronts of the files.
fn classify(a: &mut Side<'_>, b: &mut Side<'_>, options: &Options) -> Result<Class, Diagnostic> {
    a.fill(LOOKAHEAD)?;
    b.fill(LOOKAHEAD)?;
    let (Some(x), Some(y)) = (a.get(0), b.get(0)) else {
        return Ok(if a.get(0).is_some() { ONLY_A } else { ONLY_B });
    };
    let same = |i, j| a.get(i).zip(b.get(j)).is_some_and(|(x, y)| x.mismatch(y, options).is_none());
    let changed = (true, true, x.mismatch(y, options).unwrap_or_default());
    if same(1, 1) && !(same(1, 0) && same(2, 1)) && !(same(0, 1) && same(1, 2)) {
        return Ok(changed);
    }
    let realigned = (1..LOOKAHEAD).find_map(|skip| {
        same(skip, 0).then_some(ONLY_A).or_else(|| same(0, skip).then_some(ONLY_B))
    });
    Ok(realigned.unwrap_or(match x.time.abs_diff(y.time) {
        gap if gap <= options.time_tolerance.as_nanos() || x.has_same_route(y) => changed,
        _ if x.time < y.time => ONLY_A,
        _ => ONLY_B,
    }))
}
