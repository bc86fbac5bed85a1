//! The rows of cdpp's csv and jsonl files, also as spreadsheets and pandas save them again.
//!
//! They are split by hand, so that numbers stay text and lose no digit.

use std::borrow::Cow;

use cdpp_parsers::events::names_index;
use cdpp_parsers::{Span, time};

use super::output::{MESSAGE_COLUMNS, MESSAGE_KINDS, OUTPUT_COLUMNS, inert};
use crate::input::{DecimalMarks, Diagnostic, Lines, split_at_each};

/// How many lines may stand before a table, as a title does.
const MAX_TITLE_LINES: usize = 5;

/// Tells a table from the formats of CD++, and reads its rows.
#[derive(Default)]
pub struct Rows {
    form: Option<Form>,
    lines_seen: usize,
    marks: DecimalMarks,
    warnings: Vec<Diagnostic>,
}

enum Form {
    /// A column that is not read has no name.
    Csv {
        separator: char,
        columns: Vec<Option<&'static str>>,
    },
    Jsonl,
}

pub enum Read<'a> {
    Row(Row<'a>),
    /// A header, or a row with nothing in it.
    Nothing,
    /// A line of a table that is no row of it.
    Damaged,
    /// The file is no table, or not yet.
    Other,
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

impl Rows {
    #[inline]
    pub fn read<'a>(&mut self, lines: &'a Lines) -> Read<'a> {
        self.lines_seen += 1;
        if self.form.is_none() && self.lines_seen <= MAX_TITLE_LINES + 1 {
            let line = lines.line();
            self.form = self.header(lines);
            // Excel takes its separator from a first line such as `sep=;`.
            if self.form.is_some() || line.trim().len() == 5 && line.starts_with("sep=") {
                return Read::Nothing;
            }
            self.form = json_row(line).map(|_| Form::Jsonl);
        }
        match self.form {
            None => Read::Other,
            Some(_) if lines.line().trim_matches([',', ';', '"', ' ', '\t']).is_empty() => {
                Read::Nothing
            }
            Some(_) => self.row(lines).map_or(Read::Damaged, Read::Row),
        }
    }

    /// The warnings, once the whole file has been read.
    pub fn finish(&mut self) -> Result<Vec<Diagnostic>, Diagnostic> {
        match std::mem::take(&mut self.marks).doubt() {
            Some(error) if error.is_error() => Err(error),
            doubt => Ok(self.warnings.drain(..).chain(doubt).collect()),
        }
    }

    fn header(&mut self, lines: &Lines) -> Option<Form> {
        let line = lines.line();
        let separator = line.chars().find(|c| ",;\t".contains(*c))?;
        let (mut columns, mut unread) = (Vec::new(), None);
        for cell in split_at_each(separator, line) {
            let name = csv_text(cell).trim().to_lowercase();
            let known = OUTPUT_COLUMNS.into_iter().chain(MESSAGE_COLUMNS).find(|own| *own == name);
            let column = known.filter(|_| !columns.contains(&known));
            unread = unread.or(Some(cell).filter(|_| column.is_none() && !names_index(&name)));
            columns.push(column);
        }
        ["time", "port", "value"].iter().all(|own| columns.contains(&Some(own))).then(|| {
            self.warnings.extend(unread.map(|cell| {
                Diagnostic::warning("this column is not one of cdpp's, and is left out")
                    .at(lines.place(Span::within(line, cell)))
            }));
            Form::Csv { separator, columns }
        })
    }

    fn row<'a>(&mut self, lines: &'a Lines) -> Option<Row<'a>> {
        let (line, mut row) = (lines.line(), Row::untimed());
        let Some(Form::Csv { separator, columns }) = &self.form else { return json_row(line) };
        let mut cells = split_at_each(*separator, line);
        for column in columns {
            let cell = cells.next()?;
            let (Some(column), mut text) = (*column, csv_text(cell)) else { continue };
            if ["time", "value", "delay", "deadline"].contains(&column) && !text.starts_with('[') {
                self.marks.see(&text, line, || lines.place(Span::within(line, cell)));
                if text.contains(',') {
                    // Beside commas that separate, one in quotes may as well mark thousands.
                    let is_doubtful =
                        *separator != ';' && cdpp_parsers::events::may_mark_thousands(&text, ',');
                    text = Some(text.replacen(',', ".", 1).into()).filter(|_| !is_doubtful)?;
                }
            }
            row.set(column, text)?;
        }
        cells.all(str::is_empty).then_some(row)?.complete()
    }
}

fn json_row(line: &str) -> Option<Row<'_>> {
    let (members, mut row) = (line.trim().strip_prefix('{')?.strip_suffix('}')?, Row::untimed());
    for member in split_json(members) {
        let (key, value) = member.split_once(':')?;
        match (&*json_text(key.trim())?, value.trim()) {
            // pandas gives every row every key. A delay is null if it is infinite.
            ("port" | "deadline" | "met" | "value", "null") => {}
            (key, value) => row.set(key, json_text(value)?)?,
        }
    }
    row.complete()
}

impl<'a> Row<'a> {
    fn untimed() -> Self {
        Self { time: -1, ..Self::default() }
    }

    fn set(&mut self, column: &str, text: Cow<'a, str>) -> Option<()> {
        let is_one_of = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        match column {
            "time" => self.time = nanos(&text)?,
            "kind" => self.kind = Some(MESSAGE_KINDS.iter().find(|kind| is_one_of(&[kind.1]))?.0),
            "from" => self.from = text,
            "to" => self.to = text,
            "port" => self.port = text,
            "value" if text == "NA" => {}
            "value" if text.contains("null") => self.value = text.replace("null", "?").into(),
            "value" => self.value = text,
            "delay" | "deadline" | "met" if is_one_of(&["", "NA", "NaN"]) => {}
            "delay" | "deadline" => self.delay = Some(nanos(&text)?),
            "met" if is_one_of(&["true", "1", "1.0"]) => {}
            "met" if is_one_of(&["false", "0", "0.0"]) => self.missed_deadline = true,
            _ => return None,
        }
        Some(())
    }

    fn complete(mut self) -> Option<Self> {
        if !self.port.is_empty() && self.value.is_empty() {
            self.value = "?".into();
        }
        self.delay = self.delay.filter(|_| matches!(self.kind, None | Some('D')));
        (self.time >= 0 && (self.kind.is_some() || !self.port.is_empty())).then_some(self)
    }
}

/// A number counts seconds. A spreadsheet or pandas may have made a time of it.
fn nanos(text: &str) -> Option<i64> {
    if ["inf", "null"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Some(time::INFINITE);
    }
    let certain =
        |text: &str| Some(time::parse(text).ok().filter(|own| own.doubt.is_none())?.nanos);
    let Ok(seconds) = text.parse::<f64>() else {
        let (days, clock) = text.split_once(" days ").unwrap_or(("0", text));
        return certain(&format!("{}h", days.parse::<u32>().ok()?.checked_mul(24)?))?
            .checked_add(certain(clock)?);
    };
    // Other programs write small times with an exponent.
    certain(&format!("{text}s")).or_else(|| certain(&format!("{seconds}s")))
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
