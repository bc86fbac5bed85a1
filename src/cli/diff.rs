//! `cdpp diff`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};

use super::outcome::{Outcome, Status, counted, print, print_json};
use super::scenario::parse_time;
use crate::input::{Diagnostic, locate, split_list};
use crate::model::Time;
use crate::trace::diff::{self, Difference, Line, Report};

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
    cdpp_parsers::value::number(text)
        .filter(|&number| number >= 0.0)
        .ok_or("expected a number that is not negative")
}

pub fn run(args: &Args) -> Outcome {
    if args.first == Path::new("-") && args.second == Path::new("-") {
        return Err(Diagnostic::error("only one of the two files can be standard input").into());
    }
    let options = diff::Options {
        absolute_tolerance: args.tolerance,
        relative_tolerance: args.relative_tolerance,
        time_tolerance: args.time_tolerance,
        ignore_order: args.ignore_order,
        ports: args.ports.clone(),
        components: args
            .components
            .iter()
            .flat_map(|list| split_list(list))
            .map(String::from)
            .collect(),
    };
    let report = diff::compare(&locate(&args.first)?, &locate(&args.second)?, &options)?;
    if args.json {
        let first = report.first.as_ref().map(|first| serde_json::json!({ "reason": first.reason, "a": first.lines[0], "b": first.lines[1] }));
        let (same, lines) = (report.differences == 0, report.lines);
        print_json(
            &serde_json::json!({ "same": same, "differences": report.differences, "lines": lines, "trajectory": report.is_trajectory, "first": first }),
        )?;
    } else {
        print(&describe(&report, [&args.first, &args.second]))?;
    }
    Ok(if report.differences == 0 { Status::Fine } else { Status::Refuted })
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
        excerpt(first)
    )
}

/// A difference among its neighbours, with line numbers.
pub fn excerpt(difference: &Difference) -> String {
    let mut text = format!("first difference: {}\n", difference.reason);
    let mut show = |mark: char, style: Style, lines: &[Line]| {
        for line in lines {
            let shown: String = line.text.chars().take(300).collect();
            writeln!(text, "{style}{mark}{:>7} | {shown}{style:#}", line.number)
                .unwrap_or_default();
        }
    };
    show(' ', Style::new(), &difference.before);
    show('-', AnsiColor::Red.on_default(), difference.lines[0].as_slice());
    show('+', AnsiColor::Green.on_default(), difference.lines[1].as_slice());
    show(' ', Style::new(), &difference.after);
    text
}
