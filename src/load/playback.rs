//! Turns a log into stand-ins for the atomics that wrote it.

use std::path::PathBuf;
use std::sync::Arc;

use cdpp_parsers::record::{self, Payload, Record};

use rustc_hash::FxHashMap;

use super::document::Document;
use super::outline::LinkedPorts;
use super::{Instance, Setup};
use crate::input::{Diagnostic, Diagnostics, Lines, Reported, suggest};
use crate::library::{Playback, Recorded};
use crate::model::{Interface, Port, Structure, Time, Value};

/// The Y and D lines of a log, by sender.
pub struct Recording {
    path: PathBuf,
    /// By name, then by id, since names can repeat.
    senders: FxHashMap<String, Vec<Sender>>,
    /// The atomics that run for real.
    live: Vec<String>,
    /// Whether it has the `@` lines that only the parallel kernel writes.
    pub(super) is_parallel: bool,
}

#[derive(Default)]
struct Sender {
    id: u64,
    ports: Vec<String>,
    port_numbers: FxHashMap<String, Port>,
    lines: Vec<Recorded>,
}

impl Recording {
    pub fn read(
        mut log: Lines,
        live: &[String],
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let live = live.iter().map(|name| name.to_ascii_lowercase()).collect();
        let mut recording = Self {
            path: log.path().to_owned(),
            senders: FxHashMap::default(),
            live,
            is_parallel: false,
        };
        while diagnostics.take(log.advance())? {
            let understood = match record::parse_line(log.line()) {
                Some(Record::Message(message)) if log.line().starts_with("0 / ") => {
                    let error = Diagnostic::error(format!(
                        "cannot play back this {} line of a parallel CD++ log",
                        message.kind
                    ));
                    return Err(diagnostics.fail(
                        error
                            .at(log.line_place())
                            .with_help("--playback needs a log in the classic format"),
                    ));
                }
                Some(Record::Message(message)) => recording.add(&message).is_some(),
                _ => !record::starts_as_message(log.line()),
            };
            // The log of a killed run ends anywhere.
            if !understood && log.is_terminated() {
                return Err(diagnostics
                    .fail(Diagnostic::error("this message cannot be read").at(log.line_place())));
            }
        }
        if recording.senders.is_empty() {
            let error =
                Diagnostic::error(format!("{} holds no Y or D message", log.path().display()));
            return Err(diagnostics
                .fail(error.with_help("--playback needs a message log, as -l writes it")));
        }
        Ok(recording)
    }

    fn add(&mut self, message: &record::Message<'_>) -> Option<()> {
        let time = Time::from_literal(message.time);
        self.is_parallel |= message.kind == '@';
        match message.payload {
            Payload::Delay(delay) => self
                .sender(message.from)
                .lines
                .push(Recorded::Done { time, advance: Time::from_literal(delay) }),
            Payload::Value { port, value } if message.kind == 'Y' => {
                let (value, sender) = (Value::from_printed(value)?, self.sender(message.from));
                let port = sender.port(port);
                sender.lines.push(Recorded::Output { time, port, value });
            }
            _ => {}
        }
        Some(())
    }

    fn sender(&mut self, processor: record::Processor<'_>) -> &mut Sender {
        let namesakes = self.senders.entry(processor.name.to_ascii_lowercase()).or_default();
        let index =
            namesakes.iter().position(|sender| sender.id == processor.id).unwrap_or_else(|| {
                namesakes.push(Sender { id: processor.id, ..Sender::default() });
                namesakes.len() - 1
            });
        &mut namesakes[index]
    }
}

impl Sender {
    fn port(&mut self, name: &str) -> Port {
        *self.port_numbers.entry(name.to_ascii_lowercase()).or_insert_with(|| {
            self.ports.push(name.to_owned());
            Port(self.ports.len() as u32 - 1)
        })
    }
}

/// Creates the stand-ins. Their types are unknown, so their ports are those that links name.
pub struct Player<'a> {
    recording: Recording,
    linked_ports: LinkedPorts<'a>,
}

impl<'a> Player<'a> {
    pub fn new(recording: Recording, document: &Document<'a>) -> Self {
        Self { recording, linked_ports: LinkedPorts::new(document) }
    }

    pub fn is_live(&self, name: &str) -> bool {
        self.recording.live.iter().any(|live| live == name)
    }

    pub fn create(
        &mut self,
        type_name: &str,
        setup: &mut Setup<'_, '_>,
    ) -> Result<Instance, Reported> {
        let name = setup.name.text;
        let namesakes =
            self.recording.senders.get_mut(name).filter(|namesakes| !namesakes.is_empty());
        let Some(namesakes) = namesakes else {
            let help = format!(
                "a component that is new since the recording must run for real: --live {name}"
            );
            return Err(setup.fail(
                setup.name.span,
                format!("{} has no line from `{name}`", self.recording.path.display()),
                Some(help),
            ));
        };
        // Ids shift when the model is edited, so they only tell namesakes apart.
        let same_id = namesakes.iter().position(|sender| sender.id == u64::from(setup.id.0));
        let mut sender = namesakes.remove(same_id.unwrap_or(0));

        let mut interface = Interface::atomic(
            type_name,
            &[],
            &sender.ports.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        for &(port, direction) in self.linked_ports.of(name) {
            if sender.port(port).index() == interface.port_count() {
                interface.add_port(port, direction);
            }
        }
        Ok(Instance::new(Arc::new(interface), Playback::new(sender.lines, setup.kernel)))
    }

    /// Checks the live names, and gives the path of the log.
    pub fn finish(self, structure: &Structure, diagnostics: &mut Diagnostics) -> PathBuf {
        let atomics = || structure.atomics().map(|id| structure.name(id));
        for name in self.recording.live.iter().filter(|&name| atomics().all(|other| other != name))
        {
            let error =
                Diagnostic::error(format!("--live {name}: the model has no atomic of that name"));
            diagnostics.add(error.with_optional_help(suggest(name, atomics())));
        }
        self.recording.path
    }
}
