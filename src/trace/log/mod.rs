//! The message log: one file in the lines of classic CD++, or an index and a file for each
//! receiver in those of CD++ 3 and 4.

mod kinds;
mod parties;
mod parts;

pub use kinds::LogKinds;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::number::{Layout, write_five_fields, write_padded};
use super::sink::{Sink, encode_name};
use crate::input::Diagnostic;
use crate::kernel::{Message, MessageKind, Payload};
use crate::model::{CellRole, ComponentId, Dialect, Model, Port, Time, Value};
use parties::{Parties, Party, write_number};
use parts::Parts;

/// A log for which no file has been touched yet.
pub struct LogPlan {
    parties: Parties,
    parts: Option<Parts>,
    dialect: Dialect,
    windows_1252: bool,
}

impl LogPlan {
    /// Refuses a log at `path` whose further files would overwrite `inputs` or other `results`.
    /// To standard output, a pipe or a device, all its lines go together.
    pub fn new(
        path: &Path,
        model: &Model,
        windows_1252: bool,
        inputs: &[PathBuf],
        results: &[&Path],
    ) -> Result<Self, Diagnostic> {
        let (dialect, windows_1252) = (model.dialect, windows_1252 && path != Path::new("-"));
        let parties = Parties::new(Arc::clone(&model.structure), dialect, windows_1252);
        let is_split = dialect.logs_by_receiver() && !is_stream(path);
        let parts =
            is_split.then(|| Parts::plan(path, parties.count(), inputs, results)).transpose()?;
        Ok(Self { parties, parts, dialect, windows_1252 })
    }

    /// `sink` is the file at the path that was planned for.
    pub fn start(self, mut sink: Sink, kinds: LogKinds, layout: Layout) -> io::Result<LogWriter> {
        let Self { parties, parts, dialect, windows_1252 } = self;
        let is_split = parts.is_some();
        if let Some(parts) = parts {
            write_index(&mut sink, &parties, parts.name())?;
            sink = parts.create()?;
        }
        let is_lost = |&id: &ComponentId| !dialect.logs_receiver(parties.number(Party(id, None)));
        if dialect.logs_by_receiver()
            && let Some(lost) = parties.structure.atomics().find(is_lost)
        {
            let name = parties.structure.name(lost);
            tracing::warn!(
                "as in CD++, `{name}` and all else numbered above 100 logs nothing; `cdpp run` without --legacy-bugs logs it"
            );
        }
        Ok(LogWriter {
            sink,
            parties,
            is_split,
            dialect,
            kinds,
            layout,
            windows_1252,
            line: Vec::new(),
            stamp: (None, Vec::new()),
        })
    }
}

/// Whether a log at this path would be thrown away.
pub fn is_null_device(path: &Path) -> bool {
    if cfg!(windows) {
        path.as_os_str().eq_ignore_ascii_case("nul")
    } else {
        path == Path::new("/dev/null")
    }
}

fn is_stream(path: &Path) -> bool {
    let names_stream = ["-", "/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|stream| path.starts_with(stream));
    names_stream || path.exists() && !path.is_file()
}

fn write_index(sink: &mut Sink, parties: &Parties, name: &Path) -> io::Result<()> {
    sink.write_lines(b"[logfiles]\n")?;
    let mut line = Vec::new();
    for party in parties.all() {
        line.clear();
        parties.write_name(&mut line, party);
        line.extend_from_slice(b" : ");
        line.extend_from_slice(name.as_os_str().as_encoded_bytes());
        write_number(&mut line, parties.number(party));
        line.extend_from_slice(b" \n");
        sink.write_lines(&line)?;
    }
    sink.flush()
}

pub struct LogWriter {
    sink: Sink,
    parties: Parties,
    /// Whether the sink deals its lines out to the files of the receivers.
    is_split: bool,
    dialect: Dialect,
    kinds: LogKinds,
    layout: Layout,
    windows_1252: bool,
    line: Vec<u8>,
    /// The latest time and its field, which most lines share with the one before.
    stamp: (Option<Time>, Vec<u8>),
}

impl LogWriter {
    /// Whether the kernel must show each message when it is sent too.
    pub fn wants_departures(&self) -> bool {
        self.dialect.logs_by_receiver() && self.kinds.has_departures()
    }

    pub fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        let Message { kind, time, cell, is_departing, payload, .. } = *message;
        if !is_departing && !self.kinds.contains(kind) {
            return Ok(());
        }
        let is_answer = matches!(kind, MessageKind::Output | MessageKind::Done);
        let from = Party(message.from, cell.filter(|_| is_answer));
        let to = Party(message.to, cell.filter(|_| !is_answer));
        if !self.begin_line(if is_departing { from } else { to }) {
            return Ok(());
        }
        let (line, is_parallel) = (&mut self.line, self.dialect.logs_by_receiver());
        let write_time = if is_parallel {
            write_five_fields
        } else {
            |line: &mut Vec<u8>, time: Time| time.write(line)
        };
        let (stamped, stamp) = &mut self.stamp;
        if stamped.replace(time) != Some(time) {
            stamp.clear();
            stamp.extend_from_slice(b" / ");
            write_time(stamp, time);
            stamp.extend_from_slice(b" / ");
        }
        if is_parallel && is_departing {
            line.extend_from_slice(b" << ");
        }
        line.extend_from_slice(if is_parallel { b"0 / L / " } else { b"Mensaje " });
        line.push(kind as u8);
        line.extend_from_slice(stamp);
        self.parties.write(line, from);
        match payload {
            Payload::None => {}
            Payload::Value(port, value) => {
                let owner = self.parties.structure.interface(if is_answer { from.0 } else { to.0 });
                let port = match owner.cells.as_ref().filter(|_| cell.is_some()) {
                    Some(cells) if is_answer => &cells.ports[port.index()],
                    Some(cells) => &cells.inputs[port.index()],
                    None => owner.name(port),
                };
                line.extend_from_slice(b" / ");
                write_name(line, port, self.windows_1252);
                line.extend_from_slice(b" / ");
                write_padded(line, value, self.layout);
            }
            Payload::Due(due) => {
                line.extend_from_slice(b" / ");
                match due >= time {
                    true => write_time(line, due.saturating_sub(time)),
                    false => write_negative(line, time.saturating_sub(due)),
                }
            }
        }
        line.extend_from_slice(if is_parallel { b" / " } else { b" para " });
        self.parties.write(line, to);
        line.push(b'\n');
        self.end_line()
    }

    /// The Y line of a cell that is no component.
    pub fn cell_output(
        &mut self,
        time: Time,
        space: ComponentId,
        cell: u32,
        port: u32,
        value: &Value,
    ) -> io::Result<()> {
        if self.parties.structure.interface(space).cell_role() == Some(&CellRole::Hidden) {
            return Ok(());
        }
        let (kind, cell, payload) =
            (MessageKind::Output, Some(cell), Payload::Value(Port(port), value));
        self.message(&Message {
            kind,
            time,
            from: space,
            to: space,
            cell,
            is_departing: false,
            payload,
        })
    }

    /// Free text from a model.
    pub fn write_text(&mut self, author: ComponentId, text: &[u8]) -> io::Result<()> {
        if !self.begin_line(Party(author, None)) {
            return Ok(());
        }
        self.line.extend_from_slice(text);
        self.end_line()
    }

    pub fn is_standard_output(&self) -> bool {
        self.sink.is_standard_output()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    /// Says whether this party logs at all.
    #[inline]
    fn begin_line(&mut self, keeper: Party) -> bool {
        self.line.clear();
        if self.is_split {
            parts::begin(&mut self.line, self.parties.number(keeper));
        }
        !self.dialect.logs_by_receiver() || self.dialect.logs_receiver(self.parties.number(keeper))
    }

    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        if self.is_split {
            parts::end(&mut self.line);
        }
        self.sink.write_lines(&self.line)
    }
}

fn write_name(line: &mut Vec<u8>, name: &str, windows_1252: bool) {
    if windows_1252 {
        line.extend(encode_name(name, true))
    } else {
        line.extend_from_slice(name.as_bytes())
    }
}

/// A message stamped in the future can make a delay negative. CD++ then borrows from the hours.
fn write_negative(line: &mut Vec<u8>, deficit: Time) {
    const HOUR: u64 = Time::from_secs(3600).as_nanos();
    let hours = deficit.as_nanos().div_ceil(HOUR);
    let rest = Time::from_nanos(hours * HOUR - deficit.as_nanos()).to_string();
    line.extend_from_slice(format!("-{hours}{}", &rest[2..]).as_bytes());
}
