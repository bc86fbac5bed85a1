//! The three ways of conducting a run: in virtual time, with simulated robots on a fake clock,
//! and in real time.

use std::sync::atomic::Ordering::Relaxed;

use super::rig::Rig;
use crate::api::Error;
use crate::api::scenario::Inputs;
use crate::kernel::{Control, RunError, Simulation};
use crate::load::HardwareDeadline;
use crate::model::Time;
use crate::realtime::{
    self, Agenda, Clock, FakeClock, Files, Hardware, Mixed, NoHardware, Referee, Report, Scribe,
    SimulatedRobots, Threaded, WallClock, run_paced,
};
use crate::signals::Interrupt;
use crate::trace::Audience;
use crate::trace::trip::Trip;

/// A simulation that has not started, with its inputs.
pub struct Conductor<'a> {
    pub simulation: &'a mut Simulation,
    pub inputs: &'a Inputs,
    pub deadlines: &'a [HardwareDeadline],
    pub control: Control<'a>,
}

/// There is something to report even if the run has failed.
pub(super) struct Ending {
    pub result: Result<(), Error>,
    pub report: Report,
    pub trip: Option<Trip>,
}

impl Conductor<'_> {
    /// Runs to the end, and leaves the devices stopped and the files complete. Without a `speed`,
    /// which a real device implies, it never waits.
    pub(super) fn conduct(
        &mut self,
        speed: Option<f64>,
        rig: Rig,
        files: Files,
        interrupt: &Interrupt,
    ) -> Result<Ending, Error> {
        let Rig { stations, mut robots } = rig;
        let ending = match (speed.map(WallClock::new), &mut robots) {
            (None, None) => self.in_virtual_time(files),
            (None, Some(robots)) => self.on_fake_clock(robots, files),
            (Some(clock), robots) if !stations.is_empty() => {
                let devices = &mut Threaded::spawn(stations, &clock, interrupt)?;
                match robots {
                    Some(robots) => {
                        self.in_real_time(&clock, &mut Mixed { robots, devices }, files)
                    }
                    None => self.in_real_time(&clock, devices, files),
                }?
            }
            (Some(clock), Some(robots)) => self.in_real_time(&clock, robots, files)?,
            (Some(clock), None) => self.in_real_time(&clock, &mut NoHardware, files)?,
        };
        Ok(Ending { trip: robots.map(|robots| robots.trip()), ..ending })
    }

    /// Runs with simulated robots, as fast as possible.
    pub fn rehearse(
        &mut self,
        robots: &mut SimulatedRobots,
        audience: &mut dyn Audience,
    ) -> (Result<(), Error>, Report) {
        let (result, report) = self.paced(&FakeClock::default(), robots, audience);
        (result.map_err(Error::from), report.without_lateness())
    }

    fn in_virtual_time(&mut self, mut files: Files) -> Ending {
        // The common case pays for neither layer.
        let (result, report) = if self.inputs.events.has_deadlines() || files.inputs.is_some() {
            self.inputs.drive_refereed(self.simulation, self.control, &mut files)
        } else {
            (
                self.inputs.drive(self.simulation, self.control, &mut files.recorder),
                Report::default(),
            )
        };
        let result = result.map_err(realtime::Error::Run);
        let written = files.finish(self.end(&result));
        Ending::new(result, written, report)
    }

    fn on_fake_clock(&mut self, robots: &mut SimulatedRobots, mut files: Files) -> Ending {
        let (result, report) = self.paced(&FakeClock::default(), robots, &mut files);
        let written = files.finish(self.end(&result));
        Ending::new(result, written, report.without_lateness())
    }

    fn in_real_time(
        &mut self,
        clock: &WallClock,
        hardware: &mut dyn Hardware,
        files: Files,
    ) -> Result<Ending, Error> {
        let mut scribe = Scribe::new(files)?;
        let (result, report) = self.paced(clock, hardware, &mut scribe);
        let written = scribe.finish(self.end(&result));
        Ok(Ending::new(result, written, report))
    }

    /// The hardware is stopped before anyone waits for a file.
    fn paced(
        &mut self,
        clock: &dyn Clock,
        hardware: &mut dyn Hardware,
        audience: &mut dyn Audience,
    ) -> (Result<(), realtime::Error>, Report) {
        let Inputs { events, stop, dialect, .. } = self.inputs;
        let events = events.iter(*dialect);
        let agenda = Agenda::new(events, self.deadlines, *dialect);
        let mut referee = Referee::new(clock, hardware, audience);
        let result = run_paced(self.simulation, agenda, *stop, self.control, &mut referee);
        let (closed, written) = referee.close(self.end(&result));
        let result = result.and(written.map_err(realtime::Error::from));
        if let (Err(_), Err(error)) = (&result, &closed) {
            tracing::warn!("{}", error.message);
        }
        (result.and(closed.map_err(realtime::Error::Device)), referee.report())
    }

    /// Up to when everything has been simulated.
    fn end(&self, result: &Result<(), realtime::Error>) -> Time {
        let has_reached_stop = result.is_ok() && self.control.interrupt.load(Relaxed) == 0;
        let stop = Some(self.inputs.stop).filter(|stop| has_reached_stop && stop.is_finite());
        stop.unwrap_or(self.simulation.now())
    }
}

impl Ending {
    fn new(
        result: Result<(), realtime::Error>,
        written: std::io::Result<()>,
        report: Report,
    ) -> Self {
        let result = match (result, written) {
            // The files know best why they could not be written.
            (Ok(()) | Err(realtime::Error::Run(RunError::Io(_))), Err(error)) => Err(error.into()),
            (result, _) => result.map_err(Error::from),
        };
        Self { result, report, trip: None }
    }
}
