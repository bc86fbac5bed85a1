//! `cdpp view`.

use std::path::Path;

use super::model_args::ModelArgs;
use super::outcome::Outcome;
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{self, Loaded};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> Outcome {
    Err(Diagnostic::error("this version has no `cdpp view`").into())
}

/// Loads a model that will not be run.
pub fn load_to_draw(
    path: &Path,
    model_args: &ModelArgs,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    let options = load::Options { keep_origins: true, ..model_args.options() };
    model_args.load(path, &options, None, diagnostics)
}
