//! What is kept of a run of simulated robots.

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

/// The arena, and the robots' ways through it.
#[derive(Clone, Debug)]
pub struct Trip {
    pub walls: Vec<Wall>,
    pub stripes: Vec<Stripe>,
    pub routes: Vec<Route>,
}

/// A straight piece of a black line on the floor, with round ends.
#[derive(Clone, Copy, Debug)]
pub struct Stripe {
    pub ends: [Point; 2],
    pub width: f64,
}

/// One robot's way.
#[derive(Clone, Debug, Default)]
pub struct Route {
    pub name: Option<String>,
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
        self.routes.iter().try_for_each(|Route { name, distance, collisions, .. }| {
            let of = name.as_ref().map_or(String::new(), |name| format!(" of {name}"));
            writeln!(f, "distance{of}: {distance:.3} m\ncollisions{of}: {}", collisions.len())
        })
    }
}
