//! The rows of the csv and jsonl files that `cdpp run` and `cdpp convert` write.
//!
//! They are split by hand, so that numbers stay text and lose no digit.

use std::borrow::Cow;

use cdpp_parsers::time;

use crate::input::split_list;
use crate::trace::output::{MESSAGE_COLUMNS, MESSAGE_KINDS, OUTPUT_COLUMNS, inert};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Table {
    Csv(&'static [&'static str]),
    Jsonl,
}

/// An output or a message. What it does not have is empty.
#[derive(Default)]
pub struct Row<'a> {
    pub time: i64,
    /// The letter of a message.
    pub kind: Option<char>,
    pub from: Cow<'a, str>,
    pub to: Cow<'a, str>,
    pub port: Cow<'a, str>,
    /// As the formats of CD++ spell it.
    pub value: Cow<'a, str>,
    /// The delay of a D, or the deadline of an output.
    pub delay: Option<i64>,
    pub missed_deadline: bool,
}

impl Table {
    /// The kind of table that starts with this line, if any does.
    pub fn starting_with(line: &str) -> Option<Self> {
        let is_heading = |columns: &&[&str]| split_list(line).eq(columns.iter().copied());
        let columns = [&OUTPUT_COLUMNS[..], &MESSAGE_COLUMNS].into_iter().find(is_heading);
        columns.map(Self::Csv).or_else(|| Self::Jsonl.row(line).map(|_| Self::Jsonl))
    }

    pub fn row(self, line: &str) -> Option<Row<'_>> {
        let mut row = Row { time: -1, ..Row::default() };
        match self {
            Self::Csv(columns) => {
                let mut cells = split_list(line);
                for column in columns {
                    row.set(column, csv_text(cells.next()?))?;
                }
                cells.next().is_none().then_some(())?;
            }
            Self::Jsonl => {
                let members = line.trim().strip_prefix('{')?.strip_suffix('}')?;
                for member in split_json(members) {
                    let (key, value) = member.split_once(':')?;
                    row.set(&json_text(key.trim())?, json_text(value.trim())?)?;
                }
            }
        }
        if !row.port.is_empty() && row.value.is_empty() {
            row.value = "?".into();
        }
        (row.time >= 0 && (row.kind.is_some() || !row.port.is_empty())).then_some(row)
    }
}

impl<'a> Row<'a> {
    fn set(&mut self, column: &str, text: Cow<'a, str>) -> Option<()> {
        match column {
            "time" => self.time = nanos(&text)?,
            "kind" => self.kind = Some(MESSAGE_KINDS.iter().find(|kind| kind.1 == text)?.0),
            "from" => self.from = text,
            "to" => self.to = text,
            "port" => self.port = text,
            "value" if text.contains("null") => self.value = text.replace("null", "?").into(),
            "value" => self.value = text,
            "delay" | "deadline" if text.is_empty() => {}
            "delay" | "deadline" => self.delay = Some(nanos(&text)?),
            "met" => self.missed_deadline = text.eq_ignore_ascii_case("false"),
            _ => return None,
        }
        Some(())
    }
}

fn nanos(seconds: &str) -> Option<i64> {
    if ["inf", "null"].contains(&seconds) {
        return Some(time::INFINITE);
    }
    let exact = |digits: &str| time::parse(&format!("{digits}s")).ok().map(|time| time.nanos);
    // Other programs write small times with an exponent.
    let number: f64 = seconds.parse().ok()?;
    exact(seconds).or_else(|| exact(&number.to_string()))
}

/// A cell without its quotes, and without the marks that keep it from being a formula.
fn csv_text(cell: &str) -> Cow<'_, str> {
    let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let text = inside.map_or(Cow::from(cell), |inside| inside.replace("\"\"", "\"").into());
    if !text.contains('\'') {
        return text;
    }
    let bare = ["=", "+", "-", "@"]
        .iter()
        .fold(text.to_string(), |text, sign| text.replace(&format!("'{sign}"), sign));
    if inert(&bare) == text { bare.into() } else { text }
}

fn json_text(value: &str) -> Option<Cow<'_, str>> {
    match value.strip_prefix('"') {
        None => Some(value.into()),
        Some(rest) if !rest.contains('\\') => rest.strip_suffix('"').map(Cow::from),
        Some(_) => serde_json::from_str::<String>(value).ok().map(Cow::from),
    }
}

/// Splits at the commas outside arrays and strings, in which a quote may be escaped.
fn split_json(members: &str) -> impl Iterator<Item = &str> {
    let (mut in_array, mut in_string, mut is_escaped) = (false, false, false);
    members.split(move |c| {
        match c {
            '"' if !is_escaped => in_string = !in_string,
            '[' | ']' if !in_string => in_array = c == '[',
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        c == ',' && !in_array && !in_string
    })
}
