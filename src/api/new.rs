//! Starter projects.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::Error;
use crate::input::Diagnostic;
use crate::{graph, plugin};

#[derive(Clone, Copy)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Kind {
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

/// Writes a project, and overwrites nothing. Gives the first commands to try in it.
pub fn new(kind: Kind, folder: &Path) -> Result<Vec<String>, Error> {
    let files = kind.files();
    let paths = files.iter().map(|(name, _)| folder.join(name));
    if let Some(taken) = paths.clone().find(|path| path.symlink_metadata().is_ok()) {
        let error = Diagnostic::error(format!("{} exists already", taken.display()));
        return Err(error.with_help("nothing was written; choose another folder").into());
    }
    for (path, (_, text)) in paths.zip(&files) {
        create(&path, text).map_err(|error| {
            let error = Diagnostic::error(format!("cannot write {}: {error}", path.display()));
            Error::failure(error)
        })?;
    }
    Ok(first_commands(&files[0].1).map(str::to_owned).collect())
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    File::create_new(path)?.write_all(text.as_bytes())
}

fn first_commands(readme: &str) -> impl Iterator<Item = &str> {
    readme.lines().skip_while(|&line| line != "```sh").skip(1).take_while(|&line| line != "```")
}
