//! `cdpp test`.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use anstyle::AnsiColor;

use super::outcome::{Outcome, print, print_json};
use crate::api::test::{Case, Judgement, Test, TestReport, Verdict, test};
use crate::api::{Handle, Time, counted, parse_time};

/// Re-run a project and compare with the results recorded in it
///
/// The runs come from the project's cdpp-tests.txt; or else from its .bat and shell scripts, which
/// are read but never run, and from the names of its files. Its C++ is built and run. The status is
/// 1 if a case fails, and 4 if none could be judged.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp test elevator/                      Check that a legacy project gives its old results
  cdpp test . --only door --junit r.xml    Some of the cases, with a report for CI
  cdpp test . --bless                      Record the results of the cases in cdpp-tests.txt")]
pub struct Args {
    /// The project's folder
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,

    /// Run only the cases whose names contain this
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,

    /// Write the expected results of the cases in cdpp-tests.txt, instead of comparing
    #[arg(long)]
    bless: bool,

    /// Stop a run that takes longer than this
    #[arg(long, value_name = "TIME", default_value = "2min", value_parser = parse_time)]
    timeout: Time,

    /// Also write the report to this file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

/// Each verdict, with its word in the table and in the totals.
const VERDICTS: [(Verdict, &str, &str, AnsiColor); 5] = [
    (Verdict::Passed, "ok", "passed", AnsiColor::Green),
    (Verdict::Failed, "FAILED", "failed", AnsiColor::Red),
    (Verdict::Clock, "clock", "clock-seeded", AnsiColor::Yellow),
    (Verdict::Skipped, "skipped", "skipped", AnsiColor::Yellow),
    (Verdict::Blessed, "blessed", "blessed", AnsiColor::Cyan),
];

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let options = Test {
        folder: args.folder.clone(),
        only: args.only.clone(),
        bless: args.bless,
        timeout: Duration::from_nanos(args.timeout.as_nanos()),
        junit: args.junit.clone(),
    };
    let report = test(&options, handle)?;
    if args.json {
        print_json(&report.to_json())?;
    } else {
        print(&(table(&report.results) + &failures(&report) + &totals(&report)))?;
    }
    Ok(report.status())
}

fn table(results: &[(Case, Judgement)]) -> String {
    let width = results.iter().map(|(case, _)| case.name.chars().count()).max().unwrap_or(0);
    let row = |(case, judgement): &(Case, Judgement)| {
        let (_, word, _, colour) = VERDICTS[judgement.verdict as usize];
        let style = colour.on_default().bold();
        format!("{style}{word:<7}{style:#} {:<width$}  {}", case.name, judgement.note)
            .trim_end()
            .to_owned()
            + "\n"
    };
    results.iter().map(row).collect()
}

/// Cases that fail for one reason, such as a compile error, explain it once.
fn failures(report: &TestReport) -> String {
    let (mut text, mut explained) = (String::new(), Vec::<(&str, &str)>::new());
    for (case, judgement) in
        report.results.iter().filter(|result| result.1.verdict == Verdict::Failed)
    {
        let is_same =
            |earlier: &&(&str, &str)| judgement.parting.is_none() && earlier.1 == judgement.details;
        let explanation = match explained.iter().find(is_same) {
            Some((name, _)) => format!("as for {name}\n"),
            None => report.explanation(judgement),
        };
        if !judgement.details.is_empty() {
            explained.push((&case.name, &judgement.details));
        }
        if !explanation.is_empty() {
            write!(text, "\n---- {} ----\n{explanation}", case.name).unwrap_or_default();
        }
    }
    text
}

fn totals(report: &TestReport) -> String {
    let counts = VERDICTS.iter().map(|&(verdict, _, word, _)| (report.count(verdict), word));
    let counts: Vec<_> =
        counts.filter(|count| count.0 > 0).map(|(count, word)| format!("{count} {word}")).collect();
    format!(
        "\n{}: {} in {:.1} s\n",
        counted(report.results.len(), "case"),
        counts.join(", "),
        report.elapsed.as_secs_f64()
    )
}
