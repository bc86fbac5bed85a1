use std::io;

use super::{LogWriter, OutputLine, OutputWriter};
use crate::kernel::{Message, Observer};
use crate::model::{ComponentId, Note, Port, Time, Value};

/// Writes the output file and the log of a run.
pub struct Recorder {
    pub output: Option<OutputWriter>,
    pub log: Option<LogWriter>,
    pub tap: Option<Tap>,
}

/// Is given each output, whether or not there is an output file.
pub type Tap = Box<dyn FnMut(OutputLine<'_>) + Send>;

impl Recorder {
    pub fn write_output(&mut self, line: OutputLine<'_>) -> io::Result<()> {
        if let Some(tap) = &mut self.tap {
            tap(line);
        }
        let Some(output) = &mut self.output else { return Ok(()) };
        match &mut self.log {
            // On one stream, the lines of the two must stay in order.
            Some(log) if log.is_standard_output() && output.is_standard_output() => {
                log.flush().and_then(|()| output.write(line)).and_then(|()| output.flush())
            }
            _ => output.write(line),
        }
    }

    /// Ends both files, even if the first fails.
    pub fn finish(&mut self, end: Time) -> io::Result<()> {
        self.output.as_mut().map_or(Ok(()), |output| output.finish(end)).and(self.flush())
    }

    /// Flushes both files, even if the first fails.
    pub fn flush(&mut self) -> io::Result<()> {
        let output = self.output.as_mut().map_or(Ok(()), OutputWriter::flush);
        output.and(self.log.as_mut().map_or(Ok(()), LogWriter::flush))
    }
}

impl Observer for Recorder {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        self.write_output(OutputLine { time, port, value, verdict: None })
    }

    fn note(&mut self, time: Time, component: ComponentId, note: &Note) -> io::Result<()> {
        match (note, &mut self.output, &mut self.log) {
            (Note::Cell { cell, port, value }, _, Some(log)) => {
                log.cell_output(time, component, *cell, *port, value)
            }
            (Note::LogText(text), _, Some(log)) => log.write_text(component, text),
            (Note::OutputText(text), Some(output), _) => output.write_text(text),
            _ => Ok(()),
        }
    }

    fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        self.log.as_mut().map_or(Ok(()), |log| log.message(message))
    }
}
