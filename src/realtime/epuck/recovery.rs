//! Getting back in step with the robot after trouble, without ever waiting for it.
//!
//! An attempt stops the robot, calibrates it if it may have restarted, and checks one poll.

use std::time::Duration;

use super::Settings;
use super::protocol::{self, CALIBRATION_TIME};
use super::sensors::{Parsed, Poll, Sample, Sensor};
use super::wire::{RETRY, Trouble, Wire};

/// After so many failed attempts the link counts as lost.
pub const RESYNCS: u32 = 2;

pub struct Recovery {
    /// What began it.
    pub cause: String,
    /// Once the link is lost, when to give up.
    pub limit: Option<Duration>,
    pub calibration: Calibration,
    stage: Stage,
    /// When the next attempt may begin.
    next_attempt: Duration,
    failures: u32,
    /// Whether a robot that has not restarted would show a speed.
    expects_speed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Calibration {
    Kept,
    /// It was in doubt or lost, and all that could be done has been.
    Renewed,
    Doubtful,
    Lost,
}

#[derive(Clone, Copy)]
enum Stage {
    Pausing,
    Stopping,
    Calibrating,
    Checking,
}

impl Recovery {
    /// Fails if the settings do not allow going on after this `trouble`.
    pub fn begin(
        trouble: Trouble,
        expects_speed: bool,
        wire: &mut Wire,
        settings: &Settings,
    ) -> Result<Self, Trouble> {
        let mut recovery = Self {
            cause: trouble.to_string(),
            limit: None,
            calibration: Calibration::Kept,
            stage: Stage::Pausing,
            next_attempt: Duration::ZERO,
            failures: 0,
            expects_speed,
        };
        recovery.suffer(trouble, wire, settings).map(|()| recovery)
    }

    /// Goes as far as it can now. A sample means that the robot is in step, and standing still.
    pub fn advance(
        &mut self,
        wire: &mut Wire,
        poll: &Poll,
        settings: &Settings,
    ) -> Result<Option<Sample>, Trouble> {
        self.step(wire, poll, settings).or_else(|trouble| {
            self.failures += 1;
            self.suffer(trouble, wire, settings).map(|()| None)
        })
    }

    /// Plans another attempt, or gives up.
    fn suffer(
        &mut self,
        trouble: Trouble,
        wire: &mut Wire,
        settings: &Settings,
    ) -> Result<(), Trouble> {
        if let Trouble::Garbage(bytes) = &trouble {
            self.overhear(bytes);
        }
        let (now, reconnect) = (wire.link.age(), settings.reconnect);
        if self.calibration == Calibration::Lost && !settings.resumes {
            return Err(Trouble::Restarted);
        }
        if self.failures >= RESYNCS || matches!(trouble, Trouble::Lost(_) | Trouble::Restarted) {
            let is_new = self.limit.is_none();
            let limit = *self.limit.get_or_insert(now + reconnect);
            if !settings.resumes || now >= limit || matches!(trouble, Trouble::Restarted) {
                return Err(trouble);
            } else if is_new {
                tracing::warn!("{} {trouble}; trying to reach it for {reconnect:?}", wire.robot);
            }
        }
        self.stage = Stage::Pausing;
        Ok(())
    }

    fn overhear(&mut self, bytes: &[u8]) {
        // While a calibration is due, talk of one is the late reply to our own.
        if protocol::betrays_lost_calibration(bytes) && self.calibration <= Calibration::Renewed {
            self.calibration = Calibration::Lost;
        }
    }

    fn step(
        &mut self,
        wire: &mut Wire,
        poll: &Poll,
        settings: &Settings,
    ) -> Result<Option<Sample>, Trouble> {
        match self.stage {
            Stage::Pausing if wire.link.age() < self.next_attempt => {}
            Stage::Pausing => {
                // Each attempt at a link that is lost may open the port, so they are spread out.
                self.next_attempt = wire.link.age() + RETRY;
                if self.limit.is_some() {
                    wire.link.close_if_stale();
                }
                wire.link.reopen()?;
                wire.ask(protocol::ASK_AND_STOP, settings.timeout)?;
                self.stage = Stage::Stopping;
            }
            Stage::Stopping => {
                let Some(reply) = wire.reply(protocol::confirms_stop)? else { return Ok(None) };
                self.look_for_restart(&reply);
                self.stage = self.after_stop(wire, poll, settings)?;
            }
            Stage::Calibrating => {
                let Some(reply) = wire.reply(protocol::confirms_calibration)? else {
                    return Ok(None);
                };
                if protocol::has_boot_text(&reply) {
                    return Err(Trouble::Garbage(reply));
                }
                self.calibration = Calibration::Renewed;
                self.stage = self.after_stop(wire, poll, settings)?;
            }
            Stage::Checking => {
                let is_complete = |reply: &[u8]| !matches!(poll.parse(reply), Parsed::Incomplete);
                let Some(reply) = wire.reply(is_complete)? else { return Ok(None) };
                return match poll.parse(&reply) {
                    Parsed::Whole { sample, speeds: [0, 0], length } if length == reply.len() => {
                        Ok(Some(sample))
                    }
                    _ => Err(Trouble::Garbage(reply)),
                };
            }
        }
        Ok(None)
    }

    /// The boot text is often lost with the link, so the speeds are witnesses too.
    fn look_for_restart(&mut self, reply: &[u8]) {
        self.overhear(reply);
        let found = match protocol::shows_speed(reply) {
            Some(true) => Calibration::Kept,
            Some(false) if self.expects_speed && self.failures == 0 => Calibration::Lost,
            // Firmware other than the stock ones may forget the speeds at a stop.
            Some(false) if self.expects_speed => Calibration::Doubtful,
            _ if self.limit.is_some() => Calibration::Doubtful,
            _ => Calibration::Kept,
        };
        self.calibration = self.calibration.max(found);
    }

    fn after_stop(
        &mut self,
        wire: &mut Wire,
        poll: &Poll,
        settings: &Settings,
    ) -> Result<Stage, Trouble> {
        let is_needed = poll.0.iter().any(|&(sensor, _)| sensor == Sensor::Proximity);
        let robot = &wire.robot;
        match self.calibration {
            Calibration::Kept | Calibration::Renewed => {}
            Calibration::Lost if !settings.resumes || (is_needed && !settings.calibrates) => {
                return Err(Trouble::Restarted);
            }
            state if is_needed && settings.calibrates => {
                let has = if state == Calibration::Lost { "has" } else { "may have" };
                tracing::warn!(
                    "{robot} {has} restarted, so it is calibrated again; whatever is within 10 cm \
                     of it now will be invisible"
                );
                wire.ask(protocol::CALIBRATE, CALIBRATION_TIME)?;
                return Ok(Stage::Calibrating);
            }
            _ => {
                if is_needed {
                    tracing::warn!("{robot} may have restarted, and lost its calibration");
                }
                self.calibration = Calibration::Renewed;
            }
        }
        // A stop leaves the old speeds on show, where they could hide a lost command.
        self.expects_speed = false;
        wire.ask(&[protocol::set_speeds([0; 2]), poll.request()].concat(), settings.timeout)?;
        Ok(Stage::Checking)
    }
}
