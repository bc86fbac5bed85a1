//! Which of the top model's ports go to which device.

use crate::input::Diagnostic;
use crate::load::{DriverSetting, Loaded, TopSettings};
use crate::model::{Direction, Kernel, Port};

/// The part of a model that one device sees.
#[derive(Clone)]
pub struct Wiring {
    /// The `left` of `--port left=DEVICE`.
    pub name: Option<String>,
    pub terminals: Vec<Terminal>,
    /// Only what concerns these ports and this device.
    pub top: TopSettings,
    pub kernel: Kernel,
}

/// A port of the top model.
#[derive(Clone)]
pub struct Terminal {
    pub port: Port,
    pub direction: Direction,
    /// As the device knows it, without the device's name.
    pub name: String,
    pub full_name: String,
}

impl Wiring {
    /// For the only device.
    pub fn whole(loaded: &Loaded) -> Self {
        Self::of(loaded, None, &[])
    }

    /// For the device `name`, among devices with these `names`. A port goes to the device with the
    /// longest name that it starts with, or else to the one without a name.
    pub fn of(loaded: &Loaded, name: Option<&str>, names: &[&str]) -> Self {
        let top = loaded.model.structure.top();
        let terminals = top.ports().filter_map(|port| {
            let (full_name, direction) = (top.name(port).to_owned(), top.direction(port));
            let claims = names.iter().filter_map(|&device| {
                Some((Some(device), without_prefix(&full_name, direction, device)?))
            });
            let (owner, short) = (claims.max_by_key(|(device, _)| device.map(str::len)))
                .unwrap_or_else(|| (None, full_name.clone()));
            (owner == name).then_some(Terminal { port, direction, name: short, full_name })
        });
        let (terminals, mut top): (Vec<_>, _) = (terminals.collect(), loaded.top.clone());
        let has = |port: Port| terminals.iter().any(|terminal| terminal.port == port);
        top.periods.retain(|&(port, _)| has(port));
        top.on_stop.retain(|&(port, _)| has(port));
        if let Some(name) = name {
            prefer_own(&mut top.driver_settings, name);
        }
        Self { name: name.map(str::to_owned), terminals, top, kernel: loaded.model.kernel }
    }

    /// Refuses a named device that no port is meant for.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let Some(name) = self.name.as_ref().filter(|_| self.terminals.is_empty()) else {
            return Ok(());
        };
        Err(Diagnostic::error(format!("the top model has no port for the device `{name}`"))
            .with_help(format!("its ports start with `{name}_`, as in `{name}_inir0`")))
    }

    pub fn facing(&self, direction: Direction) -> impl Iterator<Item = &Terminal> {
        self.terminals.iter().filter(move |terminal| terminal.direction == direction)
    }

    pub fn ports(&self, direction: Direction) -> Vec<Port> {
        self.facing(direction).map(|terminal| terminal.port).collect()
    }
}

impl Terminal {
    /// Its name with no `in` or `out` before it, and no `_` in it.
    pub fn stem(&self) -> String {
        self.name.strip_prefix(side(self.direction)).unwrap_or(&self.name).replace('_', "")
    }
}

fn side(direction: Direction) -> &'static str {
    if direction == Direction::Input { "in" } else { "out" }
}

/// `left_inir0` and `inleft_ir0` are both `inir0` to the device `left`.
fn without_prefix(port: &str, direction: Direction, device: &str) -> Option<String> {
    ["", side(direction), &format!("{}_", side(direction))].into_iter().find_map(|lead| {
        let rest = port.strip_prefix(lead)?.strip_prefix(device)?.strip_prefix(['_', '.'])?;
        Some(format!("{lead}{rest}"))
    })
}

/// The keys of `[driver.DRIVER.DEVICE]` take the place of those of `[driver.DRIVER]`.
fn prefer_own(settings: &mut Vec<DriverSetting>, device: &str) {
    let own = settings.iter().filter_map(|setting| {
        let driver = setting.driver.strip_suffix(device)?.strip_suffix('.')?.to_owned();
        Some(DriverSetting { driver, ..setting.clone() })
    });
    for own in own.collect::<Vec<_>>() {
        settings.retain(|setting| (&setting.driver, &setting.key) != (&own.driver, &own.key));
        settings.push(own);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::realtime::tests::model;

    #[test]
    fn a_port_goes_to_the_device_with_the_longest_name_that_fits() {
        let loaded = model(
            "[top]\ncomponents : c@epuck\nin : a_ir0 ina_ir1 a_b_ir2 alarm\nout : out_a_motor\n\
             [driver.epuck]\ntimeout : 1s\n[driver.epuck.a]\ntimeout : 2s",
        );
        let seen = |name| {
            let wiring = Wiring::of(&loaded, name, &["a", "a_b"]);
            let names = wiring.terminals.iter().map(|terminal| terminal.name.as_str());
            let timeouts = wiring.top.settings_of("epuck").map(|setting| &*setting.words[0].0);
            names.chain(timeouts).collect::<Vec<_>>().join(" ")
        };
        let expected = ["ir0 inir1 out_motor 2s", "ir2 1s", "alarm 1s"];
        assert_eq!([Some("a"), Some("a_b"), None].map(seen), expected);
    }
}
