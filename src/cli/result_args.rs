//! The options that say where results go, and in what form.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::outcome::Failure;
use crate::load::Loaded;
use crate::trace::{Format, Layout, LogKinds, LogWriter, OutputWriter, Recorder, Sink};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Results")]
pub struct ResultArgs {
    /// Where the values that leave the top model go [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,

    /// Write every message to this file, or to standard output if none is named
    #[arg(short, long, value_name = "LOG", num_args = 0..=1, default_missing_value = "-")]
    pub log: Option<PathBuf>,

    /// The form of the output file
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Log only these kinds of message, out of I * @ X Y D
    #[arg(short = 'L', long, value_name = "KINDS")]
    log_kinds: Option<LogKinds>,

    /// The width and decimals of padded values [default: 12-5]
    #[arg(short = 'w', long, value_name = "W-P")]
    width: Option<Layout>,

    /// Write no outputs
    #[arg(long, conflicts_with = "output")]
    no_output: bool,
}

impl ResultArgs {
    /// The paths of the output file and the log, for `trace::open_sinks`.
    pub fn paths(&self) -> [Option<&Path>; 2] {
        [
            self.output.as_deref().or((!self.no_output).then_some(Path::new("-"))),
            self.log.as_deref(),
        ]
    }

    pub fn recorder(
        &self,
        [output, log]: [Option<Sink>; 2],
        loaded: &Loaded,
    ) -> Result<Recorder, Failure> {
        let (structure, layout, windows_1252) =
            (&loaded.model.structure, self.width.unwrap_or_default(), loaded.is_windows_1252);
        let kinds = self.log_kinds.unwrap_or_default();
        Ok(Recorder {
            output: output
                .map(|sink| {
                    OutputWriter::new(sink, self.format, layout, structure.top(), windows_1252)
                })
                .transpose()?,
            log: log.map(|sink| {
                LogWriter::new(sink, Arc::clone(structure), kinds, layout, windows_1252)
            }),
        })
    }
}
