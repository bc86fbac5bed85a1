//! `cdpp new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::outcome::{Failure, Outcome, Status, say};
use crate::input::Diagnostic;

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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// An e-puck controller to edit, and an arena for the simulated robot
    Epuck,
    /// A traffic light, as a DEVS graph
    Graph,
    /// A forest fire, as a cell space
    Cell,
}

/// A file's name in the project, and its text.
type Template = (&'static str, &'static str);

macro_rules! templates {
    ($folder:literal: $($name:literal),*) => {
        vec![$(($name, include_str!(concat!("../../templates/", $folder, "/", $name)))),*]
    };
}

impl Kind {
    /// The first is the README.
    fn files(self) -> Vec<Template> {
        let (own, borrowed): (_, &[Template]) = match self {
            Self::Epuck => (
                templates!("epuck": "README.md", "robot.ma", "room.arena"),
                &[
                    ("controller.cdd", crate::graph::EPUCK),
                    ("readings.ev", include_str!("../../ev-files/epuck.ev")),
                ],
            ),
            Self::Graph => {
                (templates!("graph": "README.md", "crossing.ma", "light.cdd", "presses.ev"), &[])
            }
            Self::Cell => {
                (templates!("cell": "README.md", "forest.ma", "forest.val", "forest.pal"), &[])
            }
        };
        [&own, borrowed].concat()
    }
}

pub fn run(args: &Args) -> Outcome {
    let files = args.kind.files();
    let paths = files.iter().map(|(name, _)| args.folder.join(name));
    if let Some(taken) = paths.clone().find(|path| path.symlink_metadata().is_ok()) {
        let error = Diagnostic::error(format!("{} exists already", taken.display()));
        return Err(error.with_help("nothing was written; choose another folder").into());
    }
    for (path, (_, text)) in paths.zip(&files) {
        create(&path, text).map_err(|error| {
            let error = Diagnostic::error(format!("cannot write {}: {error}", path.display()));
            Failure::new(Status::RunFailed, error)
        })?;
    }
    let folder = args.folder.display();
    let commands: String = first_commands(files[0].1).map(|line| format!("  {line}\n")).collect();
    say(&format!("Created {folder}. In that folder, try:\n\n{commands}"));
    Ok(Status::Fine)
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    File::create_new(path)?.write_all(text.as_bytes())
}

fn first_commands(readme: &str) -> impl Iterator<Item = &str> {
    readme.lines().skip_while(|&line| line != "```sh").skip(1).take_while(|&line| line != "```")
}
