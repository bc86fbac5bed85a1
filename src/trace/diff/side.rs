//! One of the two files, as a queue of the lines that count.

use std::collections::VecDeque;
use std::path::Path;

use super::item::{Item, Kind};
use super::sketch::Sketch;
use super::{CONTEXT, Options, Report, Scope};
use crate::input::Diagnostic;
use crate::trace::Reader;
use crate::trace::rows::{Read, Rows};

/// How many lines are read to tell what a file is.
const SAMPLE: usize = 1000;

pub struct Side<'a> {
    reader: Reader,
    options: &'a Options,
    rows: Rows,
    warnings: Vec<Diagnostic>,
    /// Whether the padded outputs differ in their number of decimals.
    is_ragged: bool,
    /// Lines that have been read but not yet filtered, or not yet sorted within their instant.
    ahead: VecDeque<Item>,
    queue: VecDeque<Item>,
    /// Of the first lines of the queue, as far as a search has looked.
    sketches: VecDeque<Sketch>,
    recent: VecDeque<Item>,
    spare: Vec<Item>,
    time: i64,
    count: u64,
    ignores_order: bool,
    /// Whether this is a log that is compared with an output file.
    outputs_only: bool,
    /// Whether a line that counts has been to or from a cell.
    has_cells: bool,
    /// For each name in the filters, whether a line has had it.
    filters_seen: Vec<bool>,
}

/// A log compared with an output file is reduced to its outputs.
pub fn open_pair<'a>(
    first: &Path,
    second: &Path,
    options: &'a Options,
) -> Result<(Side<'a>, Side<'a>), Diagnostic> {
    let (mut a, mut b) = (Side::open(first, options)?, Side::open(second, options)?);
    let ignores_order = options.ignore_order || a.reader.is_split() || b.reader.is_split();
    let (a_is_log, b_is_log) = (a.is_log(first)?, b.is_log(second)?);
    for (path, is_log) in [(first, a_is_log), (second, b_is_log)] {
        if is_log == Some(false) && !options.components.is_empty() {
            let message = format!("{} holds outputs, which name no components", path.display());
            return Err(Diagnostic::error(message).with_help("choose outputs with --port"));
        }
    }
    (a.outputs_only, a.ignores_order) =
        (a_is_log == Some(true) && b_is_log == Some(false), ignores_order);
    (b.outputs_only, b.ignores_order) =
        (b_is_log == Some(true) && a_is_log == Some(false), ignores_order);
    Ok((a, b))
}

/// Adds what is known only when both files have been read.
pub fn conclude(
    sides: [Side<'_>; 2],
    mut report: Report,
    options: &Options,
) -> Result<Report, Diagnostic> {
    check_filters(&sides[0], &sides[1], options)?;
    for mut side in sides {
        report.warnings.extend(side.warnings.into_iter().chain(side.rows.finish()?));
    }
    Ok(report)
}

/// A mistyped name would make any two files agree.
fn check_filters(a: &Side<'_>, b: &Side<'_>, options: &Options) -> Result<(), Diagnostic> {
    let names = options
        .ports
        .iter()
        .map(|name| ("port", name))
        .chain(options.components.iter().map(|name| ("component", name)));
    match names.enumerate().find(|&(index, _)| !a.filters_seen[index] && !b.filters_seen[index]) {
        Some((_, (what, name))) => {
            Err(Diagnostic::error(format!("neither file has a line with the {what} `{name}`")))
        }
        None => Ok(()),
    }
}

impl<'a> Side<'a> {
    fn open(path: &Path, options: &'a Options) -> Result<Self, Diagnostic> {
        Ok(Self {
            reader: Reader::open(path)?,
            options,
            rows: Rows::default(),
            warnings: Vec::new(),
            sketches: VecDeque::new(),
            is_ragged: false,
            ahead: VecDeque::new(),
            queue: VecDeque::new(),
            recent: VecDeque::new(),
            spare: Vec::new(),
            time: 0,
            count: 0,
            ignores_order: false,
            outputs_only: false,
            has_cells: false,
            filters_seen: vec![false; options.ports.len() + options.components.len()],
        })
    }

    /// `None` for an empty file.
    fn is_log(&mut self, path: &Path) -> Result<Option<bool>, Diagnostic> {
        while self.ahead.len() < SAMPLE
            && let Some(item) = self.read()?
        {
            self.ahead.push_back(item);
        }
        let mut decimals = self.ahead.iter().filter_map(Item::padded_decimals);
        self.is_ragged = decimals.next().is_some_and(|first| decimals.any(|other| other != first));
        match self.ahead.iter().map(|item| item.kind).max() {
            Some(Kind::Text) => {
                self.warnings.push(Diagnostic::warning(format!(
                    "{} does not start with outputs or messages, so it is compared as text",
                    path.display()
                )));
                Ok(None)
            }
            kind => Ok(kind.map(|kind| kind != Kind::Output)),
        }
    }

    /// Whether this is a log with cells in it, and the other file is no output file.
    pub fn is_cell_log_beside(&self, other: &Self) -> bool {
        self.has_cells && !self.outputs_only && !other.outputs_only
    }

    /// Keeps the lines of an instant as they come, since the last value of a cell counts.
    pub fn keep_order(&mut self) {
        self.ignores_order = false;
    }

    /// Queues at least `wanted` lines if the file has them, and says whether any is queued.
    pub fn fill(&mut self, wanted: usize) -> Result<bool, Diagnostic> {
        while self.queue.len() < wanted {
            let start = self.queue.len();
            while let Some(mut item) =
                self.ahead.pop_front().map_or_else(|| self.read(), |item| Ok(Some(item)))?
            {
                if self.queue.get(start).is_some_and(|first| item.time != first.time) {
                    self.ahead.push_front(item);
                    break;
                }
                if !self.counts(&mut item) {
                    self.spare.push(item);
                    continue;
                }
                self.queue.push_back(item);
                if !self.ignores_order {
                    break;
                }
            }
            match self.queue.len() - start {
                0 => break,
                1 => {}
                _ => self.queue.make_contiguous()[start..].sort_by(Item::canonical_order),
            }
        }
        Ok(!self.queue.is_empty())
    }

    /// Whether lines of different instants may stand in for each other out of order.
    pub fn may_reorder(&self) -> bool {
        self.ignores_order && self.options.time_tolerance.as_nanos() > 0
    }

    /// The offset of the first line that agrees with `item`, among the next `reach`.
    pub fn find(&mut self, item: &Item, reach: usize) -> Result<Option<usize>, Diagnostic> {
        let latest = item.time.saturating_add_unsigned(self.options.time_tolerance.as_nanos());
        let wanted = Sketch::of(item, self.options);
        for offset in 0..reach {
            if offset == self.sketches.len() {
                self.fill(offset + 1)?;
                let Some(other) = self.queue.get(offset) else { break };
                self.sketches.push_back(Sketch::of(other, self.options));
            }
            let sketch = &self.sketches[offset];
            if sketch.time > latest {
                break;
            }
            if sketch.may_match(&wanted)
                && self.queue[offset].mismatch(item, self.options).is_none()
            {
                return Ok(Some(offset));
            }
        }
        Ok(None)
    }

    /// `offset` is one that [`Self::find`] has just given.
    pub fn bring_to_front(&mut self, offset: usize) {
        if let Some(sketch) = self.sketches.remove(offset) {
            self.sketches.push_front(sketch);
        }
        if let Some(item) = self.queue.remove(offset) {
            self.queue.push_front(item);
        }
    }

    pub fn get(&self, offset: usize) -> Option<&Item> {
        self.queue.get(offset)
    }

    pub fn skip(&mut self) {
        self.count += 1;
        self.sketches.pop_front();
        self.recent.extend(self.queue.pop_front());
        if self.recent.len() > CONTEXT {
            self.spare.extend(self.recent.pop_front());
        }
    }

    /// The last few lines that were skipped.
    pub fn recent(&self) -> impl Iterator<Item = &Item> {
        self.recent.iter()
    }

    /// How many lines have been skipped.
    pub fn count(&self) -> u64 {
        self.count
    }

    fn read(&mut self) -> Result<Option<Item>, Diagnostic> {
        let mut item = self.spare.pop().unwrap_or_default();
        loop {
            let Some(lines) = self.reader.advance()? else { return Ok(None) };
            let row = match self.rows.read(lines) {
                Read::Nothing => continue,
                Read::Row(row) => Some(row),
                Read::Damaged | Read::Other => None,
            };
            item.read(lines.line(), lines.number(), self.time, row.as_ref());
            break;
        }
        self.time = item.time;
        self.has_cells = self.has_cells || item.involves_cell() && self.passes_filters(&item);
        Ok(Some(item))
    }

    fn counts(&mut self, item: &mut Item) -> bool {
        // Taking `out  0` for rounded would let it agree with 0.49.
        if item.padded_decimals().is_some_and(|decimals| decimals == 0 || self.is_ragged) {
            item.disregard_padding();
        }
        self.options.scope.as_ref().is_none_or(|scope| is_within(scope, item))
            && (!self.outputs_only || item.reduce_to_output())
            && self.passes_filters(item)
    }

    fn passes_filters(&mut self, item: &Item) -> bool {
        let (ports_seen, components_seen) =
            self.filters_seen.split_at_mut(self.options.ports.len());
        // A space's name covers its cells.
        let is_part = |name: &str, wanted: &str| {
            [name, name.split('(').next().unwrap_or(name)]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(wanted))
        };
        passes(&self.options.ports, ports_seen, |port| item.port().eq_ignore_ascii_case(port))
            & passes(&self.options.components, components_seen, |wanted| {
                item.components().iter().any(|name| is_part(name, wanted))
            })
    }
}

fn is_within(scope: &Scope, item: &Item) -> bool {
    let is_its_kind = match item.kind {
        Kind::Message(letter) => scope.kinds.contains(letter),
        _ => false,
    };
    (scope.kinds.is_empty() || is_its_kind)
        && scope.receiver.iter().all(|name| item.components()[1].eq_ignore_ascii_case(name))
        && scope.after.is_none_or(|after| item.time > after.as_nanos() as i64)
}

fn passes(filter: &[String], seen: &mut [bool], matches: impl Fn(&str) -> bool) -> bool {
    let matching = filter.iter().zip(seen).filter(|(name, _)| matches(name));
    matching.fold(filter.is_empty(), |_, (_, seen)| {
        *seen = true;
        true
    })
}
