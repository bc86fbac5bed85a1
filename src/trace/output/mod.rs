//! The output file: the values that leave the top model, in one of six formats.

mod convert;
mod legacy;
mod records;
mod table;
mod waves;

pub use convert::{Converter, MESSAGE_COLUMNS, MESSAGE_KINDS};
pub use records::{Content, Records};
pub use table::inert;

use std::io::{self, Write};
use std::path::Path;

use super::number::Layout;
use super::sink::{Sink, encode_name};
use crate::model::{Dialect, DialectName, Direction, Interface, Port, Time, Value};
use legacy::Style;
use table::{Field, Syntax, Table};
use waves::Waves;

pub const OUTPUT_COLUMNS: [&str; 5] = ["time", "port", "value", "deadline", "met"];

/// The form of an output file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// `00:00:01:500 out 2.5`, as classic CD++ and ECD++ write
    #[default]
    Classic,
    /// `00:00:01:500 out      2.50000`, as CD++ 3 writes
    Lopez,
    /// `00:00:01:500:0 out      2.50000`, as CD++ 4 writes
    Santi,
    /// A table with times in seconds, for pandas and spreadsheets
    Csv,
    /// One JSON object a line, for jq
    Jsonl,
    /// A value change dump, for GTKWave
    Vcd,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "classic" => Self::Classic,
            "lopez" => Self::Lopez,
            "santi" => Self::Santi,
            "csv" => Self::Csv,
            "jsonl" => Self::Jsonl,
            "vcd" => Self::Vcd,
            _ => return None,
        })
    }

    /// What its files hold, as their extension where they have one of their own.
    pub fn written(self) -> &'static str {
        match self {
            Self::Classic | Self::Lopez | Self::Santi => "the text of CD++",
            Self::Csv => "csv",
            Self::Jsonl => "jsonl",
            Self::Vcd => "vcd",
        }
    }

    /// The form that a dialect writes unless another is asked for.
    pub fn of_dialect(dialect: Dialect) -> Self {
        match dialect.name() {
            None | Some(DialectName::Classic) => Self::Classic,
            Some(DialectName::Lopez) => Self::Lopez,
            Some(DialectName::Santi) => Self::Santi,
        }
    }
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
    encoder: Encoder,
    ports: Vec<String>,
}

enum Encoder {
    Legacy { style: Style, windows_1252: bool, ports: Vec<Vec<u8>>, line: Vec<u8> },
    Table(Table<5>),
    Waves(Waves),
}

impl OutputWriter {
    pub fn new(
        mut sink: Sink,
        format: Format,
        layout: Layout,
        top: &Interface,
        windows_1252: bool,
    ) -> io::Result<Self> {
        let windows_1252 = windows_1252 && !sink.is_standard_output();
        let legacy =
            |style| Encoder::Legacy { style, windows_1252, ports: Vec::new(), line: Vec::new() };
        let encoder = match format {
            Format::Classic => legacy(Style::Classic),
            Format::Lopez => legacy(Style::Lopez(layout)),
            Format::Santi => legacy(Style::Santi(layout)),
            Format::Csv => Encoder::Table(Table::start(Syntax::Csv, OUTPUT_COLUMNS, &mut sink)?),
            Format::Jsonl => {
                Encoder::Table(Table::start(Syntax::Jsonl, OUTPUT_COLUMNS, &mut sink)?)
            }
            Format::Vcd => Encoder::Waves(Waves::default()),
        };
        let mut writer = Self { sink, encoder, ports: Vec::new() };
        top.ports().for_each(|port| _ = writer.add_port(top.name(port), top.direction(port)));
        Ok(writer)
    }

    fn add_port(&mut self, name: &str, direction: Direction) -> Port {
        match &mut self.encoder {
            Encoder::Legacy { windows_1252, ports, .. } => {
                ports.push(encode_name(name, *windows_1252))
            }
            Encoder::Waves(waves) if direction == Direction::Output => waves.declare("top", name),
            _ => {}
        }
        self.ports.push(name.to_owned());
        Port(self.ports.len() as u32 - 1)
    }

    pub fn write(&mut self, output: OutputLine<'_>) -> io::Result<()> {
        let OutputLine { time, port, value, verdict } = output;
        match &mut self.encoder {
            Encoder::Legacy { style, ports, line, .. } => {
                line.clear();
                style.write(line, output, &ports[port.index()]);
                self.sink.write_lines(line)
            }
            Encoder::Table(table) => {
                let row = [
                    Field::Time(time),
                    Field::Text(&self.ports[port.index()]),
                    Field::Value(value),
                    verdict.map_or(Field::Absent, |verdict| Field::Time(verdict.deadline)),
                    verdict.map_or(Field::Absent, |verdict| Field::Flag(verdict.is_met)),
                ];
                table.write(row, &mut self.sink)
            }
            Encoder::Waves(waves) => waves.add(time, "top", &self.ports[port.index()], value),
        }
    }

    /// Free text from a model. It would spoil a file that programs read, so it then goes to
    /// standard error.
    pub fn write_text(&mut self, text: &[u8]) -> io::Result<()> {
        match self.encoder {
            Encoder::Legacy { .. } => self.sink.write_lines(text),
            _ => io::stderr().write_all(text),
        }
    }

    pub fn is_standard_output(&self) -> bool {
        self.sink.is_standard_output()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    /// Ends the file of a run that got as far as `end`. Call it once, after the last output.
    pub fn finish(&mut self, end: Time) -> io::Result<()> {
        if let Encoder::Waves(waves) = &mut self.encoder {
            waves.write(&mut self.sink, end)?;
        }
        self.flush()
    }
}
