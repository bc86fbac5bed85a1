//! The observer that judges deadlines, and passes on to the hardware what is on time.
//!
//! Only a device's receipt tells whether an output left in time. Until it comes, that output and
//! all that follows it are held back from the audience, so that the files keep their order.

use std::collections::{BTreeMap, VecDeque};
use std::{fmt, io};

use super::deadlines::{Deadlines, Tally, Waiting};
use super::entry::{Entry, MAX_BACKLOG};
use super::hardware::{Command, Progress};
use super::lateness::Lateness;
use super::{Clock, Hardware};
use crate::input::Diagnostic;
use crate::kernel::{Message, Observer};
use crate::model::{ComponentId, Event, Note, Port, Time, Value};
use crate::trace::{Audience, OutputLine};

/// In virtual time, give it a `FakeClock`, on which nothing is ever late, and `NoHardware`.
pub struct Referee<'a> {
    pub(super) clock: &'a dyn Clock,
    pub(super) hardware: &'a mut dyn Hardware,
    audience: &'a mut dyn Audience,
    deadlines: Deadlines,
    lateness: Lateness,
    outputs: u64,
    held: VecDeque<Held>,
    /// By number, the receipts that held outputs wait for.
    receipts: BTreeMap<u64, Command>,
}

enum Held {
    Unjudged(Command, Waiting),
    Behind(Entry),
}

/// How punctual a run was.
#[derive(Default)]
pub struct Report {
    pub deadlines: Tally,
    lateness: Lateness,
}

impl<'a> Referee<'a> {
    pub fn new(
        clock: &'a dyn Clock,
        hardware: &'a mut dyn Hardware,
        audience: &'a mut dyn Audience,
    ) -> Self {
        let (deadlines, lateness, outputs, held, receipts) = Default::default();
        Self { clock, hardware, audience, deadlines, lateness, outputs, held, receipts }
    }

    /// The instant is over, and the loop is about to wait.
    pub(super) fn idle(&mut self) -> io::Result<()> {
        self.release()?;
        self.audience.idle()
    }

    /// Stops the hardware after a run that ended at `time`, and then judges what is left: an output
    /// without a receipt has not left. Gives the outcome of each.
    pub fn close(&mut self, time: Time) -> (Result<(), Diagnostic>, io::Result<()>) {
        // These stand in until the real receipts replace them.
        for held in &mut self.held {
            if let Held::Unjudged(command, _) = held {
                self.receipts.entry(command.number).or_insert_with(|| {
                    command.stamp(self.clock);
                    command.clone()
                });
            }
        }
        (self.hardware.close(time), self.release())
    }

    pub fn report(self) -> Report {
        Report { deadlines: self.deadlines.tally(), lateness: self.lateness }
    }

    /// Takes the receipts, and passes on all that no longer waits for one.
    fn release(&mut self) -> io::Result<()> {
        while let Some(receipt) = self.hardware.receipt() {
            if receipt.progress != Progress::Postponed {
                self.lateness.add(receipt.lateness);
            }
            if receipt.deadline.is_some() {
                self.receipts.insert(receipt.number, receipt);
            }
        }
        while let Some(held) = self.held.front() {
            let told = match held {
                Held::Behind(entry) => entry.tell(self.audience),
                Held::Unjudged(command, waiting) => {
                    let Some(receipt) = self.receipts.remove(&command.number) else { break };
                    let Command { time, port, ref value, .. } = receipt;
                    let verdict = Some(self.deadlines.answer(waiting, &receipt));
                    self.audience.judged(OutputLine { time, port, value, verdict })
                }
            };
            self.held.pop_front();
            told?;
        }
        Ok(())
    }

    fn hold(&mut self, entry: Entry) -> io::Result<()> {
        self.held.push_back(Held::Behind(entry));
        if self.held.len() < MAX_BACKLOG {
            return Ok(());
        }
        Err(io::Error::other(format!("{MAX_BACKLOG} lines wait for a device to take an output")))
    }
}

impl Observer for Referee<'_> {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        let waiting = self.deadlines.claim(port);
        let deadline = waiting.as_ref().map(|waiting| waiting.deadline);
        let mut command = Command::new(self.outputs, time, port, value.clone(), deadline);
        self.outputs += 1;
        command.stamp(self.clock);
        if command.is_late() || !self.hardware.command(&command) {
            self.lateness.add(command.lateness);
            command.progress = Progress::Left;
        } else if let Some(waiting) = waiting {
            self.held.push_back(Held::Unjudged(command, waiting));
            return self.release();
        }
        let verdict = waiting.map(|waiting| self.deadlines.answer(&waiting, &command));
        if !self.held.is_empty() {
            return self.hold(Entry::Output(time, port, command.value, verdict));
        }
        self.audience.judged(OutputLine { time, port, value, verdict })
    }

    fn input(&mut self, event: &Event) -> io::Result<()> {
        if let Some(deadline) = event.deadline {
            self.deadlines.expect(event.time, deadline);
        }
        if !self.held.is_empty() {
            return self.hold(Entry::Input(event.clone()));
        }
        self.audience.input(event)
    }

    fn note(&mut self, time: Time, component: ComponentId, note: &Note) -> io::Result<()> {
        if !self.held.is_empty() {
            return self.hold(Entry::Note(time, component, note.clone()));
        }
        self.audience.note(time, component, note)
    }

    fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        if !self.held.is_empty() {
            return self.hold(Entry::message(message));
        }
        self.audience.message(message)
    }

    fn phase(&mut self, time: Time, component: ComponentId, phase: &str) -> io::Result<()> {
        if !self.held.is_empty() {
            return self.hold(Entry::Phase(time, component, phase.into()));
        }
        self.audience.phase(time, component, phase)
    }
}

impl Report {
    /// Lateness means nothing on a fake clock.
    pub fn without_lateness(self) -> Self {
        Self { lateness: Lateness::default(), ..self }
    }
}

/// One line for each thing that there is to tell.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { met, unanswered, worst_response, .. } = self.deadlines;
        let missed = self.deadlines.missed();
        match (met + missed, unanswered) {
            (0, _) => {}
            (_, 0) => writeln!(f, "deadlines: {met} met, {missed} missed")?,
            _ => writeln!(f, "deadlines: {met} met, {missed} missed ({unanswered} unanswered)")?,
        }
        if let Some(response) = worst_response {
            writeln!(f, "worst response: {response}")?;
        }
        if self.lateness.count() > 0 {
            let [p50, p99, worst] =
                [50, 99, 100].map(|percent| self.lateness.percentile(percent).as_secs_f64() * 1e3);
            writeln!(f, "lateness: p50 {p50:.3} ms, p99 {p99:.3} ms, worst {worst:.3} ms")?;
        }
        Ok(())
    }
}
