//! Rows as CSV or as JSON Lines. Times are exact seconds, and values keep every digit.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::model::{Time, Value};
use crate::trace::Sink;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Csv,
    Jsonl,
}

#[derive(Clone, Copy)]
pub enum Field<'a> {
    /// An empty cell, or no key.
    Absent,
    Flag(bool),
    Time(Time),
    Value(&'a Value),
    Text(&'a str),
}

pub struct Table<const N: usize> {
    syntax: Syntax,
    columns: [&'static str; N],
    line: Vec<u8>,
}

impl<const N: usize> Table<N> {
    /// Writes the header, if the syntax has one.
    pub fn start(syntax: Syntax, columns: [&'static str; N], sink: &mut Sink) -> io::Result<Self> {
        let mut table = Self { syntax, columns, line: Vec::new() };
        if syntax == Syntax::Csv {
            table.write(columns.map(Field::Text), sink)?;
        }
        Ok(table)
    }

    pub fn write(&mut self, row: [Field<'_>; N], sink: &mut Sink) -> io::Result<()> {
        let line = &mut self.line;
        line.clear();
        for (column, field) in self.columns.into_iter().zip(row) {
            match (self.syntax, field) {
                (Syntax::Jsonl, Field::Absent) => continue,
                (Syntax::Jsonl, _) => {
                    let opening = if line.is_empty() { "{\"" } else { "\"" };
                    [opening, column, "\":"]
                        .iter()
                        .for_each(|part| line.extend_from_slice(part.as_bytes()));
                    write_json(line, field)?;
                }
                (Syntax::Csv, _) => write_csv(line, field)?,
            }
            line.push(b',');
        }
        line.pop();
        line.extend_from_slice(if self.syntax == Syntax::Csv { b"\n" } else { b"}\n" });
        sink.write_lines(line)
    }
}

fn write_json(line: &mut Vec<u8>, field: Field<'_>) -> io::Result<()> {
    match field {
        Field::Flag(flag) => write!(line, "{flag}"),
        Field::Time(time) if time.is_finite() => write_seconds(line, time),
        Field::Absent | Field::Time(_) => line.write_all(b"null"),
        Field::Value(Value::Real(number)) => write_number(line, *number),
        Field::Value(Value::Tuple(numbers)) => {
            line.push(b'[');
            for (index, &number) in numbers.iter().enumerate() {
                line.extend((index > 0).then_some(b','));
                write_number(line, number)?;
            }
            line.write_all(b"]")
        }
        Field::Text(text) => Ok(serde_json::to_writer(line, text)?),
    }
}

fn write_csv(line: &mut Vec<u8>, field: Field<'_>) -> io::Result<()> {
    match field {
        Field::Absent => Ok(()),
        Field::Time(time) if !time.is_finite() => line.write_all(b"inf"),
        Field::Value(Value::Real(number)) if number.is_nan() => Ok(()),
        Field::Value(Value::Tuple(_)) => {
            line.push(b'"');
            write_json(line, field)?;
            line.write_all(b"\"")
        }
        Field::Text(text) if text.contains([',', '"', ';', '\t', '\r', '\n']) => {
            write!(line, "\"{}\"", inert(text).replace('"', "\"\""))
        }
        Field::Text(text) => line.write_all(inert(text).as_bytes()),
        _ => write_json(line, field),
    }
}

/// The text of a CSV cell, with `'` wherever a spreadsheet could see a formula start. Some split
/// cells at `;` or a tab whatever the quotes say.
pub fn inert(text: &str) -> Cow<'_, str> {
    const STARTS_FORMULA: [char; 4] = ['=', '+', '-', '@'];
    if !text.contains(STARTS_FORMULA) {
        return text.into();
    }
    let (mut guarded, mut starts_cell) = (String::new(), true);
    for letter in text.chars() {
        guarded.extend((starts_cell && STARTS_FORMULA.contains(&letter)).then_some('\''));
        guarded.push(letter);
        starts_cell = ";\t\r\n".contains(letter) || (starts_cell && " \"".contains(letter));
    }
    guarded.into()
}

fn write_seconds(line: &mut Vec<u8>, time: Time) -> io::Result<()> {
    const SECOND: u64 = Time::from_secs(1).as_nanos();
    write!(line, "{}.{:09}", time.as_nanos() / SECOND, time.as_nanos() % SECOND)?;
    while line.pop_if(|last| *last == b'0').is_some() {}
    line.pop_if(|last| *last == b'.');
    Ok(())
}

/// As in CD++, infinity is the largest number. JSON has none, and `-inf` would be a formula.
fn write_number(line: &mut Vec<u8>, number: f64) -> io::Result<()> {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return line.write_all(itoa::Buffer::new().format(number as i64).as_bytes());
    }
    Ok(serde_json::to_writer(line, &number.clamp(f64::MIN, f64::MAX))?)
}
