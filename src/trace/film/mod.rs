//! The states of a cell space, drawn as text from a log.

mod frame;

pub use frame::Frame;

use std::io;

use cdpp_parsers::{Span, record};

use super::diff::CellLine;
use super::{Reader, Sink};
use crate::cell::format_coordinates;
use crate::input::{Diagnostic, Lines};
use crate::model::{Time, Value};

/// The frames of one log.
pub struct Film<'a> {
    frame: Frame<'a>,
    /// The time of the next frame.
    next: Time,
    interval: Option<Time>,
    output: &'a mut Sink,
    text: Vec<u8>,
}

impl<'a> Film<'a> {
    /// With an `interval` there is a frame that often, and else one for each instant of the log.
    pub fn new(
        frame: Frame<'a>,
        start: Time,
        interval: Option<Time>,
        output: &'a mut Sink,
    ) -> Self {
        Self { frame, next: start, interval, output, text: Vec::new() }
    }

    pub fn play<E: From<Diagnostic> + From<io::Error>>(
        &mut self,
        mut reader: Reader,
        space: &str,
        port: &str,
    ) -> Result<(), E> {
        let (mut last_time, mut line_number, mut space_number) = (None, 0, None);
        while let Some(lines) = reader.advance()? {
            line_number = lines.number();
            let Some(line) = record::parse_line(lines.line()).as_ref().and_then(CellLine::of)
            else {
                continue;
            };
            // What a rule sends is not drawn, but it does end a frame.
            let is_drawn = line.port.eq_ignore_ascii_case(port);
            let is_sent = || line.port != "out" && !line.port.starts_with("out_");
            if !line.space.eq_ignore_ascii_case(space) || !is_drawn && !is_sent() {
                continue;
            }
            if *space_number.get_or_insert(line.space_number) != line.space_number {
                let error = Diagnostic::error(format!("the log has two spaces called `{space}`"));
                let help = "under --dialect santi each has a log file of its own; draw that";
                return Err(error.at(lines.line_place()).with_help(help).into());
            }
            let time = Time::from_literal(line.time);
            if last_time.replace(time) > Some(time) {
                return Err(Diagnostic::error("the log goes back in time")
                    .at(lines.line_place())
                    .into());
            }
            let (cell, value) = read_change(lines, &line, self.frame.shape)?;
            while self.next < time {
                self.draw(line_number + 1)?;
                self.next = self
                    .interval
                    .map_or(Some(time), |step| self.next.checked_add(step))
                    .unwrap_or(Time::INFINITY);
            }
            if is_drawn {
                self.frame.values[cell] = value;
            }
        }
        if last_time.is_none() {
            tracing::warn!("the log has no value from a cell of `{space}` on `{port}`");
        }
        Ok(self.draw(line_number + 2)?)
    }

    /// Classic CD++ heads a frame with the line after the one that ended it. Only the parallel one has
    /// intervals, and its heading has no such number, but a fifth field in the time.
    fn draw(&mut self, line_number: usize) -> io::Result<()> {
        let heading = match self.interval {
            None => format!("Line : {line_number} - Time: {}", self.next),
            Some(_) if self.next.submilli_nanos() == 0 => {
                format!("Line : 1 - Time: {}:0", self.next)
            }
            Some(_) => format!("Line : 1 - Time: {}", self.next),
        };
        self.text.clear();
        self.frame.write(&heading, &mut self.text);
        self.output.write_lines(&self.text)
    }
}

fn read_change(
    lines: &Lines,
    line: &CellLine<'_>,
    shape: &[u32],
) -> Result<(usize, Value), Diagnostic> {
    let error = |part, message| {
        Diagnostic::error(message).at(lines.place(Span::within(lines.line(), part)))
    };
    let cell = line.cell(shape).ok_or_else(|| {
        error(
            line.coordinates,
            format!("this cell is not in a space of {}", format_coordinates(shape)),
        )
        .with_help("is the log of another model?")
    })?;
    let value = match Value::from_printed(line.value) {
        // Fractions are read in single precision, which decides how a tie is rounded.
        Some(Value::Real(number)) if number.fract() != 0.0 => f64::from(number as f32).into(),
        value => value.ok_or_else(|| error(line.value, "expected a value".to_owned()))?,
    };
    Ok((cell as usize, value))
}
