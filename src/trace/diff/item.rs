//! One line of results, reduced to what it means.

use std::cmp::Ordering;
use std::ops::Range;

use cdpp_parsers::Span;
use cdpp_parsers::record::{self, Payload, Record};

use super::Options;
use super::cell_line::split_cell;
use super::value::{self, Style};
use crate::trace::rows::Row;

/// A line as it stands in its file.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Line {
    pub number: usize,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Text that a model wrote.
    #[default]
    Text,
    Output,
    Message(char),
}

/// The ranges are within `text`. Items are reused, so that comparing allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// The line, and after it the decoded fields of a table's row.
    text: String,
    line_length: usize,
    number: usize,
    pub kind: Kind,
    pub time: i64,
    from: Range<usize>,
    to: Range<usize>,
    /// The number of the receiver, if the line has one.
    pub to_number: u64,
    port: Range<usize>,
    value: Range<usize>,
    pub style: Style,
    /// The delay of a D, or the deadline of an output.
    delay: Option<i64>,
    missed_deadline: bool,
}

impl Item {
    /// Free text takes the time of the line before it.
    pub fn read(&mut self, line: &str, number: usize, time: i64, row: Option<&Row<'_>>) {
        let mut text = std::mem::take(&mut self.text);
        line.clone_into(&mut text);
        let range = |part: &str| Span::within(line, part).range();
        *self = Self { text, line_length: line.len(), number, time, ..Self::default() };
        if let Some(row) = row {
            return self.take_row(row);
        }
        match record::parse_line(line) {
            None => self.value = range(line.trim()),
            Some(Record::Output(output)) => {
                (self.kind, self.time, self.port, self.value) =
                    (Kind::Output, output.time, range(output.port), range(output.value));
                self.style = if output.padded { Style::Fixed } else { Style::General };
                self.delay = output.deadline.map(|deadline| deadline.0);
                self.missed_deadline = output.deadline.is_some_and(|deadline| !deadline.1);
            }
            Some(Record::Message(message)) => {
                (self.kind, self.time) = (Kind::Message(message.kind), message.time);
                (self.from, self.to) = (range(message.from.name), range(message.to.name));
                self.to_number = message.to.id;
                match message.payload {
                    Payload::None => {}
                    Payload::Delay(delay) => self.delay = Some(delay),
                    Payload::Value { port, value } => {
                        (self.port, self.value, self.style) =
                            (range(port), range(value), Style::Fixed)
                    }
                }
            }
        }
    }

    fn take_row(&mut self, row: &Row<'_>) {
        [self.from, self.to, self.port, self.value] = [&row.from, &row.to, &row.port, &row.value]
            .map(|field| {
                self.text.push_str(field);
                self.text.len() - field.len()..self.text.len()
            });
        (self.kind, self.time) = (row.kind.map_or(Kind::Output, Kind::Message), row.time);
        (self.delay, self.missed_deadline) = (row.delay, row.missed_deadline);
        self.style = Style::Exact;
    }

    /// The decimals of an output whose padding suggests that their number is fixed.
    pub fn padded_decimals(&self) -> Option<usize> {
        let is_padded = self.kind == Kind::Output && self.style == Style::Fixed;
        is_padded.then(|| value::decimals(self.value()))?
    }

    /// Padding may also be mere alignment, and then says nothing about rounding.
    pub fn disregard_padding(&mut self) {
        self.style = Style::General;
    }

    pub fn is_to_root(&self) -> bool {
        self.components()[1].eq_ignore_ascii_case("root")
    }

    /// Whether this is a message that carries an output of the top model.
    pub fn leaves_top(&self) -> bool {
        self.kind == Kind::Message('Y') && self.is_to_root()
    }

    /// Whether this is a message as parallel CD++ logs it, after the number of a machine.
    pub fn is_of_parallel_log(&self) -> bool {
        matches!(self.kind, Kind::Message(_))
            && self.style != Style::Exact
            && self.text.trim_start().starts_with(|c: char| c.is_ascii_digit())
    }

    /// Turns a message to the root into the output line that it causes. Says whether it is one.
    pub fn reduce_to_output(&mut self) -> bool {
        let leaves = self.leaves_top();
        (self.kind, self.from, self.to) = (Kind::Output, 0..0, 0..0);
        leaves
    }

    pub fn line(&self) -> Line {
        Line { number: self.number, text: self.text[..self.line_length].trim_end().to_owned() }
    }

    pub fn port(&self) -> &str {
        &self.text[self.port.clone()]
    }

    /// The sender and the receiver. Their numbers are left out, as the dialects count differently.
    pub fn components(&self) -> [&str; 2] {
        [&self.from, &self.to].map(|range| match &self.text[range.clone()] {
            "ParallelRoot" => "Root",
            name => name,
        })
    }

    pub fn value(&self) -> &str {
        &self.text[self.value.clone()]
    }

    /// Whether the message is to or from a cell.
    pub fn involves_cell(&self) -> bool {
        [&self.from, &self.to]
            .into_iter()
            .any(|name| split_cell(&self.text[name.clone()]).is_some())
    }

    /// The space and the coordinates of the cell that emits, if this is such a message.
    pub fn emitter(&self) -> Option<(&str, &str)> {
        split_cell(&self.text[self.from.clone()]).filter(|_| self.kind == Kind::Message('Y'))
    }

    pub fn has_same_route(&self, other: &Self) -> bool {
        let ([from, to], [other_from, other_to]) = (self.components(), other.components());
        self.kind == other.kind
            && self.port().eq_ignore_ascii_case(other.port())
            && from.eq_ignore_ascii_case(other_from)
            && to.eq_ignore_ascii_case(other_to)
    }

    /// Why the two do not mean the same, if they do not.
    pub fn mismatch(&self, other: &Self, options: &Options) -> Option<&'static str> {
        let tolerance = options.time_tolerance.as_nanos();
        if self.kind == Kind::Text || other.kind == Kind::Text {
            let is_same = self.kind == other.kind
                && self.value().split_whitespace().eq(other.value().split_whitespace());
            (!is_same).then_some("the lines differ")
        } else if self.time.abs_diff(other.time) > tolerance {
            Some("the times differ")
        } else if !self.has_same_route(other) {
            Some(if self.kind == Kind::Output { "the ports differ" } else { "the messages differ" })
        } else if self.delay.zip(other.delay).is_some_and(|(a, b)| a.abs_diff(b) > tolerance) {
            Some(if self.kind == Kind::Output {
                "the deadlines differ"
            } else {
                "the delays differ"
            })
        } else if self.missed_deadline != other.missed_deadline {
            Some("only one of them missed its deadline")
        } else {
            (!value::agree((self.value(), self.style), (other.value(), other.style), options))
                .then_some("the values differ")
        }
    }

    /// An order that does not depend on the dialect, for lines of one instant.
    pub fn canonical_order(&self, other: &Self) -> Ordering {
        fn names(item: &Item) -> impl Iterator<Item = u8> {
            let parts = item.components().into_iter().chain([item.port()]);
            parts.flat_map(|name| name.bytes().map(|byte| byte.to_ascii_lowercase()).chain([0]))
        }
        (self.kind.cmp(&other.kind))
            .then_with(|| names(self).cmp(names(other)))
            .then_with(|| self.delay.cmp(&other.delay))
            .then_with(|| value::order(self.value(), other.value()))
    }
}
