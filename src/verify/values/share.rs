//! How a value depends on the number that is being followed.

use crate::graph::Expr;
use crate::input::Place;

/// In how many forms the number can be in one value.
pub const MAX_FORMS: usize = 32;

/// What depends on the number in a way that no tests describe.
#[derive(Clone)]
pub struct Obstacle {
    pub why: String,
    pub place: Place,
}

/// How a value depends on the number. With no forms and no mixture, it does not.
#[derive(Clone, Default)]
pub struct Share {
    /// Monotone functions of variable 0.
    pub forms: Vec<Expr>,
    /// The arithmetic that makes it anything else.
    pub mixture: Option<Obstacle>,
    /// Whether the number decides if the mixture is infinite.
    pub may_be_infinite: bool,
}

impl Share {
    pub fn whole() -> Self {
        Self { forms: vec![Expr::Variable(0)], ..Self::default() }
    }

    pub fn is_none(&self) -> bool {
        self.forms.is_empty() && self.mixture.is_none()
    }

    /// Says whether it has gained anything.
    pub fn include(&mut self, other: Self) -> bool {
        let size = |own: &Self| (own.forms.len(), own.mixture.is_some(), own.may_be_infinite);
        let before = size(self);
        for form in other.forms {
            self.forms.extend((!self.forms.contains(&form)).then_some(form));
        }
        self.mixture = self.mixture.take().or(other.mixture);
        self.may_be_infinite |= other.may_be_infinite;
        size(self) != before
    }
}
