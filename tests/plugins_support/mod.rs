//! Builds plugins for the tests, which share one cache.
#![allow(dead_code, reason = "each test binary uses its own part of this")]

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Finished, Sandbox, repository, words};

/// `cdpp` with these arguments, building in the tests' cache with the system's compiler.
pub fn command(sandbox: &Sandbox, line: &str) -> Command {
    let mut command = sandbox.command();
    command.env("CDPP_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugin-cache"));
    command.env_remove("CXXFLAGS").args(words(line));
    command
}

pub fn cdpp(sandbox: &Sandbox, line: &str) -> Finished {
    Finished::of(&mut command(sandbox, line))
}

/// A path in this repository, as one word of a command line.
pub fn quoted(path: &str) -> String {
    format!("'{}'", repository(path).display())
}

/// Builds a plugin from a crate's root file, with the SDK. It uses rustc, as cargo is busy.
pub fn rust_plugin(root: &str) -> String {
    let name = root.replace(['/', '.'], "_");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let library: PathBuf = folder.join("plugin").with_extension(DLL_EXTENSION);
    let rustc = |root: &str, arguments: &str| {
        let mut command = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        command.arg(repository(root)).args(["--edition", "2024", "-L"]).arg(&folder);
        command.args(arguments.split(' '));
        command
    };
    std::fs::create_dir_all(&folder).unwrap();
    let mut sdk =
        rustc("plugins/sdk/src/lib.rs", "--crate-type rlib --crate-name cdpp_plugin --out-dir");
    Finished::of(sdk.arg(&folder)).exits(0);
    Finished::of(rustc(root, "--crate-type cdylib --extern cdpp_plugin -o").arg(&library)).exits(0);
    format!("'{}'", library.display())
}

/// A model of one component `it`, with the top model's `in` and `out` linked to its own.
pub fn one_component(type_name: &str, parameters: &str) -> String {
    format!(
        "[top]\ncomponents : it@{type_name}\nin : in\nout : out\nlink : in in@it\nlink : out@it out\n[it]\n{parameters}\n"
    )
}
