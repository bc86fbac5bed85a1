//! `cdpp diff`.

use std::path::{Path, PathBuf};

use super::outcome::{Outcome, print, print_json};
use crate::api::diff::{self, Report};
use crate::api::{Handle, Time, counted, parse_number, parse_time, split_list};

/// Compare two outputs or two logs by meaning
///
/// Dialect, line ends, padding, letter case and gzip make no difference, and values agree to the
/// precision of the coarser file. A log can be compared with an output file too, and either may be
/// in csv or jsonl. Logs of cell spaces are compared by trajectory: the value of each cell after
/// each instant, and the outputs. The status is 1 if the files differ.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp diff legacy.out new.out
  cdpp diff legacy.log.gz new.log --ignore-order --component sender
  cdpp run -m model.ma | cdpp diff expected.out - --relative-tolerance 0.001")]
pub struct Args {
    /// The expected file, or - for standard input
    #[arg(value_name = "A")]
    first: PathBuf,

    /// The file to compare with it
    #[arg(value_name = "B")]
    second: PathBuf,

    /// Values agree if they differ by no more than this
    #[arg(long, visible_alias = "value-tolerance", value_name = "X", default_value = "0", value_parser = parse_tolerance)]
    tolerance: f64,

    /// Values agree if they differ by no more than this share of the larger
    #[arg(long, value_name = "X", default_value = "0", value_parser = parse_tolerance)]
    relative_tolerance: f64,

    /// Times agree if they differ by no more than this, such as 5ms
    #[arg(long, value_name = "TIME", default_value = "0", value_parser = parse_time)]
    time_tolerance: Time,

    /// Ignore the order of the lines within an instant
    #[arg(long)]
    ignore_order: bool,

    /// Compare only the lines with this port; repeatable
    #[arg(long = "port", value_name = "NAME", value_delimiter = ',')]
    ports: Vec<String>,

    /// Compare only the messages from or to this component; repeatable
    #[arg(long = "component", value_name = "NAME")]
    components: Vec<String>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    parse_number(text)
        .filter(|&number| number >= 0.0)
        .ok_or("expected a number that is not negative")
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let options = diff::Options {
        absolute_tolerance: args.tolerance,
        relative_tolerance: args.relative_tolerance,
        time_tolerance: args.time_tolerance,
        ignore_order: args.ignore_order,
        ports: args.ports.clone(),
        scope: None,
        components: args
            .components
            .iter()
            .flat_map(|list| split_list(list))
            .map(String::from)
            .collect(),
    };
    let report = diff::diff(&args.first, &args.second, &options, handle)?;
    if args.json {
        print_json(&report.to_json())?;
    } else {
        print(&describe(&report, [&args.first, &args.second]))?;
    }
    Ok(report.status())
}

fn describe(report: &Report, [a, b]: [&Path; 2]) -> String {
    let Some(first) = &report.first else {
        let lines = report.lines[0];
        return match report.outputs {
            _ if !report.is_trajectory => format!("same: {}\n", counted(lines, "line")),
            Some([outputs, _]) => format!(
                "same trajectory: {} from cells and {}; other messages are not compared\n",
                counted(lines - outputs, "line"),
                counted(outputs, "output")
            ),
            None => format!(
                "same trajectory: {} from cells; outputs and other messages are not compared\n",
                counted(lines, "line")
            ),
        };
    };
    let ([lines_a, lines_b], differences) =
        (report.lines, counted(report.differences, "difference"));
    format!(
        "--- {}\n+++ {}\n{}{differences} in {lines_a} and {lines_b} lines\n",
        a.display(),
        b.display(),
        first.excerpt()
    )
}
