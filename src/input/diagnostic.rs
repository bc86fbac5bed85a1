use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

use cdpp_parsers::{Problem, Severity, Span};

/// How many errors, and how many warnings, are kept. The rest are only counted.
const MAX_KEPT: usize = 50;
/// How much of a long line is kept on either side of the start of a place.
const CONTEXT_BYTES: usize = 200;

/// A place in a file, with enough of its line to show it after the file is gone.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    pub(super) excerpt: String,
    pub(super) highlight: Range<usize>,
    /// Whether the excerpt lacks the start of the line.
    pub(super) is_cut: bool,
}

impl Place {
    /// `span` is within `text`, the whole of line number `line`.
    pub fn new(file: &Path, line: usize, text: &str, span: Span) -> Self {
        let start = text.floor_char_boundary(span.start as usize);
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES));
        let to = text.ceil_char_boundary(start + CONTEXT_BYTES);
        let end = text.floor_char_boundary(span.end as usize).clamp(start, to);
        Self {
            file: file.display().to_string(),
            line,
            // Counting characters on a huge line for every place would be quadratic.
            column: 1 + if start > 1 << 16 { start } else { text[..start].chars().count() },
            excerpt: text[from..to].to_owned(),
            highlight: start - from..end - from,
            is_cut: from > 0,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// An error or a warning for the user. It prints with its source line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) place: Option<Box<Place>>,
    pub(crate) help: Option<String>,
}

impl Diagnostic {
    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Its file, line and column, which count from 1.
    pub fn place(&self) -> Option<(&str, usize, usize)> {
        self.place.as_ref().map(|place| (place.file.as_str(), place.line, place.column))
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), place: None, help: None }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Self {
        Self::error(format!("cannot read {}: {error}", path.display()))
    }

    pub(crate) fn from_problem(problem: Problem, place: Place) -> Self {
        Self {
            severity: problem.severity,
            message: problem.message,
            place: Some(Box::new(place)),
            help: problem.help,
        }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(Box::new(place)), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        self.with_optional_help(Some(help.into()))
    }

    pub(crate) fn with_optional_help(self, help: Option<String>) -> Self {
        Self { help: help.or(self.help), ..self }
    }
}

/// Proof that an error has been added to [`Diagnostics`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reported(());

/// What has been found so far. Loading goes on after an error, to find the others too.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    /// What a compiler said, which is shown first.
    pub tool_output: String,
}

impl Diagnostics {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.kept.contains(&diagnostic) {
            return;
        }
        let count = if diagnostic.severity == Severity::Error {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        *count += 1;
        if *count <= MAX_KEPT {
            self.kept.push(diagnostic);
        }
    }

    /// Adds an error.
    pub fn fail(&mut self, error: Diagnostic) -> Reported {
        self.add(Diagnostic { severity: Severity::Error, ..error });
        Reported(())
    }

    /// Adds the error of a result, if it is one.
    pub fn take<T>(&mut self, result: Result<T, Diagnostic>) -> Result<T, Reported> {
        result.map_err(|error| self.fail(error))
    }

    /// Runs `work`, and fails if that added an error, whatever it returned.
    pub fn checked<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Reported>,
    ) -> Result<T, Reported> {
        let before = self.errors;
        work(self)
            .and_then(|value| if self.errors == before { Ok(value) } else { Err(Reported(())) })
    }

    /// Fails once there are too many errors to show, so that a hopeless file is dropped quickly.
    pub fn give_up_if_hopeless(&self) -> Result<(), Reported> {
        if self.errors > MAX_KEPT { Err(Reported(())) } else { Ok(()) }
    }

    pub fn make_warnings_errors(&mut self) {
        self.errors += std::mem::take(&mut self.warnings);
        self.kept.iter_mut().for_each(|kept| kept.severity = Severity::Error);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.kept.iter()
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn warning_count(&self) -> usize {
        self.warnings
    }

    /// How many were counted but not kept.
    pub fn omitted(&self) -> usize {
        self.errors + self.warnings - self.kept.len()
    }
}

/// "did you mean …?", if one of the `known` names is close to `name`.
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let name = name.to_lowercase();
    let tolerance = name.len().div_ceil(3).min(4);
    let similar_length = known
        .into_iter()
        .take(100_000)
        .filter(|other| other.len().abs_diff(name.len()) <= tolerance);
    let distances = similar_length
        .filter(|_| name.len() < 200)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other));
    let (distance, nearest) = distances.min()?;
    (distance <= tolerance).then(|| format!("did you mean `{nearest}`?"))
}
