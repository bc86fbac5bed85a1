//! The output file: one line for each value that leaves the top model.

use std::io::{self, Write};

use super::number::{Layout, write_general, write_padded};
use super::sink::{Sink, encode_name};
use crate::model::{Interface, Port, Time, Value};

/// The dialect of an output file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// `00:00:01:500 out 2.5`, as classic CD++ and ECD++ write
    #[default]
    Classic,
    /// `00:00:01:500 out      2.50000`, as CD++ 3 writes
    Lopez,
    /// `00:00:01:500:0 out      2.50000`, as CD++ 4 writes
    Santi,
}

/// One output.
#[derive(Clone, Copy, Debug)]
pub struct OutputLine<'a> {
    pub time: Time,
    pub port: Port,
    pub value: &'a Value,
    pub verdict: Option<Verdict>,
}

/// The deadline that an output answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub deadline: Time,
    pub is_met: bool,
}

pub struct OutputWriter {
    sink: Sink,
    format: Format,
    layout: Layout,
    ports: Vec<Vec<u8>>,
    line: Vec<u8>,
}

impl OutputWriter {
    pub fn new(
        sink: Sink,
        format: Format,
        layout: Layout,
        top: &Interface,
        windows_1252: bool,
    ) -> io::Result<Self> {
        let windows_1252 = windows_1252 && !sink.is_standard_output();
        let ports = top.names().map(|name| encode_name(name, windows_1252)).collect();
        Ok(Self { sink, format, layout, ports, line: Vec::new() })
    }

    pub fn write(&mut self, output: OutputLine<'_>) -> io::Result<()> {
        self.line.clear();
        self.write_time(output.time);
        if let Some(verdict) = output.verdict {
            self.write_time(verdict.deadline);
            self.line.extend_from_slice(if verdict.is_met {
                b"succeeded "
            } else {
                b"not succeeded "
            });
        }
        self.line.extend_from_slice(&self.ports[output.port.index()]);
        self.line.push(b' ');
        match self.format {
            Format::Classic => write_general(&mut self.line, output.value),
            Format::Lopez | Format::Santi => {
                write_padded(&mut self.line, output.value, self.layout)
            }
        }
        self.line.push(b'\n');
        self.sink.write_lines(&self.line)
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

    /// Ends the file. Call it once, after the last output.
    pub fn finish(&mut self) -> io::Result<()> {
        self.flush()
    }

    fn write_time(&mut self, time: Time) {
        if self.format == Format::Santi && time.is_finite() {
            time.write_fields(&mut self.line);
            self.line.push(b':');
            write_general(&mut self.line, &Value::Real(time.submilli_nanos() as f64 / 1e6));
        } else {
            time.write(&mut self.line);
        }
        self.line.push(b' ');
    }
}
