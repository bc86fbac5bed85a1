//! Writes an existing output file or log in another format.

use std::io::{self, Write};

use cdpp_parsers::record::{Message, Payload};
use rustc_hash::FxHashMap;

use super::table::{Field, Syntax, Table};
use super::waves::Waves;
use super::{Content, Format, OutputLine, OutputWriter, Verdict};
use crate::model::{Direction, Interface, Port, Time, Value};
use crate::trace::{Layout, Sink};

pub const MESSAGE_COLUMNS: [&str; 7] = ["time", "kind", "from", "to", "port", "value", "delay"];

/// Tables have words for the letters, since a spreadsheet takes `@` for a formula.
pub const MESSAGE_KINDS: [(char, &str); 7] = [
    ('I', "init"),
    ('@', "collect"),
    ('*', "internal"),
    ('X', "input"),
    ('Y', "output"),
    ('D', "done"),
    ('$', "sync"),
];

pub struct Converter {
    target: Target,
    /// The time of the latest message, up to which the run is known to have got.
    end: Time,
}

enum Target {
    /// The formats of CD++ hold outputs only, so of a log they take what left the top model.
    Outputs(OutputWriter, FxHashMap<String, Port>),
    Messages(Table<7>, Sink),
    /// With the numbers of the components of each name.
    Ports(Waves, FxHashMap<String, Vec<u64>>, Sink),
}

impl Converter {
    pub fn new(mut sink: Sink, format: Format, is_log: bool) -> io::Result<Self> {
        let target = match format {
            Format::Csv if is_log => {
                Target::Messages(Table::start(Syntax::Csv, MESSAGE_COLUMNS, &mut sink)?, sink)
            }
            Format::Jsonl if is_log => {
                Target::Messages(Table::start(Syntax::Jsonl, MESSAGE_COLUMNS, &mut sink)?, sink)
            }
            Format::Vcd if is_log => Target::Ports(Waves::default(), FxHashMap::default(), sink),
            _ => {
                let writer = OutputWriter::new(
                    sink,
                    format,
                    Layout::default(),
                    &Interface::default(),
                    false,
                )?;
                Target::Outputs(writer, FxHashMap::default())
            }
        };
        Ok(Self { target, end: Time::ZERO })
    }

    pub fn write(&mut self, content: Content<'_>) -> io::Result<()> {
        let (message, value) = match content {
            Content::Output { time, port, value, verdict } => {
                return self.output(time, port, &value, verdict);
            }
            Content::Message(message, value) => (message, value),
        };
        let (time, leaves_top) = (Time::from_literal(message.time), message.to.id == 0);
        self.end = self.end.max(time);
        match (&mut self.target, message.payload, &value) {
            (Target::Messages(table, sink), ..) => write_row(table, &message, value.as_ref(), sink),
            (Target::Ports(waves, numbers, _), Payload::Value { port, .. }, Some(value)) => {
                let owner = if message.kind == 'X' { message.to } else { message.from };
                let namesakes = numbers.entry(owner.name.to_owned()).or_default();
                if !namesakes.contains(&owner.id) {
                    namesakes.push(owner.id);
                }
                match namesakes[0] == owner.id {
                    true => waves.add(time, owner.name, port, value),
                    false => waves.add(time, &numbered(owner.name, owner.id), port, value),
                }
            }
            (_, Payload::Value { port, .. }, Some(value)) if leaves_top => {
                self.output(time, port, value, None)
            }
            _ => Ok(()),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.target {
            Target::Outputs(mut writer, _) => writer.finish(self.end),
            Target::Messages(_, mut sink) => sink.flush(),
            Target::Ports(mut waves, numbers, mut sink) => {
                for (name, namesakes) in numbers.iter().filter(|entry| entry.1.len() > 1) {
                    waves.rename(name, numbered(name, namesakes[0]));
                }
                waves.write(&mut sink, self.end).and_then(|()| sink.flush())
            }
        }
    }

    fn output(
        &mut self,
        time: Time,
        name: &str,
        value: &Value,
        verdict: Option<Verdict>,
    ) -> io::Result<()> {
        let Target::Outputs(writer, ports) = &mut self.target else { return Ok(()) };
        let port = *ports
            .entry(name.to_owned())
            .or_insert_with(|| writer.add_port(name, Direction::Output));
        writer.write(OutputLine { time, port, value, verdict })
    }
}

/// The scope of a component whose name others have too.
fn numbered(name: &str, number: u64) -> String {
    format!("{name}({number:02})")
}

fn write_row(
    table: &mut Table<7>,
    message: &Message<'_>,
    value: Option<&Value>,
    sink: &mut Sink,
) -> io::Result<()> {
    let (port, delay) = match message.payload {
        Payload::None => (Field::Absent, Field::Absent),
        Payload::Value { port, .. } => (Field::Text(port), Field::Absent),
        Payload::Delay(nanos) => (Field::Absent, Field::Time(Time::from_literal(nanos))),
    };
    let row = [
        Field::Time(Time::from_literal(message.time)),
        Field::Text(kind_name(message.kind)),
        Field::Text(message.from.name),
        Field::Text(message.to.name),
        port,
        value.map_or(Field::Absent, Field::Value),
        delay,
    ];
    table.write(row, sink)
}

fn kind_name(letter: char) -> &'static str {
    MESSAGE_KINDS.iter().find(|kind| kind.0 == letter).map_or("", |kind| kind.1)
}
