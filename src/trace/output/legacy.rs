//! The lines of output files as the versions of CD++ write them.

use super::OutputLine;
use crate::model::Time;
use crate::trace::number::{Layout, write_five_fields, write_general, write_padded};

#[derive(Clone, Copy)]
pub enum Style {
    Classic,
    Lopez(Layout),
    Santi(Layout),
}

impl Style {
    #[inline]
    pub fn write(self, line: &mut Vec<u8>, output: OutputLine<'_>, port: &[u8]) {
        self.write_time(line, output.time);
        if let Some(verdict) = output.verdict {
            self.write_time(line, verdict.deadline);
            line.extend_from_slice(if verdict.is_met { b"succeeded " } else { b"not succeeded " });
        }
        line.extend_from_slice(port);
        line.push(b' ');
        match self {
            Self::Classic => write_general(line, output.value),
            Self::Lopez(layout) | Self::Santi(layout) => write_padded(line, output.value, layout),
        }
        line.push(b'\n');
    }

    fn write_time(self, line: &mut Vec<u8>, time: Time) {
        if matches!(self, Self::Santi(_)) {
            write_five_fields(line, time);
        } else {
            time.write(line);
        }
        line.push(b' ');
    }
}
