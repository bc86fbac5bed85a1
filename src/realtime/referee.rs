//! The observer that judges deadlines, and passes on to the hardware what is on time.

use std::time::Duration;
use std::{fmt, io};

use super::clock::after;
use super::deadlines::{Deadlines, Tally};
use super::lateness::Lateness;
use super::{Clock, Hardware};
use crate::kernel::{Message, Observer};
use crate::model::{ComponentId, Event, Note, Port, Time, Value};
use crate::trace::{Audience, OutputLine};

/// In virtual time, give it a `FakeClock`, on which nothing is ever late, and `NoHardware`.
pub struct Referee<'a> {
    pub(super) clock: &'a dyn Clock,
    pub(super) hardware: &'a mut dyn Hardware,
    pub(super) audience: &'a mut dyn Audience,
    deadlines: Deadlines,
    lateness: Lateness,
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
        let (deadlines, lateness) = Default::default();
        Self { clock, hardware, audience, deadlines, lateness }
    }

    pub fn report(self) -> Report {
        Report { deadlines: self.deadlines.tally(), lateness: self.lateness }
    }
}

impl Observer for Referee<'_> {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        let lateness = self.clock.lateness(time);
        // Only whole milliseconds count, or no output that is due at its deadline could meet it.
        let counted = self.clock.simulated(Duration::from_millis(lateness.as_millis() as u64));
        let verdict = self.deadlines.answer(after(time, counted), port);
        if verdict.is_none_or(|verdict| verdict.is_met) {
            self.hardware.command(time, port, value);
        }
        self.lateness.add(lateness);
        self.audience.judged(OutputLine { time, port, value, verdict })
    }

    fn input(&mut self, event: &Event) -> io::Result<()> {
        if let Some(deadline) = event.deadline {
            self.deadlines.expect(event.time, deadline);
        }
        self.audience.input(event)
    }

    fn note(&mut self, time: Time, component: ComponentId, note: &Note) -> io::Result<()> {
        self.audience.note(time, component, note)
    }

    fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        self.audience.message(message)
    }

    fn phase(&mut self, time: Time, component: ComponentId, phase: &str) -> io::Result<()> {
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
