//! `cdpp new`.

use std::path::PathBuf;

use super::outcome::{Outcome, say};
use crate::api::Status;
use crate::api::new::{Kind, new};

/// Start a project that runs at once
///
/// The folder may exist, but no file in it is ever overwritten.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp new graph crossing     A state machine, with inputs to try it on
  cdpp new epuck my-robot     A controller for the e-puck, with an arena")]
pub struct Args {
    /// What to start from
    kind: Kind,

    /// The folder to write into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    let commands: String =
        new(args.kind, &args.folder)?.iter().map(|line| format!("  {line}\n")).collect();
    say(&format!("Created {}. In that folder, try:\n\n{commands}", args.folder.display()));
    Ok(Status::Fine)
}
