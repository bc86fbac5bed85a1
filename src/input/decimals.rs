use cdpp_parsers::events::may_mark_thousands;

use super::{Diagnostic, Place};

/// Watches the numbers of a table, since `12.000` is twelve thousand where commas mark decimals.
#[derive(Default)]
pub struct DecimalMarks {
    has_comma: bool,
    /// Whether a point has stood where it can only mark decimals.
    has_point: bool,
    /// The first that could be either, and whether its line has semicolons.
    doubtful: Option<(Place, bool)>,
}

impl DecimalMarks {
    pub fn see(&mut self, number: &str, line: &str, place: impl FnOnce() -> Place) {
        self.has_comma |= number.as_bytes().contains(&b',');
        if !may_mark_thousands(number, '.') {
            self.has_point |= number.as_bytes().contains(&b'.');
        } else if self.doubtful.is_none() {
            self.doubtful = Some((place(), line.contains(';')));
        }
    }

    /// An error or a warning, once the whole file has been seen.
    pub fn doubt(self) -> Option<Diagnostic> {
        let (place, has_semicolons) = self.doubtful?;
        let doubt = if self.has_comma {
            Diagnostic::error("this point may mark thousands, as other values have decimal commas")
        } else if has_semicolons && !self.has_point {
            Diagnostic::warning(
                "this point is read as a decimal one, but beside semicolons it may mark thousands",
            )
        } else {
            return None;
        };
        Some(
            doubt
                .at(place)
                .with_help("write all decimals with a point, and thousands with no mark"),
        )
    }
}
