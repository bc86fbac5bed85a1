//! The `epuck` driver: eight distances in metres, motor codes and LEDs.

mod curve;
mod protocol;
mod settings;

#[cfg(test)]
mod tests;

pub(super) use curve::Curve;
pub(super) use settings::Settings;

use super::files::literal;
use super::serial::Link;
use super::{Device, Driver};
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::TopSettings;
use crate::model::{Direction, Interface, Port, Time, Value};
use crate::signals;
use protocol::{Connection, RING_LEDS};

pub const NAME: &str = "epuck";
pub const SENSORS: usize = 8;

/// How a model is tied to the robot.
pub struct EpuckSetup {
    sensors: Vec<Sensor>,
    motor: Option<Port>,
    led: Option<Port>,
    settings: Settings,
}

struct Sensor {
    port: Port,
    number: usize,
    is_periodic: bool,
    latest: Option<f64>,
}

pub struct Epuck {
    setup: EpuckSetup,
    connection: Connection,
}

impl EpuckSetup {
    /// Finds the ports by name: `ir0` to `ir7`, `motor` and `led`, with or without `in` or `out`
    /// before them.
    pub fn new(
        top: &Interface,
        top_settings: &TopSettings,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let settings = Settings::read(top_settings, diagnostics)?;
        let mut setup = Self { sensors: Vec::new(), motor: None, led: None, settings };
        let mut unknown = Vec::new();
        for port in top.ports() {
            let (name, direction) = (top.name(port), top.direction(port));
            let prefix = if direction == Direction::Input { "in" } else { "out" };
            let stem = name.strip_prefix(prefix).unwrap_or(name).trim_start_matches('_');
            match (direction, stem.as_bytes()) {
                (Direction::Input, [b'i', b'r', digit @ b'0'..=b'7']) => {
                    let (number, period) = (usize::from(digit - b'0'), top_settings.period(port));
                    let is_periodic = period.is_some();
                    setup.sensors.push(Sensor { port, number, is_periodic, latest: None });
                }
                (Direction::Output, b"motor") if setup.motor.is_none() => setup.motor = Some(port),
                (Direction::Output, b"led") if setup.led.is_none() => setup.led = Some(port),
                _ => unknown.push(name),
            }
        }
        let help = "its ports are inir0 to inir7, outmotor and outled";
        if unknown.len() == top.port_count() {
            let error = Diagnostic::error("the top model has none of the e-puck's ports");
            let help = format!("{help}; for another board, use --driver lines");
            return Err(diagnostics.fail(error.with_help(help)));
        }
        if !unknown.is_empty() {
            let message = format!("the e-puck is not connected to {}", unknown.join(", "));
            diagnostics.add(Diagnostic::warning(message).with_help(help));
        }
        Ok(setup)
    }

    /// Greets the robot on a serial port. If it is to be calibrated, `announce` is called first.
    pub fn connect(self, device: &Device, announce: impl FnOnce()) -> Result<Epuck, Diagnostic> {
        let link = device.open(protocol::STOP.to_vec())?;
        if self.settings.calibrates {
            announce();
        }
        self.connect_over(link, device.clone())
    }

    pub(super) fn connect_over(
        self,
        link: impl Link + 'static,
        device: Device,
    ) -> Result<Epuck, Diagnostic> {
        let timeout = self.settings.timeout;
        let mut connection = Connection::new(Box::new(link), device, timeout, signals::interrupt());
        connection.greet(self.settings.calibrates)?;
        Ok(Epuck { setup: self, connection })
    }
}

impl Epuck {
    /// The left and right speeds for a motor code, or for a pair that gives them directly.
    fn speeds(&self, value: &Value) -> Result<[i16; 2], Diagnostic> {
        let motors = &self.setup.settings.motors;
        let speeds = match value {
            Value::Real(code) => whole(*code).and_then(|code| motors.get(&code).copied()),
            Value::Tuple(pair) => <[f64; 2]>::try_from(&**pair)
                .ok()
                .filter(|pair| pair.iter().all(|speed| speed.is_finite()))
                .map(|pair| pair.map(settings::nearest_speed)),
        };
        speeds.ok_or_else(|| {
            let codes: Vec<_> = motors.keys().map(u32::to_string).collect();
            Diagnostic::error(format!("the e-puck has no motor code {}", literal(value))).with_help(
                format!(
                    "the codes are {}; `motorN : LEFT RIGHT` in [driver.epuck] adds one",
                    codes.join(", ")
                ),
            )
        })
    }
}

/// The LED, or `None` for the whole ring, and 0 for off, 1 for on or 2 to toggle.
fn led_command(value: &Value) -> Result<(Option<u8>, u8), Diagnostic> {
    match value.as_real().and_then(whole).map(|code| (code / 10, (code % 10) as u8)) {
        Some((number, action @ 0..=2)) if number < RING_LEDS as u32 => {
            Ok((Some(number as u8), action))
        }
        Some((8..=10, action @ 0..=1)) => Ok((None, action)),
        _ => Err(Diagnostic::error(format!("the e-puck has no LED code {}", literal(value)))
            .with_help("10n turns LED n off and 10n + 1 on, for n up to 7; 100 turns all off")),
    }
}

fn whole(number: f64) -> Option<u32> {
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}

impl Driver for Epuck {
    fn inputs(&self) -> Vec<Port> {
        self.setup.sensors.iter().map(|sensor| sensor.port).collect()
    }

    fn pace(&self) -> Time {
        Time::from_millis(100)
    }

    fn heartbeat(&self) -> Time {
        Time::from_millis(400)
    }

    /// One poll feeds all the ports. One that has no period hears only of changes.
    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        let Some(raw) = self.connection.proximity()? else { return Ok(Vec::new()) };
        let EpuckSetup { sensors, settings, .. } = &mut self.setup;
        let due = sensors.iter_mut().filter(|sensor| due.contains(&sensor.port));
        let values = due.filter_map(|sensor| {
            let metres = settings.curve.metres(raw[sensor.number]);
            let has_changed = sensor.latest.replace(metres) != Some(metres);
            (sensor.is_periodic || has_changed).then(|| (sensor.port, metres.into()))
        });
        Ok(values.collect())
    }

    fn write(&mut self, port: Port, value: &Value) -> Result<(), Diagnostic> {
        if self.setup.motor == Some(port) {
            self.connection.set_speeds(self.speeds(value)?)
        } else if self.setup.led == Some(port) {
            led_command(value).and_then(|(number, action)| self.connection.set_led(number, action))
        } else {
            Ok(())
        }
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        self.connection.stop()
    }
}
