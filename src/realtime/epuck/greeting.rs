//! The first conversation: is this an e-puck, at which speed, and what does it have?

use std::collections::BTreeSet;

use super::Settings;
use super::protocol::{self, BAUDS, CALIBRATION_TIME, GET_SPEEDS, STOP, Speeds, contains};
use super::sensors::{Poll, Sample, Sensor};
use super::wire::{RETRY, Trouble, Wire};

/// What each sensor that was asked for replied. One that the firmware does not know is missing.
pub struct Survey(pub Sample);

struct Greeter<'a> {
    wire: &'a mut Wire,
    settings: &'a Settings,
    announce: &'a dyn Fn(&str),
    has_answered: bool,
    calibrates: bool,
}

/// Stops the robot, calibrates it if `calibrates`, and tries the `wanted` sensors. It keeps trying
/// for as long as the settings allow, since Bluetooth takes seconds to come up.
///
/// The speed is changed only while nothing has answered. Until then only [`STOP`] is sent, which
/// cannot be misread as a command to move.
pub fn greet(
    wire: &mut Wire,
    settings: &Settings,
    calibrates: bool,
    wanted: &BTreeSet<Sensor>,
    announce: &dyn Fn(&str),
) -> Result<Survey, Trouble> {
    let mut limit = wire.link.age() + settings.connect;
    let mut greeter = Greeter { wire, settings, announce, has_answered: false, calibrates };
    let mut failures = 0;
    loop {
        let (began, had_answered) = (greeter.wire.link.age(), greeter.has_answered);
        let trouble = match greeter.attempt(wanted) {
            Ok(survey) => return Ok(survey),
            Err(trouble) => trouble,
        };
        let wire = &mut *greeter.wire;
        if greeter.has_answered && !had_answered {
            // The time that a robot spends on calibrating is not the link's fault.
            limit += wire.link.age() - began;
        }
        if wire.link.age() >= limit || wire.is_interrupted() {
            return Err(trouble);
        }
        failures += 1;
        if failures == 1 {
            announce(&format!("waiting for {}, for up to {:?}", wire.robot, settings.connect));
        }
        wire.pause_until(began + RETRY);
        if !greeter.has_answered && failures % 2 == 0 {
            wire.link.try_baud(BAUDS[failures / 2 % BAUDS.len()]);
        }
    }
}

impl Greeter<'_> {
    fn attempt(&mut self, wanted: &BTreeSet<Sensor>) -> Result<Survey, Trouble> {
        let timeout = self.settings.timeout;
        self.wire.link.reopen()?;
        self.wire.exchange(STOP, timeout, protocol::confirms_stop)?;
        let version = self.wire.exchange(protocol::VERSION, timeout, |it| contains(it, "v,"))?;
        tracing::debug!("the robot says {:?}", String::from_utf8_lossy(&version).trim());
        self.has_answered = true;
        let mut said = Vec::new();
        if self.calibrates {
            (self.announce)(&format!("calibrating: keep 10 cm clear around {}", self.wire.robot));
            let (question, test) = (protocol::CALIBRATE, protocol::confirms_calibration);
            said = self.wire.exchange(question, CALIBRATION_TIME, test)?;
        }
        said.extend(self.wire.exchange(STOP, timeout, protocol::confirms_stop)?);
        if protocol::has_boot_text(&said) {
            return Err(Trouble::Restarted);
        }
        self.survey(wanted)
    }

    fn survey(&mut self, wanted: &BTreeSet<Sensor>) -> Result<Survey, Trouble> {
        let (mut sample, mut speeds) = (Sample::new(), [0; 2]);
        // The number of proximity values tells how the robot is connected, so they are always read.
        for &sensor in wanted.union(&[Sensor::Proximity].into()) {
            let Some((code, lengths)) = sensor.command() else { continue };
            let mut reply;
            (reply, speeds) = self.probe(&[code])?;
            if reply.is_empty() {
                // An unknown command is skipped in silence, but so is one that was lost.
                (reply, speeds) = self.probe(&[code])?;
            }
            let values = protocol::words(&reply);
            let is_sound = sensor != Sensor::Proximity || sensor.could_read(&values);
            if lengths.contains(&reply.len()) && is_sound {
                sample.insert(sensor, values);
            } else if !reply.is_empty() || sensor == Sensor::Proximity {
                return Err(Trouble::Garbage(reply));
            }
        }
        // A stop leaves the speeds of an earlier run on show, where they could hide a lost command.
        if speeds != [0; 2] && self.probe(&protocol::set_speeds([0; 2]))? != (Vec::new(), [0; 2]) {
            return Err(Trouble::Disobedient);
        }
        Ok(Survey(sample))
    }

    /// The reply to `command`, however long, and the speeds.
    fn probe(&mut self, command: &[u8]) -> Result<(Vec<u8>, Speeds), Trouble> {
        let question = [command, &[GET_SPEEDS, 0]].concat();
        let reply = self.wire.exchange(&question, self.settings.timeout, |it| it.len() >= 4)?;
        let split = protocol::split_speeds(&reply).map(|(rest, speeds)| (rest.to_vec(), speeds));
        split.ok_or(Trouble::Garbage(reply))
    }
}

impl Survey {
    /// Only the e-puck2 knows the command for the distance sensor.
    pub fn is_epuck2(&self) -> bool {
        self.0.contains_key(&Sensor::Distance)
    }

    /// Whether it is a first e-puck on its cable, where much is switched off.
    pub fn is_wired(&self) -> bool {
        self.0.get(&Sensor::Proximity).is_some_and(|values| values.len() == 10)
    }

    /// The firmware answers for some sensors that are not there, with values that none would give.
    pub fn has(&self, sensor: Sensor) -> bool {
        let Some(values) = self.0.get(&sensor) else { return sensor == Sensor::Selector };
        match sensor {
            Sensor::Ground | Sensor::Accelerometer => {
                values[..3] != [0; 3] && sensor.could_read(values)
            }
            Sensor::Gyroscope => self.is_epuck2(),
            _ => true,
        }
    }

    pub fn poll(&self, sensors: &BTreeSet<Sensor>) -> Poll {
        let length = |sensor| self.0.get(&sensor).map_or(0, |values| 2 * values.len());
        Poll(sensors.iter().map(|&sensor| (sensor, length(sensor))).collect())
    }
}
