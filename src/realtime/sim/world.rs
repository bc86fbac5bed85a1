//! The robots in their arena, and the links to them.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::arena::Arena;
use super::body::{Body, Obstacles, TICK};
use super::firmware::{Chassis, Firmware};
use super::radio::{Radio, Way};
use crate::model::Time;
use crate::realtime::clock::after;
use crate::realtime::link::Link;
use crate::trace::trip::{Point, Stripe, Trip};

pub struct World {
    arena: Arena,
    robots: Vec<Robot>,
    time: Time,
}

struct Robot {
    body: Body,
    firmware: Firmware,
    radio: Radio,
    /// What has reached the driver's end.
    unread: VecDeque<u8>,
    /// The time that its driver has spent waiting, before the run and after it. Nothing moves then.
    waited: Duration,
}

#[derive(Clone)]
pub struct SharedWorld(Arc<Mutex<World>>);

/// The driver's end of the link to one robot.
pub struct RobotLink {
    world: SharedWorld,
    index: usize,
}

/// A robot as its firmware sees it. It was calibrated in free space, so a wall beside its start
/// stays visible.
struct Senses<'a> {
    body: &'a mut Body,
    radio: &'a mut Radio,
    obstacles: Obstacles<'a>,
    stripes: &'a [Stripe],
}

impl SharedWorld {
    /// The arena must have a start for each robot.
    pub fn new(arena: Arena, robots: Vec<(Option<String>, Radio)>) -> Self {
        let robots =
            robots.into_iter().zip(&arena.starts).map(|((name, radio), &(at, heading))| {
                let (firmware, unread, waited) = Default::default();
                Robot { body: Body::new(name, at, heading), firmware, radio, unread, waited }
            });
        Self(Arc::new(Mutex::new(World { robots: robots.collect(), arena, time: Time::ZERO })))
    }

    pub fn lock(&self) -> MutexGuard<'_, World> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn link(&self, index: usize) -> RobotLink {
        RobotLink { world: self.clone(), index }
    }
}

impl World {
    /// Moves the robots up to `time`, each obeying its commands as they arrive.
    pub fn advance(&mut self, time: Time) {
        while self.time < time {
            let arrivals = self.robots.iter().filter_map(|robot| {
                let arrival = robot.radio.next_arrival(Way::ToRobot)? - robot.waited;
                Some(Time::from_nanos(arrival.as_nanos() as u64))
            });
            // Several robots take turns in short steps, so that none passes through another.
            let step = if self.robots.len() > 1 { after(self.time, TICK) } else { time };
            self.time = arrivals.fold(time.min(step), Time::min);
            for index in 0..self.robots.len() {
                let obstacles = Obstacles { walls: &self.arena.walls, robots: &self.others(index) };
                self.robots[index].body.advance(self.time, obstacles);
            }
            (0..self.robots.len()).for_each(|index| self.deliver(index));
        }
    }

    pub fn trip(&mut self) -> Trip {
        let routes = self.robots.iter_mut().map(|robot| robot.body.route()).collect();
        Trip { walls: self.arena.walls.clone(), stripes: self.arena.stripes.clone(), routes }
    }

    fn others(&self, index: usize) -> Vec<Point> {
        let others = self.robots.iter().enumerate().filter(|&(other, _)| other != index);
        others.map(|(_, robot)| robot.body.pose.at).collect()
    }

    fn age(&self, index: usize) -> Duration {
        Duration::from_nanos(self.time.as_nanos()) + self.robots[index].waited
    }

    /// Hands over what has arrived at either end of a link.
    fn deliver(&mut self, index: usize) {
        let (now, others) = (self.age(index), self.others(index));
        let Robot { body, firmware, radio, unread, .. } = &mut self.robots[index];
        while let Some(bytes) = radio.arrived(Way::ToRobot, now) {
            let obstacles = Obstacles { walls: &self.arena.walls, robots: &others };
            let senses = &mut Senses { body, radio, obstacles, stripes: &self.arena.stripes };
            let replies = firmware.receive(&bytes, senses);
            radio.send(Way::FromRobot, replies, now);
        }
        unread.extend(std::iter::from_fn(|| radio.arrived(Way::FromRobot, now)).flatten());
    }
}

impl Chassis for Senses<'_> {
    fn set_speeds(&mut self, speeds: [i16; 2]) {
        self.body.set_speeds(speeds);
    }

    fn sense(&mut self, letter: u8) -> Vec<u16> {
        let exact = match letter {
            b'N' => self.body.proximity(self.obstacles).to_vec(),
            b'M' => self.body.ground(self.stripes).to_vec(),
            0x0D => vec![self.body.distance(self.obstacles)],
            b'Q' => return self.body.encoders().to_vec(),
            _ => Vec::new(),
        };
        exact.into_iter().map(|raw| self.radio.blur(raw)).collect()
    }
}

impl Link for RobotLink {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut world = self.world.lock();
        let now = world.age(self.index);
        world.robots[self.index].radio.send(Way::ToRobot, bytes.to_vec(), now);
        world.deliver(self.index);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut world = self.world.lock();
        let now = world.age(self.index);
        let robot = &mut world.robots[self.index];
        if robot.unread.is_empty() && !timeout.is_zero() {
            let arrivals = [Way::ToRobot, Way::FromRobot].map(|way| robot.radio.next_arrival(way));
            robot.waited += arrivals.into_iter().flatten().fold(now + timeout, Duration::min) - now;
            world.deliver(self.index);
        }
        io::Read::read(&mut world.robots[self.index].unread, buffer)
    }

    fn age(&self) -> Duration {
        self.world.lock().age(self.index)
    }
}
