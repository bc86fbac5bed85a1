//! An existing output file or log, read as values and not as text.

use std::path::{Path, PathBuf};

use cdpp_parsers::record::{self, Payload, Processor, Record};

use super::Verdict;
use crate::input::{Diagnostic, Place, locate};
use crate::model::{Time, Value};
use crate::trace::Reader;
use crate::trace::rows::{Read, Row, Rows};

/// A line of results.
pub enum Content<'a> {
    /// With the value of an X or a Y.
    Message(record::Message<'a>, Option<Value>),
    Output {
        time: Time,
        port: &'a str,
        value: Value,
        verdict: Option<Verdict>,
    },
}

/// The first line of results decides whether the file is a log.
pub struct Records {
    reader: Reader,
    /// Every file that is read.
    pub files: Vec<PathBuf>,
}

impl Records {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let reader = Reader::open(&locate(path)?)?;
        let files = reader.paths().to_vec();
        Ok(Self { reader, files })
    }

    /// Visits each line of results, for as long as `visit` says true. Gives warnings of what was
    /// left out: other lines, which models may write, and a last line that may be cut short.
    pub fn read<E: From<Diagnostic>>(
        mut self,
        mut visit: impl FnMut(Content<'_>) -> Result<bool, E>,
    ) -> Result<Vec<Diagnostic>, E> {
        let (mut is_log, mut skipped, mut first_skipped) = (None, 0_u64, None);
        let (mut cut_short, mut rows) = (None, Rows::default());
        while let Some(lines) = self.reader.advance()? {
            let damaged = || Diagnostic::error("this row cannot be read").at(lines.line_place());
            match rows.read(lines) {
                Read::Other => {}
                Read::Nothing => continue,
                Read::Damaged => return Err(damaged().into()),
                Read::Row(row) => {
                    let is_message = row.kind.is_some();
                    let is_alike = *is_log.get_or_insert(is_message) == is_message;
                    if visit(row_content(&row).filter(|_| is_alike).ok_or_else(damaged)?)? {
                        continue;
                    }
                    break;
                }
            }
            let is_message = record::starts_as_message(lines.line());
            match content(lines.line()) {
                // Unlike a message, an output still reads well without its last digits.
                Some(Content::Output { .. }) if !lines.is_terminated() && is_log != Some(true) => {
                    is_log = Some(false);
                    let message = "this line has no end, so it may be cut short, and is left out";
                    let warning = Diagnostic::warning(message).at(lines.line_place());
                    cut_short =
                        Some(warning.with_help("if it is whole, add a line break after it"));
                }
                Some(content) if *is_log.get_or_insert(is_message) == is_message => {
                    if !visit(content)? {
                        break;
                    }
                }
                // The log of a killed run ends anywhere.
                None if is_message && lines.is_terminated() => {
                    return Err(Diagnostic::error("this message cannot be read")
                        .at(lines.line_place())
                        .into());
                }
                _ => {
                    skipped += 1;
                    first_skipped.get_or_insert_with(|| lines.line_place());
                }
            }
        }
        let later = cut_short.into_iter().chain(rows.finish()?);
        match (first_skipped, is_log) {
            (None, _) => Ok(later.collect()),
            (Some(place), Some(is_log)) => {
                Ok([left_out(place, skipped, is_log)].into_iter().chain(later).collect())
            }
            (Some(place), None) => Err(Diagnostic::error(format!(
                "{} holds no outputs and no messages",
                place.file
            ))
            .at(place)
            .with_help(
                "expected a file as `cdpp run` writes it with -o or -l, in any format but vcd",
            )
            .into()),
        }
    }
}

fn left_out(place: Place, count: u64, is_log: bool) -> Diagnostic {
    let kind = if is_log { "message" } else { "output" };
    let message = match count {
        1 => format!("this line is no {kind}, and is left out"),
        _ => format!("this line is no {kind}, and is left out with {} more", count - 1),
    };
    Diagnostic::warning(message).at(place)
}

fn row_content<'a>(row: &'a Row<'_>) -> Option<Content<'a>> {
    let time = Some(Time::from_literal(row.time)).filter(|time| time.is_finite())?;
    let value = if row.port.is_empty() { None } else { Some(Value::from_printed(&row.value)?) };
    let Some(kind) = row.kind else {
        let is_met = !row.missed_deadline;
        let verdict = row.delay.map(|due| Verdict { deadline: Time::from_literal(due), is_met });
        return Some(Content::Output { time, port: &row.port, value: value?, verdict });
    };
    // A table has no numbers, and only that of the root means anything.
    let [from, to] = [&row.from, &row.to].map(|name| {
        let is_root = ["root", "parallelroot"].iter().any(|root| name.eq_ignore_ascii_case(root));
        Processor { name, id: (!is_root).into() }
    });
    let payload = match (&value, row.delay) {
        (Some(_), _) => Payload::Value { port: &row.port, value: &row.value },
        (None, delay) => delay.map_or(Payload::None, Payload::Delay),
    };
    Some(Content::Message(record::Message { kind, time: row.time, from, to, payload }, value))
}

fn content(line: &str) -> Option<Content<'_>> {
    let finite = |nanos| Some(Time::from_literal(nanos)).filter(|time| time.is_finite());
    Some(match record::parse_line(line)? {
        Record::Message(message) => {
            finite(message.time)?;
            match message.payload {
                Payload::Value { value, .. } => {
                    Content::Message(message, Some(Value::from_printed(value)?))
                }
                _ => Content::Message(message, None),
            }
        }
        Record::Output(output) => Content::Output {
            time: finite(output.time)?,
            port: output.port,
            value: Value::from_printed(output.value)?,
            verdict: output
                .deadline
                .map(|(nanos, is_met)| Verdict { deadline: Time::from_literal(nanos), is_met }),
        },
    })
}
