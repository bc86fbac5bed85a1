//! A difference as people read it.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};

use super::{Difference, Line};

impl Difference {
    /// The lines among their neighbours, with numbers and colours.
    pub fn excerpt(&self) -> String {
        let mut text = format!("first difference: {}\n", self.reason);
        let mut show = |mark: char, style: Style, lines: &[Line]| {
            for line in lines {
                let shown: String = line.text.chars().take(300).collect();
                writeln!(text, "{style}{mark}{:>7} | {shown}{style:#}", line.number)
                    .unwrap_or_default();
            }
        };
        show(' ', Style::new(), &self.before);
        show('-', AnsiColor::Red.on_default(), self.lines[0].as_slice());
        show('+', AnsiColor::Green.on_default(), self.lines[1].as_slice());
        show(' ', Style::new(), &self.after);
        text
    }
}
