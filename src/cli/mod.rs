//! The command line. Each command has a file that turns flags into options for `api`, and its
//! report into text.

mod build;
mod cell_args;
mod check;
mod completions;
mod convert;
mod diff;
mod drawlog;
mod drop_in;
mod export;
mod frame;
mod logging;
mod man;
mod model_args;
mod new;
mod outcome;
mod ports;
mod result_args;
mod run;
mod scenario;
mod sweep;
mod terminal;
mod test;
mod verify;
mod view;
#[cfg(windows)]
mod windows_paths;

use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

use crate::api::{Handle, Status};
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

    #[command(flatten)]
    terminal: terminal::Terminal,
}

#[derive(Subcommand)]
enum Command {
    Run(Box<run::Args>),
    Check(check::Args),
    Diff(diff::Args),
    Build(Box<build::Args>),
    Test(Box<test::Args>),
    Verify(Box<verify::Args>),
    Frame(Box<frame::Args>),
    Export(Box<export::Args>),
    View(Box<view::Args>),
    Convert(Box<convert::Args>),
    Drawlog(Box<drawlog::Args>),
    Sweep(Box<sweep::Args>),
    Ports(ports::Args),
    New(Box<new::Args>),
    Completions(Box<completions::Args>),
    Man(Box<man::Args>),
}

impl Command {
    fn run(self, handle: &Handle) -> Outcome {
        match self {
            Self::Run(args) => run::run(&args, handle),
            Self::Check(args) => check::run(&args, handle),
            Self::Diff(args) => diff::run(&args, handle),
            Self::Build(args) => build::run(&args, handle),
            Self::Test(args) => test::run(&args, handle),
            Self::Verify(args) => verify::run(&args, handle),
            Self::Frame(args) => frame::run(&args, handle),
            Self::Export(args) => export::run(&args, handle),
            Self::View(args) => view::run(&args, handle),
            Self::Convert(args) => convert::run(&args, handle),
            Self::Drawlog(args) => drawlog::run(&args, handle),
            Self::Sweep(args) => sweep::run(&args, handle),
            Self::Ports(args) => ports::run(&args),
            Self::New(args) => new::run(&args),
            Self::Completions(args) => completions::run(&args),
            Self::Man(args) => man::run(&args),
        }
    }
}

/// Runs the command line of this process. It is the body of the binary, not part of the library.
pub fn main() -> ExitCode {
    let outcome = drop_in::modernise(std::env::args_os().collect()).and_then(|arguments| {
        #[cfg(windows)]
        let arguments = windows_paths::resolve(<Cli as clap::CommandFactory>::command(), arguments);
        let Cli { command, verbose, terminal } = match Cli::try_parse_from(arguments) {
            Ok(cli) => cli,
            Err(misuse) if misuse.use_stderr() => misuse.exit(),
            Err(help) => {
                outcome::print(&help.render().ansi().to_string())?;
                return Ok(Status::Fine);
            }
        };
        logging::install(verbose, terminal.quiet);
        terminal.judge(outcome::catching_panics(|| command.run(&Handle::of_process(terminal))))
    });
    outcome::exit_code(outcome)
}
