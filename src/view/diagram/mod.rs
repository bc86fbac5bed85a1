//! Draws the hierarchy of a model, and the states of its graphs.

mod dot;
mod subject;
mod words;

pub use dot::dot;
pub use subject::Subject;

pub fn svg(subject: &Subject) -> String {
    dot(subject)
}
