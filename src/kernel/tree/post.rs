//! The queue of messages that both trees use.

use std::collections::VecDeque;

use crate::kernel::simulators::Simulators;
use crate::kernel::{Message, MessageKind, Observer, Payload, RunError};
use crate::model::{ComponentId, Port, Sent, Structure, Time};

/// What a message says. A value is an index into the values sent in this step.
#[derive(Clone, Copy, Debug)]
pub enum Body {
    Init,
    Collect,
    Internal,
    Input(Port, u32),
    Output(Port, u32),
    Done(Time),
}

#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub time: Time,
    pub from: ComponentId,
    pub to: ComponentId,
    pub body: Body,
}

pub struct Post {
    queue: VecDeque<Letter>,
    trace: bool,
    /// Links can multiply a message without end, or pass it round in a circle.
    max_letters: usize,
    letters_in_step: usize,
}

impl Post {
    pub fn new(structure: &Structure, trace: bool) -> Self {
        let max_letters = 10_000_000 + 100 * (structure.len() + structure.link_count());
        Self { queue: VecDeque::new(), trace, max_letters, letters_in_step: 0 }
    }

    pub fn begin_step(&mut self) {
        self.queue.clear();
        self.letters_in_step = 0;
    }

    pub fn send(&mut self, time: Time, from: ComponentId, to: ComponentId, body: Body) {
        self.letters_in_step += 1;
        self.queue.push_back(Letter { time, from, to, body });
    }

    /// Takes the oldest message and shows it to the observer.
    pub fn take(
        &mut self,
        simulators: &Simulators,
        sent: &[Sent],
        observer: &mut dyn Observer,
    ) -> Result<Option<Letter>, RunError> {
        let Some(letter @ Letter { time, from, to, body }) = self.queue.pop_front() else {
            return Ok(None);
        };
        if self.letters_in_step > self.max_letters {
            let name = simulators.structure.name(to);
            let reason = format!(
                "the links around `{name}` make more than {} messages of one step",
                self.max_letters
            );
            return Err(RunError::Stuck { time, reason });
        }
        if self.trace {
            let value = |port, index: u32| Payload::Value(port, &sent[index as usize].value);
            let (kind, payload) = match body {
                Body::Init => (MessageKind::Init, Payload::None),
                Body::Collect => (MessageKind::Collect, Payload::None),
                Body::Internal => (MessageKind::Internal, Payload::None),
                Body::Input(port, index) => (MessageKind::Input, value(port, index)),
                Body::Output(port, index) => (MessageKind::Output, value(port, index)),
                Body::Done(due) => (MessageKind::Done, Payload::Due(due)),
            };
            observer.message(&Message { kind, time, from, to, payload })?;
        }
        Ok(Some(letter))
    }

    /// Shows the observer the phase that an atomic is now in.
    pub fn report_phase(
        &self,
        atomic: ComponentId,
        simulators: &Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        if self.trace
            && let Some(phase) = simulators.phase(atomic)
        {
            observer.phase(simulators.context.now, atomic, phase)?;
        }
        Ok(())
    }
}

/// The error for a queue that ran empty while `waiting` still expected an answer.
pub fn stalled(simulators: &Simulators, waiting: ComponentId) -> RunError {
    let name = simulators.structure.name(waiting);
    let reason = format!(
        "`{name}` sent a message to itself or to a stranger, and waits for an answer that cannot come"
    );
    RunError::Stuck { time: simulators.now, reason }
}
