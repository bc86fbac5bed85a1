//! Tying a model's ports to a robot.

use std::collections::BTreeSet;

use super::connection::Connection;
use super::greeting::{Survey, greet};
use super::ports::{self, Input, OUTPUTS, Output};
use super::sensors::Sensor;
use super::wire::Wire;
use super::{Epuck, Settings, protocol};
use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::model::Direction;
use crate::realtime::link::Link;
use crate::realtime::wiring::Terminal;
use crate::realtime::{Device, Wiring};
use crate::signals::Interrupt;

const PORTS_HELP: &str =
    "its ports are inir0 to inir7, outmotor, outled and those in docs/epuck.md";

pub struct EpuckSetup {
    pub(super) inputs: Vec<(Terminal, Input)>,
    pub(super) outputs: Vec<(Terminal, Output)>,
    pub(super) wiring: Wiring,
    settings: Settings,
}

impl EpuckSetup {
    /// Finds the ports by name, with or without `in` or `out` before it.
    pub fn new(wiring: &Wiring, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let settings = Settings::read(&wiring.top, diagnostics)?;
        let (mut inputs, mut outputs, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        let is_ignored = |terminal: &&Terminal| settings.ignored.contains(&terminal.full_name);
        for terminal in wiring.terminals.iter().filter(|terminal| !is_ignored(terminal)) {
            let stem = terminal.stem();
            let input = ports::inputs().find(|(name, _)| *name == stem);
            let is_free = |output| outputs.iter().all(|(_, taken)| *taken != output);
            let output =
                OUTPUTS.into_iter().find(|&(name, output)| name == stem && is_free(output));
            match (terminal.direction, input, output) {
                (Direction::Input, Some((_, input)), _) => inputs.push((terminal.clone(), input)),
                (Direction::Output, _, Some((_, output))) => {
                    outputs.push((terminal.clone(), output))
                }
                _ => unknown.push(terminal),
            }
        }
        let hint = unknown.iter().find_map(|terminal| nearest_name(terminal));
        if inputs.is_empty() && outputs.is_empty() {
            let error = Diagnostic::error("the top model has none of the e-puck's ports");
            let help = format!("{PORTS_HELP}; for another board, use --driver lines");
            return Err(diagnostics.fail(error.with_help(help)));
        }
        if !unknown.is_empty() {
            let names: Vec<_> = unknown.iter().map(|terminal| &*terminal.full_name).collect();
            let message = format!("the e-puck is not connected to {}", names.join(", "));
            let help = hint.unwrap_or_else(|| PORTS_HELP.to_owned());
            diagnostics.add(Diagnostic::warning(message).with_help(help));
        }
        Ok(Self { inputs, outputs, wiring: wiring.clone(), settings })
    }

    /// Greets the robot on a device. `announce` is told why that takes a while.
    pub fn connect(
        self,
        device: &Device,
        interrupt: &Interrupt,
        announce: &dyn Fn(&str),
    ) -> Result<Epuck, Diagnostic> {
        // Nobody will hear whether the last words arrived, so they allow for a lost byte.
        let link = device.open(protocol::STOP.repeat(2))?;
        self.connect_over(link, device, interrupt, announce)
    }

    pub(in crate::realtime) fn connect_over(
        self,
        link: impl Link + 'static,
        device: &Device,
        interrupt: &Interrupt,
        announce: &dyn Fn(&str),
    ) -> Result<Epuck, Diagnostic> {
        let name = self.wiring.name.as_ref().map_or(String::new(), |name| format!(" `{name}`"));
        let robot = format!("the robot{name} on {}", device.path);
        let mut wire = Wire::new(Box::new(link), robot, interrupt.clone());

        let polled: BTreeSet<_> = self.inputs.iter().map(|(_, (sensor, _))| *sensor).collect();
        let mut wanted = polled.clone();
        if polled.contains(&Sensor::Gyroscope)
            || polled.contains(&Sensor::Battery)
            || self.outputs.iter().any(|(_, output)| matches!(output, Output::Colour(_)))
        {
            // It tells which robot this is.
            wanted.insert(Sensor::Distance);
        }
        let calibrates = self.settings.calibrates && polled.contains(&Sensor::Proximity);
        let survey = greet(&mut wire, &self.settings, calibrates, &wanted, announce);
        let survey = survey.map_err(|trouble| {
            Diagnostic::error(format!("{} {trouble}", wire.robot)).with_help(advice(device))
        })?;
        self.check_against(&survey, &wire.robot)?;
        let connection = Connection::new(wire, self.settings.clone(), survey.poll(&polled));
        Ok(Epuck::new(self, connection, &survey))
    }

    /// Refuses ports that this robot lacks.
    fn check_against(&self, survey: &Survey, robot: &str) -> Result<(), Diagnostic> {
        let inputs = self.inputs.iter().filter(|(_, (sensor, _))| !survey.has(*sensor));
        let inputs = inputs.map(|(terminal, (sensor, _))| (terminal, ports::who_has(*sensor)));
        let outputs = (self.outputs.iter())
            .filter_map(|(terminal, output)| Some((terminal, output.lack(survey)?)));
        let lacking: Vec<_> = inputs.chain(outputs).collect();
        let Some((Terminal { full_name: first, .. }, why)) = lacking.first() else { return Ok(()) };
        let names: Vec<_> = lacking.iter().map(|(terminal, _)| &*terminal.full_name).collect();
        Err(Diagnostic::error(format!("{robot} has nothing for {}", names.join(", "))).with_help(
            format!("`{first}`: {why}; `ignore : {first}` in [driver.epuck] leaves it unconnected"),
        ))
    }
}

fn nearest_name(terminal: &Terminal) -> Option<String> {
    let names: Vec<_> = match terminal.direction {
        Direction::Input => ports::inputs().map(|(name, _)| name).collect(),
        Direction::Output => OUTPUTS.iter().map(|(name, _)| (*name).to_owned()).collect(),
    };
    let stem = terminal.stem();
    suggest(&stem, names.iter().map(String::as_str).filter(|name| *name != stem))
}

/// For a robot that has never answered.
fn advice(device: &Device) -> String {
    let baud = device.baud.map_or(String::new(), |baud| format!("the baud rate, now {baud}; "));
    format!(
        "check that it is on; that its selector was at 3 (Bluetooth), 8 (e-puck2 on USB) or 10 \
         (cable) when it was switched on; {baud}and that you alone have permission to use the \
         port. An e-puck2 is the USB port named STM32F407, usually ttyACM2 (ttyACM0 is its \
         debugger), or Bluetooth channel 2; `cdpp ports` lists the ports"
    )
}
