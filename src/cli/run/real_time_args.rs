//! The options for real time and hardware.

use std::path::PathBuf;

use crate::api::parse_number;
use crate::api::run::{Devices, Named, RealTime};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Real time and hardware")]
pub struct RealTimeArgs {
    /// Keep in step with the wall clock; --speed, a real --port and --driver imply it
    #[arg(short = 'W', long)]
    realtime: bool,

    /// Simulated seconds in each second [default: 1]
    #[arg(long, value_name = "X", value_parser = parse_speed)]
    speed: Option<f64>,

    /// A serial port, such as /dev/rfcomm0 or COM5; `tcp:HOST:PORT`; or a simulated e-puck, `sim` or
    /// `sim:ARENA`. Repeatable: the top model's ports that start with `NAME_` go to that device
    #[arg(long, value_name = "[NAME=]DEVICE", value_parser = parse_named)]
    port: Vec<Named<String>>,

    /// `epuck`, `lines` (text, on standard input and output if there is no --port), or a plugin's
    /// [default with --port: epuck]
    #[arg(long, value_name = "[NAME=]DRIVER", value_parser = parse_named)]
    driver: Vec<Named<String>>,

    /// The speed of the serial port [default: 115200; an e-puck is also tried at 230400]
    #[arg(long, value_name = "[NAME=]N", requires = "port", value_parser = parse_baud)]
    baud: Vec<Named<u32>>,

    /// Write every input as an event file, which repeats the run in virtual time
    #[arg(long, value_name = "E.ev")]
    pub record: Option<PathBuf>,

    /// Draw the path of the simulated e-puck
    #[arg(long, value_name = "PATH.svg")]
    pub draw_path: Option<PathBuf>,
}

impl RealTimeArgs {
    pub fn real_time(&self) -> RealTime {
        let Self { realtime, speed, port, driver, baud, .. } = self.clone();
        let devices = Devices { ports: port, drivers: driver, bauds: baud };
        RealTime { speed: speed.or(realtime.then_some(1.0)), devices, own_driver: None }
    }
}

fn parse_named(text: &str) -> Result<Named<String>, &'static str> {
    Some(Named::parse(text)).filter(|named| !named.value.is_empty()).ok_or("it is empty")
}

fn parse_baud(text: &str) -> Result<Named<u32>, &'static str> {
    let Named { name, value } = Named::parse(text);
    let value = value.parse().ok().filter(|&baud| baud > 0);
    Ok(Named { name, value: value.ok_or("expected a whole number above zero, such as 115200")? })
}

fn parse_speed(text: &str) -> Result<f64, &'static str> {
    let speed = parse_number(text.trim_end_matches(['x', 'X']));
    let speed = speed.filter(|&speed| RealTime::allows_speed(speed));
    speed.ok_or("expected a number above zero and up to a million, such as 10 or 0.5")
}
