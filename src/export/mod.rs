//! A system as timed automata, for other model checkers.
//!
//! `docs/export.md` describes the automata. A [`plan`] lays out the system's numbers, [`values`]
//! finds what they can be, and [`numbers`] turns expressions on them into integer terms. From
//! those, [`build`] makes one set of [`automata`], which [`mod@uppaal`] and [`mod@tchecker`] print.

mod automata;
mod bounds;
mod build;
mod names;
mod numbers;
mod plan;
mod rules;
mod scaling;
mod tchecker;
mod term;
mod timing;
mod uppaal;
mod values;

pub use automata::Automata;
pub use build::translate;
pub use tchecker::tchecker;
pub use uppaal::uppaal;

use crate::input::{Diagnostic, Place};

fn refusal(message: String, place: Option<&Place>) -> Diagnostic {
    Diagnostic { place: place.cloned().map(Box::new), ..Diagnostic::error(message) }
}

/// Text for a comment, which neither a line end nor a control character may break.
fn one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
