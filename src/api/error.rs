use std::fmt;

use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::kernel::RunError;
use crate::model::Time;

/// Why a model could not be loaded or run. It prints as the `cdpp` command would say it.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    component: Option<String>,
    time: Option<Time>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a name or an argument is wrong. A simulation that gave this can go on.
    Input,
    /// A model failed, or time stopped advancing. The simulation has ended.
    Run,
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The component at fault, if a run failed because of one.
    pub fn component(&self) -> Option<&str> {
        self.component.as_deref()
    }

    /// The simulated time at which a run failed.
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    pub(super) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into(), component: None, time: None }
    }

    pub(super) fn run(error: RunError, now: Time) -> Self {
        let message = error.to_string();
        let component =
            if let RunError::Model { component, .. } = error { Some(component) } else { None };
        Self { kind: ErrorKind::Run, message, component, time: Some(now) }
    }

    /// Runs `work`. What it finds becomes the error if it fails, and else is added to `warnings`.
    pub(super) fn reporting<T>(
        warnings: &mut Vec<String>,
        work: impl FnOnce(&mut Diagnostics) -> Result<T, Reported>,
    ) -> Result<T, Self> {
        let mut diagnostics = Diagnostics::default();
        let value = diagnostics.checked(work).map_err(|_| Self::input(diagnostics.to_string()))?;
        warnings.extend(diagnostics.iter().map(Diagnostic::to_string));
        Ok(value)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The same as `Display`, so that `unwrap` and a failing `main` show the source lines.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
