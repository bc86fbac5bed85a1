//! Robots for those who have none: e-pucks in a walled arena, each behind the real driver.

mod arena;
mod body;
pub(super) mod firmware;
mod radio;
mod world;

pub(super) use radio::{Flaws, NAME};

use std::path::Path;

use super::clock::FakeClock;
use super::hardware::{Command, Readings, both};
use super::inline::Inline;
use super::{Clock, Device, EpuckSetup, Hardware, Station, Wiring};
use crate::input::{Diagnostic, Diagnostics, Reported, Source, locate};
use crate::load::Loaded;
use crate::model::{Streams, Time};
use crate::trace::trip::Trip;
use arena::Arena;
use radio::Radio;
use world::SharedWorld;

/// They move by the stamps of the model's outputs and never wait, so they need no thread, and a run
/// is the same on any clock and at any speed.
pub struct SimulatedRobots {
    drivers: Vec<Inline>,
    world: SharedWorld,
    /// Up to when they have moved.
    clock: FakeClock,
}

impl SimulatedRobots {
    /// Whether `--port` asks for one, as `sim` or `sim:ARENA`.
    pub fn is_named_by(port: &str) -> bool {
        port == "sim" || port.starts_with("sim:")
    }

    /// Reads the arena that the ports name, which joins the model's files, and greets the robots.
    pub fn new(
        robots: &[(&str, Wiring)],
        loaded: &mut Loaded,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        // They draw from streams of their own, so that a record repeats the model's draws.
        let mut seeds = loaded.model.streams.clone();
        let (mut setups, mut radios) = (Vec::new(), Vec::new());
        for (_, wiring) in robots {
            setups.push(EpuckSetup::new(wiring, diagnostics)?);
            let streams = Streams::new(loaded.model.dialect, Some(seeds.below(1 << 31)), None);
            let radio = Radio::new(Flaws::read(&wiring.top, diagnostics)?, streams);
            radios.push((wiring.name.clone(), radio));
        }
        let mut arena = read_arena(robots, loaded, diagnostics)?;
        diagnostics.take(arena.seat(robots.len()))?;
        let (world, mut drivers) = (SharedWorld::new(arena, radios), Vec::new());
        for (index, (setup, (port, wiring))) in setups.into_iter().zip(robots).enumerate() {
            let device = Device { path: (*port).to_owned(), baud: None, is_guarded: false };
            let driver =
                setup.connect_over(world.link(index), &device, &Default::default(), &|_| {});
            drivers.push(Inline::new(Station::new(diagnostics.take(driver)?, wiring)));
        }
        Ok(Self { drivers, world, clock: FakeClock::default() })
    }

    /// Where they have been.
    pub fn trip(&self) -> Trip {
        self.world.lock().trip()
    }

    pub(super) fn next_poll(&self) -> Time {
        let polls = self.drivers.iter().map(|driver| driver.station.next_poll());
        // A driver that wants to be read at once may name a time that has passed.
        polls.fold(Time::INFINITY, Time::min).max(self.clock.now())
    }

    pub(super) fn has_failed(&self) -> bool {
        self.drivers.iter().any(|driver| driver.outcome.is_err())
    }

    fn advance(&self, time: Time) {
        self.clock.wait_towards(time);
        self.world.lock().advance(time);
    }
}

fn read_arena(
    robots: &[(&str, Wiring)],
    loaded: &mut Loaded,
    diagnostics: &mut Diagnostics,
) -> Result<Arena, Reported> {
    let paths = robots.iter().filter_map(|(port, _)| port.strip_prefix("sim:"));
    let mut paths = paths.filter(|path| !path.is_empty());
    let Some(path) = paths.next() else { return Ok(Arena::default()) };
    if let Some(other) = paths.find(|other| *other != path) {
        let error = Diagnostic::error(format!("there are two arenas, {path} and {other}"));
        return Err(diagnostics.fail(error.with_help("simulated robots share one; name it once")));
    }
    let source = diagnostics.take(locate(Path::new(path)).and_then(|path| Source::read(&path)))?;
    loaded.files.push(source.path.clone());
    Arena::read(&source, diagnostics)
}

impl Hardware for SimulatedRobots {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        if self.has_failed() {
            self.close(self.clock.now())?;
        }
        let poll = self.next_poll();
        clock.wait_towards(poll.min(time));
        if poll > time.min(clock.now()) {
            return Ok(None);
        }
        self.advance(poll);
        let driver = self.drivers.iter_mut().find(|driver| driver.station.next_poll() <= poll);
        match driver.and_then(|driver| driver.poll(poll)) {
            None => self.close(poll).map(|()| None),
            readings => Ok(readings),
        }
    }

    fn command(&mut self, command: &Command) -> bool {
        let owns = |driver: &Inline| driver.station.outputs.contains(&command.port);
        let Some(index) = self.drivers.iter().position(owns) else { return false };
        self.advance(command.time);
        self.drivers[index].command(command);
        true
    }

    fn receipt(&mut self) -> Option<Command> {
        self.drivers.iter_mut().find_map(|driver| driver.receipts.pop_front())
    }

    fn is_live(&self) -> bool {
        true
    }

    fn close(&mut self, time: Time) -> Result<(), Diagnostic> {
        self.advance(time);
        self.drivers.iter_mut().map(Inline::stop).fold(Ok(()), both)
    }
}
