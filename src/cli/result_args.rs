//! The options that say where results go, and in what form.

use std::path::PathBuf;

use crate::api::run::Results;
use crate::api::{Format, Layout, LogKinds};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Results")]
pub struct ResultArgs {
    /// Where the values that leave the top model go [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write every message to this file, or to standard output if none is named. In the dialects
    /// lopez and santi it is an index of LOG00, LOG01 and so on
    #[arg(short, long, value_name = "LOG", num_args = 0..=1, default_missing_value = "-")]
    log: Option<PathBuf>,

    /// The form of the output file [default: that of the dialect, else classic]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Log only these kinds of message, out of I * @ X Y D. Under lopez and santi, S adds what is sent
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
    pub fn results(&self) -> Results {
        Results {
            output: self.output.clone(),
            prints_by_default: !self.no_output,
            log: self.log.clone(),
            format: self.format,
            log_kinds: self.log_kinds.unwrap_or_default(),
            layout: self.width.unwrap_or_default(),
            ..Results::default()
        }
    }
}
