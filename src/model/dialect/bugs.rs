//! The outright bugs of CD++: corrected by default, reproduced by `--legacy-bugs`.
//!
//! The first time that a correction changes a value, a warning says so.

use std::sync::Once;

use super::{Dialect, DialectName};
use crate::model::Time;

/// Warns once in a process, so that a sweep does not repeat it for every run.
macro_rules! corrected {
    ($($what:tt)*) => {{
        static SAID: Once = Once::new();
        SAID.call_once(|| tracing::warn!("{}; --legacy-bugs reproduces that", format_args!($($what)*)));
    }};
}

impl Dialect {
    /// A classic delay from a number of seconds, cut to milliseconds. `None` if it is negative
    /// or not a number.
    pub fn delay_in_whole_millis(self, seconds: f32) -> Option<Time> {
        if seconds.is_nan() || seconds < 0.0 {
            return None;
        }
        let millis = (f64::from(seconds) * 1000.0) as u64;
        let whole_minutes = millis - millis % 60_000;
        if whole_minutes > 0 && !self.reproduces_bugs {
            corrected!(
                "a delay of {seconds} s is taken as it is, where CD++ counts its minutes twice"
            );
        }
        Some(Time::from_millis(millis.saturating_add(if self.reproduces_bugs {
            whole_minutes
        } else {
            0
        })))
    }

    /// What a model receives for a number in an event file, in which NaN stands for `?`.
    pub fn event_number(self, number: f64) -> f64 {
        if !self.reads_single_precision() {
            return number;
        }
        if number.is_nan() {
            if self.line != DialectName::Classic {
                return number;
            }
            if self.reproduces_bugs {
                return -0.380_637_731_005_028_7;
            }
            corrected!("`?` in the event file is undefined, where CD++ reads -0.38064");
            return number;
        }
        let single = f64::from(number as f32);
        if self.reproduces_bugs || single == number || number.fract() != 0.0 {
            return single;
        }
        corrected!("{number} in the event file is exact, where CD++ rounds it to {single}");
        number
    }

    /// Whether to read the last line of a cell data file, given that no newline ends it.
    pub fn reads_unterminated_line(self, file: &str) -> bool {
        if !self.reproduces_bugs {
            corrected!(
                "the last line of {file} is read, where CD++ drops it for lack of a newline"
            );
        }
        !self.reproduces_bugs
    }

    /// Whether a time such as `100ms` counts in full, where a number of seconds is expected.
    pub fn reads_unit(self, time: &str) -> bool {
        let is_in_seconds = time.strip_suffix('s').is_some_and(|rest| rest.parse::<f64>().is_ok());
        if !self.reproduces_bugs && !is_in_seconds {
            corrected!("`{time}` is read as a time, where CD++ takes its first number for seconds");
        }
        !self.reproduces_bugs
    }

    /// What a model receives for a number that the user gave in some other way than CD++ has, so
    /// that a whole number which stays exact is no correction to report.
    pub fn given_number(self, number: f64) -> f64 {
        if number.fract() == 0.0 && !self.reproduces_bugs {
            number
        } else {
            self.event_number(number)
        }
    }

    /// Whether to load a link that makes a coupled model send to itself, which stalls the run.
    pub fn loads_stalling_link(self) -> bool {
        self.reproduces_bugs
    }

    /// Whether a log with a file for each receiver has lines for the one with this number.
    #[inline]
    pub fn logs_receiver(self, number: u64) -> bool {
        if number > 100 && !self.reproduces_bugs {
            corrected!(
                "receivers numbered above 100 are logged, where CD++ leaves their files empty"
            );
        }
        number <= 100 || !self.reproduces_bugs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Kernel;

    fn both() -> [Dialect; 2] {
        [false, true].map(|bugs| Dialect::unnamed(Kernel::Classic, bugs))
    }

    #[test]
    fn delays_are_cut_and_only_legacy_doubles_the_minutes() {
        let millis = |seconds| {
            both().map(|dialect| dialect.delay_in_whole_millis(seconds).unwrap().as_millis())
        };
        assert_eq!(millis(0.7), [699, 699]);
        assert_eq!(millis(75.5), [75_500, 135_500]);
    }

    #[test]
    fn event_fractions_are_single_precision_but_whole_numbers_are_exact() {
        let read = |number| both().map(|dialect| dialect.event_number(number));
        assert_eq!(read(16_777_217.0), [16_777_217.0, 16_777_216.0]);
        assert_eq!(read(0.1), [f64::from(0.1f32); 2]);
        assert!(read(f64::NAN)[0].is_nan() && read(f64::NAN)[1] < -0.38);
    }
}
