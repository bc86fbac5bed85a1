//! The clock of a run, and the devices that its ports are connected to.

use super::devices::{Attachment, Devices, wire};
use crate::api::{Builder, Error, Handle, Remark, Scenario};
use crate::input::{Diagnostic, suggest};
use crate::load::Loaded;
use crate::model::Time;
use crate::plugin::DriverType;
use crate::realtime::{
    self, Device, EpuckSetup, LinesSettings, OwnDriver, Plugged, SimulatedRobots, Station,
    TextLines, Wiring,
};

/// By default a run is in virtual time, with no device.
#[derive(Default)]
pub struct RealTime {
    /// Simulated seconds in each second.
    pub speed: Option<f64>,
    pub devices: Devices,
    /// In place of the devices.
    pub own_driver: Option<Box<dyn OwnDriver>>,
}

/// What the top model's ports are connected to.
#[derive(Default)]
pub(in crate::api) struct Rig {
    pub stations: Vec<Station>,
    pub robots: Option<SimulatedRobots>,
}

/// A real device whose settings have been read.
enum Prepared<'a> {
    Plugged(&'a DriverType),
    Epuck(Box<EpuckSetup>),
    Lines(LinesSettings),
}

impl RealTime {
    pub fn allows_speed(speed: f64) -> bool {
        speed > 0.0 && speed <= 1e6
    }

    /// The speed of the wall clock, unless the run is in virtual time.
    pub fn speed(&self) -> Option<f64> {
        let has_device = self.has(|device| !device.is_simulated()) || self.own_driver.is_some();
        self.speed.or(has_device.then_some(1.0))
    }

    /// Whether a driver talks on standard input and output.
    pub fn uses_standard_streams(&self) -> bool {
        self.has(|device| device.driver == "lines" && device.path() == "-")
    }

    fn has(&self, kind: impl Fn(&Attachment) -> bool) -> bool {
        self.devices.list().is_ok_and(|list| list.iter().any(kind))
    }

    /// Opens the devices, and leaves them ready to be driven. None is opened while there is a
    /// mistake to be found in the settings of another.
    pub(in crate::api) fn connect(
        &mut self,
        builder: &Builder,
        scenario: &Scenario,
        loaded: &mut Loaded,
        handle: &Handle,
    ) -> Result<Rig, Error> {
        let (list, mut rig) = (self.devices.list()?, Rig::default());
        if let Some(driver) = self.own_driver.take() {
            let wiring = Wiring::whole(loaded);
            rig.stations.push(Station::new(Plugged::new(driver, "own", &wiring), &wiring));
        }
        if list.is_empty() {
            return Ok(rig);
        }
        let (wirings, warning) = wire(&list, loaded)?;
        warning.inspect(|warning| handle.warn(warning));
        let plugged =
            handle.reporting(|found| builder.plugin_drivers(&scenario.model, handle, found))?;
        let plugin_for = |device: &Attachment| {
            plugged.iter().rfind(|kind| kind.name() == device.driver && !device.is_simulated())
        };
        if list.iter().all(|device| plugin_for(device).is_none()) {
            let names: Vec<_> = list.iter().filter_map(|device| device.name.as_deref()).collect();
            handle.reporting(|found| realtime::check_settings(&loaded.top, Some(&names), found))?;
        }

        let (mut simulated, mut real) = (Vec::new(), Vec::new());
        for (device, wiring) in list.iter().zip(wirings) {
            let prepared = match (plugin_for(device), device.driver.as_str()) {
                _ if device.is_simulated() => {
                    simulated.push((device.path(), wiring));
                    continue;
                }
                (Some(kind), _) => Prepared::Plugged(kind),
                (None, "epuck") => self.prepare_epuck(device, &wiring, handle)?,
                (None, "lines") => Prepared::Lines(
                    handle.reporting(|found| LinesSettings::read(&wiring.top, found))?,
                ),
                (None, name) => return Err(unknown_driver(name, &plugged).into()),
            };
            real.push((prepared, device, wiring));
        }
        if !simulated.is_empty() {
            let robots = handle.reporting(|found| SimulatedRobots::new(&simulated, loaded, found));
            rig.robots = Some(robots?);
        }
        for (prepared, device, wiring) in real {
            rig.stations.push(prepared.open(device, &wiring, handle).map_err(Error::failure)?);
        }
        Ok(rig)
    }

    fn prepare_epuck(
        &self,
        device: &Attachment,
        wiring: &Wiring,
        handle: &Handle,
    ) -> Result<Prepared<'static>, Error> {
        if device.path() == "-" {
            let help = "add --port DEVICE, or --port sim for a simulated robot";
            return Err(Diagnostic::error("the e-puck needs a serial port").with_help(help).into());
        }
        let setup = handle.reporting(|found| EpuckSetup::new(wiring, found))?;
        if self.speed() != Some(1.0) {
            tracing::warn!("--speed does not change the wheels' speed, so turns will be wrong");
        }
        Ok(Prepared::Epuck(Box::new(setup)))
    }

    /// Refuses options that do not go together.
    pub(super) fn check(&self, scenario: &Scenario, draws_path: bool) -> Result<(), Diagnostic> {
        let refuse = |message: &str, help: &str| Err(Diagnostic::error(message).with_help(help));
        let is_simulated = self.devices.list()?.iter().any(Attachment::is_simulated);
        let is_endless = !scenario.stop.is_some_and(Time::is_finite);
        if self.speed.is_some_and(|speed| !Self::allows_speed(speed)) {
            refuse("the speed is out of range", "it is above zero, and up to a million")
        } else if (is_simulated || self.speed().is_some()) && scenario.replay.is_some() {
            refuse("a witness is replayed in virtual time only", "leave out the real-time options")
        } else if draws_path && !is_simulated {
            refuse("only the simulated e-puck has a path to draw", "add --port sim")
        } else if is_simulated && self.speed().is_none() && is_endless {
            refuse("the simulated e-puck would run for ever", "add -t 1min, or --realtime")
        } else {
            Ok(())
        }
    }
}

impl Prepared<'_> {
    fn open(
        self,
        attachment: &Attachment,
        wiring: &Wiring,
        handle: &Handle,
    ) -> Result<Station, Diagnostic> {
        let (path, baud) = (attachment.path().to_owned(), attachment.baud);
        let device = Device { path, baud, is_guarded: handle.owns_process() };
        let (interrupt, announce) = (handle.heed(), |news: &str| handle.remark(Remark::News(news)));
        Ok(match self {
            Self::Plugged(kind) => {
                Station::new(Plugged::open(kind, attachment.port.clone(), baud, wiring)?, wiring)
            }
            Self::Epuck(setup) => {
                Station::new(setup.connect(&device, interrupt, &announce)?, wiring)
            }
            Self::Lines(settings) => {
                let lines = TextLines::open(&device, wiring, settings, interrupt, &announce)?;
                Station::new(lines, wiring)
            }
        })
    }
}

fn unknown_driver(name: &str, plugged: &[DriverType]) -> Diagnostic {
    let known: Vec<_> =
        ["epuck", "lines"].into_iter().chain(plugged.iter().map(DriverType::name)).collect();
    let help = suggest(name, known.iter().copied())
        .unwrap_or_else(|| format!("the drivers are {}; --plugin adds others", known.join(", ")));
    Diagnostic::error(format!("unknown driver `{name}`")).with_help(help)
}
