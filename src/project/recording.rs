//! What a recorded output file, log or drawing tells about the run that made it.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use cdpp_parsers::record::{self, Message, Payload, Record};

use super::drawing::{self, Frames, Look};
use crate::input::{Diagnostic, Lines};
use crate::model::Time;
use crate::plugin::build::{files_in, folder_of};
use crate::trace::Reader;
use crate::trace::diff::split_cell;

/// How many lines are searched for the first record, and for what identifies the run.
const OPENING_LINES: usize = 2000;
/// A mark is so many times as far into a recording as the one before.
const MARK_GROWTH: usize = 16;

#[derive(Clone, Debug, Default)]
pub enum Form {
    #[default]
    Outputs,
    Log,
    Drawing(Look),
}

/// One file.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub path: PathBuf,
    pub form: Form,
    /// Whether a Parallel-DEVS version of CD++ wrote it.
    pub is_parallel: bool,
    /// Whether its times have a field for fractions of a millisecond, and whether any is not 0.
    pub has_fifth_field: bool,
    pub has_fractions: bool,
    /// The times of records that lie ever further in, starting with the first.
    pub marks: Vec<Time>,
    /// The time of the last record, if there is any.
    pub end: Option<Time>,
    /// When it shows what the model has worked out, as against what it was given.
    pub results: Option<RangeInclusive<Time>>,
    /// Whether it stops within a step, as that of a killed run does.
    pub is_broken_off: bool,
    /// The number of the last line, if that was cut.
    pub cut_line: Option<usize>,
    /// The first components of a log, or the first ports of an output file.
    pub names: Vec<String>,
    /// The first input that a log shows.
    pub first_input: Option<(Time, String)>,
    pub kinds: BTreeSet<char>,
    /// The first two receivers of a log's messages.
    pub receivers: Vec<String>,
    has_cells: bool,
    starts_cells: bool,
    count: usize,
}

impl Recording {
    /// The files that make up a recording. A parallel log has one for each receiver, of which those
    /// of the root and the coupled models count, since only they get outputs.
    pub fn read(path: &Path) -> Result<Vec<Self>, Diagnostic> {
        Self::read_parts(path, usize::MAX)
    }

    /// The same, but only as much as identifies the run.
    pub fn opening(path: &Path) -> Option<Self> {
        let mut parts = Self::read_parts(path, OPENING_LINES).ok()?.into_iter();
        let mut first = parts.next()?;
        first.names.extend(parts.flat_map(|part| part.names));
        Some(first)
    }

    fn read_parts(path: &Path, most_lines: usize) -> Result<Vec<Self>, Diagnostic> {
        let paths = parts_of(path)?;
        let mut parts = Vec::new();
        for part in &paths {
            let receiver = first_receiver(part);
            if paths.len() == 1 || receiver.is_some_and(|name| split_cell(&name).is_none()) {
                parts.push(Self::read_file(part, most_lines)?);
            }
        }
        if paths.len() > 1 {
            parts.retain(|part| part.kinds.contains(&'Y') || part.kinds.contains(&'D'));
        }
        Ok(parts)
    }

    fn read_file(path: &Path, most_lines: usize) -> Result<Self, Diagnostic> {
        if drawing::is_drawing(path) {
            return Self::read_drawing(path, most_lines);
        }
        let (mut lines, mut it) = (Lines::open(path)?, Self::default());
        let (mut is_at_rest, mut has_text) = (true, false);
        while lines.advance()? && lines.number() <= most_lines {
            let line = lines.line().trim_ascii();
            match record::parse_line(line) {
                Some(Record::Message(message)) => {
                    it.is_parallel |= line.starts_with(|c: char| c.is_ascii_digit());
                    it.note_time(Time::from_literal(message.time), line);
                    it.note_message(&message);
                    // A step ends when the root has heard from the top model.
                    is_at_rest = (message.kind, message.to.id) == ('D', 0);
                }
                Some(Record::Output(output)) => {
                    let time = Time::from_literal(output.time);
                    it.is_parallel |= output.padded;
                    it.note_time(time, line);
                    it.note_name(output.port);
                    it.note_result(time);
                }
                None if line.is_empty() => {}
                None if it.is_log() && !lines.is_terminated() => it.cut_line = Some(lines.number()),
                None => has_text = true,
            }
        }
        // Some models write all their outputs as text.
        if has_text && it.end.is_none() {
            it.note_result(Time::ZERO);
        }
        let has_steps = !it.is_parallel && it.kinds.contains(&'D');
        it.is_broken_off = it.cut_line.is_some() || has_steps && !is_at_rest;
        Ok(Self { path: path.to_owned(), ..it })
    }

    fn read_drawing(path: &Path, most_lines: usize) -> Result<Self, Diagnostic> {
        let (mut frames, mut it, mut look) =
            (Frames::open(path)?, Self::default(), Look::default());
        let mut first = None;
        while let Some(frame) = frames.next()? {
            look.learn(&frame);
            if let Some((time, heading)) = &frame.heading {
                it.note_time(*time, &heading.text);
            }
            let first = first.get_or_insert_with(|| frame.clone());
            it.is_broken_off = frame.rows.len() < first.rows.len();
            // The first frame is the initial values.
            if !it.is_broken_off && frame.first_mismatch(first).is_some() {
                it.note_result(it.end.unwrap_or(Time::ZERO));
            }
            if frame.rows.iter().any(|row| row.number > most_lines) {
                break;
            }
        }
        let is_parallel = it.has_fifth_field;
        Ok(Self { path: path.to_owned(), form: Form::Drawing(look), is_parallel, ..it })
    }

    pub fn is_log(&self) -> bool {
        matches!(self.form, Form::Log)
    }

    pub fn is_outputs(&self) -> bool {
        matches!(self.form, Form::Outputs)
    }

    /// Whether it is a classic log that tells after each step when the next is due.
    pub fn shows_steps(&self) -> bool {
        !self.is_parallel && self.kinds.is_superset(&['*', 'D'].into()) || self.is_whole_log()
    }

    /// Whether it is a classic log with every kind of message.
    pub fn is_whole_log(&self) -> bool {
        !self.is_parallel && self.kinds.is_superset(&['I', 'D'].into())
    }

    /// Whether it is a classic log with the parallel kernel's messages, or with only the Y of cells.
    pub fn is_of_no_dialect(&self) -> bool {
        self.is_whole_log() && (self.kinds.contains(&'@') || self.has_cells && !self.starts_cells)
    }

    /// For a piece from within a whole log, its first instant, of which it may lack a part.
    pub fn cut_in_at(&self) -> Option<Time> {
        self.marks.first().copied().filter(|_| self.shows_steps() && !self.is_whole_log())
    }

    /// Whether agreeing with it says anything about the model.
    pub fn has_results(&self) -> bool {
        self.results.as_ref().is_some_and(|times| {
            let is_all_cut =
                self.is_parallel && self.is_broken_off && self.end <= Some(*times.start());
            Some(*times.end()) > self.cut_in_at() && !is_all_cut
        })
    }

    /// Whether [`Self::first_input`] can be relied on, also when there is none.
    pub fn shows_inputs(&self) -> bool {
        self.is_whole_log() || !self.is_parallel && !self.shows_steps() && self.kinds.contains(&'X')
    }

    fn note_time(&mut self, time: Time, line: &str) {
        self.count += 1;
        if self.count == 1 {
            self.has_fifth_field =
                line.split_whitespace().any(|word| word.matches(':').count() == 4);
        }
        if self.count == MARK_GROWTH.saturating_pow(self.marks.len() as u32) {
            self.marks.push(time);
        }
        self.has_fractions |= time.submilli_nanos() != 0;
        self.end = self.end.max(Some(time));
    }

    fn note_message(&mut self, message: &Message<'_>) {
        let time = Time::from_literal(message.time);
        self.form = Form::Log;
        self.kinds.insert(message.kind);
        if self.receivers.len() < 2 && !self.receivers.iter().any(|name| name == message.to.name) {
            self.receivers.push(message.to.name.replace("ParallelRoot", "Root"));
            self.receivers.dedup();
        }
        if let (0, Payload::Value { port, .. }) = (message.from.id, message.payload) {
            self.first_input.get_or_insert_with(|| (time, port.to_lowercase()));
        }
        self.has_cells = self.has_cells || split_cell(message.from.name).is_some();
        self.starts_cells |= message.kind == 'I' && split_cell(message.to.name).is_some();
        // At time 0, the cells of a parallel log emit their initial values.
        let is_result = match message.kind {
            'Y' => time > Time::ZERO || !self.is_parallel || !self.has_cells,
            'D' => time > Time::ZERO && !self.is_parallel && !self.has_cells,
            _ => false,
        };
        if is_result {
            self.note_result(time);
        }
        if self.count <= OPENING_LINES && message.to.id != 0 {
            // A cell is named after its space.
            self.note_name(message.to.name.split('(').next().unwrap_or_default());
        }
    }

    fn note_name(&mut self, name: &str) {
        if self.names.len() < 50 && !self.names.iter().any(|other| other.eq_ignore_ascii_case(name))
        {
            self.names.push(name.to_lowercase());
        }
    }

    fn note_result(&mut self, time: Time) {
        let (first, last) = self.results.take().map_or((time, time), RangeInclusive::into_inner);
        self.results = Some(first.min(time)..=last.max(time));
    }
}

/// The files that an index lists; or those numbered like a receiver's file; or else the one file.
pub fn parts_of(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let reader = Reader::open(path)?;
    if reader.is_split() {
        return Ok(reader.paths()[1..].to_vec());
    }
    Ok(match index_name(path).filter(|_| first_receiver(path).is_some()) {
        Some(index) => numbered(&index),
        None => vec![path.to_owned()],
    })
}

/// `log` for `log01`. Only an extension or a name without one can end in a receiver's number.
pub fn index_name(part: &Path) -> Option<PathBuf> {
    let name = part.file_name()?.to_str()?;
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (name.len() >= stem.len() + 2 && !stem.is_empty()).then(|| part.with_file_name(stem))
}

/// The files of the receivers that would be listed in an index, whether or not that was kept.
pub fn numbered(index: &Path) -> Vec<PathBuf> {
    let is_part = |file: &PathBuf| index_name(file).as_deref() == Some(index);
    files_in(folder_of(index)).into_iter().filter(is_part).collect()
}

/// The receiver of the message that a file starts with, if it is of a parallel log.
pub fn first_receiver(path: &Path) -> Option<String> {
    let mut reader = Reader::open(path).ok()?;
    let line = reader.advance().ok()??.line().trim_ascii();
    let Record::Message(message) = record::parse_line(line)? else { return None };
    line.starts_with(|c: char| c.is_ascii_digit()).then(|| message.to.name.to_owned())
}
