//! How a job ends.

use std::{fmt, io};

use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::kernel::RunError;
use crate::model::Time;
use crate::realtime;

const SIGPIPE: u8 = 13;

/// What a job came to. The command turns it into its exit status.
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

/// Why a job could not be done. It prints as the `cdpp` command would say it.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    status: Status,
    cause: Cause,
    component: Option<String>,
    time: Option<Time>,
}

#[derive(Clone)]
enum Cause {
    One(Diagnostic),
    /// All that was found in the inputs, warnings included.
    Found(Diagnostics),
    /// How far a cancelled job had come.
    Cancelled(String),
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a name or an argument is wrong. A simulation that gave this can go on.
    Input,
    /// A model, a device or a write failed, or time stopped advancing. The simulation has ended.
    Run,
    /// The job was cancelled before it had anything to report.
    Cancelled,
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        match (&self.0.cause, self.0.status) {
            (Cause::Cancelled(_), _) => ErrorKind::Cancelled,
            (_, Status::BadInput) => ErrorKind::Input,
            _ => ErrorKind::Run,
        }
    }

    /// The component at fault, if a run failed because of one.
    pub fn component(&self) -> Option<&str> {
        self.0.component.as_deref()
    }

    /// The simulated time at which a run failed.
    pub fn time(&self) -> Option<Time> {
        self.0.time
    }

    /// Each thing that is wrong or doubtful, with its place and its advice.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        match &self.0.cause {
            Cause::One(diagnostic) => vec![diagnostic.clone()],
            Cause::Found(found) => found.iter().cloned().collect(),
            Cause::Cancelled(_) => Vec::new(),
        }
    }

    pub(crate) fn status(&self) -> Status {
        self.0.status
    }

    /// For a terminal. A reader that has gone, such as `head`, needs no message.
    pub(crate) fn render(&self) -> String {
        match &self.0.cause {
            _ if self.0.status == Status::Signal(SIGPIPE) => String::new(),
            Cause::One(diagnostic) => diagnostic.render(true) + "\n",
            Cause::Found(found) => found.render(true),
            Cause::Cancelled(text) if text.is_empty() => String::new(),
            Cause::Cancelled(text) => format!("{text}\n"),
        }
    }

    pub(crate) fn failure(diagnostic: Diagnostic) -> Self {
        Self::new(Status::RunFailed, Cause::One(diagnostic))
    }

    /// For an error from the system, which does not say what it is about.
    pub(crate) fn doing(what: impl fmt::Display) -> impl FnOnce(io::Error) -> Self {
        move |error| io::Error::new(error.kind(), format!("cannot {what}: {error}")).into()
    }

    pub(super) fn input(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    pub(super) fn cancelled(signal: u8, how_far: impl Into<String>) -> Self {
        Self::new(Status::Signal(signal), Cause::Cancelled(how_far.into()))
    }

    pub(super) fn at(mut self, time: Time) -> Self {
        self.0.time = Some(time);
        self
    }

    /// Runs `work`. What it finds becomes the error if it fails, and else is given with its value.
    pub(super) fn finding<T>(
        work: impl FnOnce(&mut Diagnostics) -> Result<T, Reported>,
    ) -> Result<(T, Diagnostics), Self> {
        let mut found = Diagnostics::default();
        match found.checked(work) {
            Ok(value) => Ok((value, found)),
            Err(_) => Err(Self::new(Status::BadInput, Cause::Found(found))),
        }
    }

    fn new(status: Status, cause: Cause) -> Self {
        Self(Box::new(Details { status, cause, component: None, time: None }))
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(Status::BadInput, Cause::One(diagnostic))
    }
}

/// A failed write.
#[doc(hidden)]
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let is_unread = error.kind() == io::ErrorKind::BrokenPipe;
        let status = if is_unread { Status::Signal(SIGPIPE) } else { Status::RunFailed };
        Self::new(status, Cause::One(Diagnostic::error(error.to_string())))
    }
}

#[doc(hidden)]
impl From<RunError> for Error {
    fn from(error: RunError) -> Self {
        let help = error.help().map(str::to_owned);
        let mut failure =
            Self::failure(Diagnostic::error(error.to_string()).with_optional_help(help));
        match error {
            RunError::Io(error) => error.into(),
            RunError::Model { component, time, .. } => {
                failure.0.component = Some(component);
                failure.at(time)
            }
            RunError::ZeroTimeLoop { time, .. } | RunError::Stuck { time, .. } => failure.at(time),
            RunError::OutOfOrder { now, .. } => failure.at(now),
        }
    }
}

#[doc(hidden)]
impl From<realtime::Error> for Error {
    fn from(error: realtime::Error) -> Self {
        match error {
            realtime::Error::Run(error) => error.into(),
            realtime::Error::Device(diagnostic) => Self::failure(diagnostic),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.cause {
            Cause::One(diagnostic) if diagnostic.place.is_some() => diagnostic.fmt(f),
            Cause::One(diagnostic) => f.write_str(&diagnostic.message),
            Cause::Found(found) => found.fmt(f),
            Cause::Cancelled(text) if text.is_empty() => f.write_str("interrupted"),
            Cause::Cancelled(text) => f.write_str(text),
        }
    }
}

/// The same as `Display`, so that `unwrap` and a failing `main` show the source lines.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
