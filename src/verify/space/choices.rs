use crate::verify::zone::{Bound, Zone};

/// Lets straight-line code try every combination of its choices, one on each pass.
#[derive(Default)]
pub struct Choices {
    /// The option taken at each choice of the last pass, and how many there were.
    made: Vec<(usize, usize)>,
    position: usize,
    has_begun: bool,
}

impl Choices {
    pub fn restart(&mut self) {
        self.made.clear();
        self.has_begun = false;
    }

    /// Starts the next pass, unless all have been made.
    pub fn next_pass(&mut self) -> bool {
        self.position = 0;
        if !std::mem::replace(&mut self.has_begun, true) {
            return true;
        }
        while let Some((taken, count)) = self.made.last_mut() {
            *taken += 1;
            if taken < count {
                return true;
            }
            self.made.pop();
        }
        false
    }

    /// A number below `count`, which is not 0.
    #[inline]
    pub fn pick(&mut self, count: usize) -> usize {
        if self.position == self.made.len() {
            self.made.push((0, count));
        }
        self.position += 1;
        self.made[self.position - 1].0
    }

    /// False first, then true.
    #[inline]
    pub fn flip(&mut self) -> bool {
        self.pick(2) == 1
    }

    /// Whether `a - b` is within `bound`. If it can be either way, the zone keeps what fits the answer.
    #[inline]
    pub fn ask(&mut self, zone: &mut Zone, a: usize, b: usize, bound: Bound) -> bool {
        if zone.at(a, b) <= bound || !zone.allows(a, b, bound) {
            return zone.at(a, b) <= bound;
        }
        let is_within = !self.flip();
        if is_within {
            zone.constrain(a, b, bound)
        } else {
            zone.constrain(b, a, bound.negated())
        }
        is_within
    }
}
