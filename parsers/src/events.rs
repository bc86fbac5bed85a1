//! Event files (`.ev`), a line at a time, so that they can be read as a stream.
//!
//! An event is `time port value`, or `time deadline port output value`.

use std::fmt;

use nom::branch::alt;
use nom::bytes::complete::take_till;
use nom::character::complete::char;
use nom::combinator::recognize;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::value::{self, ValueLiteral};
use crate::{Problem, Span, Spanned, time};

/// One input to the top model.
#[derive(Clone, Debug, PartialEq)]
pub struct Event<'a> {
    /// When it arrives, in nanoseconds.
    pub time: i64,
    /// The input port, in the case in which it was written.
    pub port: Spanned<&'a str>,
    /// What arrives.
    pub value: Spanned<ValueLiteral>,
    /// The answer that is awaited.
    pub deadline: Option<Deadline<'a>>,
}

/// The output that must answer an event.
#[derive(Clone, Debug, PartialEq)]
pub struct Deadline<'a> {
    /// The absolute time by which it is due, in nanoseconds.
    pub time: i64,
    /// The output port.
    pub port: Spanned<&'a str>,
}

/// Why a line could not be read.
#[derive(Clone, Debug, PartialEq)]
pub enum LineError {
    /// The line ends inside an event, which CD++ lets the next line complete.
    Unfinished(Problem),
    /// The line is wrong whatever follows.
    Invalid(Problem),
}

/// Reads the events of one line into `events`, and its doubtful spellings into `warnings`.
/// If the line `is_numbered`, its first field is no part of an event.
pub fn parse_line<'a>(
    line: &'a str,
    is_numbered: bool,
    events: &mut Vec<Event<'a>>,
    warnings: &mut Vec<Problem>,
) -> Result<(), LineError> {
    let mut fields = Fields::new(line);
    let mut starts_line = true;
    if is_numbered
        && let Some(number) = fields.next().filter(|own| own.node.parse::<u64>().is_err())
    {
        let problem = Problem::error(number.span, "expected the number of a row");
        return Err(LineError::Invalid(
            problem.with_help("the header starts with a column of them"),
        ));
    }
    while let Some(first) = fields.next() {
        if !starts_line && !is_time(first.node) {
            let problem =
                Problem::error(first.span, format!("unexpected `{}` after the value", first.node));
            let help = "write decimals with a point, and start a comment with %";
            return Err(LineError::Invalid(problem.with_help(help)));
        }
        events.push(event(first, &mut fields, warnings)?);
        starts_line = false;
    }
    warnings.extend(doubtful_comment(&fields, events.last().filter(|_| !starts_line)));
    Ok(())
}

/// What a spreadsheet writes can look like the start of a comment. `fields` have all been read.
fn doubtful_comment(fields: &Fields<'_>, last: Option<&Event<'_>>) -> Option<Problem> {
    let comment = &fields.rest[fields.rest.find(['%', '#'])?..];
    let Some(last) = last else { return failed_formula(fields.line, comment) };
    let (value, after) = (&last.value, comment.strip_prefix('%')?);
    let touches = value.span.end == Span::within(fields.line, comment).start;
    let stands_alone = after.trim_matches([' ', '\t', ',', ';']).is_empty();
    let is_percentage = stands_alone || touches && after.starts_with([' ', '\t', ',', ';']);
    is_percentage.then(|| {
        value::percentage(value.span.to(Span::within(fields.line, &comment[..1])), &value.node)
    })
}

/// A row such as `#N/A,in,1`, as against an event that has been commented out.
fn failed_formula(line: &str, comment: &str) -> Option<Problem> {
    let (mark, rest) = comment.split_at(comment.find([' ', '\t', ',', ';'])?);
    let name = mark.strip_prefix('#').filter(|name| !name.is_empty())?;
    let is_error_name = !name.contains(|c: char| c.is_lowercase() || c == ':');
    let mended = format!("0:0:0:0{rest}");
    let is_event = || parse_line(&mended, false, &mut Vec::new(), &mut Vec::new()).is_ok();
    (is_error_name && rest.len() < 1000 && !rest.contains('#') && is_event()).then(|| {
        let message = format!("`{mark}` is no time, so this line is left out as a comment");
        let help = "a spreadsheet writes that for a formula that failed, or a column too narrow";
        Problem::warning(Span::within(line, mark), message).with_help(help)
    })
}

/// Whether a heading names a column of row numbers before that of the times, as pandas and R do.
pub fn has_index_column(heading: &str) -> bool {
    let Some((first, rest)) = heading.split_once([',', ';', '\t']) else { return false };
    let second = rest.split([',', ';', '\t']).next().unwrap_or_default();
    names_index(first) && !names_index(second) && second.contains(char::is_alphabetic)
}

/// Whether a column with this name only numbers the rows.
pub fn names_index(column: &str) -> bool {
    let name = column.trim_matches([' ', '"']).to_lowercase();
    ["", "#", "index", "row", "id", "no", "no.", "nr", "unnamed: 0"].contains(&name.as_str())
}

/// Whether a line holds words only, as a title or a row of column names does.
pub fn is_heading(line: &str) -> bool {
    let starts_with_digit = |field: &str| field.starts_with(|c: char| c.is_ascii_digit());
    let fields: Vec<_> = Fields::new(line).map(|field| field.node).collect();
    // A time of day, such as 10:30, may be part of a title.
    let is_event_time =
        |field: &&str| field.matches(':').count() >= 3 || time::unmistakable(field).is_some();
    let ends_in_value = fields.last().is_some_and(|last| value::parse(last).is_some());
    let lacks_first_field = line.trim_start().starts_with([',', ';']);
    let mistyped_event = fields.iter().any(is_event_time)
        || ends_in_value && (fields.len() == 3 || lacks_first_field);
    !fields.first().is_some_and(|first| starts_with_digit(first)) && !mistyped_event
}

fn event<'a>(
    first: Spanned<&'a str>,
    fields: &mut Fields<'a>,
    warnings: &mut Vec<Problem>,
) -> Result<Event<'a>, LineError> {
    let time = read_time(&first, warnings)?;
    if time == time::INFINITE {
        return Err(LineError::Invalid(Problem::error(first.span, "an event needs a finite time")));
    }
    let mut port = fields.require("a port")?;
    let mut deadline = None;
    // A port may be called `inf`, but then a value follows it.
    let endless = || {
        time::parse(port.node).is_ok_and(|due| due.nanos == time::INFINITE)
            && fields.clone().next().is_some_and(|next| value::parse(next.node).is_none())
    };
    if is_time(port.node) || (port.node.starts_with(['i', 'I', '.']) && endless()) {
        let due = read_time(&port, warnings)?;
        if due < time {
            let problem = Problem::warning(port.span, "this deadline is before its event");
            warnings.push(problem.with_help("a deadline is an absolute time, not a delay"));
        }
        port = fields.require("an input port")?;
        deadline = Some(Deadline { time: due, port: fields.require("an output port")? });
    }
    let value = read_value(&fields.require("a value")?)?;
    Ok(Event { time, port, value, deadline })
}

fn is_time(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_digit())
        && (field.contains(':') || time::unmistakable(field).is_some())
}

fn read_time(field: &Spanned<&str>, warnings: &mut Vec<Problem>) -> Result<i64, LineError> {
    let text = field.node;
    let time = time::parse(text).map_err(|why| {
        let problem = Problem::error(field.span, format!("expected a time, found `{text}`"));
        LineError::Invalid(problem.with_help(why))
    })?;
    if let Some(doubt) = time.doubt {
        warnings
            .push(Problem::warning(field.span, format!("doubtful time `{text}`")).with_help(doubt));
    }
    Ok(time.nanos)
}

fn read_value(field: &Spanned<&str>) -> Result<Spanned<ValueLiteral>, LineError> {
    let (text, span) = (field.node, field.span);
    let invalid = |message: String, help: &str| {
        LineError::Invalid(Problem::error(span, message).with_help(help))
    };
    if let Some(node) = value::parse(text) {
        return Ok(Spanned { node, span });
    }
    let Some(number) = value::number(&text.replacen(',', ".", 1)) else {
        let help = "a value is a number, `?` or a tuple such as [1,2.5]";
        return Err(invalid(format!("expected a value, found `{text}`"), help));
    };
    if may_mark_thousands(text, ',') {
        let message = format!("the comma in `{text}` may mark decimals or thousands");
        return Err(invalid(message, "write decimals with a point, and thousands with no mark"));
    }
    Ok(Spanned { node: ValueLiteral::Number(number), span })
}

/// Whether the one `mark` in a number stands where it could also set off thousands.
pub fn may_mark_thousands(number: &str, mark: char) -> bool {
    let (whole, decimals) = number.split_once(mark).unwrap_or_default();
    let whole = whole.trim_start_matches(['-', '+']);
    decimals.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
}

/// The fields of a line, up to its comment.
#[derive(Clone)]
struct Fields<'a> {
    line: &'a str,
    rest: &'a str,
    commas_separate: bool,
}

impl<'a> Fields<'a> {
    /// Commas separate fields if one follows the first field; otherwise they mark decimals.
    fn new(line: &'a str) -> Self {
        let text = line.trim_ascii_start();
        let end = text.bytes().position(|byte| matches!(byte, b' ' | b'\t' | b';' | b','));
        let commas_separate = text[end.unwrap_or(text.len())..]
            .trim_ascii_start()
            .strip_prefix(',')
            .is_some_and(|after| {
                let decimals = after.trim_start_matches(|c: char| c.is_ascii_digit());
                decimals.len() == after.len() || !decimals.starts_with([' ', '\t', ';'])
            });
        Self { line, rest: text, commas_separate }
    }

    fn separates(&self, byte: u8) -> bool {
        byte <= b' ' || byte == b';' || (byte == b',' && self.commas_separate)
    }

    fn require(&mut self, what: &str) -> Result<Spanned<&'a str>, LineError> {
        self.next().ok_or_else(|| {
            let end = self.line.trim_end().len();
            let problem = Problem::error(Span::new(end, end), format!("expected {what}"));
            let help = "an event is `time port value`, or `time deadline port output value`";
            LineError::Unfinished(problem.with_help(help))
        })
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Spanned<&'a str>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let input = &self.rest[self.rest.bytes().position(|byte| !self.separates(byte))?..];
            let enclosed = match input.as_bytes() {
                [b'%' | b'#', ..] | [b'/', b'/', ..] => return None,
                [b'"' | b'[', ..] => enclosed(input).ok(),
                _ => None,
            };
            let (rest, node) = enclosed.unwrap_or_else(|| {
                let end = input.bytes().position(|byte| self.separates(byte) || byte == b'%');
                let (word, rest) = input.split_at(end.unwrap_or(input.len()));
                (rest, word)
            });
            self.rest = rest;
            if !node.is_empty() {
                return Some(Spanned { node, span: Span::within(self.line, node) });
            }
        }
    }
}

/// A quoted field or a tuple, either of which may hold separators.
fn enclosed(input: &str) -> IResult<&str, &str> {
    let quoted = delimited(char('"'), take_till(|c| c == '"'), char('"')).map(str::trim);
    alt((quoted, recognize((char('['), take_till(|c| c == ']'), char(']'))))).parse(input)
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (time, port, value) = (time::print(self.time), self.port.node, &self.value.node);
        match &self.deadline {
            None => write!(f, "{time} {port} {value}"),
            Some(due) => {
                write!(f, "{time} {} {port} {} {value}", time::print(due.time), due.port.node)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<String, LineError> {
        let mut events = Vec::new();
        parse_line(line, false, &mut events, &mut Vec::new())?;
        Ok(events.iter().map(Event::to_string).collect::<Vec<_>>().join(" | "))
    }

    #[test]
    fn every_separator_gives_the_same_event() {
        for line in [
            "00:00:01:500 in 2.5",
            "\t1.5s\tin\t2.5  % note",
            "00:00:01:500,in,2.5,,",
            "00:00:01:500 , in , 2.5 # note",
            "00:00:01:500;in;2,5",
            "00:00:01,500;in;2,5",
            "00:00:01:500 in 2,5",
            "\"00:00:01:500\",\"in\",\"2,5\"",
        ] {
            assert_eq!(read(line).unwrap(), "1500ms in 2.5", "{line}");
        }
    }

    #[test]
    fn deadlines_tuples_and_several_events_on_a_line() {
        assert_eq!(read("0:0:3:0 0:0:5:200 in out 2").unwrap(), "3s 5200ms in out 2");
        assert_eq!(read("1s infinite in out 2").unwrap(), "1s infinite in out 2");
        assert_eq!(read("1s inf 2").unwrap(), "1s inf 2");
        assert_eq!(read("1s,a,[1, ?] 2s,b,?").unwrap(), "1s a [1,?] | 2s b ?");
    }

    #[test]
    fn nothing_is_misread() {
        for line in
            ["1s in 1,234", "1s,in,2,5", "1s in 1 2", "1s in one", "1.5 in 1", "1s in 1e999"]
        {
            assert!(matches!(read(line), Err(LineError::Invalid(_))), "{line}");
        }
        assert!(matches!(read("1s in"), Err(LineError::Unfinished(_))));
    }

    #[test]
    fn what_only_looks_like_a_comment_is_reported() {
        let warns = |line: &str| {
            let mut warnings = Vec::new();
            parse_line(line, false, &mut Vec::new(), &mut warnings).unwrap();
            !warnings.is_empty()
        };
        for line in [
            "#N/A,in,1",
            "#DIV/0!;in;2,5",
            "#####\tin\t1",
            "#¡VALOR! 2s in out 1",
            "1s,in,12.5%",
            "1s;in;12,5 %;",
            "1s in 5% of it",
            "-00:00:05 in 1",
        ] {
            assert!(warns(line), "{line}");
        }
        for line in [
            "#00:00:01:000 in 1",
            "# in 1",
            "#1s in 1",
            "#test run 1",
            "#TIME,PORT,VALUE",
            "1s in 5 % five",
            "1s in 5%five",
            "%",
        ] {
            assert!(!warns(line), "{line}");
        }
    }

    #[test]
    fn a_mistyped_event_is_no_heading() {
        assert!(is_heading("Time;Port;Value") && is_heading("Inputs of 3 May 2020"));
        for line in [
            "O0:00:01:000 in 1",
            "t1s in 1",
            "1s in",
            "ls in 1",
            ",in,1",
            "in 1s 5",
            "now 2s in out 1",
            "now in 2020",
        ] {
            assert!(!is_heading(line), "{line}");
        }
    }
}
