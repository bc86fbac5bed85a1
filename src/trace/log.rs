//! The message log, in the line format of classic CD++.

use std::io::{self, Write};
use std::str::FromStr;
use std::sync::Arc;

use super::number::{Layout, write_padded};
use super::sink::{Sink, encode_name};
use crate::kernel::{Message, MessageKind, Payload};
use crate::model::{ComponentId, Structure, Time, Value};

/// The letters of the messages that a log keeps: legacy `-L`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LogKinds(u128);

impl LogKinds {
    pub fn contains(self, kind: MessageKind) -> bool {
        self.0 >> kind as u8 & 1 == 1
    }
}

impl Default for LogKinds {
    fn default() -> Self {
        Self(u128::MAX)
    }
}

impl FromStr for LogKinds {
    type Err = String;

    /// `S` and `$` are accepted for old scripts, and select nothing.
    fn from_str(letters: &str) -> Result<Self, String> {
        letters.chars().try_fold(Self(0), |kinds, letter| match letter.to_ascii_uppercase() {
            known @ ('I' | '*' | '@' | 'X' | 'Y' | 'D' | 'S' | '$') => {
                Ok(Self(kinds.0 | 1 << known as u8))
            }
            _ => {
                Err(format!("`{letter}` is no kind of message; the kinds are I, *, @, X, Y and D"))
            }
        })
    }
}

pub struct LogWriter {
    sink: Sink,
    structure: Arc<Structure>,
    kinds: LogKinds,
    layout: Layout,
    windows_1252: bool,
    /// Each component's number in the log, where cells take numbers too.
    numbers: Vec<u64>,
    /// Each component's `name(number)`.
    labels: Vec<Box<[u8]>>,
    line: Vec<u8>,
}

impl LogWriter {
    pub fn new(
        sink: Sink,
        structure: Arc<Structure>,
        kinds: LogKinds,
        layout: Layout,
        windows_1252: bool,
    ) -> Self {
        let windows_1252 = windows_1252 && !sink.is_standard_output();
        let (mut numbers, mut labels, mut number) = (Vec::new(), Vec::new(), 0);
        for id in std::iter::once(ComponentId::ROOT).chain(structure.components()) {
            numbers.push(number);
            labels.push(
                encode_name(&format!("{}({number:02})", structure.name(id)), windows_1252).into(),
            );
            number += 1 + structure.interface(id).cell_count();
        }
        Self { sink, structure, kinds, layout, windows_1252, numbers, labels, line: Vec::new() }
    }

    pub fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        let Message { kind, time, from, to, payload } = *message;
        if !self.kinds.contains(kind) {
            return Ok(());
        }
        write_head(&mut self.line, kind, time);
        self.line.extend_from_slice(&self.labels[from.index()]);
        match payload {
            Payload::None => {}
            Payload::Value(port, value) => {
                let port = self
                    .structure
                    .interface(if kind == MessageKind::Input { to } else { from })
                    .name(port);
                write_value(&mut self.line, port, value, self.layout, self.windows_1252);
            }
            Payload::Due(due) => {
                self.line.extend_from_slice(b" / ");
                write_delay(&mut self.line, time, due);
            }
        }
        self.finish_line(to)
    }

    /// The Y line from a cell to its space.
    pub fn cell_output(
        &mut self,
        time: Time,
        space: ComponentId,
        cell: u32,
        port: u32,
        value: &Value,
    ) -> io::Result<()> {
        let Some(cells) = self
            .structure
            .interface(space)
            .cells
            .as_ref()
            .filter(|_| self.kinds.contains(MessageKind::Output))
        else {
            return Ok(());
        };
        let (line, mut digits) = (&mut self.line, itoa::Buffer::new());
        write_head(line, MessageKind::Output, time);
        write_name(line, self.structure.name(space), self.windows_1252);
        let (mut stride, mut rest) = (cells.shape.iter().product::<u32>(), cell);
        for (axis, &size) in cells.shape.iter().enumerate() {
            stride /= size;
            line.push(if axis == 0 { b'(' } else { b',' });
            line.extend_from_slice(digits.format(rest / stride).as_bytes());
            rest %= stride;
        }
        let number = self.numbers[space.index()] + 1 + u64::from(cell);
        line.extend_from_slice(if number < 10 { b")(0" } else { b")(" });
        line.extend_from_slice(digits.format(number).as_bytes());
        line.push(b')');
        write_value(line, &cells.ports[port as usize], value, self.layout, self.windows_1252);
        self.finish_line(space)
    }

    /// Free text from a model.
    pub fn write_text(&mut self, text: &[u8]) -> io::Result<()> {
        self.sink.write_lines(text)
    }

    pub fn is_standard_output(&self) -> bool {
        self.sink.is_standard_output()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    fn finish_line(&mut self, to: ComponentId) -> io::Result<()> {
        self.line.extend_from_slice(b" para ");
        self.line.extend_from_slice(&self.labels[to.index()]);
        self.line.push(b'\n');
        self.sink.write_lines(&self.line)
    }
}

fn write_head(line: &mut Vec<u8>, kind: MessageKind, time: Time) {
    line.clear();
    line.extend_from_slice(b"Mensaje ");
    line.extend_from_slice(&[kind as u8, b' ', b'/', b' ']);
    time.write(line);
    line.extend_from_slice(b" / ");
}

fn write_name(line: &mut Vec<u8>, name: &str, windows_1252: bool) {
    if windows_1252 {
        line.extend(encode_name(name, true))
    } else {
        line.extend_from_slice(name.as_bytes())
    }
}

fn write_value(line: &mut Vec<u8>, port: &str, value: &Value, layout: Layout, windows_1252: bool) {
    line.extend_from_slice(b" / ");
    write_name(line, port, windows_1252);
    line.extend_from_slice(b" / ");
    write_padded(line, value, layout);
}

/// A message stamped in the future can make a delay negative. CD++ then borrows from the hours.
fn write_delay(line: &mut Vec<u8>, time: Time, due: Time) {
    const HOUR: u64 = Time::from_secs(3600).as_nanos();
    if due >= time {
        return due.saturating_sub(time).write(line);
    }
    let deficit = time.saturating_sub(due).as_nanos();
    let hours = deficit.div_ceil(HOUR);
    let rest = Time::from_nanos(hours * HOUR - deficit).to_string();
    line.extend_from_slice(format!("-{hours}{}", &rest[2..]).as_bytes());
}
