//! `cdpp convert`.

use std::path::PathBuf;

use super::outcome::Outcome;
use crate::api::convert::convert;
use crate::api::{Format, Handle, Status};

/// Write an output file or a log in another format
///
/// As csv or jsonl a log keeps every message, and as vcd every port. In the formats of CD++ it
/// gives the outputs of its run.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp convert day.out -o day.csv            A table of the outputs
  cdpp convert day.log -o day.vcd            Every port of every component, for GTKWave
  cdpp convert day.log --to jsonl | jq .to   The receiver of each message")]
pub struct Args {
    /// An output file or a log, of any version of CD++; `-` is standard input
    file: PathBuf,

    /// The format to write [default: the extension of -o]
    #[arg(long, visible_alias = "format", value_enum, value_name = "FORMAT")]
    to: Option<Format>,

    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    convert(&args.file, args.to, &args.output, handle).map(|()| Status::Fine)
}
