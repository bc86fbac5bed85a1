//! The value change dump of IEEE 1364.
//!
//! A dump must declare its signals first and be in time order. Neither is known until the end,
//! because of tuples and of messages stamped in the future, so the changes wait in memory.

use std::collections::BTreeMap;
use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, VarType};

use crate::model::{Time, Value};

const MAX_CHANGES: usize = 20_000_000;

#[derive(Default)]
pub struct Waves {
    /// By component, then by port.
    ports: BTreeMap<String, BTreeMap<String, Signals>>,
    next_code: u64,
    changes: Vec<Change>,
}

struct Signals {
    /// Marks each value, since a viewer would not show one that repeats the last.
    event: IdCode,
    /// One, or one for each element of a tuple.
    reals: Vec<IdCode>,
    /// How many of them the latest value used.
    in_use: usize,
}

struct Change {
    time: Time,
    code: IdCode,
    /// `None` for an event.
    value: Option<f64>,
}

impl Waves {
    /// Lets a port appear even if it stays silent.
    pub fn declare(&mut self, component: &str, port: &str) {
        let ports = self.ports.entry(component.to_owned()).or_default();
        let (event, real) = (IdCode::from(self.next_code), IdCode::from(self.next_code + 1));
        ports.entry(port.to_owned()).or_insert(Signals { event, reals: vec![real], in_use: 0 });
        self.next_code += 2;
    }

    pub fn rename(&mut self, component: &str, name: String) {
        if let Some(ports) = self.ports.remove(component) {
            self.ports.insert(name, ports);
        }
    }

    pub fn add(
        &mut self,
        time: Time,
        component: &str,
        port: &str,
        value: &Value,
    ) -> io::Result<()> {
        if self.changes.len() >= MAX_CHANGES {
            return Err(io::Error::other(format!(
                "a VCD file holds at most {} values, and it was full at {time}; csv and jsonl have no limit",
                MAX_CHANGES / 2
            )));
        }
        let Some(signals) = self.ports.get_mut(component).and_then(|ports| ports.get_mut(port))
        else {
            self.declare(component, port);
            return self.add(time, component, port, value);
        };
        let numbers = match value {
            Value::Real(number) => std::slice::from_ref(number),
            Value::Tuple(numbers) => numbers,
        };
        while signals.reals.len() < numbers.len() {
            signals.reals.push(IdCode::from(self.next_code));
            self.next_code += 1;
        }
        // A signal keeps its value, so what a longer tuple has left must become undefined.
        let stale =
            std::mem::replace(&mut signals.in_use, numbers.len()).saturating_sub(numbers.len());
        let numbers = numbers.iter().copied().chain(std::iter::repeat_n(f64::NAN, stale));
        self.changes.extend(signals.reals.iter().zip(numbers).map(|(&code, number)| Change {
            time,
            code,
            value: Some(number),
        }));
        self.changes.push(Change { time, code: signals.event, value: None });
        Ok(())
    }

    /// A viewer ends at the last time in the file, which is `end` or that of a later value.
    pub fn write(&mut self, sink: impl Write, end: Time) -> io::Result<()> {
        let times = || self.changes.iter().map(|change| change.time).chain([end]);
        let divides = |nanos| times().all(|time| time.as_nanos().is_multiple_of(nanos));
        let (tick, unit) = [(1_000_000, TimescaleUnit::MS), (1000, TimescaleUnit::US)]
            .into_iter()
            .find(|&(nanos, _)| divides(nanos))
            .unwrap_or((1, TimescaleUnit::NS));
        let mut dump = vcd::Writer::new(sink);
        dump.timescale(1, unit)?;
        for (component, ports) in &self.ports {
            declare_scope(&mut dump, component, ports)?;
        }
        dump.enddefinitions()?;

        self.changes.sort_by_key(|change| change.time);
        let mut now = Time::ZERO;
        dump.timestamp(0)?;
        for &Change { time, code, value } in &self.changes {
            if time != std::mem::replace(&mut now, time) {
                dump.timestamp(time.as_nanos() / tick)?;
            }
            match value {
                Some(number) => writeln!(dump.writer(), "r{number:?} {code}")?,
                None => dump.change_scalar(code, true)?,
            }
        }
        if end > now { dump.timestamp(end.as_nanos() / tick) } else { Ok(()) }
    }
}

fn declare_scope(
    dump: &mut vcd::Writer<impl Write>,
    component: &str,
    ports: &BTreeMap<String, Signals>,
) -> io::Result<()> {
    dump.add_module(&identifier(component))?;
    for (port, signals) in ports {
        for (index, &code) in signals.reals.iter().enumerate() {
            let suffix = if signals.reals.len() > 1 { format!("({index})") } else { String::new() };
            dump.var_def(VarType::Real, 64, code, &(identifier(port) + &suffix), None)?;
        }
    }
    dump.add_module("events")?;
    for (port, signals) in ports {
        dump.var_def(VarType::Event, 1, signals.event, &identifier(port), None)?;
    }
    dump.upscope()?;
    dump.upscope()
}

/// A name as one word of ASCII that holds no keyword, scope or bit range.
fn identifier(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"$.[]\\%".contains(&byte);
    let spell =
        |byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    if name.is_empty() { "%".to_owned() } else { name.bytes().map(spell).collect() }
}
