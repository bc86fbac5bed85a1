//! The options for real time and hardware.

use std::path::PathBuf;

use crate::api::parse_number;
use crate::api::run::RealTime;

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

impl RealTimeArgs {
    pub fn real_time(&self) -> RealTime {
        let Self { realtime, speed, port, driver, baud, .. } = self.clone();
        RealTime { speed: speed.or(realtime.then_some(1.0)), port, driver, baud, own_driver: None }
    }
}

fn parse_speed(text: &str) -> Result<f64, &'static str> {
    let speed = parse_number(text.trim_end_matches(['x', 'X']));
    let speed = speed.filter(|&speed| RealTime::allows_speed(speed));
    speed.ok_or("expected a number above zero and up to a million, such as 10 or 0.5")
}
