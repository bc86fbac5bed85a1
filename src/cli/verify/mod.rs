//! `cdpp verify`.

mod system_args;

pub use system_args::{QueryArgs, SystemArgs};

use super::outcome::Outcome;
use crate::input::Diagnostic;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> Outcome {
    Err(Diagnostic::error("this version has no `cdpp verify`").into())
}
