//! Event files, read as a stream into 24 bytes an event.

use std::sync::Arc;

use cdpp_parsers::events::{self as syntax, LineError};
use cdpp_parsers::value::ValueLiteral;
use cdpp_parsers::{Problem, Spanned};
use rustc_hash::FxHashMap;

use crate::input::{DecimalMarks, Diagnostic, Diagnostics, Lines, Place, Reported, suggest};
use crate::model::{Deadline, Dialect, Direction, Event, Interface, Port, Time, Value};

const MAX_PORT_NAMES: usize = 1_000_000;
const PLAIN: u32 = u32::MAX;

/// The events of a file in time order, before their ports are looked up in a model.
#[derive(Default)]
pub struct EventFile {
    events: Vec<Packed>,
    extras: Vec<Extra>,
    /// Each port name, and where it first appears.
    ports: Vec<(String, Place)>,
    port_numbers: FxHashMap<String, u32>,
}

#[derive(Clone, Copy)]
struct Packed {
    time: Time,
    number: f64,
    port: u32,
    /// An index into the extras, or [`PLAIN`].
    extra: u32,
}

/// What few events have.
struct Extra {
    tuple: Option<Arc<[f64]>>,
    deadline: Option<(Time, u32)>,
}

/// The inputs of a run.
#[derive(Default)]
pub struct Events {
    file: EventFile,
    ports: Vec<Port>,
}

impl EventFile {
    pub fn read(mut lines: Lines, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        diagnostics.checked(|diagnostics| {
            let mut reader = Reader {
                file: Self::default(),
                diagnostics,
                unfinished: None,
                headings: 0,
                is_numbered: false,
                marks: DecimalMarks::default(),
            };
            while reader.diagnostics.take(lines.advance())? {
                reader.line(&lines);
                reader.diagnostics.give_up_if_hopeless()?;
            }
            reader.finish(&lines)
        })
    }

    pub fn has_tuples(&self) -> bool {
        self.extras.iter().any(|extra| extra.tuple.is_some())
    }

    /// Looks the ports up on the top model. A port used against its direction is reported.
    pub fn bind(self, top: &Interface, diagnostics: &mut Diagnostics) -> Result<Events, Reported> {
        let (mut is_input, mut is_awaited) =
            (vec![false; self.ports.len()], vec![false; self.ports.len()]);
        for (_, port) in self.extras.iter().filter_map(|extra| extra.deadline) {
            is_awaited[port as usize] = true;
        }
        self.events.iter().for_each(|event| is_input[event.port as usize] = true);
        diagnostics.checked(|diagnostics| {
            let mut ports = Vec::new();
            for (index, (name, place)) in self.ports.iter().enumerate() {
                let Some(port) = top.find(&name.to_ascii_lowercase()) else {
                    let inputs: Vec<_> = top
                        .ports_of(Direction::Input)
                        .take(20)
                        .map(|port| top.name(port))
                        .collect();
                    let listed = if inputs.is_empty() {
                        "it has no inputs".to_owned()
                    } else {
                        format!("its inputs are {}", inputs.join(", "))
                    };
                    let error = Diagnostic::error(format!("the top model has no port `{name}`"))
                        .at(place.clone());
                    diagnostics.add(error.with_help(suggest(name, top.names()).unwrap_or(listed)));
                    diagnostics.give_up_if_hopeless()?;
                    continue;
                };
                if is_awaited[index] && top.direction(port) == Direction::Input {
                    let message =
                        format!("a deadline awaits `{name}`, which is an input of the top model");
                    let help = "such an event is `time deadline port output value`";
                    diagnostics.add(Diagnostic::warning(message).at(place.clone()).with_help(help));
                }
                if is_input[index] && top.direction(port) == Direction::Output {
                    let message = format!("`{name}` is an output of the top model");
                    let help =
                        "its events are lost unless a link starts there; list an input under `in`";
                    diagnostics.add(Diagnostic::warning(message).at(place.clone()).with_help(help));
                }
                ports.push(port);
            }
            Ok(Events { file: self, ports })
        })
    }
}

impl Events {
    /// The events in time order, and in file order within an instant, as the model receives them.
    pub fn iter(&self, dialect: Dialect) -> impl Iterator<Item = Event> {
        self.file.events.iter().map(move |event| {
            let extra = self.file.extras.get(event.extra as usize);
            let value = match extra.and_then(|extra| extra.tuple.clone()) {
                Some(tuple) => Value::Tuple(tuple),
                None => Value::Real(dialect.event_number(event.number)),
            };
            let deadline = extra.and_then(|extra| extra.deadline);
            let deadline =
                deadline.map(|(time, port)| Deadline { time, port: self.ports[port as usize] });
            Event { time: event.time, port: self.ports[event.port as usize], value, deadline }
        })
    }

    pub fn has_deadlines(&self) -> bool {
        self.file.extras.iter().any(|extra| extra.deadline.is_some())
    }
}

struct Reader<'d> {
    file: EventFile,
    diagnostics: &'d mut Diagnostics,
    /// Lines that end inside an event, and the error to give if no more completes it.
    unfinished: Option<(String, Diagnostic)>,
    headings: usize,
    /// Whether the heading starts with a column of row numbers.
    is_numbered: bool,
    marks: DecimalMarks,
}

impl Reader<'_> {
    fn line(&mut self, lines: &Lines) {
        let line = lines.line();
        if self.file.events.is_empty()
            && self.unfinished.is_none()
            && syntax::has_index_column(line)
            && syntax::is_heading(line)
        {
            self.is_numbered = true;
        }
        if let Some((start, error)) = self.unfinished.take() {
            let joined = format!("{start} {line}");
            let place = |_| error.place.as_deref().cloned().unwrap_or_else(|| lines.line_place());
            match self.events(&joined, &place) {
                Ok(()) => return,
                Err(LineError::Unfinished(_)) if joined.len() < 1000 => {
                    return self.unfinished = Some((without_comment(&joined), error));
                }
                Err(_) => self.diagnostics.add(error),
            }
        }
        let diagnostic = |problem: Problem| {
            let place = lines.place(problem.span);
            Diagnostic::from_problem(problem, place)
        };
        match self.events(line, &|span| lines.place(span)) {
            Ok(()) => {}
            Err(_)
                if self.file.events.is_empty() && self.headings < 5 && syntax::is_heading(line) =>
            {
                self.headings += 1
            }
            Err(LineError::Unfinished(problem)) => {
                self.unfinished = Some((without_comment(line), diagnostic(problem)))
            }
            Err(LineError::Invalid(problem)) => self.diagnostics.add(diagnostic(problem)),
        }
    }

    /// Adds all the events of `text`, or none.
    fn events(
        &mut self,
        text: &str,
        place: &dyn Fn(cdpp_parsers::Span) -> Place,
    ) -> Result<(), LineError> {
        let (mut events, mut warnings) = (Vec::new(), Vec::new());
        syntax::parse_line(text, self.is_numbered, &mut events, &mut warnings)?;
        for warning in
            warnings.into_iter().take(if self.diagnostics.omitted() > 0 { 0 } else { usize::MAX })
        {
            let place = place(warning.span);
            self.diagnostics.add(Diagnostic::from_problem(warning, place));
        }
        for event in events {
            let port = self.port(&event.port, place)?;
            self.check_wrap(text, &event, place);
            let deadline = event.deadline.map(|due| {
                self.port(&due.port, place).map(|port| (Time::from_literal(due.time), port))
            });
            let (number, tuple) = match event.value.node {
                ValueLiteral::Number(number) => {
                    let written = &text[event.value.span.range()];
                    self.marks.see(written, text, || place(event.value.span));
                    (number, None)
                }
                ValueLiteral::Undefined => (f64::NAN, None),
                ValueLiteral::Tuple(numbers) => (0.0, Some(numbers.into())),
            };
            let mut extra = PLAIN;
            if tuple.is_some() || deadline.is_some() {
                extra = self.file.extras.len() as u32;
                self.file.extras.push(Extra { tuple, deadline: deadline.transpose()? });
            }
            self.file.events.push(Packed {
                time: Time::from_literal(event.time),
                number,
                port,
                extra,
            });
        }
        Ok(())
    }

    /// A spreadsheet's `mm:ss.0` leaves out the hours, which shows only as a step back in time.
    fn check_wrap(
        &mut self,
        text: &str,
        event: &syntax::Event<'_>,
        place: &dyn Fn(cdpp_parsers::Span) -> Place,
    ) {
        let time = Time::from_literal(event.time);
        if self.file.events.last().is_some_and(|last| last.time > time)
            && let Some(word) = text
                .split([' ', '\t', ';', '"'])
                .flat_map(|word| word.split(',').chain([word]))
                .find(|word| cdpp_parsers::time::stopwatch(word).is_some())
        {
            let warning =
                Diagnostic::warning(format!("`{word}` is earlier than the event before it"));
            let help =
                "this format of a spreadsheet leaves out the hours; choose one that has them";
            self.diagnostics
                .add(warning.at(place(cdpp_parsers::Span::within(text, word))).with_help(help));
        }
    }

    fn port(
        &mut self,
        name: &Spanned<&str>,
        place: &dyn Fn(cdpp_parsers::Span) -> Place,
    ) -> Result<u32, LineError> {
        let EventFile { ports, port_numbers, .. } = &mut self.file;
        if let Some(&number) = port_numbers.get(name.node) {
            return Ok(number);
        }
        if ports.len() == MAX_PORT_NAMES {
            return Err(LineError::Invalid(Problem::error(
                name.span,
                format!("more than {MAX_PORT_NAMES} ports are named"),
            )));
        }
        port_numbers.insert(name.node.to_owned(), ports.len() as u32);
        ports.push((name.node.to_owned(), place(name.span)));
        Ok(ports.len() as u32 - 1)
    }

    fn finish(mut self, lines: &Lines) -> Result<EventFile, Reported> {
        if let Some((_, error)) = self.unfinished {
            return Err(self.diagnostics.fail(error));
        }
        self.marks.doubt().into_iter().for_each(|doubt| self.diagnostics.add(doubt));
        if self.file.events.is_empty() && self.headings > 0 && self.diagnostics.error_count() == 0 {
            self.diagnostics.add(Diagnostic::warning(format!(
                "{} has text, but no events",
                lines.path().display()
            )));
        }
        if !self.file.events.is_sorted_by_key(|event| event.time) {
            self.file.events.sort_by_key(|event| event.time);
        }
        Ok(self.file)
    }
}

fn without_comment(line: &str) -> String {
    line.split(['%', '#']).next().unwrap_or_default().trim_end().to_owned()
}
