//! `cdpp test`.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anstyle::AnsiColor;
use serde_json::json;

use super::diff::excerpt;
use super::outcome::{Outcome, Status, counted, print, print_json, reporting};
use super::scenario::parse_time;
use super::{drop_in, progress};
use crate::input::{Diagnostic, locate};
use crate::model::Time;
use crate::plugin::build::{Progress, has_extension, in_parallel, is_source};
use crate::project::{
    self, Bench, CASE_LIST, Case, Judgement, Origin, Project, Verdict, junit, name_within as within,
};
use crate::signals;
use crate::trace::open_sinks;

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

type Results<'a> = [(&'a Case, Judgement)];

/// Each verdict, with its word in the table and in the totals.
const VERDICTS: [(Verdict, &str, &str, AnsiColor); 5] = [
    (Verdict::Passed, "ok", "passed", AnsiColor::Green),
    (Verdict::Failed, "FAILED", "failed", AnsiColor::Red),
    (Verdict::Clock, "clock", "clock-seeded", AnsiColor::Yellow),
    (Verdict::Skipped, "skipped", "skipped", AnsiColor::Yellow),
    (Verdict::Blessed, "blessed", "blessed", AnsiColor::Cyan),
];

pub fn run(args: &Args) -> Outcome {
    let started = Instant::now();
    let folder = locate(&args.folder)?;
    if !folder.is_dir() {
        return Err(Diagnostic::error(format!("{} is not a folder", folder.display())).into());
    }
    let project = reporting(|diagnostics| Project::open(&folder, &modernise, diagnostics))?;
    let cases = select(args, &project)?;
    let inputs = inputs(&project);
    let recordings =
        project.cases.iter().flat_map(|case| case.recordings.iter().flatten().cloned());
    let [report] =
        open_sinks([args.junit.as_deref()], &recordings.chain(inputs.clone()).collect::<Vec<_>>())?;

    signals::catch();
    let bench = Bench::new(&project, Duration::from_nanos(args.timeout.as_nanos()))?;
    let results = run_all(&cases, &bench, |case| {
        if args.bless {
            project::bless(case, &bench, &inputs)
        } else {
            project::judge(case, &bench)
        }
    });
    if let Some(signal) = signals::received() {
        return Ok(Status::Signal(signal));
    }
    if let Some(report) = report {
        let name = project.root.file_name().unwrap_or_default().to_string_lossy();
        junit::write(report, &name, &results, |judgement| explanation(judgement, &project.root))?;
    }
    if args.json {
        print_json(&as_json(&results, &project.root))?;
    } else {
        print(
            &(table(&results)
                + &failures(&results, &project.root)
                + &totals(&results, started.elapsed())),
        )?;
    }
    Ok(
        match [Verdict::Failed, Verdict::Passed, Verdict::Blessed]
            .map(|verdict| count(&results, verdict))
        {
            [0, 0, 0] => Status::NoVerdict,
            [0, ..] => Status::Fine,
            _ => Status::Refuted,
        },
    )
}

fn modernise(words: &[String]) -> Option<Vec<String>> {
    let line = ["simu"].into_iter().chain(words.iter().map(String::as_str)).map(OsString::from);
    drop_in::modernise(line.collect())
        .ok()?
        .into_iter()
        .map(|word| word.into_string().ok())
        .collect()
}

fn select<'a>(args: &Args, project: &'a Project) -> Result<Vec<&'a Case>, Diagnostic> {
    let wanted = args.only.as_deref().unwrap_or_default().to_lowercase();
    let cases: Vec<_> =
        project.cases.iter().filter(|case| case.name.to_lowercase().contains(&wanted)).collect();
    let advice = format!(
        "list cases in {CASE_LIST}, as in `busy: -m bank.ma -e busy.ev -t 1h -o expected/busy.out`"
    );
    if project.cases.is_empty() {
        Err(Diagnostic::error(format!("found no recorded runs in {}", args.folder.display()))
            .with_help(advice))
    } else if cases.is_empty() {
        Err(Diagnostic::error(format!("no case has `{wanted}` in its name")))
    } else if args.bless && cases[0].origin != Origin::List {
        Err(Diagnostic::error("--bless never overwrites the recordings of a legacy project")
            .with_help(advice))
    } else {
        Ok(cases)
    }
}

/// The files that nothing may overwrite, even with `--bless`.
fn inputs(project: &Project) -> Vec<PathBuf> {
    let is_input = |file: &&PathBuf| {
        is_source(file)
            || has_extension(file, &["ma", "ev", "cdd", "h", "bat", "sh"])
            || file.ends_with(CASE_LIST)
    };
    let runs = project.cases.iter().flat_map(|case| &case.runs);
    let named = runs.flat_map(|run| run.events.iter().chain([&run.model]));
    project.files.iter().filter(is_input).chain(named).cloned().collect()
}

fn run_all<'a>(
    cases: &[&'a Case],
    bench: &Bench,
    judge: impl Fn(&Case) -> Judgement + Sync,
) -> Vec<(&'a Case, Judgement)> {
    let judged = Progress::default();
    let status = || {
        let (what, (done, total)) = match bench.building.counts() {
            (done, total) if done < total => ("compiling C++", (done, total)),
            _ => ("running cases", (judged.counts().0, cases.len())),
        };
        (format!("{what}: {done} of {total}"), Some(done as f64 / total as f64))
    };
    let one = |&case: &&'a Case| {
        let result = signals::received().is_none().then(|| (case, judge(case)));
        judged.advance();
        result
    };
    progress::showing(status, || in_parallel(cases, one)).into_iter().flatten().collect()
}

fn count(results: &Results<'_>, verdict: Verdict) -> usize {
    results.iter().filter(|result| result.1.verdict == verdict).count()
}

fn table(results: &Results<'_>) -> String {
    let width = results.iter().map(|(case, _)| case.name.chars().count()).max().unwrap_or(0);
    let row = |(case, judgement): &(&Case, Judgement)| {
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
fn failures(results: &Results<'_>, root: &Path) -> String {
    let (mut text, mut explained) = (String::new(), Vec::<(&str, &str)>::new());
    for (case, judgement) in results.iter().filter(|result| result.1.verdict == Verdict::Failed) {
        let is_same = |earlier: &&(&str, &str)| {
            judgement.difference.is_none() && earlier.1 == judgement.details
        };
        let explanation = match explained.iter().find(is_same) {
            Some((name, _)) => format!("as for {name}\n"),
            None => explanation(judgement, root),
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

fn explanation(judgement: &Judgement, root: &Path) -> String {
    let run = judgement.run.iter().map(|run| {
        let events = run.events.iter().map(|events| format!(" with {}", within(root, events)));
        format!("ran {}{}", within(root, &run.model), String::from_iter(events))
    });
    let difference = (judgement.difference.iter()).map(|(path, difference)| {
        format!("--- {}\n+++ this run\n{}", within(root, path), excerpt(difference))
    });
    let parts = run.chain(difference).chain([judgement.details.clone()]);
    parts.filter(|part| !part.is_empty()).map(|part| part.trim_end().to_owned() + "\n").collect()
}

fn totals(results: &Results<'_>, elapsed: Duration) -> String {
    let counts = VERDICTS.iter().map(|&(verdict, _, word, _)| (count(results, verdict), word));
    let counts: Vec<_> =
        counts.filter(|count| count.0 > 0).map(|(count, word)| format!("{count} {word}")).collect();
    format!(
        "\n{}: {} in {:.1} s\n",
        counted(results.len(), "case"),
        counts.join(", "),
        elapsed.as_secs_f64()
    )
}

fn as_json(results: &Results<'_>, root: &Path) -> serde_json::Value {
    let case = |(case, judgement): &(&Case, Judgement)| {
        let run =
            judgement.run.as_ref().or(case.runs.first().filter(|_| case.origin != Origin::Guess));
        let difference = judgement.difference.as_ref().map(|(path, first)| {
            json!({ "file": within(root, path), "reason": first.reason, "recorded": first.lines[0], "got": first.lines[1] })
        });
        json!({
            "name": case.name,
            "verdict": judgement.verdict,
            "note": judgement.note,
            "origin": case.origin,
            "model": run.map(|run| within(root, &run.model)),
            "events": run.and_then(|run| Some(within(root, run.events.as_ref()?))),
            "recordings": case.recordings.iter().flatten().map(|path| within(root, path)).collect::<Vec<_>>(),
            "difference": difference,
            "details": judgement.details,
            "seconds": judgement.duration.as_secs_f64(),
        })
    };
    let mut report = json!({ "cases": results.iter().map(case).collect::<Vec<_>>() });
    for (verdict, ..) in VERDICTS {
        report[json!(verdict).as_str().unwrap_or_default()] = count(results, verdict).into();
    }
    report
}
