//! The `lines` driver: `port value` lines in both directions, for any board that can print.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use cdpp_parsers::value::{self, ValueLiteral};
use crossbeam_channel::{Receiver, Sender, TryRecvError};

use super::files::literal;
use super::serial::{Link, Serial};
use super::{Device, Driver};
use crate::input::{Diagnostic, suggest};
use crate::load::{Loaded, TopSettings};
use crate::model::{Direction, Kernel, Port, Structure, Time, Value};
use crate::signals::{self, Armed};

pub const NAME: &str = "lines";

const MAX_LINE_BYTES: usize = 4096;
/// So many bad lines in a row are no banner, but a wrong baud rate or a wrong board.
const MAX_BAD_LINES: u32 = 50;
const MAX_WARNINGS: u32 = 5;
/// On Windows a read that waits holds up the writes.
const READ_TIMEOUT: Duration = Duration::from_millis(if cfg!(windows) { 1 } else { 1000 });

pub struct TextLines {
    /// What messages call the device.
    name: String,
    output: Output,
    chunks: Receiver<io::Result<Vec<u8>>>,
    bell: Receiver<()>,
    structure: Arc<Structure>,
    kernel: Kernel,
    held: Vec<Held>,
    line: Vec<u8>,
    /// Whether the start of the present line was dropped for its length.
    is_overlong: bool,
    bad_in_a_row: u32,
    warnings: u32,
}

/// A periodic input.
struct Held {
    port: Port,
    latest: Option<Value>,
    is_delivered: bool,
}

enum Output {
    Serial(Serial),
    Standard { _armed: Armed },
}

impl TextLines {
    /// Talks on `device`, or else on standard input and output.
    pub fn open(device: Option<&Device>, loaded: &Loaded) -> Result<Self, Diagnostic> {
        let (structure, settings) = (&loaded.model.structure, &loaded.top);
        let name = device.map_or("standard input", |device| &device.path).to_owned();
        let last_words = last_words(structure, settings);
        let (output, listening) = match device {
            Some(device) => {
                let serial = device.open(last_words)?;
                let listening = serial.reader().and_then(|mut reader| {
                    listen(move |buffer| reader.receive(buffer, READ_TIMEOUT).map(Some))
                });
                (Output::Serial(serial), listening)
            }
            None => {
                #[cfg(unix)]
                let _armed = Armed::writing(&io::stdout(), last_words);
                #[cfg(not(unix))]
                let _armed = Armed::writing(io::stdout(), last_words);
                (Output::Standard { _armed }, listen(read_standard_input))
            }
        };
        let Listening { chunks, bell } = listening.map_err(|error| lost(&name, &error))?;
        Ok(Self {
            name,
            output,
            chunks,
            bell,
            structure: Arc::clone(structure),
            kernel: loaded.model.kernel,
            held: (settings.periods.iter())
                .map(|&(port, _)| Held { port, latest: None, is_delivered: false })
                .collect(),
            line: Vec::new(),
            is_overlong: false,
            bad_in_a_row: 0,
            warnings: 0,
        })
    }

    fn take(&mut self, bytes: &[u8], values: &mut Vec<(Port, Value)>) -> Result<(), Diagnostic> {
        for &byte in bytes {
            if matches!(byte, b'\n' | b'\r') {
                self.end_line(values)?;
            } else if self.line.len() < MAX_LINE_BYTES {
                self.line.push(byte);
            } else {
                // Each full buffer is a bad line, so that garbage with no line ends is noticed.
                self.is_overlong = true;
                self.end_line(values)?;
                self.is_overlong = true;
            }
        }
        Ok(())
    }

    fn end_line(&mut self, values: &mut Vec<(Port, Value)>) -> Result<(), Diagnostic> {
        let line = String::from_utf8_lossy(&std::mem::take(&mut self.line)).into_owned();
        if std::mem::take(&mut self.is_overlong) {
            return self.skip(&line, &format!("a line has at most {MAX_LINE_BYTES} bytes"));
        }
        let text = line.split(['%', '#']).next().unwrap_or_default();
        let text = text.trim_start_matches('\u{feff}').trim();
        if text.is_empty() {
            return Ok(());
        }
        let (port, value) = match self.parse(text) {
            Ok(input) => input,
            Err(reason) => return self.skip(text, &reason),
        };
        self.bad_in_a_row = 0;
        match self.held.iter_mut().find(|held| held.port == port) {
            Some(held) => (held.latest, held.is_delivered) = (Some(value), false),
            None => values.push((port, value)),
        }
        Ok(())
    }

    fn parse(&self, text: &str) -> Result<(Port, Value), String> {
        let top = self.structure.top();
        let (name, word) = text.split_once(char::is_whitespace).ok_or("expected `port value`")?;
        let port = top.find(&name.to_ascii_lowercase());
        let port =
            port.filter(|&port| top.direction(port) == Direction::Input).ok_or_else(|| {
                let inputs = top.ports_of(Direction::Input).map(|port| top.name(port));
                let hint =
                    suggest(name, inputs).map(|hint| format!("; {hint}")).unwrap_or_default();
                format!("the top model has no such input{hint}")
            })?;
        match value::parse(word.trim()).ok_or("a value is a number, `?` or a tuple")? {
            ValueLiteral::Tuple(_) if self.kernel == Kernel::Classic => {
                Err("a tuple needs --kernel parallel".to_owned())
            }
            literal => Ok((port, Value::from_literal(literal))),
        }
    }

    fn skip(&mut self, line: &str, reason: &str) -> Result<(), Diagnostic> {
        let (name, start) = (&self.name, line.chars().take(40).collect::<String>());
        self.bad_in_a_row += 1;
        if self.bad_in_a_row == MAX_BAD_LINES {
            let message =
                format!("{MAX_BAD_LINES} lines in a row from {name} are no inputs, as {start:?}");
            return Err(Diagnostic::error(message)
                .with_help("a line is `port value`; on a serial port, check the baud rate"));
        }
        if self.warnings < MAX_WARNINGS {
            self.warnings += 1;
            let last = if self.warnings == MAX_WARNINGS { " (no more are reported)" } else { "" };
            tracing::warn!("{start:?} from {name} is skipped: {reason}{last}");
        }
        Ok(())
    }
}

impl Driver for TextLines {
    fn inputs(&self) -> Vec<Port> {
        self.structure.top().ports_of(Direction::Input).collect()
    }

    fn pace(&self) -> Time {
        Time::INFINITY
    }

    fn bell(&self) -> Option<Receiver<()>> {
        Some(self.bell.clone())
    }

    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        let (mut values, mut has_ended) = (Vec::new(), false);
        for _ in 0..=self.chunks.len() {
            match self.chunks.try_recv() {
                Ok(chunk) => {
                    self.take(&chunk.map_err(|error| lost(&self.name, &error))?, &mut values)?
                }
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => has_ended = true,
            }
        }
        if has_ended {
            self.end_line(&mut values)?;
        }
        // No poll follows the end of the input, so what is held cannot wait for one.
        for held in &mut self.held {
            if due.contains(&held.port) || (has_ended && !held.is_delivered) {
                values.extend(held.latest.clone().map(|value| (held.port, value)));
                held.is_delivered = true;
            }
        }
        Ok(values)
    }

    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic> {
        let line = line(&self.structure, port, value);
        match &mut self.output {
            Output::Serial(serial) => serial.send(&line).map_err(|error| lost(&self.name, &error)),
            Output::Standard { .. } => signals::unless_dying(|| io::stdout().write_all(&line))
                .unwrap_or(Ok(()))
                .map_err(|error| lost("standard output", &error)),
        }
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        Ok(())
    }
}

fn line(structure: &Structure, port: Port, value: &Value) -> Vec<u8> {
    format!("{} {}\n", structure.top().name(port), literal(value)).into_bytes()
}

fn last_words(structure: &Structure, settings: &TopSettings) -> Vec<u8> {
    let lines = settings.on_stop.iter().map(|&(port, value)| line(structure, port, &value.into()));
    lines.flatten().collect()
}

fn lost(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("lost the link on {name}: {error}"))
        .with_help("check the cable, and that the other end is still running")
}

struct Listening {
    chunks: Receiver<io::Result<Vec<u8>>>,
    bell: Receiver<()>,
}

/// Calls `read` on a thread of its own. It gives a count of bytes, or `None` at the end.
fn listen(
    mut read: impl FnMut(&mut [u8]) -> io::Result<Option<usize>> + Send + 'static,
) -> io::Result<Listening> {
    let ((sender, chunks), (ringer, bell)) =
        (crossbeam_channel::bounded(16), crossbeam_channel::bounded(1));
    let mut forward = move |sender: Sender<_>, ringer: &Sender<()>| {
        let mut buffer = [0; 1024];
        while let Some(result) = read(&mut buffer).transpose() {
            let has_failed = result.is_err();
            let chunk = result.map(|count| buffer[..count].to_vec());
            if chunk.as_ref().is_ok_and(Vec::is_empty) {
                continue;
            }
            if sender.send(chunk).is_err() || has_failed {
                return;
            }
            // If the bell is full, it is still ringing.
            let _ = ringer.try_send(());
        }
    };
    // The bell is dropped last, so that its end finds every chunk there.
    std::thread::Builder::new().name("lines".to_owned()).spawn(move || forward(sender, &ringer))?;
    Ok(Listening { chunks, bell })
}

fn read_standard_input(buffer: &mut [u8]) -> io::Result<Option<usize>> {
    match io::stdin().read(buffer) {
        Ok(0) => Ok(None),
        Err(error) if error.kind() == ErrorKind::Interrupted => Ok(Some(0)),
        result => result.map(Some),
    }
}
