//! `cdpp drawlog`.

mod frame;

use std::io::{self, Write};
use std::path::PathBuf;

use cdpp_parsers::{Span, record};

use super::outcome::{Failure, Outcome, Status, reporting};
use super::scenario::parse_time;
use crate::cell::format_coordinates;
use crate::input::{Diagnostic, Lines, Source, locate, suggest};
use crate::load;
use crate::model::{CellLayout, Time, Value};
use crate::trace::diff::CellLine;
use crate::trace::{Layout, Reader, Sink};
use frame::Frame;

/// Draw the states of a cell space from a log, as text
///
/// There is a frame for each instant at which a cell emits, or with -i one for each interval. The
/// log may be of any dialect. The model gives the shape and the initial values.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp drawlog -m life.ma -l life.log -w 2 -p 0 -0
  cdpp run -m heat.ma -t 10s -l -L Y --no-output | cdpp drawlog -m heat.ma -i 1s -w 6 -p 1")]
pub struct Args {
    /// The model file
    #[arg(short, long, value_name = "M.ma")]
    model: PathBuf,

    /// The space to draw [default: the only one]
    #[arg(short = 'c', long, value_name = "NAME")]
    space: Option<String>,

    /// The log, or the index of a parallel one; - is standard input
    #[arg(short, long, value_name = "LOG", default_value = "-")]
    log: PathBuf,

    /// The time of the first frame
    #[arg(short = 't', long, value_name = "TIME", default_value = "0", value_parser = parse_time)]
    start: Time,

    /// Draw a frame this often, whatever happens in between
    #[arg(short, long, value_name = "TIME", value_parser = parse_interval)]
    interval: Option<Time>,

    /// The characters for each cell
    #[arg(short, long, value_name = "N", default_value_t = 10)]
    width: u8,

    /// The decimals of each value
    #[arg(short, long, value_name = "N", default_value_t = 3)]
    precision: u8,

    /// Leave zeros blank
    #[arg(short = '0', long)]
    hide_zeros: bool,

    /// The neighbour port to draw
    #[arg(short = 'n', long, value_name = "NAME", default_value = "out")]
    port: String,

    /// Draw only this plane of a 3-D space, counted from 1, as bare rows
    #[arg(short = 'f', long, value_name = "N")]
    plane: Option<u32>,

    /// Read the files of initial values as CD++ does, which drops a last line without a newline
    #[arg(long)]
    legacy_bugs: bool,
}

fn parse_interval(text: &str) -> Result<Time, &'static str> {
    Some(parse_time(text)?).filter(|&time| time > Time::ZERO).ok_or("an interval must be above 0")
}

pub fn run(args: &Args) -> Outcome {
    let (space, layout) = reporting(|diagnostics| {
        let source = diagnostics.take(locate(&args.model).and_then(|path| Source::read(&path)))?;
        let options = load::Options { legacy_bugs: args.legacy_bugs, ..Default::default() };
        options.load_space_layout(&source, args.space.as_deref(), diagnostics)
    })?;
    let (port, plane) = (args.log_port(&layout)?, args.plane_index(&layout.shape)?);
    let frame = Frame {
        shape: &layout.shape,
        values: layout.initial,
        layout: Layout { width: args.width.into(), decimals: args.precision.into() },
        hides_zeros: args.hide_zeros,
        plane,
    };
    let (next, interval, output) = (args.start, args.interval, Sink::standard_output());
    let mut film = Film { frame, next, interval, output, text: Vec::new() };
    let played = film.play(Reader::open(&locate(&args.log)?)?, &space, &port);
    played.and(film.output.flush().map_err(Failure::from)).map(|()| Status::Fine)
}

impl Args {
    fn log_port(&self, layout: &CellLayout) -> Result<String, Diagnostic> {
        let wanted = self.port.to_lowercase();
        let names = || layout.ports.iter().map(|port| port.strip_prefix("out_").unwrap_or(port));
        let found = layout
            .ports
            .iter()
            .zip(names())
            .find(|(port, name)| **port == wanted || *name == wanted);
        found.map(|(port, _)| port.clone()).ok_or_else(|| {
            let list = || format!("their ports are {}", names().collect::<Vec<_>>().join(", "));
            let help = suggest(&wanted, names()).unwrap_or_else(list);
            Diagnostic::error(format!("the cells have no port `{wanted}`")).with_help(help)
        })
    }

    fn plane_index(&self, shape: &[u32]) -> Result<Option<usize>, Diagnostic> {
        match (self.plane, shape.get(2).copied().unwrap_or(1)) {
            (Some(plane), planes) if plane == 0 || plane > planes => Err(Diagnostic::error(
                format!("there is no plane {plane}: they count from 1 to {planes}"),
            )),
            (plane, _) => Ok(plane.map(|plane| plane as usize - 1)),
        }
    }
}

/// The frames of one log.
struct Film<'a> {
    frame: Frame<'a>,
    /// The time of the next frame.
    next: Time,
    interval: Option<Time>,
    output: Sink,
    text: Vec<u8>,
}

impl Film<'_> {
    fn play(&mut self, mut reader: Reader, space: &str, port: &str) -> Result<(), Failure> {
        let (mut last_time, mut line_number) = (None, 0);
        while let Some(lines) = reader.advance()? {
            line_number = lines.number();
            let Some(line) = record::parse_line(lines.line()).as_ref().and_then(CellLine::of)
            else {
                continue;
            };
            if !line.space.eq_ignore_ascii_case(space) || !line.port.eq_ignore_ascii_case(port) {
                continue;
            }
            let time = Time::from_literal(line.time);
            if last_time.replace(time) > Some(time) {
                return Err(Diagnostic::error("the log goes back in time")
                    .at(lines.line_place())
                    .into());
            }
            let (cell, value) = read_change(lines, &line, self.frame.shape)?;
            while self.next < time {
                self.draw(line_number)?;
                self.next = self
                    .interval
                    .map_or(Some(time), |step| self.next.checked_add(step))
                    .unwrap_or(Time::INFINITY);
            }
            self.frame.values[cell] = value;
        }
        if last_time.is_none() {
            tracing::warn!("the log has no value from a cell of `{space}` on `{port}`");
        }
        Ok(self.draw(line_number)?)
    }

    /// Classic CD++ heads a frame with the line at which it ended. Only the parallel one has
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
