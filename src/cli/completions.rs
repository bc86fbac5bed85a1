//! `cdpp completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::outcome::{Outcome, print_bytes};
use crate::api::Status;

/// Print a script that lets a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp completions bash > ~/.local/share/bash-completion/completions/cdpp
  cdpp completions zsh > ~/.zfunc/_cdpp
  cdpp completions fish > ~/.config/fish/completions/cdpp.fish
  cdpp completions powershell >> $PROFILE")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "cdpp", &mut script);
    print_bytes(&script)?;
    Ok(Status::Fine)
}
