//! `cdpp drawlog`.

use std::path::PathBuf;

use super::outcome::Outcome;
use crate::api::drawlog::{Drawlog, drawlog};
use crate::api::{Builder, Handle, Layout, Status, Time, parse_time};

/// Draw the states of a cell space from a log, as text
///
/// There is a frame for each instant at which a cell emits, or with -i one for each interval. The
/// log may be of any dialect. The model gives the shape and the initial values.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp drawlog -m life.ma -l life.log -w 2 -p 0 -0
  cdpp run -m heat.ma -t 10s -l -L Y --no-output | cdpp drawlog -m heat.ma -i 1s -w 6 -p 1")]
pub struct Args {
    /// The model file
    #[arg(short, long, value_name = "M.ma")]
    model: PathBuf,

    /// The space to draw [default: the only one]
    #[arg(short = 'c', long, value_name = "NAME")]
    space: Option<String>,

    /// The log, or the index of a parallel one; - is standard input
    #[arg(short, long, value_name = "LOG", default_value = "-")]
    log: PathBuf,

    /// The time of the first frame
    #[arg(short = 't', long, value_name = "TIME", default_value = "0", value_parser = parse_time)]
    start: Time,

    /// Draw a frame this often, whatever happens in between
    #[arg(short, long, value_name = "TIME", value_parser = parse_interval)]
    interval: Option<Time>,

    /// The characters for each cell
    #[arg(short, long, value_name = "N", default_value_t = 10)]
    width: u8,

    /// The decimals of each value
    #[arg(short, long, value_name = "N", default_value_t = 3)]
    precision: u8,

    /// Leave zeros blank
    #[arg(short = '0', long)]
    hide_zeros: bool,

    /// The neighbour port to draw
    #[arg(short = 'n', long, value_name = "NAME", default_value = "out")]
    port: String,

    /// Draw only this plane of a 3-D space, counted from 1, as bare rows
    #[arg(short = 'f', long, value_name = "N")]
    plane: Option<u32>,

    /// Accepted for scripts that give it to the run too; it changes no drawing
    #[arg(long, hide = true)]
    legacy_bugs: bool,
}

fn parse_interval(text: &str) -> Result<Time, &'static str> {
    Some(parse_time(text)?).filter(|&time| time > Time::ZERO).ok_or("an interval must be above 0")
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let options = Drawlog {
        model: args.model.clone(),
        space: args.space.clone(),
        port: args.port.clone(),
        plane: args.plane,
        log: args.log.clone(),
        start: args.start,
        interval: args.interval,
        layout: Layout { width: args.width.into(), decimals: args.precision.into() },
        hides_zeros: args.hide_zeros,
        output: "-".into(),
    };
    drawlog(&Builder::new().legacy_bugs(args.legacy_bugs), &options, handle).map(|()| Status::Fine)
}
