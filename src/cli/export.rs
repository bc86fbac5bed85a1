//! `cdpp export`.

use super::outcome::Outcome;
use crate::input::Diagnostic;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> Outcome {
    Err(Diagnostic::error("this version has no `cdpp export`").into())
}
