//! Drivers that users bring: in a plugin, or in a program that uses the library.

use super::driver::SHORTEST_PERIOD;
use super::files::literal;
use super::{Driver, Wiring};
use crate::input::Diagnostic;
use crate::model::{Direction, Fault, Kernel, Port, Time, Value};
use crate::plugin::{self, DriverSetup, DriverType};
use crate::signals::{self, Armed};

/// A device on the ports of the top model, which it knows by their names in lower case.
///
/// It runs on a thread of its own, so a call may wait for the device. Outputs wait with it: one that
/// has a deadline meets it only if `write` has returned by then.
pub trait OwnDriver: Send {
    /// What is new on an input, if anything. It is asked once in the period that `[top]` gives the
    /// port, and else every millisecond.
    fn read(&mut self, port: &str) -> Result<Option<Value>, Fault>;

    /// Acts on an output.
    fn write(&mut self, port: &str, value: &Value) -> Result<(), Fault>;

    /// Leaves the device standing still. It is the last call, however the run ends.
    fn stop(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

pub struct Plugged {
    driver: Box<dyn OwnDriver>,
    name: String,
    kernel: Kernel,
    inputs: Vec<(Port, String)>,
    outputs: Vec<(Port, String)>,
}

struct FromPlugin {
    driver: plugin::Driver,
    /// After the driver, so that a crash while closing still halts the hardware.
    _armed: Armed,
    /// The plugin knows a port by its index in one of these lists.
    setup: DriverSetup,
}

fn ports(wiring: &Wiring, direction: Direction) -> impl Iterator<Item = (Port, String)> {
    wiring.facing(direction).map(|terminal| (terminal.port, terminal.name.clone()))
}

impl Plugged {
    pub fn new(driver: Box<dyn OwnDriver>, name: &str, wiring: &Wiring) -> Self {
        let [inputs, outputs] = [Direction::Input, Direction::Output]
            .map(|direction| ports(wiring, direction).collect());
        Self { driver, name: name.to_owned(), kernel: wiring.kernel, inputs, outputs }
    }

    pub fn open(
        kind: &DriverType,
        device: Option<String>,
        baud: Option<u32>,
        wiring: &Wiring,
    ) -> Result<Self, Diagnostic> {
        let [inputs, outputs] = [Direction::Input, Direction::Output]
            .map(|direction| ports(wiring, direction).map(|port| port.1).collect());
        let settings = wiring.top.settings_of(kind.name()).map(|setting| {
            let words: Vec<_> = setting.words.iter().map(|(word, _)| word.as_str()).collect();
            (setting.key.clone(), words.join(" "))
        });
        let setup = DriverSetup { device, baud, settings: settings.collect(), inputs, outputs };

        let halting = kind.clone();
        let _armed = Armed::new(move || halting.halt());
        let driver = kind.open(&setup).map_err(Diagnostic::error)?;
        Ok(Self::new(Box::new(FromPlugin { driver, _armed, setup }), kind.name(), wiring))
    }

    /// Refuses what no event file could repeat.
    fn check(&self, value: Value) -> Result<Value, Diagnostic> {
        let numbers = match &value {
            Value::Real(number) => std::slice::from_ref(number),
            Value::Tuple(numbers) => numbers,
        };
        let refuse =
            |what: &str| Err(Diagnostic::error(format!("the driver `{}` read {what}", self.name)));
        if numbers.is_empty() || numbers.iter().any(|number| number.is_infinite()) {
            refuse("an infinite number or an empty tuple")
        } else if self.kernel == Kernel::Classic && value.as_real().is_none() {
            refuse(&format!("the tuple {}, which needs --kernel parallel", literal(&value)))
        } else {
            Ok(value)
        }
    }
}

impl Driver for Plugged {
    fn inputs(&self) -> Vec<Port> {
        self.inputs.iter().map(|input| input.0).collect()
    }

    fn pace(&self) -> Time {
        SHORTEST_PERIOD
    }

    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        let mut values = Vec::new();
        for (port, name) in self.inputs.iter().filter(|input| due.contains(&input.0)) {
            if let Some(value) = self.driver.read(name).map_err(failure)? {
                values.push((*port, self.check(value)?));
            }
        }
        Ok(values)
    }

    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic> {
        let Some((_, name)) = self.outputs.iter().find(|own| own.0 == port) else { return Ok(()) };
        let written = signals::unless_dying(|| self.driver.write(name, value));
        written.map_err(|error| Diagnostic::error(error.to_string()))?.map_err(failure)
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        self.driver.stop().map_err(failure)
    }
}

fn failure(fault: Fault) -> Diagnostic {
    Diagnostic::error(fault.to_string()).with_optional_help(fault.help().map(str::to_owned))
}

impl OwnDriver for FromPlugin {
    fn read(&mut self, port: &str) -> Result<Option<Value>, Fault> {
        let index = self.setup.inputs.iter().position(|name| name == port);
        index.map_or(Ok(None), |index| self.driver.read(index)).map_err(Fault::new)
    }

    fn write(&mut self, port: &str, value: &Value) -> Result<(), Fault> {
        let index = self.setup.outputs.iter().position(|name| name == port);
        index.map_or(Ok(()), |index| self.driver.write(index, value)).map_err(Fault::new)
    }

    fn stop(&mut self) -> Result<(), Fault> {
        self.driver.close().map_err(Fault::new)
    }
}
