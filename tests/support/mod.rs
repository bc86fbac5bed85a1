//! Runs the `cdpp` binary in a scratch folder, as a user would.
#![allow(dead_code, reason = "each test binary uses its own part of this")]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A path in this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// An empty folder that is removed afterwards.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with these files, given as name and text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self::new();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    /// A folder with copies of `ma-files` and `ev-files`.
    pub fn with_examples() -> Self {
        let sandbox = Self::new();
        ["ma-files", "ev-files"].iter().for_each(|folder| sandbox.copy(folder, folder));
        sandbox
    }

    /// Copies a file or a folder of the repository to `name`.
    pub fn copy(&self, from: &str, name: &str) {
        let Ok(entries) = repository(from).read_dir() else {
            return self.write(name, std::fs::read(repository(from)).unwrap());
        };
        for entry in entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
            self.copy(&format!("{from}/{entry}"), &format!("{name}/{entry}"));
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `cdpp` with no arguments yet, to run in this folder.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cdpp"));
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("RUST_LOG").env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs `cdpp` with arguments split at spaces, except inside single quotes.
    pub fn cdpp(&self, line: &str) -> Finished {
        Finished::of(self.command().args(words(line)))
    }
}

pub fn words(line: &str) -> Vec<&str> {
    let pieces = line.split('\'').zip([false, true].into_iter().cycle());
    pieces
        .flat_map(
            |(piece, quoted)| if quoted { vec![piece] } else { piece.split_whitespace().collect() },
        )
        .collect()
}

#[derive(Debug)]
pub struct Finished {
    /// `None` if a signal killed it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(
            self.status,
            Some(status),
            "\nstdout:\n{}\nstderr:\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Asserts that standard error contains this.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "`{text}` is not in standard error:\n{}", self.stderr);
        self
    }

    /// Asserts that standard output contains this.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "`{text}` is not in standard output:\n{}", self.stdout);
        self
    }

    /// Asserts success with nothing on standard error, and gives standard output.
    #[track_caller]
    pub fn quiet_output(self) -> String {
        assert_eq!(self.stderr, "");
        self.exits(0).stdout
    }
}

impl From<std::process::Output> for Finished {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            // On Windows, the C library of a plugin ends its lines in its own way.
            stderr: text(&output.stderr).replace(if cfg!(windows) { "\r\n" } else { "\n" }, "\n"),
        }
    }
}
