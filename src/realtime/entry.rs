//! What an observer hears, kept to be passed on later.

use std::io;

use crate::kernel::{Message, Payload};
use crate::model::{ComponentId, Event, Note, Port, Time, Value};
use crate::trace::{Audience, OutputLine, Verdict};

/// How many entries may pile up behind a stalled file or device before the run is given up.
pub const MAX_BACKLOG: usize = 1 << 22;

pub enum Entry {
    Output(Time, Port, Value, Option<Verdict>),
    Input(Event),
    Note(Time, ComponentId, Note),
    /// A message that carries a value has it beside it.
    Message(Message<'static>, Option<(Port, Value)>),
    Phase(Time, ComponentId, Box<str>),
}

impl Entry {
    pub fn message(message: &Message<'_>) -> Self {
        let Message { kind, time, from, to, cell, is_departing, payload } = *message;
        let (payload, value) = match payload {
            Payload::None => (Payload::None, None),
            Payload::Due(due) => (Payload::Due(due), None),
            Payload::Value(port, value) => (Payload::None, Some((port, value.clone()))),
        };
        Self::Message(Message { kind, time, from, to, cell, is_departing, payload }, value)
    }

    pub fn tell(&self, audience: &mut dyn Audience) -> io::Result<()> {
        match *self {
            Self::Output(time, port, ref value, verdict) => {
                audience.judged(OutputLine { time, port, value, verdict })
            }
            Self::Input(ref event) => audience.input(event),
            Self::Note(time, component, ref note) => audience.note(time, component, note),
            Self::Message(message, None) => audience.message(&message),
            Self::Message(message, Some((port, ref value))) => {
                audience.message(&Message { payload: Payload::Value(port, value), ..message })
            }
            Self::Phase(time, component, ref phase) => audience.phase(time, component, phase),
        }
    }
}
