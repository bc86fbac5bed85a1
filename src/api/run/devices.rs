//! The devices that `--port`, `--driver` and `--baud` describe.

use crate::input::Diagnostic;
use crate::load::Loaded;
use crate::realtime::{Device, MAX_DEVICES, SimulatedRobots, Wiring};

/// A value for one device, or for all that have none of their own.
#[derive(Clone, Debug)]
pub struct Named<T> {
    pub name: Option<String>,
    pub value: T,
}

#[derive(Clone, Default)]
pub struct Devices {
    /// Serial ports, `tcp:HOST:PORT`, or simulated robots.
    pub ports: Vec<Named<String>>,
    pub drivers: Vec<Named<String>>,
    pub bauds: Vec<Named<u32>>,
}

/// One device.
pub struct Attachment {
    pub name: Option<String>,
    pub port: Option<String>,
    pub driver: String,
    pub baud: Option<u32>,
}

impl Named<String> {
    /// Reads `NAME=VALUE` or `VALUE`. A path with a `=` in it has something before that no name has.
    pub fn parse(text: &str) -> Self {
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
        match text.split_once('=') {
            Some((name, value)) if !name.is_empty() && name.chars().all(is_part) => {
                Self { name: Some(name.to_ascii_lowercase()), value: value.to_owned() }
            }
            _ => Self { name: None, value: text.to_owned() },
        }
    }

    pub fn is_simulated(&self) -> bool {
        SimulatedRobots::is_named_by(&self.value)
    }
}

impl Devices {
    /// In the order of the ports. Refuses options that do not go together.
    pub fn list(&self) -> Result<Vec<Attachment>, Diagnostic> {
        once_each("--port", &self.ports)?;
        once_each("--driver", &self.drivers)?;
        once_each("--baud", &self.bauds)?;
        let with_port = self.ports.iter().map(|port| (&port.name, Some(port.value.clone())));
        let without = self.drivers.iter().filter(|driver| match driver.name {
            Some(_) => own(&self.ports, &driver.name).is_none(),
            None => self.ports.is_empty(),
        });
        let all = with_port.chain(without.map(|driver| (&driver.name, None)));
        let has_real = self.ports.iter().any(|port| !port.is_simulated());
        let attach = |(name, port): (&Option<String>, Option<String>)| {
            // Beside real devices, the driver for all is meant for those.
            let is_exempt = has_real && port.as_deref().is_some_and(SimulatedRobots::is_named_by);
            let driver = name.as_ref().and_then(|_| own(&self.drivers, name));
            let driver = driver.or(own(&self.drivers, &None).filter(|_| !is_exempt));
            Attachment {
                name: name.clone(),
                port,
                driver: driver.map_or("epuck", String::as_str).to_ascii_lowercase(),
                baud: own(&self.bauds, name).or(own(&self.bauds, &None)).copied(),
            }
        };
        let list: Vec<_> = all.map(attach).collect();
        self.check(&list).map(|()| list)
    }

    fn check(&self, list: &[Attachment]) -> Result<(), Diagnostic> {
        let refuse = |message: String, help: &str| Err(Diagnostic::error(message).with_help(help));
        if list.len() > MAX_DEVICES {
            return refuse(format!("a run has at most {MAX_DEVICES} devices"), "leave some out");
        }
        for name in self.bauds.iter().filter_map(|baud| baud.name.as_ref()) {
            if list.iter().all(|device| device.name.as_ref() != Some(name)) {
                return refuse(
                    format!("there is no device `{name}`"),
                    "--port NAME=DEVICE adds one",
                );
            }
        }
        for (index, device) in list.iter().enumerate() {
            let path = device.path();
            let is_address = |address: &str| {
                let (host, number) = address.rsplit_once(':').unwrap_or_default();
                !host.is_empty() && number.parse::<u16>().is_ok_and(|number| number > 0)
            };
            let is_shared = |other: &Attachment| {
                (other.path(), &other.driver) == (path, &device.driver)
                    && (path != "-" || device.driver == "lines")
                    && Device::address_in(path).is_none()
            };
            if device.is_simulated() && device.driver != "epuck" {
                return refuse("the simulated robot is an e-puck".to_owned(), "leave out --driver");
            } else if Device::address_in(path).is_some_and(|address| !is_address(address)) {
                let help = "write tcp:HOST:PORT, such as tcp:localhost:2000";
                return refuse(format!("`{path}` is no address"), help);
            } else if !device.is_simulated() && list[..index].iter().any(is_shared) {
                return refuse(format!("two devices are on `{path}`"), "give each its own --port");
            }
        }
        Ok(())
    }
}

impl Attachment {
    /// `-` if it has no port.
    pub fn path(&self) -> &str {
        self.port.as_deref().unwrap_or("-")
    }

    pub fn is_simulated(&self) -> bool {
        SimulatedRobots::is_named_by(self.path())
    }
}

/// The part of the model that each device sees, and a warning about what none does.
pub fn wire(
    list: &[Attachment],
    loaded: &Loaded,
) -> Result<(Vec<Wiring>, Option<Diagnostic>), Diagnostic> {
    let names: Vec<_> = list.iter().filter_map(|device| device.name.as_deref()).collect();
    let wirings: Vec<_> =
        list.iter().map(|device| Wiring::of(loaded, device.name.as_deref(), &names)).collect();
    wirings.iter().try_for_each(Wiring::check)?;
    let rest = Wiring::of(loaded, None, &names).terminals;
    let rest: Vec<_> = rest.into_iter().map(|terminal| terminal.full_name).collect();
    let warning = (names.len() == list.len() && !rest.is_empty()).then(|| {
        Diagnostic::warning(format!("no device is connected to {}", rest.join(", ")))
            .with_help("a port goes to the device whose name, and `_`, it starts with")
    });
    Ok((wirings, warning))
}

fn own<'a, T>(values: &'a [Named<T>], name: &Option<String>) -> Option<&'a T> {
    values.iter().find(|value| value.name == *name).map(|value| &value.value)
}

fn once_each<T>(option: &str, values: &[Named<T>]) -> Result<(), Diagnostic> {
    let mut indexed = values.iter().enumerate();
    let repeated = indexed.find(|(index, value)| own(&values[..*index], &value.name).is_some());
    let Some((_, Named { name, .. })) = repeated else { return Ok(()) };
    let whom = name.as_ref().map_or("without a name".to_owned(), |name| format!("for `{name}`"));
    Err(Diagnostic::error(format!("{option} is given twice {whom}"))
        .with_help("name each device, as in --port left=/dev/rfcomm0 --port right=sim"))
}
