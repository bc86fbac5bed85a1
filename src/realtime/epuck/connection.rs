//! A robot that is being driven.
//!
//! Nothing here waits for a reply, but for the last stop. The robot's buffer is small, so one poll
//! is in flight at a time; outputs pass it. The robot answers in the order in which it was asked.

use std::collections::VecDeque;
use std::time::Duration;

use super::Settings;
use super::actuators::{Action, Actuators};
use super::protocol::{self, SOUND_REPLY, STOP, Speeds};
use super::recovery::{Calibration, RESYNCS, Recovery};
use super::sensors::{Parsed, Poll, Sample};
use super::wire::{RETRY, Trouble, Wire};

/// So many polls in a row that each went wrong are a broken link too.
const MAX_BAD_POLLS: u32 = 5;
/// The longest wait for a stop over a bad link, once the user wants to leave.
const HURRY: Duration = Duration::from_millis(500);

pub struct Connection {
    pub wire: Wire,
    pub settings: Settings,
    poll: Poll,
    actuators: Actuators,
    /// The replies that are due, each with the time at which it is overdue.
    awaited: VecDeque<(Awaited, Duration)>,
    state: State,
    bad_polls: u32,
    /// Whether the robot has shown a speed, and has not been told to stand since.
    shows_speed: bool,
}

enum State {
    InStep,
    /// A write failed, which the next read deals with.
    Troubled(Trouble),
    Recovering(Recovery),
    /// With how long the last stop may be tried.
    Failed(Duration),
}

#[derive(Clone, Copy)]
enum Awaited {
    Sound,
    /// With the speeds that had been sent before it.
    Poll(Speeds),
}

pub struct Reading {
    pub sample: Sample,
    /// Whether the robot may have restarted since the last one.
    pub is_fresh_start: bool,
}

impl Connection {
    pub fn new(wire: Wire, settings: Settings, poll: Poll) -> Self {
        let (actuators, awaited, bad_polls, shows_speed) = Default::default();
        let state = State::InStep;
        Self { wire, settings, poll, actuators, awaited, state, bad_polls, shows_speed }
    }

    pub fn is_in_step(&self) -> bool {
        matches!(self.state, State::InStep)
    }

    pub fn is_polling(&self) -> bool {
        self.awaited.iter().any(|(awaited, _)| matches!(awaited, Awaited::Poll(_)))
    }

    /// It is carried out only if the connection is in step afterwards.
    pub fn act(&mut self, action: Action) {
        if !self.is_in_step() {
            return;
        }
        let mut actuators = self.actuators;
        let command = actuators.apply(action);
        self.shows_speed &= actuators.speeds != [0; 2];
        match self.send(&command, matches!(action, Action::Sound(_)).then_some(Awaited::Sound)) {
            Ok(()) => self.actuators = actuators,
            Err(trouble) => self.state = State::Troubled(trouble),
        }
    }

    /// Makes it part of what a resync restores. A sound is no state, so it is dropped.
    pub fn postpone(&mut self, action: Action) {
        self.actuators.apply(action);
    }

    fn send(&mut self, command: &[u8], reply: Option<Awaited>) -> Result<(), Trouble> {
        self.wire.link.send(command)?;
        let limit = self.wire.link.age() + self.settings.timeout;
        self.awaited.extend(reply.map(|reply| (reply, limit)));
        Ok(())
    }

    /// Begins a poll or goes on with it, and gives its result if that has come. An error is final.
    pub fn read(&mut self) -> Result<Option<Reading>, Trouble> {
        let failed = State::Failed(self.settings.reconnect);
        let trouble = match std::mem::replace(&mut self.state, failed) {
            State::InStep => match self.go_on_polling() {
                Ok(sample) => {
                    self.state = State::InStep;
                    return Ok(sample.map(|sample| Reading { sample, is_fresh_start: false }));
                }
                Err(trouble) => trouble,
            },
            State::Troubled(trouble) => trouble,
            State::Recovering(recovery) => return self.recover(recovery),
            State::Failed(_) => return Err(Trouble::Silence),
        };
        self.awaited.clear();
        self.bad_polls += 1;
        if self.bad_polls > MAX_BAD_POLLS {
            return Err(trouble);
        }
        let recovery = Recovery::begin(trouble, self.shows_speed, &mut self.wire, &self.settings)?;
        self.recover(recovery)
    }

    fn go_on_polling(&mut self) -> Result<Option<Sample>, Trouble> {
        if !self.is_polling() {
            self.take_replies()?;
            self.send(&self.poll.request(), Some(Awaited::Poll(self.actuators.speeds)))?;
        }
        let Some((sample, shown, sent)) = self.take_replies()? else { return Ok(None) };
        if shown == sent {
            self.bad_polls = 0;
            self.shows_speed = shown != [0; 2] && self.actuators.speeds != [0; 2];
            return Ok(Some(sample));
        }
        // Wheels that stand unbidden may mean a restart, which a resync finds out.
        if (shown == [0; 2] && self.shows_speed) || self.bad_polls == MAX_BAD_POLLS {
            return Err(Trouble::Disobedient);
        }
        // The reply may be what was garbled, so its readings are not used.
        self.bad_polls += 1;
        self.wire
            .warn(format_args!("shows the speeds {shown:?} for {sent:?}; they are sent again"));
        self.send(&protocol::set_speeds(self.actuators.speeds), None)?;
        self.go_on_polling()
    }

    /// Gives the result of the poll if that is among them, with the speeds shown and those sent.
    fn take_replies(&mut self) -> Result<Option<(Sample, Speeds, Speeds)>, Trouble> {
        let (now, mut polled) = (self.wire.listen(Duration::ZERO)?, None);
        let (heard, mut used) = (&self.wire.heard, 0);
        while let Some(&(awaited, limit)) = self.awaited.front() {
            let rest = &heard[used..];
            match (awaited, self.poll.parse(rest)) {
                (Awaited::Sound, _) if rest.starts_with(SOUND_REPLY) => used += SOUND_REPLY.len(),
                (Awaited::Sound, _) if SOUND_REPLY.starts_with(rest) && now < limit => break,
                (Awaited::Poll(sent), Parsed::Whole { sample, speeds, length }) => {
                    (polled, used) = (Some((sample, speeds, sent)), used + length);
                }
                (Awaited::Poll(_), Parsed::Incomplete) if now < limit => break,
                _ => return Err(self.wire.complaint()),
            }
            self.awaited.pop_front();
        }
        // Boot text must not be taken for readings, piece by piece.
        let has_stray_bytes = self.awaited.is_empty() && used < heard.len();
        if has_stray_bytes || protocol::betrays_lost_calibration(heard) {
            return Err(self.wire.complaint());
        }
        self.wire.heard.drain(..used);
        Ok(polled)
    }

    fn recover(&mut self, mut recovery: Recovery) -> Result<Option<Reading>, Trouble> {
        let advanced = recovery.advance(&mut self.wire, &self.poll, &self.settings);
        if let Some(limit) = recovery.limit {
            self.state = State::Failed(limit.saturating_sub(self.wire.link.age()));
        }
        let Some(sample) = advanced? else {
            self.state = State::Recovering(recovery);
            return Ok(None);
        };
        self.shows_speed = false;
        self.state = match self.send(&self.actuators.restore(), None) {
            Ok(()) => State::InStep,
            Err(trouble) => State::Troubled(trouble),
        };
        let cause = &recovery.cause;
        self.wire.warn(format_args!("{cause}; it was stopped, and goes on after a resync"));
        Ok(Some(Reading { sample, is_fresh_start: recovery.calibration != Calibration::Kept }))
    }

    /// Sends the stop until the robot confirms it, opening the port again if need be. An interrupt
    /// cuts that short, but does not prevent it.
    pub fn stop(&mut self) -> Stop {
        let (has_failed, was_in_step) = (matches!(self.state, State::Failed(_)), self.is_in_step());
        let (wire, reconnect) = (&mut self.wire, self.settings.reconnect);
        let (patience, mut lost) =
            match std::mem::replace(&mut self.state, State::Failed(reconnect)) {
                State::Failed(patience) => (patience, None),
                State::Troubled(trouble) => (reconnect, Some(trouble)),
                State::InStep | State::Recovering(_) => (reconnect, None),
            };
        let (limit, interrupt) = (wire.link.age() + patience, wire.interrupt.clone());
        let (mut tries, mut hurried_tries) = (0, 0);
        loop {
            let (began, mut timeout) = (wire.link.age(), self.settings.timeout);
            if hurried_tries > 0 || wire.is_interrupted() {
                hurried_tries += 1;
                wire.interrupt = Default::default();
                timeout = if was_in_step && tries == 0 { timeout } else { timeout.min(HURRY) };
            }
            if (has_failed && tries > 0) || tries > RESYNCS {
                wire.link.close_if_stale();
            }
            let stopped = (wire.link.reopen().map_err(Trouble::from))
                .and_then(|()| wire.exchange(STOP, timeout, protocol::confirms_stop));
            wire.interrupt = interrupt.clone();
            let Err(trouble) = stopped else {
                let lost = lost.filter(|_| !has_failed && !self.settings.resumes);
                return lost.map_or(Stop::Confirmed, Stop::ConfirmedAfter);
            };
            tries += 1;
            let is_over = wire.link.age() >= limit && (has_failed || tries >= RESYNCS);
            if hurried_tries == RESYNCS || (is_over && !matches!(trouble, Trouble::Interrupted)) {
                return Stop::Unconfirmed;
            }
            if tries == 1 && !wire.is_interrupted() {
                tracing::warn!("{} {trouble}; trying to stop it for {patience:.0?}", wire.robot);
            }
            if tries > RESYNCS || matches!(trouble, Trouble::Lost(_)) {
                lost.get_or_insert(trouble);
            }
            wire.pause_until(began + RETRY);
        }
    }
}

pub enum Stop {
    Confirmed,
    /// The link was lost first, so the robot went on for longer than the run.
    ConfirmedAfter(Trouble),
    Unconfirmed,
}
