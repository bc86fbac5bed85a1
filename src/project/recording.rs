//! What a recorded output file or log tells about the run that made it.

use std::collections::BTreeSet;
use std::path::Path;

use cdpp_parsers::record::{self, Payload, Record};

use crate::input::Diagnostic;
use crate::model::Time;
use crate::trace::Reader;

/// How many lines are searched for the first record, and for what identifies the run.
const OPENING_LINES: usize = 2000;

#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub is_log: bool,
    /// Whether a Parallel-DEVS version of CD++ wrote it.
    pub is_parallel: bool,
    /// The time of the last record, if there is any.
    pub end: Option<Time>,
    /// The number of the last line, if the run was killed and the log breaks off there.
    pub broken_off_at: Option<usize>,
    /// The first components of a log, or the first ports of an output file.
    pub names: Vec<String>,
    /// The first input that a log shows.
    pub first_input: Option<(Time, String)>,
    /// The kinds of message that a log opens with.
    kinds: BTreeSet<char>,
}

impl Recording {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let mut reader = Reader::open(path)?;
        let mut recording = Self { is_parallel: reader.is_split(), ..Self::default() };
        let (mut last_lines, mut last_number) = ([String::new(), String::new()], 0);
        while let Some(lines) = reader.advance()? {
            last_number = lines.number();
            if last_number > OPENING_LINES && recording.end.is_none() {
                break;
            } else if last_number <= OPENING_LINES || !recording.is_log {
                recording.note(lines.line());
            }
            last_lines.swap(0, 1);
            lines.line().clone_into(&mut last_lines[1]);
        }
        last_lines.iter().for_each(|line| recording.note_end(line));
        // A classic run ends when the root has heard from the top model.
        let is_complete = match record::parse_line(&last_lines[1]) {
            Some(Record::Message(last)) => {
                (last.kind, last.to.id) == ('D', 0) || !recording.kinds.contains(&'D')
            }
            _ => false,
        };
        if recording.is_log && !recording.is_parallel && !is_complete {
            recording.broken_off_at = Some(last_number);
        }
        Ok(recording)
    }

    /// The kinds of message that `-L` chose, if it was used: a whole log starts with an I.
    pub fn chosen_kinds(&self) -> Option<String> {
        (self.is_log && !self.kinds.contains(&'I')).then(|| self.kinds.iter().collect())
    }

    /// Whether it is a classic log with every kind of message.
    pub fn is_whole_log(&self) -> bool {
        !self.is_parallel && self.kinds.is_superset(&['I', 'D'].into())
    }

    /// Whether [`Self::first_input`] can be relied on, also when there is none.
    pub fn shows_inputs(&self) -> bool {
        self.is_log
            && !self.is_parallel
            && self.chosen_kinds().is_none_or(|kinds| kinds.contains('X'))
    }

    fn note(&mut self, line: &str) {
        let name = match record::parse_line(line) {
            Some(Record::Message(message)) => {
                self.is_log = true;
                self.kinds.insert(message.kind);
                self.is_parallel |= line.trim_start().starts_with(|c: char| c.is_ascii_digit());
                self.end = Some(Time::from_literal(message.time));
                if let (0, Payload::Value { port, .. }) = (message.from.id, message.payload) {
                    self.first_input
                        .get_or_insert((Time::from_literal(message.time), port.to_lowercase()));
                }
                // A cell is named after its space.
                (message.kind == 'I').then(|| message.to.name.split('(').next().unwrap_or_default())
            }
            Some(Record::Output(output)) => {
                self.is_parallel |= output.padded;
                self.end = Some(Time::from_literal(output.time));
                Some(output.port)
            }
            None => None,
        };
        let name = name
            .map(str::to_lowercase)
            .filter(|name| self.names.len() < 50 && !self.names.contains(name));
        self.names.extend(name);
    }

    fn note_end(&mut self, line: &str) {
        if let Some(Record::Message(message)) = record::parse_line(line) {
            self.end = self.end.max(Some(Time::from_literal(message.time)));
        }
    }
}
