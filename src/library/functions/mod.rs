//! The one table of constants, mathematical functions and random functions, from which cell rules
//! and graphs take theirs. `?` is NaN.

mod draws;
mod pure;

pub use draws::{Draw, between};
pub use pure::{Binary, Predicate, Unary, round_negatives_down};

/// What a name in the table means.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    Constant(f64),
    Unary(Unary),
    Binary(Binary),
    Predicate(Predicate),
    Draw(Draw),
}

/// Every name, in lower case, with its meaning.
pub fn all() -> impl Iterator<Item = (&'static str, Function)> {
    fn entries<T: Copy>(
        table: &'static [(&'static str, T)],
        kind: fn(T) -> Function,
    ) -> impl Iterator<Item = (&'static str, Function)> {
        table.iter().map(move |&(name, entry)| (name, kind(entry)))
    }
    entries(pure::UNARY, Function::Unary)
        .chain(entries(pure::BINARY, Function::Binary))
        .chain(entries(pure::PREDICATES, Function::Predicate))
        .chain(entries(draws::DRAWS, Function::Draw))
        .chain(entries(pure::CONSTANTS, Function::Constant))
}

pub fn find(name: &str) -> Option<Function> {
    all().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// An infinite result becomes the largest number.
#[inline]
pub fn finite(number: f64) -> f64 {
    number.clamp(-f64::MAX, f64::MAX)
}
