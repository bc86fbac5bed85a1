//! `cdpp check`.

use std::path::PathBuf;

use super::model_args::ModelArgs;
use super::outcome::{Outcome, print, print_json, say};
use crate::api::check::{CheckReport, check};
use crate::api::{Diagnostics, Handle, Remark, counted};

/// Report every error and suspicious construct, without running
///
/// A model is checked with the graphs and data files that it names. An event file is checked
/// against the model if only one is given. The status is 2 if there is an error.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp check model.ma inputs.ev       Check a model, and the events against its ports
  cdpp check --strict *.ma *.cdd      Let warnings fail too")]
pub struct Args {
    /// Model files (.ma), event files (.ev) and graphs (.cdd)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model_args: ModelArgs,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let (builder, mut report) = (args.model_args.builder(), CheckReport::default());
    for (path, found) in check(&builder, &args.files, handle) {
        if args.json {
            say(&found.tool_output);
        } else {
            handle.remark(Remark::Found(&found));
            print(&format!("{}: {}\n", path.display(), verdict(&found)))?;
        }
        report.0.push(found);
    }
    if args.json {
        print_json(&report.to_json())?;
    }
    Ok(report.status(handle))
}

fn verdict(diagnostics: &Diagnostics) -> String {
    match (diagnostics.error_count(), diagnostics.warning_count()) {
        _ if diagnostics.give_up_if_hopeless().is_err() => "too many errors to go on".to_owned(),
        (0, 0) => "ok".to_owned(),
        (0, warnings) => format!("ok, with {}", counted(warnings, "warning")),
        (errors, 0) => counted(errors, "error"),
        (errors, warnings) => {
            format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    }
}
