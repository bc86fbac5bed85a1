//! Drivers from plugins.

use super::Driver;
use super::driver::SHORTEST_PERIOD;
use super::files::literal;
use crate::input::Diagnostic;
use crate::load::Loaded;
use crate::model::{Direction, Kernel, Port, Time, Value};
use crate::plugin::{self, DriverSetup, DriverType};
use crate::signals::{self, Armed};

pub struct Plugged {
    driver: plugin::Driver,
    /// After the driver, so that a crash while closing still halts the hardware.
    _armed: Armed,
    name: String,
    kernel: Kernel,
    /// The plugin knows a port by its index in one of these.
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

impl Plugged {
    pub fn open(
        kind: &DriverType,
        device: Option<String>,
        baud: Option<u32>,
        loaded: &Loaded,
    ) -> Result<Self, Diagnostic> {
        let top = loaded.model.structure.top();
        let [inputs, outputs] = [Direction::Input, Direction::Output]
            .map(|direction| top.ports_of(direction).collect::<Vec<_>>());
        let names = |ports: &[Port]| ports.iter().map(|&port| top.name(port).to_owned()).collect();
        let settings = loaded.top.settings_of(kind.name()).map(|setting| {
            let words: Vec<_> = setting.words.iter().map(|(word, _)| word.as_str()).collect();
            (setting.key.clone(), words.join(" "))
        });
        let settings = settings.collect();
        let setup = DriverSetup {
            device,
            baud,
            settings,
            inputs: names(&inputs),
            outputs: names(&outputs),
        };

        let halting = kind.clone();
        let _armed = Armed::new(move || halting.halt());
        let driver = kind.open(&setup).map_err(Diagnostic::error)?;
        let (name, kernel) = (kind.name().to_owned(), loaded.model.kernel);
        Ok(Self { driver, _armed, name, kernel, inputs, outputs })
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
        self.inputs.clone()
    }

    fn pace(&self) -> Time {
        SHORTEST_PERIOD
    }

    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        let mut values = Vec::new();
        for (index, port) in self.inputs.iter().enumerate().filter(|(_, port)| due.contains(port)) {
            if let Some(value) = self.driver.read(index).map_err(Diagnostic::error)? {
                values.push((*port, self.check(value)?));
            }
        }
        Ok(values)
    }

    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic> {
        let Ok(index) = self.outputs.binary_search(&port) else { return Ok(()) };
        let written = signals::unless_dying(|| self.driver.write(index, value));
        written.unwrap_or(Ok(())).map_err(Diagnostic::error)
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        self.driver.close().map_err(Diagnostic::error)
    }
}
