//! How an e-puck moves, and what its sensors see.

use std::f64::consts::TAU;

use crate::model::Time;
use crate::realtime::clock::after;
use crate::realtime::epuck::{Curve, SENSORS};
use crate::trace::trip::{Point, Pose, Route, Stripe, Trip, Wall};

const AXLE: f64 = 0.05255;
/// A wheel has a radius of 20.6 mm, and 1000 steps to a turn.
const METRES_PER_STEP: f64 = TAU * 0.0206 / 1000.0;
const MAX_STEPS_PER_SECOND: u16 = 1000;
/// In degrees to the left of straight ahead.
const BEARINGS: [f64; SENSORS] = [-17.0, -50.0, -90.0, -148.0, 148.0, 90.0, 50.0, 17.0];
/// A sensor reads the nearest wall on these rays, in degrees from its axis.
const RAYS: [f64; 3] = [-15.0, 0.0, 15.0];

/// The distance sensor looks straight ahead, and so many metres far.
const RANGE: f64 = 2.0;
/// The ground sensors lie this far ahead of the centre, and so far to its left.
const GROUND_AHEAD: f64 = 0.03;
const GROUND_ASIDE: [f64; 3] = [0.01, 0.0, -0.01];
/// A ground sensor sees a spot this wide, and reads from black to white.
const SPOT: f64 = 0.006;
const BLACK: f64 = 300.0;
const WHITE: f64 = 1000.0;

/// At full speed the robot moves 0.65 mm in this time.
pub const TICK: Time = Time::from_millis(5);
/// How often a curved path gets a pose.
const SAMPLING: Time = Time::from_millis(50);
/// A collision is over once the robot is this far from everything.
const CLEARANCE: f64 = 0.002;

/// What a robot can see and hit.
#[derive(Clone, Copy)]
pub struct Obstacles<'a> {
    pub walls: &'a [Wall],
    /// The centres of the others.
    pub robots: &'a [Point],
}

pub struct Body {
    route: Route,
    pub pose: Pose,
    /// Left and right, in metres a second.
    pub wheels: [f64; 2],
    /// How far each wheel has rolled or slipped, in metres.
    rolled: [f64; 2],
    /// Whether something held it back in the last tick.
    is_blocked: bool,
    is_in_collision: bool,
}

impl Obstacles<'_> {
    /// The distance from the edge of a robot to the nearest, were it centred here.
    pub fn gap(self, centre: Point) -> f64 {
        let walls = self.walls.iter().map(|&wall| centre.distance_to(wall));
        let robots = self.robots.iter().map(|&other| (other - centre).length() - Trip::BODY_RADIUS);
        walls.chain(robots).fold(f64::INFINITY, f64::min) - Trip::BODY_RADIUS
    }

    fn distance(self, from: Point, angle: f64) -> f64 {
        let direction = Point::towards(angle);
        let walls = self.walls.iter().map(|&wall| from.ray_to(direction, wall));
        let robots =
            self.robots.iter().map(|&at| from.ray_to_disc(direction, at, Trip::BODY_RADIUS));
        walls.chain(robots).flatten().fold(f64::INFINITY, f64::min)
    }
}

impl Body {
    pub fn new(name: Option<String>, at: Point, heading: f64) -> Self {
        let pose = Pose { time: Time::ZERO, at, heading };
        let route = Route { name, poses: vec![pose], ..Route::default() };
        let (wheels, rolled, is_blocked, is_in_collision) = Default::default();
        Self { route, pose, wheels, rolled, is_blocked, is_in_collision }
    }

    /// Left and right, in steps a second. The motors time their steps in tenths of a millisecond.
    pub fn set_speeds(&mut self, speeds: [i16; 2]) {
        let wheels = speeds.map(|speed| {
            let ticks = 10_000u16.checked_div(speed.unsigned_abs().min(MAX_STEPS_PER_SECOND));
            let rate = ticks.map_or(0.0, |ticks| 10_000.0 / f64::from(ticks));
            rate.copysign(speed.into()) * METRES_PER_STEP
        });
        if std::mem::replace(&mut self.wheels, wheels) != wheels {
            self.mark();
        }
    }

    /// The raw value of each sensor.
    pub fn proximity(&self, obstacles: Obstacles<'_>) -> [u16; SENSORS] {
        BEARINGS.map(|bearing| {
            let axis = self.pose.heading + bearing.to_radians();
            let sensor = self.pose.at + Point::towards(axis) * Trip::BODY_RADIUS;
            let hits = RAYS.map(|ray| obstacles.distance(sensor, axis + ray.to_radians()));
            Curve::player_raw(hits.into_iter().fold(f64::INFINITY, f64::min))
        })
    }

    /// In millimetres.
    pub fn distance(&self, obstacles: Obstacles<'_>) -> u16 {
        let Pose { at, heading, .. } = self.pose;
        let metres = obstacles.distance(at + Point::towards(heading) * Trip::BODY_RADIUS, heading);
        (metres.min(RANGE) * 1000.0).round() as u16
    }

    /// From left to right.
    pub fn ground(&self, stripes: &[Stripe]) -> [u16; 3] {
        let Pose { at, heading, .. } = self.pose;
        GROUND_ASIDE.map(|aside| {
            let sensor = at
                + Point::towards(heading) * GROUND_AHEAD
                + Point::towards(heading + TAU / 4.0) * aside;
            let edges = stripes.iter().map(|it| sensor.distance_to(it.ends) - it.width / 2.0);
            let white = (edges.fold(f64::INFINITY, f64::min) / SPOT + 0.5).clamp(0.0, 1.0);
            (BLACK + white * (WHITE - BLACK)).round() as u16
        })
    }

    /// The steps of each motor, in counters that wrap round.
    pub fn encoders(&self) -> [u16; 2] {
        self.rolled.map(|metres| (metres / METRES_PER_STEP).round() as i64 as u16)
    }

    pub fn advance(&mut self, time: Time, obstacles: Obstacles<'_>) {
        let seconds = time.saturating_sub(self.pose.time).as_secs_f64();
        self.rolled = [0, 1].map(|side| self.rolled[side] + self.wheels[side] * seconds);
        while self.pose.time < time {
            let [left, right] = self.wheels;
            if left == right && (left == 0.0 || self.is_blocked && self.is_stuck(obstacles)) {
                self.pose.time = time;
            } else {
                self.tick(after(self.pose.time, TICK).min(time), obstacles);
            }
            let marked = self.route.poses.last().map_or(Time::ZERO, |pose| pose.time);
            if left.abs() != right.abs() && self.pose.time >= after(marked, SAMPLING) {
                self.mark();
            }
        }
    }

    /// Moves along an arc. Against a wall the wheels slip: the robot turns, but does not slide.
    fn tick(&mut self, time: Time, obstacles: Obstacles<'_>) {
        let ([left, right], seconds) =
            (self.wheels, time.saturating_sub(self.pose.time).as_secs_f64());
        let (way, turn) = ((left + right) / 2.0 * seconds, (right - left) / AXLE * seconds);
        let target = self.pose.at + Point::towards(self.pose.heading + turn / 2.0) * way;
        let gap = obstacles.gap(target);
        if std::mem::replace(&mut self.is_blocked, gap < 0.0) != self.is_blocked {
            self.mark();
        }
        if !self.is_blocked {
            self.pose.at = target;
            self.route.distance += way.abs();
            self.is_in_collision &= gap < CLEARANCE;
        } else if !std::mem::replace(&mut self.is_in_collision, true) {
            self.route.collisions.push(self.pose);
        }
        self.pose.heading += turn;
        self.pose.time = time;
    }

    /// Whether something is in the way of driving straight on.
    fn is_stuck(&self, obstacles: Obstacles<'_>) -> bool {
        let way = self.wheels[0] * TICK.as_secs_f64();
        obstacles.gap(self.pose.at + Point::towards(self.pose.heading) * way) < 0.0
    }

    fn mark(&mut self) {
        if self.route.poses.last() != Some(&self.pose) {
            self.route.poses.push(self.pose);
        }
    }

    pub fn route(&mut self) -> Route {
        self.mark();
        self.route.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A wall that the robot faces, 10 cm from its centre.
    const WALL: Obstacles<'_> =
        Obstacles { walls: &[[Point { x: 0.1, y: -9.0 }, Point { x: 0.1, y: 9.0 }]], robots: &[] };

    fn at(x: f64, degrees: f64) -> Body {
        Body::new(None, Point { x, y: 0.0 }, degrees.to_radians())
    }

    fn drive(body: &mut Body, speeds: [i16; 2], millis: u64) {
        body.set_speeds(speeds);
        body.advance(after(body.pose.time, Time::from_millis(millis)), WALL);
    }

    #[test]
    fn the_turns_of_the_controller_have_the_angles_that_the_geometry_gives() {
        for (speeds, millis, degrees) in
            [([1000, -1000], 100, -28.0), ([-454, 454], 700, 90.0), ([-319, 319], 2000, 182.0)]
        {
            let mut body = at(0.0, 0.0);
            drive(&mut body, speeds, millis);
            assert_eq!(
                (body.pose.heading.to_degrees().round(), body.route.distance),
                (degrees, 0.0)
            );
        }
    }

    #[test]
    fn one_wheel_alone_draws_a_circle_around_the_other() {
        let mut body = at(0.0, 0.0);
        drive(&mut body, [0, 3000], 1275);
        assert!(body.pose.at.x.abs() < 1e-3 && (body.pose.at.y - AXLE).abs() < 1e-4);
    }

    #[test]
    fn a_wall_stops_the_robot_but_not_its_encoders_and_each_bump_counts_once() {
        let mut body = at(0.0, 0.0);
        for (speed, collisions) in [(1000, 1), (500, 1), (-500, 1), (1000, 2)] {
            drive(&mut body, [speed; 2], 1000);
            assert_eq!(body.route.collisions.len(), collisions);
        }
        assert!((0.064..=0.065).contains(&body.pose.at.x));
        assert_eq!(body.encoders(), [2000; 2]);
    }

    #[test]
    fn sensors_run_clockwise_from_the_front_right() {
        let raw = at(0.045, 90.0).proximity(WALL);
        assert_eq!(Curve::Player.metres(raw[2]), 0.020005);
        assert!(raw[1] > 0 && raw[4..] == [0; 4], "{raw:?}");
    }

    #[test]
    fn another_robot_is_seen_and_is_in_the_way() {
        let (mut body, other) =
            (at(-0.2, 0.0), Obstacles { robots: &[at(0.0, 0.0).pose.at], ..WALL });
        assert_eq!([WALL, other].map(|it| body.distance(it)), [265, 130]);
        body.set_speeds([1000; 2]);
        body.advance(Time::from_secs(2), other);
        assert_eq!((body.route.collisions.len(), body.distance(other) <= 1), (1, true));
        assert!(body.proximity(other)[0] > 3000 && at(0.0, 180.0).distance(WALL) == 2000);
    }

    #[test]
    fn the_ground_sensors_run_from_left_to_right() {
        let ends = [Point { x: 0.0, y: 0.01 }, Point { x: 1.0, y: 0.01 }];
        assert_eq!(at(0.0, 0.0).ground(&[Stripe { ends, width: 0.02 }]), [300, 650, 1000]);
    }
}
