//! A trace for people and for programs.

use serde_json::{Map, Value, json};

use super::{Ending, Moment, Number, Snapshot, Trace};
use crate::verify::brief;

/// Of a longer trace, the terminal shows this many steps at either end.
const SHOWN: usize = 50;
const WIDTH: usize = 90;

impl Trace {
    /// Its lines, each after `indent`.
    pub fn render(&self, indent: &str) -> String {
        let mut lines = Vec::new();
        let repeated = match self.ending {
            Ending::Repeats(length) | Ending::ZeroTimeLoop(length) => length,
            _ => 0,
        };
        let (count, hidden) =
            (self.moments.len(), SHOWN + 1..self.moments.len().saturating_sub(SHOWN));
        for (index, moment) in self.moments.iter().enumerate().skip(1) {
            if index == count - repeated {
                lines.push("the loop:".to_owned());
            }
            if !hidden.contains(&index) {
                lines.extend(moment.lines());
            } else if index == hidden.start {
                lines.push(format!("... {} more steps, which --json lists", hidden.len()));
            }
        }
        lines.extend(self.inside.iter().flat_map(|own| wrapped("inside that step", &own.items())));
        let when = if count == 1 { "at the start" } else { "then" };
        lines.extend(wrapped(when, &self.last.items()));
        lines.extend(self.conclusion());
        lines.iter().map(|line| format!("{indent}{line}\n")).collect()
    }

    fn conclusion(&self) -> Option<String> {
        let ending = match &self.ending {
            Ending::Reached if self.moments.last().is_some_and(|last| last.time < self.end()) => {
                format!("time passes until {}", self.end())
            }
            Ending::Reached => return None,
            Ending::Deadlock if self.moments.last().is_some_and(|last| last.time < self.end()) => {
                format!("deadlock: if no input comes by {}, nothing more can happen", self.end())
            }
            Ending::Deadlock => "deadlock: nothing more can happen".to_owned(),
            Ending::Fails(reason) | Ending::Overflows(reason) => reason.clone(),
            Ending::Idles => "nothing is scheduled, and no input need ever come".to_owned(),
            Ending::Repeats(_) => "the loop can repeat for ever".to_owned(),
            Ending::ZeroTimeLoop(_) => {
                "the loop can repeat for ever, with no time passing".to_owned()
            }
            Ending::Overdue => format!("still no response at {}", self.end()),
            Ending::Responds => format!("the response comes at {}", self.end()),
        };
        Some(match (self.waiting_since, &self.ending) {
            (Some(since), Ending::Overdue | Ending::Responds) => {
                format!("{ending}, {} after {since}", brief(self.end().saturating_sub(since)))
            }
            (Some(since), _) if since.as_nanos() > 0 => {
                format!("{ending}; the wait began at {since}")
            }
            _ => ending,
        })
    }

    pub fn to_json(&self) -> Value {
        let steps = self.moments.iter().skip(1).map(|moment| {
            json!({
                "time": moment.time.to_string(),
                "nanoseconds": moment.time.as_nanos(),
                "events": moment.happenings,
                "variables": object(&moment.changes),
            })
        });
        let (ending, repeated, error) = match &self.ending {
            Ending::Reached => ("reached", None, None),
            Ending::Deadlock => ("deadlock", None, None),
            Ending::Fails(reason) => ("fails", None, Some(reason)),
            Ending::Overflows(reason) => ("overflows", None, Some(reason)),
            Ending::Idles => ("idles", None, None),
            Ending::Repeats(length) => ("repeats", Some(length), None),
            Ending::ZeroTimeLoop(length) => ("zero-time-loop", Some(length), None),
            Ending::Overdue => ("overdue", None, None),
            Ending::Responds => ("responds", None, None),
        };
        json!({
            "steps": steps.collect::<Vec<_>>(),
            "states": object(&self.last.states),
            "variables": object(&self.last.variables),
            "inside": self.inside.as_ref().map(|own| {
                json!({ "states": object(&own.states), "variables": object(&own.variables) })
            }),
            "time": self.end().to_string(),
            "nanoseconds": self.end().as_nanos(),
            "ending": ending,
            "repeated_steps": repeated,
            "error": error,
            "waiting_since": self.waiting_since.map(|since| since.to_string()),
        })
    }
}

impl Snapshot {
    fn items(&self) -> Vec<String> {
        let states = self.states.iter().map(|(member, state)| format!("{member}.{state}"));
        states.chain(self.variables.iter().map(assignment)).collect()
    }
}

impl Moment {
    fn lines(&self) -> Vec<String> {
        let mut lines: Vec<_> = self.happenings.iter().map(ToString::to_string).collect();
        if !self.changes.is_empty() {
            lines.push(self.changes.iter().map(assignment).collect::<Vec<_>>().join(", "));
        }
        let time = self.time.to_string();
        let stamp = |index| if index == 0 { time.clone() } else { " ".repeat(time.len()) };
        lines.iter().enumerate().map(|(index, line)| format!("{}  {line}", stamp(index))).collect()
    }
}

/// A list after a heading, on as many lines as it needs.
fn wrapped(heading: &str, items: &[String]) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), format!("{heading}:"));
    for (index, item) in items.iter().enumerate() {
        if index > 0 && line.len() + item.len() > WIDTH {
            lines.push(std::mem::replace(&mut line, " ".repeat(heading.len() + 1)));
        }
        line += &format!(" {item}{}", if index + 1 < items.len() { "," } else { "" });
    }
    lines.push(line);
    lines
}

fn assignment((name, value): &(String, Number)) -> String {
    format!("{name} = {value}")
}

fn object<T: serde::Serialize>(pairs: &[(String, T)]) -> Map<String, Value> {
    pairs.iter().map(|(name, value)| (name.clone(), json!(value))).collect()
}
