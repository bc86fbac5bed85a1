//! The result files of a run, with its record of inputs.

use std::io::{self, Write};
use std::sync::Arc;

use cdpp_parsers::value::ValueLiteral;

use crate::kernel::{Message, Observer};
use crate::model::{
    ComponentId, Dialect, Event, Kernel, Model, Note, Port, Structure, Time, Value,
};
use crate::trace::{Audience, OutputLine, Recorder, Sink};

pub struct Files {
    pub recorder: Recorder,
    pub inputs: Option<EventWriter>,
}

/// Writes inputs as an event file that reads back exactly.
pub struct EventWriter {
    sink: Sink,
    structure: Arc<Structure>,
    kernel: Kernel,
    dialect: Dialect,
}

impl Files {
    pub fn flush(&mut self) -> io::Result<()> {
        self.recorder.flush().and(self.inputs.as_mut().map_or(Ok(()), |file| file.sink.flush()))
    }

    /// Ends all the files of a run that got as far as `end`, even if one fails.
    pub fn finish(&mut self, end: Time) -> io::Result<()> {
        self.recorder.finish(end).and(self.inputs.as_mut().map_or(Ok(()), |file| file.finish(end)))
    }
}

impl Observer for Files {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        self.recorder.output(time, port, value)
    }

    fn input(&mut self, event: &Event) -> io::Result<()> {
        self.inputs.as_mut().map_or(Ok(()), |file| file.write(event))?;
        self.recorder.input(event)
    }

    fn note(&mut self, time: Time, component: ComponentId, note: &Note) -> io::Result<()> {
        self.recorder.note(time, component, note)
    }

    fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        self.recorder.message(message)
    }
}

impl Audience for Files {
    fn judged(&mut self, line: OutputLine<'_>) -> io::Result<()> {
        self.recorder.write_output(line)
    }
}

impl EventWriter {
    pub fn new(sink: Sink, model: &Model) -> Self {
        Self {
            sink,
            structure: Arc::clone(&model.structure),
            kernel: model.kernel,
            dialect: model.dialect,
        }
    }

    fn write(&mut self, event: &Event) -> io::Result<()> {
        let top = self.structure.top();
        let (time, port, value) = (event.time, top.name(event.port), self.spell(&event.value));
        let line = match event.deadline {
            None => format!("{time} {port} {value}\n"),
            Some(due) => format!("{time} {} {port} {} {value}\n", due.time, top.name(due.port)),
        };
        self.sink.write_lines(line.as_bytes())
    }

    /// Fractions that are read in single precision need fewer digits.
    fn spell(&self, value: &Value) -> String {
        let exact = literal(value).to_string();
        let is_narrowed =
            |number: &f64| self.dialect.reads_single_precision() && number.fract() != 0.0;
        let short = value.as_real().filter(is_narrowed).and_then(|number| {
            let text = (number as f32).to_string();
            (f64::from(text.parse::<f64>().ok()? as f32) == number).then_some(text)
        });
        short.unwrap_or(exact)
    }

    fn finish(&mut self, end: Time) -> io::Result<()> {
        let kernel = if self.kernel == Kernel::Classic { "classic" } else { "parallel" };
        let dialect = self.dialect.name().map(|name| format!("--dialect {} ", name.word()));
        let dialect = dialect.unwrap_or_default();
        writeln!(self.sink, "% To repeat this run, add: {dialect}--kernel {kernel} -t {end}")?;
        self.sink.flush()
    }
}

/// A value in the form that prints with all its digits.
pub fn literal(value: &Value) -> ValueLiteral {
    match value {
        Value::Real(number) if number.is_nan() => ValueLiteral::Undefined,
        Value::Real(number) => ValueLiteral::Number(number.clamp(f64::MIN, f64::MAX)),
        Value::Tuple(numbers) => ValueLiteral::Tuple(numbers.to_vec()),
    }
}
