//! From a proximity sensor's raw value to metres. Larger values are nearer.

/// The largest value of the 12-bit converter.
pub const MAX_RAW: u16 = 4095;

/// Player's three lines: above which raw value each holds, its intercept and its slope.
const PLAYER: [(f64, f64, f64); 3] =
    [(941.0, 0.023378, -4.226e-6), (403.0, 0.036798, -1.8174e-5), (-1.0, 0.076357, -1.2936e-4)];

#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    /// That of Player's driver, through which the paper's robot was run.
    Player,
    /// That of GCtronic's ROS driver.
    Gctronic,
    /// Raw values in rising order with their metres. It is linear between them, and flat beyond.
    Table(Vec<(f64, f64)>),
}

impl Curve {
    /// The response of Webots' sensor model.
    pub fn webots() -> Self {
        let raw = [67., 104., 120., 158., 235., 384., 601., 1466., 2133., 4095.];
        let metres = [0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.015, 0.01, 0.005, 0.0];
        Self::Table(raw.into_iter().zip(metres).collect())
    }

    /// To the micrometre, which keeps recordings readable.
    pub fn metres(&self, raw: u16) -> f64 {
        let raw = f64::from(raw);
        let metres = match self {
            Self::Player => {
                let (_, intercept, slope) = PLAYER[PLAYER.partition_point(|line| raw <= line.0)];
                intercept + slope * raw
            }
            // The driver stops at 0.05, where a model could not tell "nothing seen" from a wall.
            Self::Gctronic => (0.5 / raw.sqrt()).min(0.07),
            Self::Table(points) => {
                let next = points.partition_point(|point| point.0 <= raw);
                let (from, to) = (points[next.max(1) - 1], points[next.min(points.len() - 1)]);
                let share = if from == to { 0.0 } else { (raw - from.0) / (to.0 - from.0) };
                from.1 + share * (to.1 - from.1)
            }
        };
        (metres * 1e6).round() / 1e6
    }

    /// The raw value that [`Curve::Player`] reads as this distance.
    pub fn player_raw(metres: f64) -> u16 {
        // The lines overlap, so the farthest that reaches this distance is taken.
        let [near, middle, far] = PLAYER.map(|(_, intercept, slope)| (metres - intercept) / slope);
        let raw = match (far.round(), middle.round()) {
            (far, _) if far <= PLAYER[1].0 => far,
            (_, middle) if middle <= PLAYER[0].0 => middle,
            _ => near.round().max(PLAYER[0].0 + 1.0),
        };
        (raw as u16).min(MAX_RAW)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_curve_gives_its_published_points_and_sees_nothing_beyond_5_cm() {
        let published = [
            (Curve::Player, [3166, 924, 281, 204]),
            (Curve::webots(), [1466, 384, 158, 120]),
            (Curve::Gctronic, [2500, 625, 156, 100]),
        ];
        for (curve, raw) in published {
            let millimetres = raw.map(|raw| (curve.metres(raw) * 1000.0).round());
            assert_eq!(millimetres, [10.0, 20.0, 40.0, 50.0], "{curve:?}");
            assert!((0.06..0.08).contains(&curve.metres(0)), "{curve:?}");
            assert!((0.0..0.01).contains(&curve.metres(MAX_RAW)), "{curve:?}");
        }
    }

    #[test]
    fn the_inverse_is_true_to_a_third_of_a_millimetre() {
        for metres in (65..760).map(|tenths| f64::from(tenths) / 1e4) {
            let read = Curve::Player.metres(Curve::player_raw(metres));
            assert!((read - metres).abs() < 3e-4, "{metres} is read as {read}");
        }
        assert_eq!([0.0, f64::INFINITY].map(Curve::player_raw), [MAX_RAW, 0]);
    }
}
