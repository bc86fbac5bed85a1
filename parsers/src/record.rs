//! The lines of output files and message logs, in every dialect that CD++ has written.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, digit1, one_of};
use nom::combinator::value;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::time;

/// One line of results.
#[derive(Clone, Debug, PartialEq)]
pub enum Record<'a> {
    /// A line of a message log.
    Message(Message<'a>),
    /// A line of an output file.
    Output(Output<'a>),
}

/// A message between two processors.
#[derive(Clone, Debug, PartialEq)]
pub struct Message<'a> {
    /// `I`, `*`, `@`, `X`, `Y` or `D`.
    pub kind: char,
    /// Its stamp, in nanoseconds.
    pub time: i64,
    /// The sender.
    pub from: Processor<'a>,
    /// The receiver.
    pub to: Processor<'a>,
    /// What it carries.
    pub payload: Payload<'a>,
}

/// `name(id)`. The name of a cell includes its coordinates: `life(0,1)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Processor<'a> {
    /// The component's name.
    pub name: &'a str,
    /// Its number.
    pub id: u64,
}

/// What a message carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Payload<'a> {
    /// Nothing.
    None,
    /// The port and value of an X or Y. The value stays text, whose digits tell its precision.
    Value {
        /// The port.
        port: &'a str,
        /// The value, without padding.
        value: &'a str,
    },
    /// The delay of a D, in nanoseconds.
    Delay(i64),
}

/// A value that left the top model.
#[derive(Clone, Debug, PartialEq)]
pub struct Output<'a> {
    /// Its stamp, in nanoseconds.
    pub time: i64,
    /// The port.
    pub port: &'a str,
    /// The value, without padding.
    pub value: &'a str,
    /// Whether the value was padded to a width, as it is when the decimals are fixed.
    pub padded: bool,
    /// The deadline that it answered, and whether it was met.
    pub deadline: Option<(i64, bool)>,
}

/// Reads a line. `None` means free text, which models may write into either file.
pub fn parse_line(line: &str) -> Option<Record<'_>> {
    let line = line.trim_ascii();
    match message_head(line) {
        Ok((rest, kind)) => message(kind, rest).map(Record::Message),
        Err(_) => output(line).map(Record::Output),
    }
}

/// Whether the line starts as a message does, even if the rest of it is damaged.
pub fn starts_as_message(line: &str) -> bool {
    dialect(line.trim_ascii_start()).is_ok()
}

fn dialect(input: &str) -> IResult<&str, ()> {
    let parallel = (digit1, tag(" / "), one_of("LR"), tag(" / "));
    alt((value((), tag("Mensaje ")), value((), tag("Message ")), value((), parallel))).parse(input)
}

fn message_head(input: &str) -> IResult<&str, char> {
    delimited(dialect, anychar, tag(" / ")).parse(input)
}

fn message(kind: char, rest: &str) -> Option<Message<'_>> {
    let (rest, to) = split_at_last(b' ', rest)?;
    let mut rest = [" para", " /", " to", " for"].iter().find_map(|word| rest.strip_suffix(word));
    let mut field = || {
        let text = rest?;
        let is_separator =
            |&at: &usize| at > 0 && text.as_bytes().get(at - 1..at + 2) == Some(b" / ");
        let end = memchr::memchr_iter(b'/', text.as_bytes()).find(is_separator);
        rest = end.map(|at| &text[at + 1..]);
        Some(text[..end.unwrap_or(text.len())].trim_ascii())
    };
    let (time, from) = (stamp(field()?)?, processor(field()?)?);
    let payload = match (kind, field(), field(), field()) {
        ('X' | 'Y', Some(port), Some(value), None) => Payload::Value { port, value },
        ('D', Some(delay), None, _) => Payload::Delay(time::parse(delay).ok()?.nanos),
        ('I' | '*' | '@' | '$', None, ..) => Payload::None,
        _ => return None,
    };
    Some(Message { kind, time, from, to: processor(to)?, payload })
}

/// For the few bytes that it has to go, this is much quicker than `str::rsplit_once`.
fn split_at_last(mark: u8, text: &str) -> Option<(&str, &str)> {
    let at = text.bytes().rposition(|byte| byte == mark)?;
    Some((&text[..at], &text[at + 1..]))
}

fn processor(text: &str) -> Option<Processor<'_>> {
    let (name, id) = split_at_last(b'(', text.strip_suffix(')')?)?;
    Some(Processor { name, id: id.parse().ok()? })
}

fn stamp(text: &str) -> Option<i64> {
    let time = time::parse(text).ok()?;
    (time.doubt.is_none() && text.bytes().any(|byte| byte == b':')).then_some(time.nanos)
}

fn output(line: &str) -> Option<Output<'_>> {
    let (time, rest) = word(line)?;
    let (mut port, mut rest) = word(rest)?;
    let mut deadline = None;
    if port.starts_with(|c: char| c.is_ascii_digit())
        && let Some(due) = stamp(port)
    {
        let late = rest.trim_ascii_start().strip_prefix("not ");
        let verdict = late.unwrap_or(rest).trim_ascii_start().strip_prefix("succeeded")?;
        deadline = Some((due, late.is_none()));
        (port, rest) = word(verdict)?;
    }
    let value = rest.trim_ascii_start();
    let is_one_value = value.starts_with('[') || !value.contains([' ', '\t']);
    is_one_value.then_some(Output {
        time: stamp(time)?,
        port,
        value,
        padded: rest.starts_with(' '),
        deadline,
    })
}

fn word(text: &str) -> Option<(&str, &str)> {
    text.trim_ascii_start().split_once([' ', '\t'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dialects_of_one_message_read_the_same() {
        let expected = Record::Message(Message {
            kind: 'Y',
            time: 20_000_000_000,
            from: Processor { name: "life(0,1)", id: 2 },
            to: Processor { name: "top", id: 1 },
            payload: Payload::Value { port: "out", value: "[1, 2]" },
        });
        for line in [
            "Mensaje Y / 00:00:20:000 / life(0,1)(02) / out /    [1, 2] para top(01)",
            "Message Y / 00:00:20:000 / life(0,1)(02) / out / [1, 2] to top(01)",
            "0 / L / Y / 00:00:20:000 / life(0,1)(02) / out / [1, 2] for top(01)",
            "0 / L / Y / 00:00:20:000:0 / life(0,1)(02) / out / [1, 2] / top(01) ",
        ] {
            assert_eq!(parse_line(line).as_ref(), Some(&expected), "{line}");
        }
    }

    #[test]
    fn outputs_with_and_without_deadlines() {
        let read = |line| match parse_line(line) {
            Some(Record::Output(output)) => {
                (output.port, output.value, output.padded, output.deadline)
            }
            other => panic!("{line}: {other:?}"),
        };
        assert_eq!(read("00:00:09:020 hit 1.01207e+06"), ("hit", "1.01207e+06", false, None));
        assert_eq!(read("00:00:12:000:0 out      0.25000"), ("out", "0.25000", true, None));
        assert_eq!(
            read("0:0:0:2 0:0:0:1 not succeeded out 2"),
            ("out", "2", false, Some((1_000_000, false)))
        );
    }

    #[test]
    fn free_text_and_cut_lines_are_no_records() {
        for line in
            ["", "total 3 jobs", "Mensaje D / 00:00:20:000 / sender(02) / 00:0", "5 apples 3"]
        {
            assert_eq!(parse_line(line), None, "{line}");
        }
    }
}
