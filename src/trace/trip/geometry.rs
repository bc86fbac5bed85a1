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
        let gap = self - (from + along * share.clamp(0.0, 1.0));
        gap.dot(gap).sqrt()
    }

    /// How far a ray from here goes in the unit `direction` before it meets the wall.
    pub fn ray_to(self, direction: Self, [from, to]: Wall) -> Option<f64> {
        let (along, offset) = (to - from, from - self);
        let slant = direction.cross(along);
        let (distance, share) = (offset.cross(along) / slant, offset.cross(direction) / slant);
        (distance >= 0.0 && (0.0..=1.0).contains(&share)).then_some(distance)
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
