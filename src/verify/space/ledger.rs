//! Pairs outputs with the deadlines of inputs, first come, first served, as a run does.
//!
//! One clock is enough: each input in turn may be the one that is timed.

use super::state::MAX_OWED;
use super::{Aim, Space};
use crate::model::{Port, Time};
use crate::verify::{Input, Note, System};

/// An output must answer an input within so many nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Duty {
    pub output: Port,
    /// Negative if the deadline is before its input, and the largest number if there is none.
    pub delay: i64,
}

impl Duty {
    fn of_fixed(input: &Input) -> Option<Self> {
        let deadline = input.deadline?;
        let since = if deadline.time.is_finite() { input.time.as_nanos() as i64 } else { 0 };
        Some(Self { output: deadline.port, delay: deadline.time.as_nanos() as i64 - since })
    }

    fn of_free(system: &System, port: Port) -> Option<Self> {
        let key = system.environment.deadlines.iter().find(|own| own.input == port)?;
        Some(Self { output: key.output, delay: key.delay.as_nanos() as i64 })
    }

    /// Each kind that an input of the system has, and that can be missed.
    pub fn all(system: &System) -> Vec<Self> {
        let fixed = system.environment.script.iter().filter_map(Self::of_fixed);
        let free = system.environment.free.iter().filter_map(|own| Self::of_free(system, own.port));
        let mut all: Vec<_> = fixed.chain(free).filter(|own| own.limit().is_finite()).collect();
        all.sort();
        all.dedup();
        all
    }

    pub fn limit(self) -> Time {
        Time::from_nanos(self.delay.max(0) as u64)
    }

    /// The deadline of an input that comes at this time.
    pub fn deadline(self, time: Time) -> Time {
        Time::from_nanos((time.as_nanos() as i64).saturating_add(self.delay) as u64)
    }
}

impl Space<'_> {
    /// For each input of the step, its duty, if that is on the output whose deadlines are judged.
    pub fn duties(&self) -> Vec<Option<Duty>> {
        let Aim::Deadline(judged) = self.options.aim else { return Vec::new() };
        let script = &self.system.environment.script[self.source.state.script_position()..];
        let fixed = script[..self.work.scripted].iter().map(Duty::of_fixed);
        let free = self.work.inputs[self.work.scripted..].iter();
        let all = fixed.chain(free.map(|&(port, _)| Duty::of_free(self.system, port)));
        all.map(|duty| duty.filter(|own| own.output == judged.output)).collect()
    }

    pub(super) fn keep_ledger(&mut self) {
        let Aim::Deadline(judged) = self.options.aim else { return };
        let [mut owed, mut timed] = self.source.state.ledger();
        for duty in self.duties().into_iter().flatten() {
            if owed == MAX_OWED {
                let text = format!("more than {MAX_OWED} inputs can await an answer at once");
                Note::new("limit", text).add_to(&mut self.omissions);
            }
            owed = MAX_OWED.min(owed + 1);
            if timed == 0 && duty == judged && self.choices.flip() {
                timed = owed;
            }
        }
        let answers = self.work.post.iter().filter(|own| own.0.leaves_by(judged.output));
        let answers = if self.step.fault.is_some() { 0 } else { answers.count() as u32 };
        // No answer is in time for a deadline that had passed when its input came.
        let timed = if judged.delay < 0 { timed } else { timed.saturating_sub(answers) };
        self.step.target.set_ledger([owed.saturating_sub(answers), timed]);
    }
}
