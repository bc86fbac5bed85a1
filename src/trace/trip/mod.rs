//! What is kept of a simulated robot's run.

mod drawing;
mod geometry;

pub use geometry::{Point, Wall};

use std::fmt;

use crate::model::Time;

/// Poses can be interpolated linearly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub time: Time,
    pub at: Point,
    /// In radians, anticlockwise from the x axis, and not wrapped.
    pub heading: f64,
}

/// The arena, and the robot's way through it.
#[derive(Clone, Debug)]
pub struct Trip {
    pub walls: Vec<Wall>,
    pub poses: Vec<Pose>,
    pub collisions: Vec<Pose>,
    /// In metres.
    pub distance: f64,
}

impl Trip {
    pub const BODY_RADIUS: f64 = 0.035;
}

impl fmt::Display for Trip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "distance: {:.3} m\ncollisions: {}", self.distance, self.collisions.len())
    }
}
