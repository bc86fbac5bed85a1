//! The queue of messages that both trees use.

use std::collections::VecDeque;

use crate::kernel::simulators::Simulators;
use crate::kernel::{Message, MessageKind, Observer, Options, Payload, RunError};
use crate::model::{CellMessage, ComponentId, Exchange, Port, Says, Sent, Structure, Time};

/// What a message says. A value is an index into the values sent in this step.
#[derive(Clone, Copy, Debug)]
pub enum Body {
    Init,
    Collect,
    Internal,
    Input(Port, u32),
    Output(Port, u32),
    Done(Time),
    /// Between a space and one of its cells: an index into the exchange.
    Cell(u32),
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
    /// What passes between spaces and their cells in this step.
    pub exchange: Box<Exchange>,
    trace: bool,
    /// The letters sent since the last was taken, if the observer is to be told of them.
    departures: Option<Vec<Letter>>,
    /// Links can multiply a message without end, or pass it round in a circle.
    max_letters: usize,
    letters_in_step: usize,
}

impl Post {
    pub fn new(structure: &Structure, options: Options) -> Self {
        let max_letters = 10_000_000 + 100 * (structure.len() + structure.link_count());
        Self {
            queue: VecDeque::new(),
            exchange: Box::default(),
            trace: options.trace_messages,
            departures: (options.trace_messages && options.trace_departures).then(Vec::new),
            max_letters,
            letters_in_step: 0,
        }
    }

    pub fn begin_step(&mut self) {
        self.queue.clear();
        self.exchange.clear();
        self.letters_in_step = 0;
    }

    pub fn send(&mut self, time: Time, from: ComponentId, to: ComponentId, body: Body) {
        self.letters_in_step += 1;
        let letter = Letter { time, from, to, body };
        self.departures.iter_mut().for_each(|departures| departures.push(letter));
        self.queue.push_back(letter);
    }

    /// Sends on what the delivery of a message in the exchange causes. The exchange counts the
    /// values that leave from `sent[first_sent]` on.
    pub fn send_replies(
        &mut self,
        letter: Letter,
        index: u32,
        parent: ComponentId,
        sent: &[Sent],
        first_sent: u32,
    ) {
        for reply in self.exchange.replies(index) {
            let letter = match self.exchange.get(reply).says {
                Says::Leaves(value) => {
                    self.letters_in_step += 1;
                    let value = first_sent + value;
                    Letter {
                        to: parent,
                        body: Body::Output(sent[value as usize].port, value),
                        ..letter
                    }
                }
                _ => Letter { body: Body::Cell(reply), ..letter },
            };
            self.departures.iter_mut().for_each(|departures| departures.push(letter));
            self.queue.push_back(letter);
        }
    }

    /// Puts the openings of the exchange in the place of `letter`, which has just been taken.
    pub fn send_openings(&mut self, letter: Letter) {
        let letters = self
            .exchange
            .openings
            .iter()
            .map(|&index| Letter { body: Body::Cell(index), ..letter });
        self.departures.iter_mut().for_each(|departures| departures.extend(letters.clone()));
        letters.rev().for_each(|letter| self.queue.push_front(letter));
        self.exchange.openings.clear();
    }

    /// Takes the oldest message and shows it to the observer.
    pub fn take(
        &mut self,
        simulators: &Simulators,
        sent: &[Sent],
        observer: &mut dyn Observer,
    ) -> Result<Option<Letter>, RunError> {
        if let Some(mut departures) = self.departures.take() {
            departures
                .drain(..)
                .try_for_each(|letter| self.show(letter, true, simulators, sent, observer))?;
            self.departures = Some(departures);
        }
        let Some(letter @ Letter { time, to, .. }) = self.queue.pop_front() else {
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
            self.show(letter, false, simulators, sent, observer)?;
        }
        Ok(Some(letter))
    }

    fn show(
        &self,
        Letter { time, from, to, body }: Letter,
        is_departing: bool,
        simulators: &Simulators,
        sent: &[Sent],
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let value = |port, index: u32| Payload::Value(port, &sent[index as usize].value);
        let mut cell = None;
        let (kind, payload) = match body {
            Body::Cell(index) => {
                let CellMessage { cell: number, says } = self.exchange.get(index);
                cell = Some(*number);
                match says {
                    Says::Init => (MessageKind::Init, Payload::None),
                    Says::Collect => (MessageKind::Collect, Payload::None),
                    Says::Internal => (MessageKind::Internal, Payload::None),
                    Says::Input(port, value) => {
                        (MessageKind::Input, Payload::Value(Port(*port), value))
                    }
                    Says::Output(port, value) => {
                        (MessageKind::Output, Payload::Value(Port(*port), value))
                    }
                    Says::Done(due) => (MessageKind::Done, Payload::Due(*due)),
                    Says::Leaves(_) => return Ok(()),
                }
            }
            // It only holds the place of what a space sends to its cells.
            _ if from == to && simulators.structure.interface(to).has_cell_components() => {
                return Ok(());
            }
            Body::Init => (MessageKind::Init, Payload::None),
            Body::Collect => (MessageKind::Collect, Payload::None),
            Body::Internal => (MessageKind::Internal, Payload::None),
            Body::Input(port, index) => (MessageKind::Input, value(port, index)),
            Body::Output(port, index) => (MessageKind::Output, value(port, index)),
            Body::Done(due) => (MessageKind::Done, Payload::Due(due)),
        };
        Ok(observer.message(&Message { kind, time, from, to, cell, is_departing, payload })?)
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
