//! How a command ends, and how it says so.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::kernel::RunError;

const SIGPIPE: u8 = 13;

/// The exit statuses. Scripts rely on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fine,
    /// Files differ, a property fails or a deadline was missed.
    Refuted,
    BadInput,
    RunFailed,
    NoVerdict,
    Signal(u8),
}

pub type Outcome = Result<Status, Failure>;

/// An early end.
#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    /// What is left to say.
    pub diagnostic: Option<Diagnostic>,
}

impl Failure {
    pub fn new(status: Status, diagnostic: Diagnostic) -> Self {
        Self { status, diagnostic: Some(diagnostic) }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(Status::BadInput, diagnostic)
    }
}

/// A failed write. A reader that has gone, such as `head`, needs no message.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { status: Status::Signal(SIGPIPE), diagnostic: None },
            _ => Self::new(Status::RunFailed, Diagnostic::error(error.to_string())),
        }
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Io(error) => error.into(),
            _ => Self::new(
                Status::RunFailed,
                Diagnostic::error(error.to_string())
                    .with_optional_help(error.help().map(str::to_owned)),
            ),
        }
    }
}

/// Runs `work` and prints whatever it finds. An error among that is bad input.
pub fn reporting<T>(
    work: impl FnOnce(&mut Diagnostics) -> Result<T, Reported>,
) -> Result<T, Failure> {
    let mut diagnostics = Diagnostics::default();
    let result = diagnostics.checked(work);
    say(&diagnostics.render(true));
    result.map_err(|_| Failure { status: Status::BadInput, diagnostic: None })
}

/// Writes to standard error, in colour only if that is a terminal that wants it.
pub fn say(text: &str) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Writes results to standard output, in colour only if that is a terminal that wants it.
pub fn print(text: &str) -> io::Result<()> {
    let mut output = anstream::stdout();
    output.write_all(text.as_bytes()).and_then(|()| output.flush())
}

pub fn print_json(value: &serde_json::Value) -> io::Result<()> {
    writeln!(io::stdout(), "{value:#}")
}

/// "1 error", "2 errors".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Unwinding flushes the result files; the status must still be one that scripts know.
pub fn catching_panics(command: impl FnOnce() -> Outcome) -> Outcome {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(command)).unwrap_or_else(|_| {
        Err(Failure::new(
            Status::RunFailed,
            Diagnostic::error("this is a bug in cdpp; please report it"),
        ))
    })
}

pub fn exit_code(outcome: Outcome) -> ExitCode {
    let status = outcome.unwrap_or_else(|failure| {
        failure.diagnostic.inspect(|diagnostic| say(&(diagnostic.render(true) + "\n")));
        failure.status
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
