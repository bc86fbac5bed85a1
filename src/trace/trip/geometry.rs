//! Points and walls in the plane.

use std::ops::{Add, Mul, Sub};

/// In metres, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// The two ends of a wall, which has no thickness.
pub type Wall = [Point; 2];

impl Point {
    /// The unit vector at this angle, anticlockwise from the x axis.
    pub fn towards(angle: f64) -> Self {
        Self { x: angle.cos(), y: angle.sin() }
    }

    pub fn distance_to(self, [from, to]: Wall) -> f64 {
        let along = to - from;
        let share = (self - from).dot(along) / along.dot(along).max(f64::MIN_POSITIVE);
        (self - (from + along * share.clamp(0.0, 1.0))).length()
    }

    /// How far a ray from here goes in the unit `direction` before it meets the wall.
    pub fn ray_to(self, direction: Self, [from, to]: Wall) -> Option<f64> {
        let (along, offset) = (to - from, from - self);
        let slant = direction.cross(along);
        let (distance, share) = (offset.cross(along) / slant, offset.cross(direction) / slant);
        (distance >= 0.0 && (0.0..=1.0).contains(&share)).then_some(distance)
    }

    /// How far such a ray goes before it meets a disc.
    pub fn ray_to_disc(self, direction: Self, centre: Self, radius: f64) -> Option<f64> {
        let (ahead, aside) = (direction.dot(centre - self), direction.cross(centre - self));
        let depth = (radius * radius - aside * aside).sqrt();
        (ahead >= 0.0 && aside.abs() <= radius).then(|| (ahead - depth).max(0.0))
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}
