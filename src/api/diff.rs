//! Comparing two outputs or two logs by meaning.

pub use crate::trace::diff::{Options, Report};

use std::path::Path;

use serde_json::{Value, json};

use super::{Error, Handle, Status};
use crate::input::locate;
use crate::trace::diff::compare;

pub fn diff(
    first: &Path,
    second: &Path,
    options: &Options,
    handle: &Handle,
) -> Result<Report, Error> {
    if first == Path::new("-") && second == Path::new("-") {
        return Err(Error::input("only one of the two files can be standard input"));
    }
    let report = compare(&locate(first)?, &locate(second)?, options)?;
    report.warnings.iter().for_each(|warning| handle.warn(warning));
    Ok(report)
}

impl Report {
    pub fn status(&self) -> Status {
        if self.differences == 0 { Status::Fine } else { Status::Refuted }
    }

    pub fn to_json(&self) -> Value {
        let first = self.first.as_ref().map(
            |first| json!({ "reason": first.reason, "a": first.lines[0], "b": first.lines[1] }),
        );
        json!({
            "same": self.differences == 0,
            "differences": self.differences,
            "lines": self.lines,
            "trajectory": self.is_trajectory,
            "first": first,
        })
    }
}
