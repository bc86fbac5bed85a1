//! The clock of a run, and the device that its ports are connected to.

use crate::api::{Builder, Error, Handle, Remark, Scenario};
use crate::input::{Diagnostic, suggest};
use crate::load::Loaded;
use crate::model::Time;
use crate::plugin::DriverType;
use crate::realtime::{
    self, Device, EpuckSetup, OwnDriver, Plugged, SimulatedRobot, Station, TextLines,
};

const DEFAULT_BAUD: u32 = 115_200;

/// By default a run is in virtual time, with no device.
#[derive(Default)]
pub struct RealTime {
    /// Simulated seconds in each second.
    pub speed: Option<f64>,
    /// A serial port, or the simulated robot.
    pub port: Option<String>,
    pub driver: Option<String>,
    pub baud: Option<u32>,
    /// In place of the three before.
    pub own_driver: Option<Box<dyn OwnDriver>>,
}

/// What the top model's ports are connected to.
pub(super) enum Rig {
    Nothing,
    Simulated(Box<SimulatedRobot>),
    Device(Station),
}

impl RealTime {
    pub fn allows_speed(speed: f64) -> bool {
        speed > 0.0 && speed <= 1e6
    }

    /// The speed of the wall clock, unless the run is in virtual time.
    pub fn speed(&self) -> Option<f64> {
        let has_device = self.simulated().is_none() && self.driver().is_some();
        self.speed.or((has_device || self.own_driver.is_some()).then_some(1.0))
    }

    /// Whether the driver talks on standard input and output.
    pub fn uses_standard_streams(&self) -> bool {
        self.driver().as_deref() == Some("lines") && self.device().is_none()
    }

    /// Opens the device, and leaves it ready to be driven.
    pub(super) fn connect(
        &mut self,
        builder: &Builder,
        scenario: &Scenario,
        loaded: &mut Loaded,
        handle: &Handle,
    ) -> Result<Rig, Error> {
        if let Some(driver) = self.own_driver.take() {
            return Ok(Rig::Device(Station::new(Plugged::new(driver, "own", loaded), &loaded.top)));
        }
        let Some(name) = self.driver() else { return Ok(Rig::Nothing) };
        let plugged =
            handle.reporting(|found| builder.plugin_drivers(&scenario.model, handle, found))?;
        let kind = plugged.iter().rfind(|kind| kind.name() == name);
        if let Some(kind) = kind.filter(|_| self.simulated().is_none()) {
            let driver = Plugged::open(kind, self.port.clone(), self.baud, loaded);
            return Ok(Rig::Device(Station::new(driver.map_err(Error::failure)?, &loaded.top)));
        }
        handle.reporting(|diagnostics| realtime::check_settings(&loaded.top, diagnostics))?;
        Ok(match (self.simulated(), name.as_str()) {
            (Some(port), _) => {
                let robot = handle
                    .reporting(|diagnostics| SimulatedRobot::new(port, loaded, diagnostics))?;
                Rig::Simulated(Box::new(robot))
            }
            (None, "epuck") => Rig::Device(self.connect_epuck(loaded, handle)?),
            (None, "lines") => {
                let driver = TextLines::open(self.device().as_ref(), loaded);
                Rig::Device(Station::new(driver.map_err(Error::failure)?, &loaded.top))
            }
            (None, _) => return Err(unknown_driver(&name, &plugged).into()),
        })
    }

    fn connect_epuck(&self, loaded: &Loaded, handle: &Handle) -> Result<Station, Error> {
        let device = self.device().ok_or_else(|| {
            Diagnostic::error("the e-puck needs a serial port")
                .with_help("add --port DEVICE, or --port sim for a simulated robot")
        })?;
        let top = loaded.model.structure.top();
        let setup =
            handle.reporting(|diagnostics| EpuckSetup::new(top, &loaded.top, diagnostics))?;
        if self.speed() != Some(1.0) {
            tracing::warn!("--speed does not change the wheels' speed, so turns will be wrong");
        }
        let calibrating =
            || handle.remark(Remark::News("calibrating: keep 10 cm clear around the robot"));
        Ok(Station::new(setup.connect(&device, calibrating).map_err(Error::failure)?, &loaded.top))
    }

    /// Refuses options that do not go together.
    pub(super) fn check(&self, scenario: &Scenario, draws_path: bool) -> Result<(), Diagnostic> {
        let refuse = |message: &str, help: &str| Err(Diagnostic::error(message).with_help(help));
        let is_paced = self.speed().is_some() || self.driver().is_some();
        match self.simulated() {
            _ if self.speed.is_some_and(|speed| !Self::allows_speed(speed)) => {
                refuse("the speed is out of range", "it is above zero, and up to a million")
            }
            _ if is_paced && scenario.replay.is_some() => refuse(
                "a witness is replayed in virtual time only",
                "leave out the real-time options",
            ),
            None if draws_path => {
                refuse("only the simulated e-puck has a path to draw", "add --port sim")
            }
            Some(_) if self.driver().as_deref() != Some("epuck") => {
                refuse("the simulated robot is an e-puck", "leave out --driver")
            }
            Some(_) if self.speed().is_none() && !scenario.stop.is_some_and(Time::is_finite) => {
                refuse("the simulated e-puck would run for ever", "add -t 1min, or --realtime")
            }
            _ => Ok(()),
        }
    }

    fn driver(&self) -> Option<String> {
        let name = self.driver.as_deref().or(self.port.as_ref().map(|_| "epuck"));
        name.map(str::to_ascii_lowercase)
    }

    fn simulated(&self) -> Option<&str> {
        self.port.as_deref().filter(|port| SimulatedRobot::is_named_by(port))
    }

    fn device(&self) -> Option<Device> {
        let path = self.port.clone().filter(|port| port != "-")?;
        Some(Device { path, baud: self.baud.unwrap_or(DEFAULT_BAUD) })
    }
}

fn unknown_driver(name: &str, plugged: &[DriverType]) -> Diagnostic {
    let known: Vec<_> =
        ["epuck", "lines"].into_iter().chain(plugged.iter().map(DriverType::name)).collect();
    let help = suggest(name, known.iter().copied())
        .unwrap_or_else(|| format!("the drivers are {}; --plugin adds others", known.join(", ")));
    Diagnostic::error(format!("unknown driver `{name}`")).with_help(help)
}
