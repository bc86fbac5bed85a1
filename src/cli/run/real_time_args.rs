//! The options for real time and hardware, and the device that they name.

use std::path::PathBuf;

use crate::cli::outcome::{Failure, Status, reporting, say};
use crate::cli::scenario::ScenarioArgs;
use crate::input::{Diagnostic, suggest};
use crate::load::Loaded;
use crate::model::Time;
use crate::plugin::DriverType;
use crate::realtime::{self, Device, EpuckSetup, Plugged, SimulatedRobot, Station, TextLines};

const DEFAULT_BAUD: u32 = 115_200;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Real time and hardware")]
pub struct RealTimeArgs {
    /// Keep in step with the wall clock; --speed, a real --port and --driver imply it
    #[arg(short = 'W', long)]
    realtime: bool,

    /// Simulated seconds in each second [default: 1]
    #[arg(long, value_name = "X", value_parser = parse_speed)]
    speed: Option<f64>,

    /// The serial port, such as /dev/rfcomm0 or COM5; or a simulated e-puck, `sim` or `sim:ARENA`
    #[arg(long, value_name = "DEVICE")]
    port: Option<String>,

    /// `epuck`, `lines` (text, on standard input and output if there is no --port), or a plugin's
    /// [default with --port: epuck]
    #[arg(long, value_name = "NAME")]
    driver: Option<String>,

    /// The speed of the serial port [default: 115200]
    #[arg(long, value_name = "N", requires = "port", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,

    /// Write every input as an event file, which repeats the run in virtual time
    #[arg(long, value_name = "E.ev")]
    pub record: Option<PathBuf>,

    /// Draw the path of the simulated e-puck
    #[arg(long, value_name = "PATH.svg")]
    pub draw_path: Option<PathBuf>,
}

/// What the top model's ports are connected to.
pub enum Rig {
    Nothing,
    Simulated(Box<SimulatedRobot>),
    Device(Station),
}

impl RealTimeArgs {
    /// The speed of the wall clock, unless the run is in virtual time.
    pub fn speed(&self) -> Option<f64> {
        let has_device = self.simulated().is_none() && self.driver().is_some();
        self.speed.or((self.realtime || has_device).then_some(1.0))
    }

    /// Whether the driver talks on standard input and output.
    pub fn uses_standard_streams(&self) -> bool {
        self.driver().as_deref() == Some("lines") && self.device().is_none()
    }

    /// Opens the device, and leaves it ready to be driven.
    pub fn connect(&self, scenario: &ScenarioArgs, loaded: &mut Loaded) -> Result<Rig, Failure> {
        self.check(scenario)?;
        let Some(name) = self.driver() else { return Ok(Rig::Nothing) };
        let plugged =
            reporting(|found| scenario.model_args.plugin_drivers(&scenario.model, found))?;
        let kind = plugged.iter().rfind(|kind| kind.name() == name);
        if let Some(kind) = kind.filter(|_| self.simulated().is_none()) {
            let driver = Plugged::open(kind, self.port.clone(), self.baud, loaded);
            return Ok(Rig::Device(Station::new(driver.map_err(device_failure)?, &loaded.top)));
        }
        reporting(|diagnostics| realtime::check_settings(&loaded.top, diagnostics))?;
        Ok(match (self.simulated(), name.as_str()) {
            (Some(port), _) => {
                let robot =
                    reporting(|diagnostics| SimulatedRobot::new(port, loaded, diagnostics))?;
                Rig::Simulated(Box::new(robot))
            }
            (None, "epuck") => Rig::Device(self.connect_epuck(loaded)?),
            (None, "lines") => {
                let driver = TextLines::open(self.device().as_ref(), loaded);
                Rig::Device(Station::new(driver.map_err(device_failure)?, &loaded.top))
            }
            (None, _) => return Err(unknown_driver(&name, &plugged).into()),
        })
    }

    fn connect_epuck(&self, loaded: &Loaded) -> Result<Station, Failure> {
        let device = self.device().ok_or_else(|| {
            Diagnostic::error("the e-puck needs a serial port")
                .with_help("add --port DEVICE, or --port sim for a simulated robot")
        })?;
        let top = loaded.model.structure.top();
        let setup = reporting(|diagnostics| EpuckSetup::new(top, &loaded.top, diagnostics))?;
        if self.speed() != Some(1.0) {
            tracing::warn!("--speed does not change the wheels' speed, so turns will be wrong");
        }
        let calibrating = || say("calibrating: keep 10 cm clear around the robot\n");
        Ok(Station::new(setup.connect(&device, calibrating).map_err(device_failure)?, &loaded.top))
    }

    /// Refuses options that do not go together.
    fn check(&self, scenario: &ScenarioArgs) -> Result<(), Diagnostic> {
        let refuse = |message: &str, help: &str| Err(Diagnostic::error(message).with_help(help));
        let is_paced = self.speed().is_some() || self.driver().is_some();
        match self.simulated() {
            _ if is_paced && scenario.replay.is_some() => refuse(
                "a witness is replayed in virtual time only",
                "leave out the real-time options",
            ),
            None if self.draw_path.is_some() => {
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

pub fn device_failure(diagnostic: Diagnostic) -> Failure {
    Failure::new(Status::RunFailed, diagnostic)
}

fn parse_speed(text: &str) -> Result<f64, &'static str> {
    let speed = cdpp_parsers::value::number(text.trim_end_matches(['x', 'X']));
    let speed = speed.filter(|&speed| speed > 0.0 && speed <= 1e6);
    speed.ok_or("expected a number above zero and up to a million, such as 10 or 0.5")
}
