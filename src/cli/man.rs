//! `cdpp man`.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::Cli;
use super::outcome::{Outcome, print_bytes};
use crate::api::{Diagnostic, Status, save, suggest};

/// Print a manual page, or write them all
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp man run | man -l -                   Read the page of one command
  cdpp man -o ~/.local/share/man/man1       Install every page")]
pub struct Args {
    /// The command whose page to print [default: the page of cdpp itself]
    command: Option<String>,

    /// Write cdpp.1 and a page for each command into this folder
    #[arg(short, long, value_name = "DIR", conflicts_with = "command")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let mut cdpp = Cli::command().disable_help_subcommand(true);
    cdpp.build();
    if let Some(folder) = &args.output {
        return write_all(&cdpp, folder);
    }
    let command = args.command.as_ref().map_or(Ok(&cdpp), |name| {
        cdpp.find_subcommand(name).ok_or_else(|| {
            Diagnostic::error(format!("there is no command `{name}`"))
                .with_optional_help(suggest(name, cdpp.get_subcommands().map(Command::get_name)))
        })
    })?;
    print_bytes(&page(command)?)?;
    Ok(Status::Fine)
}

fn write_all(cdpp: &Command, folder: &Path) -> Outcome {
    std::fs::create_dir_all(folder).map_err(|error| {
        Diagnostic::error(format!("cannot create {}: {error}", folder.display()))
    })?;
    for command in std::iter::once(cdpp).chain(cdpp.get_subcommands()) {
        let path = folder.join(Man::new(command.clone()).get_filename());
        save(&path, &page(command)?, &[])?;
    }
    Ok(Status::Fine)
}

/// The generator would run the examples together, so they are set here.
fn page(command: &Command) -> io::Result<Vec<u8>> {
    let after_help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut page = Vec::new();
    let source = concat!("cdpp ", env!("CARGO_PKG_VERSION"));
    Man::new(command.clone().after_help(None::<&str>)).source(source).render(&mut page)?;

    let mut roff = Roff::new();
    for paragraph in after_help.split("\n\n") {
        match paragraph.split_once(":\n") {
            Some((heading, lines)) => {
                roff.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
                lines.lines().for_each(|line| _ = roff.text([roman(line.trim_start())]));
                roff.control("fi", [])
            }
            None => roff.control("PP", []).text([roman(paragraph)]),
        };
    }
    roff.to_writer(&mut page)?;
    Ok(page)
}
