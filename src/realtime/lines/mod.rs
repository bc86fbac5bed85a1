//! The `lines` driver: `port value` lines in both directions, for any board that can print.

mod channel;

use std::time::Duration;

use cdpp_parsers::value::{self, ValueLiteral};
use crossbeam_channel::{Receiver, TryRecvError};

use super::files::literal;
use super::{Device, Driver, Wiring, setting};
use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::load::{DriverSetting, TopSettings};
use crate::model::{Direction, Kernel, Port, Time, Value};
use crate::signals::Interrupt;
use channel::Channel;

pub const NAME: &str = "lines";

const MAX_LINE_BYTES: usize = 4096;
/// So many bad lines in a row are no banner, but a wrong baud rate or a wrong board.
const MAX_BAD_LINES: u32 = 50;
const MAX_WARNINGS: u32 = 5;

/// The section `[driver.lines]`.
#[derive(Clone, Copy)]
pub struct LinesSettings {
    /// How long a board takes to start again after its port is opened.
    boot: Duration,
    /// How long a link that is lost is tried, to send it the `onstop` values.
    reconnect: Duration,
}

pub struct TextLines {
    channel: Channel,
    wiring: Wiring,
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

impl LinesSettings {
    pub fn read(top: &TopSettings, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let defaults = Self { boot: Duration::ZERO, reconnect: Duration::from_secs(10) };
        setting::read(top, NAME, defaults, Self::apply, diagnostics)
    }

    fn apply(&mut self, setting: &DriverSetting) -> Result<(), Diagnostic> {
        match setting.key.as_str() {
            "boot" => self.boot = setting::duration(setting, 0, 60)?,
            "reconnect" => self.reconnect = setting::duration(setting, 0, 60)?,
            _ => {
                return Err(setting::unknown(
                    setting,
                    "the driver `lines`",
                    &["boot", "reconnect"],
                ));
            }
        }
        Ok(())
    }
}

impl TextLines {
    /// Talks on `device`, or on standard input and output if its path is `-`.
    pub fn open(
        device: &Device,
        wiring: &Wiring,
        settings: LinesSettings,
        interrupt: &Interrupt,
        announce: &dyn Fn(&str),
    ) -> Result<Self, Diagnostic> {
        let on_stop = wiring.top.on_stop.iter();
        let last_words = on_stop.flat_map(|&(port, value)| line(wiring, port, &value.into()));
        let channel = Channel::open(device, last_words.collect(), settings, interrupt.clone())?;
        if !settings.boot.is_zero() {
            announce(&format!("waiting {:?} for {} to start", settings.boot, channel.name));
            channel.pause(settings.boot);
        }
        Ok(Self {
            channel,
            wiring: wiring.clone(),
            held: (wiring.top.periods.iter())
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
        let (name, word) = text.split_once(char::is_whitespace).ok_or("expected `port value`")?;
        let inputs = || self.wiring.facing(Direction::Input);
        let input = inputs().find(|input| input.name.eq_ignore_ascii_case(name));
        let port = input.map(|input| input.port).ok_or_else(|| {
            let hint = suggest(name, inputs().map(|input| input.name.as_str()));
            let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
            format!("the top model has no such input{hint}")
        })?;
        match value::parse(word.trim()).ok_or("a value is a number, `?` or a tuple")? {
            ValueLiteral::Tuple(_) if self.wiring.kernel == Kernel::Classic => {
                Err("a tuple needs --kernel parallel".to_owned())
            }
            literal => Ok((port, Value::from_literal(literal))),
        }
    }

    fn skip(&mut self, line: &str, reason: &str) -> Result<(), Diagnostic> {
        let (name, start) = (&self.channel.name, line.chars().take(40).collect::<String>());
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
        self.wiring.ports(Direction::Input)
    }

    fn pace(&self) -> Time {
        Time::INFINITY
    }

    fn bell(&self) -> Option<Receiver<()>> {
        Some(self.channel.bell.clone())
    }

    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        let (mut values, mut has_ended) = (Vec::new(), false);
        for _ in 0..=self.channel.chunks.len() {
            match self.channel.chunks.try_recv() {
                Ok(chunk) => {
                    let chunk = chunk.map_err(|error| self.channel.lose(&error))?;
                    self.take(&chunk, &mut values)?;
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

    fn is_drained(&mut self) -> bool {
        self.channel.is_drained()
    }

    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic> {
        self.channel.send(&line(&self.wiring, port, value))
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        self.channel.repeat_last_words()
    }

    fn reassurance(&self) -> Option<&'static str> {
        self.channel.has_reopened.then_some("it was opened again, and sent the `onstop` values")
    }

    fn patience(&self) -> Duration {
        let LinesSettings { boot, reconnect } = self.channel.settings;
        let reopening = if self.channel.can_reopen() { boot + reconnect } else { Duration::ZERO };
        reopening + Duration::from_secs(3)
    }
}

fn line(wiring: &Wiring, port: Port, value: &Value) -> Vec<u8> {
    let terminal = wiring.terminals.iter().find(|terminal| terminal.port == port);
    terminal.map_or(Vec::new(), |it| format!("{} {}\n", it.name, literal(value)).into_bytes())
}
