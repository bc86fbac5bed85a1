use std::io;

use serde::{Deserialize, Serialize};

use crate::kernel::Observer;
use crate::model::{Direction, Event, Interface, Port, Time, Value};
use crate::trace::{Audience, OutputLine};

/// What left one output port in one run. A tuple counts as its first element.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortTally {
    pub port: String,
    count: u64,
    /// These are NaN if there is no such value. Only `last` takes an undefined one into account.
    last: Exact,
    mean: Exact,
    minimum: Exact,
    maximum: Exact,
    /// How many of its deadlines were answered late, or never.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub missed: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl PortTally {
    pub const STATISTICS: [&str; 5] = ["count", "last", "mean", "minimum", "maximum"];

    /// In the order of [`Self::STATISTICS`].
    pub fn statistics(&self) -> [f64; 5] {
        [self.count as f64, self.last.0, self.mean.0, self.minimum.0, self.maximum.0]
    }
}

/// A number stored as text, which keeps every bit of it and can be NaN, unlike a JSON number.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Exact(f64);

impl From<Exact> for String {
    fn from(number: Exact) -> Self {
        format!("{:?}", number.0)
    }
}

impl TryFrom<String> for Exact {
    type Error = std::num::ParseFloatError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

/// Observes a run, and keeps only the figures of each port.
pub struct Tally(Vec<Running>);

#[derive(Clone, Copy)]
struct Running {
    count: u64,
    defined: u64,
    sum: f64,
    last: f64,
    minimum: f64,
    maximum: f64,
    /// The deadlines that have not been met so far.
    missed: u64,
}

impl Tally {
    pub fn new(top: &Interface) -> Self {
        let nothing = Running {
            count: 0,
            defined: 0,
            sum: 0.0,
            last: f64::NAN,
            minimum: f64::NAN,
            maximum: f64::NAN,
            missed: 0,
        };
        Self(vec![nothing; top.port_count()])
    }

    pub fn finish(self, top: &Interface) -> Vec<PortTally> {
        let tally = |port: Port| {
            let Running { count, defined, sum, last, minimum, maximum, missed } =
                self.0[port.index()];
            let [last, mean, minimum, maximum] =
                [last, sum / defined as f64, minimum, maximum].map(Exact);
            PortTally {
                port: top.name(port).to_owned(),
                count,
                last,
                mean,
                minimum,
                maximum,
                missed,
            }
        };
        top.ports_of(Direction::Output).map(tally).collect()
    }
}

impl Audience for Tally {
    fn judged(&mut self, line: OutputLine<'_>) -> io::Result<()> {
        if line.verdict.is_some_and(|verdict| verdict.is_met) {
            self.0[line.port.index()].missed -= 1;
        }
        self.output(line.time, line.port, line.value)
    }
}

impl Observer for Tally {
    fn input(&mut self, event: &Event) -> io::Result<()> {
        if let Some(deadline) = event.deadline.filter(|deadline| deadline.time.is_finite()) {
            self.0[deadline.port.index()].missed += 1;
        }
        Ok(())
    }

    fn output(&mut self, _: Time, port: Port, value: &Value) -> io::Result<()> {
        let number = match value {
            Value::Real(number) => *number,
            Value::Tuple(numbers) => numbers.first().copied().unwrap_or(f64::NAN),
        };
        let running = &mut self.0[port.index()];
        (running.count, running.last) = (running.count + 1, number);
        if !number.is_nan() {
            (running.defined, running.sum) = (running.defined + 1, running.sum + number);
            (running.minimum, running.maximum) =
                (running.minimum.min(number), running.maximum.max(number));
        }
        Ok(())
    }
}
