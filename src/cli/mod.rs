//! The command line. Each command has a file that parses its options, calls the library and prints.

mod cell_args;
mod check;
mod diff;
mod drop_in;
mod logging;
mod model_args;
mod outcome;
mod progress;
mod result_args;
mod run;
mod scenario;

use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

use outcome::Outcome;

/// Simulate, prove and run DEVS and Cell-DEVS models written for CD++ and ECD++
#[derive(Parser)]
#[command(
    name = "cdpp",
    bin_name = "cdpp",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  cdpp run -m model.ma -e inputs.ev -t 1min     Simulate a minute
  cdpp check model.ma inputs.ev                 Find mistakes without running
  cdpp -mmodel.ma -einputs.ev -oresult.out      Stand in for simu or cd++ in an old script

Exit status: 0 fine; 1 files differ, a property fails or a deadline was missed; 2 bad usage or \
input; 3 the run failed; 4 no verdict within the limits; 128+n after signal n."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Say more on standard error; repeat for even more
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Global options")]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    Run(Box<run::Args>),
    Check(check::Args),
    Diff(diff::Args),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Run(args) => run::run(&args),
            Self::Check(args) => check::run(&args),
            Self::Diff(args) => diff::run(&args),
        }
    }
}

/// Runs the command line of this process. It is the body of the binary, not part of the library.
pub fn main() -> ExitCode {
    let outcome = drop_in::modernise(std::env::args_os().collect()).and_then(|arguments| {
        let cli = Cli::parse_from(arguments);
        logging::install(cli.verbose);
        outcome::catching_panics(|| cli.command.run())
    });
    outcome::exit_code(outcome)
}
