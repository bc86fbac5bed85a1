//! `cdpp ports`.

use super::outcome::{Outcome, print, print_json, say};
use crate::api::Status;
use crate::api::ports::{FoundPort, json, ports};

/// List the serial ports, and mark the likely robots
///
/// A robot is known by its USB name. No port is opened.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp ports          One line for each port; * marks a likely robot
  cdpp ports --json   The same, for a script")]
pub struct Args {
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let ports = ports()?;
    if args.json {
        print_json(&json(&ports))?;
    } else if ports.is_empty() {
        say("no serial ports were found; `cdpp run --port sim` needs no robot\n");
    } else {
        print(&table(&ports))?;
    }
    Ok(Status::Fine)
}

fn table(ports: &[FoundPort]) -> String {
    let width = ports.iter().map(|port| port.path.len()).max().unwrap_or(0);
    let line = |FoundPort { path, description, is_likely_robot, remark }: &_| {
        let mark = if *is_likely_robot { '*' } else { ' ' };
        let remark = remark.map_or(String::new(), |remark| format!(" ({remark})"));
        format!("{mark} {path:width$}  {description}{remark}\n")
    };
    ports.iter().map(line).collect()
}
