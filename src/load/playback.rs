//! Turns a log into stand-ins for the atomics that wrote it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdpp_parsers::record::{self, Payload, Record};

use rustc_hash::{FxHashMap, FxHashSet};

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
    /// The name of the coupled model that its lines go to.
    parent: String,
    ports: Vec<String>,
    port_numbers: FxHashMap<String, Port>,
    lines: Vec<Recorded>,
}

impl Recording {
    pub fn new(path: &Path, live: &[String]) -> Self {
        let live = live.iter().map(|name| name.to_ascii_lowercase()).collect();
        Self { path: path.to_owned(), senders: FxHashMap::default(), live, is_parallel: false }
    }

    /// Takes the line that `log` is at.
    pub fn add_line(&mut self, log: &Lines) -> Result<(), Diagnostic> {
        let understood = match record::parse_line(log.line()) {
            Some(Record::Message(message)) => self.add(&message).is_some(),
            _ => !record::starts_as_message(log.line()),
        };
        // The log of a killed run ends anywhere.
        if !understood && log.is_terminated() {
            return Err(Diagnostic::error("this message cannot be read").at(log.line_place()));
        }
        Ok(())
    }

    /// Refuses a log that has nothing to play back.
    pub fn checked(self) -> Result<Self, Diagnostic> {
        if self.senders.is_empty() {
            let error =
                Diagnostic::error(format!("{} holds no Y or D message", self.path.display()));
            return Err(error.with_help("--playback needs a message log, as -l writes it"));
        }
        Ok(self)
    }

    fn add(&mut self, message: &record::Message<'_>) -> Option<()> {
        let time = Time::from_literal(message.time);
        self.is_parallel |= message.kind == '@';
        let is_cell = message
            .from
            .name
            .strip_prefix(message.to.name)
            .is_some_and(|rest| rest.starts_with('('));
        match message.payload {
            // Spaces always run for real.
            _ if is_cell => {}
            Payload::Delay(delay) => self
                .sender(message)
                .lines
                .push(Recorded::Done { time, advance: Time::from_literal(delay) }),
            Payload::Value { port, value } if message.kind == 'Y' => {
                let (value, sender) = (Value::from_printed(value)?, self.sender(message));
                let port = sender.port(port);
                sender.lines.push(Recorded::Output { time, port, value });
            }
            _ => {}
        }
        Some(())
    }

    fn sender(&mut self, message: &record::Message<'_>) -> &mut Sender {
        let processor = message.from;
        let namesakes = self.senders.entry(processor.name.to_ascii_lowercase()).or_default();
        let index =
            namesakes.iter().position(|sender| sender.id == processor.id).unwrap_or_else(|| {
                namesakes.push(Sender {
                    id: processor.id,
                    parent: message.to.name.to_ascii_lowercase(),
                    ..Sender::default()
                });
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
    /// The names that several senders have.
    repeated: FxHashSet<String>,
    linked_ports: LinkedPorts<'a>,
}

impl<'a> Player<'a> {
    pub fn new(recording: Recording, document: &Document<'a>) -> Self {
        let repeated = recording.senders.iter().filter(|(_, namesakes)| namesakes.len() > 1);
        let repeated = repeated.map(|(name, _)| name.clone()).collect();
        Self { recording, repeated, linked_ports: LinkedPorts::new(document) }
    }

    pub fn is_live(&self, name: &str) -> bool {
        self.recording.live.iter().any(|live| live == name)
    }

    pub fn create(
        &mut self,
        type_name: &str,
        parent: &str,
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
        // Ids differ between dialects and shift when the model is edited, but keep their order.
        let beside = namesakes.iter().enumerate().filter(|(_, sender)| sender.parent == parent);
        let found = beside.min_by_key(|(_, sender)| sender.id).map(|(index, _)| index);
        let Some(index) = found.or((!self.repeated.contains(name)).then_some(0)) else {
            let message = format!(
                "{} has several `{name}`, but none in `{parent}`",
                self.recording.path.display()
            );
            return Err(setup.fail(
                setup.name.span,
                message,
                Some(format!("run them for real: --live {name}")),
            ));
        };
        let mut sender = namesakes.remove(index);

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
