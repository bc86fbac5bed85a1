//! How an e-puck moves, and what its sensors see.

use std::f64::consts::TAU;

use super::arena::Arena;
use crate::model::Time;
use crate::realtime::clock::after;
use crate::realtime::epuck::{Curve, SENSORS};
use crate::trace::trip::{Point, Pose, Trip};

const AXLE: f64 = 0.05255;
/// A wheel has a radius of 20.6 mm, and 1000 steps to a turn.
const METRES_PER_STEP: f64 = TAU * 0.0206 / 1000.0;
const MAX_STEPS_PER_SECOND: u16 = 1000;
/// In degrees to the left of straight ahead.
const BEARINGS: [f64; SENSORS] = [-17.0, -50.0, -90.0, -148.0, 148.0, 90.0, 50.0, 17.0];
/// A sensor reads the nearest wall on these rays, in degrees from its axis.
const RAYS: [f64; 3] = [-15.0, 0.0, 15.0];

/// At full speed the robot moves 0.65 mm in this time.
const TICK: Time = Time::from_millis(5);
/// How often a curved path gets a pose.
const SAMPLING: Time = Time::from_millis(50);
/// A collision is over once the robot is this far from every wall.
const CLEARANCE: f64 = 0.002;

pub struct Body {
    trip: Trip,
    pose: Pose,
    /// Left and right, in metres a second.
    wheels: [f64; 2],
    /// Whether a wall held it back in the last tick.
    is_blocked: bool,
    is_in_collision: bool,
}

impl Body {
    pub fn new(arena: Arena) -> Self {
        let pose = Pose { time: Time::ZERO, at: arena.start, heading: arena.heading };
        let trip =
            Trip { walls: arena.walls, poses: vec![pose], collisions: Vec::new(), distance: 0.0 };
        Self { trip, pose, wheels: [0.0; 2], is_blocked: false, is_in_collision: false }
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
    pub fn proximity(&self) -> [u16; SENSORS] {
        BEARINGS.map(|bearing| {
            let axis = self.pose.heading + bearing.to_radians();
            let sensor = self.pose.at + Point::towards(axis) * Trip::BODY_RADIUS;
            let hits = RAYS.into_iter().flat_map(|ray| {
                let direction = Point::towards(axis + ray.to_radians());
                self.trip.walls.iter().filter_map(move |&wall| sensor.ray_to(direction, wall))
            });
            Curve::player_raw(hits.fold(f64::INFINITY, f64::min))
        })
    }

    pub fn advance(&mut self, time: Time) {
        while self.pose.time < time {
            let [left, right] = self.wheels;
            let is_still = left == right && (left == 0.0 || self.is_blocked && self.is_stuck());
            if is_still {
                self.pose.time = time;
            } else {
                self.tick(after(self.pose.time, TICK).min(time));
            }
            let marked = self.trip.poses.last().map_or(Time::ZERO, |pose| pose.time);
            if left.abs() != right.abs() && self.pose.time >= after(marked, SAMPLING) {
                self.mark();
            }
        }
    }

    /// Moves along an arc. Against a wall the wheels slip: the robot turns, but does not slide.
    fn tick(&mut self, time: Time) {
        let ([left, right], seconds) =
            (self.wheels, time.saturating_sub(self.pose.time).as_secs_f64());
        let (way, turn) = ((left + right) / 2.0 * seconds, (right - left) / AXLE * seconds);
        let target = self.pose.at + Point::towards(self.pose.heading + turn / 2.0) * way;
        let gap = self.gap(target);
        if std::mem::replace(&mut self.is_blocked, gap < 0.0) != self.is_blocked {
            self.mark();
        }
        if !self.is_blocked {
            self.pose.at = target;
            self.trip.distance += way.abs();
            self.is_in_collision &= gap < CLEARANCE;
        } else if !std::mem::replace(&mut self.is_in_collision, true) {
            self.trip.collisions.push(self.pose);
        }
        self.pose.heading += turn;
        self.pose.time = time;
    }

    /// Whether a wall is in the way of driving straight on.
    fn is_stuck(&self) -> bool {
        let way = self.wheels[0] * TICK.as_secs_f64();
        self.gap(self.pose.at + Point::towards(self.pose.heading) * way) < 0.0
    }

    /// The distance from the edge of the robot to the nearest wall, were it centred here.
    fn gap(&self, centre: Point) -> f64 {
        let distances = self.trip.walls.iter().map(|&wall| centre.distance_to(wall));
        distances.fold(f64::INFINITY, f64::min) - Trip::BODY_RADIUS
    }

    fn mark(&mut self) {
        if self.trip.poses.last() != Some(&self.pose) {
            self.trip.poses.push(self.pose);
        }
    }

    pub fn trip(&mut self) -> Trip {
        self.mark();
        self.trip.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A robot at the origin that faces a wall at `x`.
    fn facing_wall(x: f64) -> Body {
        let walls = vec![[Point { x, y: -9.0 }, Point { x, y: 9.0 }]];
        Body::new(Arena { walls, start: Point { x: 0.0, y: 0.0 }, heading: 0.0 })
    }

    fn drive(body: &mut Body, speeds: [i16; 2], millis: u64) {
        body.set_speeds(speeds);
        body.advance(after(body.pose.time, Time::from_millis(millis)));
    }

    #[test]
    fn the_turns_of_the_controller_have_the_angles_that_the_geometry_gives() {
        for (speeds, millis, degrees) in
            [([1000, -1000], 100, -28.0), ([-454, 454], 700, 90.0), ([-319, 319], 2000, 182.0)]
        {
            let mut body = facing_wall(1.0);
            drive(&mut body, speeds, millis);
            assert_eq!(
                (body.pose.heading.to_degrees().round(), body.trip.distance),
                (degrees, 0.0)
            );
        }
    }

    #[test]
    fn one_wheel_alone_draws_a_circle_around_the_other() {
        let mut body = facing_wall(1.0);
        drive(&mut body, [0, 3000], 1275);
        assert!(body.pose.at.x.abs() < 1e-3 && (body.pose.at.y - AXLE).abs() < 1e-4);
    }

    #[test]
    fn a_wall_stops_the_robot_and_each_bump_counts_once() {
        let mut body = facing_wall(0.1);
        for (speed, collisions) in [(1000, 1), (500, 1), (-500, 1), (1000, 2)] {
            drive(&mut body, [speed; 2], 1000);
            assert_eq!(body.trip.collisions.len(), collisions);
        }
        assert!((0.064..=0.065).contains(&body.pose.at.x));
    }

    #[test]
    fn sensors_run_clockwise_from_the_front_right() {
        let mut body = facing_wall(0.055);
        body.pose.heading = 90f64.to_radians();
        let raw = body.proximity();
        assert_eq!(Curve::Player.metres(raw[2]), 0.020005);
        assert!(raw[1] > 0 && raw[4..] == [0; 4], "{raw:?}");
    }
}
