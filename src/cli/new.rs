//! `cdpp new`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::outcome::{Failure, Outcome, Status, say};
use crate::input::Diagnostic;
use crate::{graph, plugin};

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
    /// An atomic model in Rust, built with cargo
    RustPlugin,
    /// An atomic model in the C++ of CD++
    Cpp,
}

/// A file's name in the project, and its text.
type Template = (String, String);

macro_rules! templates {
    ($folder:literal: $($name:literal),*) => {
        vec![$(template($name, include_str!(concat!("../../templates/", $folder, "/", $name)))),*]
    };
}

fn template(name: &str, text: &str) -> Template {
    (name.to_owned(), text.replace("{{library}}", &format!("{DLL_PREFIX}atomics{DLL_SUFFIX}")))
}

impl Kind {
    /// The first is the README.
    fn files(self) -> Vec<Template> {
        let shop = templates!("shop": "shop.ma", "customers.ev");
        match self {
            Self::Epuck => {
                let mut files = templates!("epuck": "README.md", "robot.ma", "room.arena");
                files.push(template("controller.cdd", graph::EPUCK));
                files.push(template("readings.ev", include_str!("../../ev-files/epuck.ev")));
                files
            }
            Self::Graph => {
                templates!("graph": "README.md", "crossing.ma", "light.cdd", "presses.ev")
            }
            Self::Cell => templates!("cell": "README.md", "forest.ma", "forest.val", "forest.pal"),
            Self::RustPlugin => {
                let mut files =
                    [templates!("rust-plugin": "README.md", "src/lib.rs"), shop].concat();
                // Cargo would leave a folder with a Cargo.toml out of our package.
                files.push(template(
                    "Cargo.toml",
                    include_str!("../../templates/rust-plugin/manifest.toml"),
                ));
                let sdk = plugin::sdk_files();
                files
                    .extend(sdk.map(|(name, text)| template(&format!("cdpp-plugin/{name}"), text)));
                files
            }
            Self::Cpp => {
                [templates!("cpp": "README.md", "server.h", "server.cpp", "register.cpp"), shop]
                    .concat()
            }
        }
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
    let commands: String = first_commands(&files[0].1).map(|line| format!("  {line}\n")).collect();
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
