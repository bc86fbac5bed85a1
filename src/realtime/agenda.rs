//! The inputs that are still to enter the model: the event file's, and the hardware's.

use std::collections::VecDeque;
use std::iter::Peekable;

use super::clock::after;
use super::hardware::Readings;
use crate::load::HardwareDeadline;
use crate::model::{Deadline, Dialect, Event, Time, Value};

pub struct Agenda<'a> {
    file: Peekable<Box<dyn Iterator<Item = Event> + 'a>>,
    /// Stamped, in time order.
    readings: VecDeque<Event>,
    deadlines: &'a [HardwareDeadline],
    dialect: Dialect,
}

impl<'a> Agenda<'a> {
    /// `file` must be in time order.
    pub fn new(
        file: impl Iterator<Item = Event> + 'a,
        deadlines: &'a [HardwareDeadline],
        dialect: Dialect,
    ) -> Self {
        let file: Box<dyn Iterator<Item = Event> + 'a> = Box::new(file);
        Self { file: file.peekable(), readings: VecDeque::new(), deadlines, dialect }
    }

    pub(super) fn next_time(&mut self) -> Time {
        let firsts = self.file.peek().into_iter().chain(self.readings.front());
        firsts.map(|event| event.time).min().unwrap_or(Time::INFINITY)
    }

    /// The next input at `time`. The event file's go first.
    pub(super) fn take(&mut self, time: Time) -> Option<Event> {
        let from_file = self.file.next_if(|event| event.time == time);
        from_file.or_else(|| self.readings.pop_front_if(|event| event.time == time))
    }

    /// Whether a reading is stamped later than `time`, so that no more need be fetched yet.
    pub(super) fn has_readings_after(&self, time: Time) -> bool {
        self.readings.back().is_some_and(|event| event.time > time)
    }

    /// Turns readings into the events that a file could have held.
    ///
    /// Their stamp is the first whole millisecond that is neither before they arrived, nor at or
    /// before `last_step`: in virtual time an input goes ahead of every step at its stamp.
    pub(super) fn admit(&mut self, readings: Readings, last_step: Option<Time>) {
        let earliest = last_step.map_or(0, |time| time.as_millis() + 1);
        let time = Time::from_millis(readings.time.as_nanos().div_ceil(1_000_000).max(earliest));
        // Several devices may hand theirs in out of turn.
        let place = self.readings.partition_point(|event| event.time <= time);
        for (place, (port, value)) in (place..).zip(readings.values) {
            let value = match value {
                Value::Real(number) => Value::Real(self.dialect.event_number(number)),
                tuple => tuple,
            };
            let deadline = (self.deadlines.iter().find(|deadline| deadline.input == port))
                .map(|due| Deadline { time: after(time, due.delay), port: due.output });
            self.readings.insert(place, Event { time, port, value, deadline });
        }
    }
}
