//! What happened in a run, kept in memory up to a limit.

mod import;
mod space;
mod watch;

pub use space::Space;
pub use watch::Watcher;

use rustc_hash::FxHashMap;

use crate::model::{Time, Value};

/// How many messages without a value are listed. They are most of a log, and say the least.
pub const MAX_PROTOCOL: u64 = 500_000;
/// How many of those count as one event, so that a run of nothing else ends too.
const PROTOCOL_PER_EVENT: u64 = 10;

#[derive(Default)]
pub struct History {
    pub components: Vec<String>,
    pub ports: Vec<PortName>,
    pub messages: Vec<Message>,
    /// The numbers of every tuple, each after its length.
    pub tuples: Vec<f64>,
    pub state_names: Names,
    pub states: Vec<StateChange>,
    pub spaces: Vec<Space>,
    /// The latest time that was seen.
    pub end: Time,
    /// From when on messages without a value are left out.
    pub protocol_end: Option<Time>,
    max_events: u64,
    events: u64,
    protocol: u64,
}

#[derive(serde::Serialize)]
pub struct PortName {
    pub component: u32,
    pub name: String,
    pub is_input: bool,
}

#[derive(Clone, Copy)]
pub struct Message {
    pub time: Time,
    /// The letter that a log gives it.
    pub kind: u8,
    pub from: u32,
    pub to: u32,
    /// An index into [`History::ports`], for an X or a Y.
    pub port: u32,
    pub is_tuple: bool,
    /// The value; or a tuple's place in [`History::tuples`]; or a D's delay in milliseconds.
    pub value: f64,
}

pub struct StateChange {
    pub time: Time,
    pub component: u32,
    pub state: u32,
}

/// What a message carries.
enum Cargo<'a> {
    None,
    Value { port: u32, value: &'a Value },
    Delay(Time),
}

/// Gives each distinct name a number.
#[derive(Default)]
pub struct Names {
    pub list: Vec<String>,
    numbers: FxHashMap<String, u32>,
}

impl Names {
    fn number(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.list.len() as u32;
            self.numbers.insert(name.to_owned(), number);
            self.list.push(name.to_owned());
            number
        })
    }
}

impl History {
    /// An event is a number on a port, a change of state, or a change of a cell.
    pub fn new(max_events: u64) -> Self {
        Self { max_events, ..Self::default() }
    }

    /// Whether something was refused because of the limit.
    pub fn is_full(&self) -> bool {
        self.events > self.max_events || self.protocol / PROTOCOL_PER_EVENT > self.max_events
    }

    /// Counts so many events, and says whether there is room for them.
    fn admits(&mut self, time: Time, events: usize) -> bool {
        self.events += events as u64;
        if !self.is_full() {
            self.end = self.end.max(time);
        }
        !self.is_full()
    }

    fn add_message(&mut self, time: Time, kind: u8, [from, to]: [u32; 2], cargo: Cargo<'_>) {
        let blank = Message { time, kind, from, to, port: 0, is_tuple: false, value: 0.0 };
        let (message, events) = match cargo {
            Cargo::None => (blank, 0),
            Cargo::Delay(delay) => (Message { value: milliseconds(delay), ..blank }, 0),
            Cargo::Value { port, value: &Value::Real(value) } => {
                (Message { port, value, ..blank }, 1)
            }
            Cargo::Value { port, value: Value::Tuple(numbers) } => {
                let value = self.tuples.len() as f64;
                self.tuples.push(numbers.len() as f64);
                self.tuples.extend(numbers.iter());
                (Message { port, value, is_tuple: true, ..blank }, numbers.len().max(1))
            }
        };
        self.protocol += u64::from(events == 0);
        match self.admits(time, events) {
            true if events > 0 || self.protocol <= MAX_PROTOCOL => self.messages.push(message),
            true => _ = self.protocol_end.get_or_insert(time),
            false => {}
        }
    }

    fn add_cell(&mut self, time: Time, space: usize, cell: u32, port: &str, value: &Value) {
        if self.admits(time, numbers(value).len().max(1)) {
            self.spaces[space].add(time, cell, port, value);
        }
    }

    /// A legacy model may stamp a message with a later time than the present.
    pub fn sort(&mut self) {
        self.messages.sort_by_key(|message| message.time);
        self.spaces.iter_mut().for_each(Space::sort);
    }
}

/// The page's unit of time, in which the times of CD++ are whole numbers.
pub fn milliseconds(time: Time) -> f64 {
    if time.is_finite() {
        time.as_millis() as f64 + time.submilli_nanos() as f64 / 1e6
    } else {
        f64::INFINITY
    }
}

fn numbers(value: &Value) -> &[f64] {
    match value {
        Value::Real(number) => std::slice::from_ref(number),
        Value::Tuple(numbers) => numbers,
    }
}
