use std::str::FromStr;

use crate::kernel::MessageKind;

/// The letters of the messages that a log keeps: legacy `-L`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LogKinds(u128);

impl LogKinds {
    pub fn contains(self, kind: MessageKind) -> bool {
        self.0 >> kind as u8 & 1 == 1
    }

    /// Whether a log with a file for each receiver also has what each one sends, of any kind.
    pub fn has_departures(self) -> bool {
        self.0 >> b'S' & 1 == 1
    }
}

impl Default for LogKinds {
    fn default() -> Self {
        Self(!(1 << b'S'))
    }
}

impl FromStr for LogKinds {
    type Err = String;

    /// `$` is accepted for old scripts, and selects nothing.
    fn from_str(letters: &str) -> Result<Self, String> {
        letters.chars().try_fold(Self(0), |kinds, letter| match letter.to_ascii_uppercase() {
            known @ ('I' | '*' | '@' | 'X' | 'Y' | 'D' | 'S' | '$') => {
                Ok(Self(kinds.0 | 1 << known as u8))
            }
            _ => {
                Err(format!("`{letter}` is no kind of message; the kinds are I, *, @, X, Y and D"))
            }
        })
    }
}
