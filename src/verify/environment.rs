//! What may arrive at the top model's inputs.

use std::str::FromStr;

use cdpp_parsers::value::number;

use super::Network;
use super::network::{choices, too_long};
use super::values::FAR;
use crate::input::Diagnostic;
use crate::load::{Events, HardwareDeadline};
use crate::model::{Deadline, Dialect, Direction, Kernel, Port, Time};

const MAX_BAGS: usize = 100_000;
const MAX_VALUES: usize = 10_000;

/// Values are as the model receives them from an event file.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// The inputs that certainly come, in time order.
    pub script: Vec<Input>,
    /// The inputs that may come at any time, in port order, with no port twice.
    pub free: Vec<FreeInput>,
    /// The `deadline` keys of the model. They hold for free inputs, as for those of a device.
    pub deadlines: Vec<HardwareDeadline>,
}

/// A value that enters the top model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Input {
    pub time: Time,
    pub port: Port,
    pub value: f64,
    pub deadline: Option<Deadline>,
}

#[derive(Clone, Debug)]
pub struct FreeInput {
    pub port: Port,
    pub values: Vec<f64>,
    /// The ends of each `:real` range. `System::choose_values` adds values that stand for them.
    pub ranges: Vec<[f64; 2]>,
}

/// `PORT=1,2,5`, `PORT=1..10` or `PORT=0..1:real`. A `*` may stand for the end of the port's name.
#[derive(Clone, Debug)]
pub struct InputOption {
    port: String,
    values: Vec<f64>,
    ranges: Vec<[f64; 2]>,
}

impl Environment {
    pub fn new(
        network: &Network,
        events: &Events,
        options: &[InputOption],
        deadlines: &[HardwareDeadline],
    ) -> Result<Self, Diagnostic> {
        let mut environment = Self { deadlines: deadlines.to_vec(), ..Self::default() };
        for event in events.iter(network.dialect) {
            let value = event.value.as_real().ok_or_else(|| {
                Diagnostic::error(format!("the event at {} is a tuple", event.time))
                    .with_help("graphs take numbers")
            })?;
            too_long(event.time).map_or(Ok(()), Err)?;
            event.deadline.and_then(|own| too_long(own.time)).map_or(Ok(()), Err)?;
            let (time, port, deadline) = (event.time, event.port, event.deadline);
            environment.script.push(Input { time, port, value, deadline });
        }
        deadlines.iter().find_map(|own| too_long(own.delay)).map_or(Ok(()), Err)?;
        for option in options {
            let values = option.values.iter().map(|&value| network.dialect.given_number(value));
            for port in option.find_ports(network)? {
                let free = environment.free_input(port);
                free.allow(values.clone());
                free.ranges.extend(&option.ranges);
            }
        }
        Ok(environment)
    }

    /// The parallel kernel can get any combination of free values at once, and each is tried.
    pub fn check_bags(&self, kernel: Kernel) -> Result<(), Diagnostic> {
        let bags =
            self.free.iter().fold(1, |bags: usize, own| bags.saturating_mul(own.values.len() + 1));
        if kernel == Kernel::Classic || bags <= MAX_BAGS {
            return Ok(());
        }
        let message = format!("the --input values can come together in more than {MAX_BAGS} ways");
        Err(Diagnostic::error(message)
            .with_help("give fewer, or use --kernel classic, where they come one by one"))
    }

    /// The inputs of the top model that lead somewhere, and on which nothing comes.
    pub fn undriven(&self, network: &Network) -> Vec<Port> {
        let mut is_driven = vec![false; network.inputs.len()];
        let ports = self.script.iter().map(|own| own.port);
        ports
            .chain(self.free.iter().map(|own| own.port))
            .for_each(|own| is_driven[own.index()] = true);
        let inputs = network.structure.top().ports_of(Direction::Input);
        inputs
            .filter(|own| !is_driven[own.index()] && !network.inputs[own.index()].is_empty())
            .collect()
    }

    fn free_input(&mut self, port: Port) -> &mut FreeInput {
        let index = self.free.binary_search_by_key(&port, |free| free.port).unwrap_or_else(|at| {
            self.free.insert(at, FreeInput { port, values: Vec::new(), ranges: Vec::new() });
            at
        });
        &mut self.free[index]
    }
}

impl FreeInput {
    pub(super) fn allow(&mut self, values: impl Iterator<Item = f64>) {
        self.values.extend(values);
        self.values.sort_by(f64::total_cmp);
        self.values.dedup();
    }
}

impl InputOption {
    /// A warning about a fraction that loses digits on its way in, and so no longer equals itself.
    pub fn rounding(&self, dialect: Dialect) -> Option<Diagnostic> {
        let loses_digits = |value: &&f64| {
            value.fract() != 0.0 && (**value as f32).to_string().parse() != Ok(**value)
        };
        let value =
            *self.values.iter().find(loses_digits).filter(|_| dialect.reads_single_precision())?;
        let message = format!("--input: {value} arrives as {}", f64::from(value as f32));
        Some(Diagnostic::warning(message).with_help(
            "the classic kernel reads fractions in single precision, which holds about 7 digits",
        ))
    }

    fn find_ports(&self, network: &Network) -> Result<Vec<Port>, Diagnostic> {
        let top = network.structure.top();
        let inputs = || top.ports_of(Direction::Input);
        let fits = |name: &str| match self.port.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => name == self.port,
        };
        let ports: Vec<_> = inputs().filter(|&port| fits(top.name(port))).collect();
        if ports.is_empty() {
            let help = choices(&self.port, "its inputs", || inputs().map(|port| top.name(port)));
            let message = format!("--input: the top model has no input `{}`", self.port);
            return Err(Diagnostic::error(message).with_help(help));
        }
        Ok(ports)
    }
}

impl FromStr for InputOption {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (port, list) =
            text.split_once('=').ok_or("expected PORT=1,2,5, PORT=1..10 or PORT=0..1:real")?;
        let read = |word: &str| {
            number(word.trim()).ok_or_else(|| format!("expected a number, found `{word}`"))
        };
        let (mut values, mut ranges) = (Vec::new(), Vec::new());
        for item in list.split(',') {
            let Some((first, last)) = item.split_once("..") else {
                values.push(read(item)?);
                continue;
            };
            if let Some(last) = last.trim().to_ascii_lowercase().strip_suffix(":real") {
                let ends = [read(first)?, read(last)?];
                if !(-FAR <= ends[0] && ends[0] <= ends[1] && ends[1] <= FAR) {
                    return Err(format!("a real range goes up, between -{FAR:e} and {FAR:e}"));
                }
                ranges.push(ends);
                continue;
            }
            let (first, last) = (read(first)?, read(last)?);
            if first.fract() != 0.0 || last.fract() != 0.0 || first > last {
                return Err("a range goes up from one whole number to another; \
                    list fractions, as in PORT=0.01,0.05, or take them all with PORT=0..0.1:real"
                    .to_owned());
            }
            let range = (0..=MAX_VALUES as u32).map(|step| first + f64::from(step));
            values.extend(range.take_while(|&value| value <= last));
            if values.len() > MAX_VALUES {
                return Err(format!("a range has at most {MAX_VALUES} values"));
            }
        }
        Ok(Self { port: port.trim().to_ascii_lowercase(), values, ranges })
    }
}
