//! Which line of CD++ made a recording.

use super::case::Run;
use super::recording::Recording;
use crate::model::DialectName::{self, Classic, Lopez, Santi};

/// A dialect to try, and why.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// `None` leaves it to the run's own options and its model.
    pub name: Option<DialectName>,
    pub why: &'static str,
}

pub const AS_GIVEN: Choice = Choice { name: None, why: "it runs as its options and its model say" };

/// The likeliest first. The files of CD++ 3 and 4 look much alike, and so do those of CD++ 2 and
/// of a cdpp that was given no dialect.
pub fn choices(run: &Run, recordings: &[Recording], model_names_one: bool) -> Vec<Choice> {
    let any = |has: fn(&Recording) -> bool| recordings.iter().any(has);
    let choice = |name, why| Choice { name, why };
    if model_names_one || run.has_option("--dialect") || run.has_option("--kernel") {
        vec![AS_GIVEN]
    } else if any(|recording| recording.has_fifth_field) {
        vec![
            choice(Some(Santi), "the recorded times have five fields, as those of CD++ 4 do"),
            choice(Some(Lopez), "the recording is of a parallel CD++, but santi does not give it"),
        ]
    } else if any(|recording| recording.is_parallel) {
        vec![
            choice(Some(Lopez), "the recording is of a parallel CD++, with times of four fields"),
            choice(Some(Santi), "the recording is of a parallel CD++, but lopez does not give it"),
        ]
    } else if any(Recording::is_of_no_dialect) {
        vec![choice(None, "only a cdpp that is given no dialect writes such a log")]
    } else {
        let classic = choice(Some(Classic), "the recording is in the format of CD++ 2");
        let none = choice(None, "classic does not give the recording, which cdpp may have made");
        let is_certain = run.is_stand_in || any(Recording::is_whole_log);
        if is_certain { vec![classic] } else { vec![classic, none] }
    }
}
