//! How a command ends, and how it says so.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::api::{Diagnostic, Error, Status};

pub type Outcome = Result<Status, Error>;

/// Writes to standard error, in colour only if that is a terminal that wants it.
pub fn say(text: &str) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Writes results to standard output, in colour only if that is a terminal that wants it.
pub fn print(text: &str) -> io::Result<()> {
    write_out(anstream::stdout(), text.as_bytes())
}

/// The same for text that must stay exactly as it is.
pub fn print_bytes(bytes: &[u8]) -> io::Result<()> {
    write_out(io::stdout(), bytes)
}

fn write_out(mut output: impl Write, bytes: &[u8]) -> io::Result<()> {
    output.write_all(bytes).and_then(|()| output.flush()).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write standard output: {error}"))
    })
}

pub fn print_json(value: &serde_json::Value) -> io::Result<()> {
    print_bytes(format!("{value:#}\n").as_bytes())
}

/// Unwinding flushes the result files; the status must still be one that scripts know.
pub fn catching_panics(command: impl FnOnce() -> Outcome) -> Outcome {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(command)).unwrap_or_else(|_| {
        Err(Error::failure(Diagnostic::error("this is a bug in cdpp; please report it")))
    })
}

/// Scripts rely on these numbers.
pub fn exit_code(outcome: Outcome) -> ExitCode {
    let status = outcome.unwrap_or_else(|error| {
        say(&error.render());
        error.status()
    });
    ExitCode::from(match status {
        Status::Fine => 0,
        Status::Refuted => 1,
        Status::BadInput => 2,
        Status::RunFailed => 3,
        Status::NoVerdict => 4,
        Status::Signal(number) => 128 + number,
    })
}
