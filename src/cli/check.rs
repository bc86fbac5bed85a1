//! `cdpp check`.

use std::path::{Path, PathBuf};

use super::model_args::ModelArgs;
use super::outcome::{Outcome, Status, counted, print, print_json, say};
use crate::graph::ParsedGraph;
use crate::input::{Diagnostic, Diagnostics, Lines, Reported, Source, locate};
use crate::load::{self, EventFile, Loaded};

/// Report every error and suspicious construct, without running
///
/// A model is checked with the graphs and data files that it names. An event file is checked
/// against the model if only one is given. The status is 2 if there is an error.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp check model.ma inputs.ev       Check a model, and the events against its ports
  cdpp check --strict *.ma *.cdd      Let warnings fail too")]
pub struct Args {
    /// Model files (.ma), event files (.ev) and graphs (.cdd)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Exit with status 2 on a warning too
    #[arg(long)]
    strict: bool,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model_args: ModelArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Model,
    Graph,
    Events,
    Unknown,
}

impl Kind {
    fn of(path: &Path) -> Self {
        let name = path.to_string_lossy().to_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.').unwrap_or_default().1 {
            "ma" => Self::Model,
            "cdd" => Self::Graph,
            "ev" | "csv" | "tsv" => Self::Events,
            _ => Self::Unknown,
        }
    }
}

pub fn run(args: &Args) -> Outcome {
    let mut files: Vec<_> = args.files.iter().map(|path| (Kind::of(path), path)).collect();
    files.sort_by_key(|file| file.0);
    let is_one_model = files.iter().filter(|file| file.0 == Kind::Model).count() == 1;
    let (mut model, mut reports) = (None, Vec::new());
    for (kind, path) in files {
        let mut diagnostics = Diagnostics::default();
        // The verdict comes from the diagnostics.
        let _ = match kind {
            Kind::Model => check_model(path, args, &mut diagnostics)
                .map(|loaded| model = is_one_model.then_some(loaded)),
            Kind::Graph => check_graph(path, args, &mut diagnostics),
            Kind::Events => check_events(path, model.as_ref(), &mut diagnostics),
            Kind::Unknown => {
                let error = Diagnostic::error(format!("cannot tell what {} is", path.display()));
                Err(diagnostics
                    .fail(error.with_help("`cdpp check` takes files that end in .ma, .ev or .cdd")))
            }
        };
        if !args.json {
            say(&diagnostics.render(true));
            print(&format!("{}: {}\n", path.display(), verdict(&diagnostics)))?;
        }
        reports.push((path, diagnostics));
    }

    let errors: usize = reports.iter().map(|report| report.1.error_count()).sum();
    let warnings: usize = reports.iter().map(|report| report.1.warning_count()).sum();
    if args.json {
        let diagnostics: Vec<_> =
            reports.iter().flat_map(|report| report.1.iter().map(Diagnostic::to_json)).collect();
        print_json(
            &serde_json::json!({ "errors": errors, "warnings": warnings, "diagnostics": diagnostics }),
        )?;
    }
    Ok(if errors > 0 || (args.strict && warnings > 0) { Status::BadInput } else { Status::Fine })
}

fn verdict(diagnostics: &Diagnostics) -> String {
    match (diagnostics.error_count(), diagnostics.warning_count()) {
        _ if diagnostics.give_up_if_hopeless().is_err() => "too many errors to go on".to_owned(),
        (0, 0) => "ok".to_owned(),
        (0, warnings) => format!("ok, with {}", counted(warnings, "warning")),
        (errors, 0) => counted(errors, "error"),
        (errors, warnings) => {
            format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    }
}

fn check_model(
    path: &Path,
    args: &Args,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    let options = load::Options { lint: true, ..args.model_args.options() };
    let loaded = args.model_args.load(path, &options, None, diagnostics)?;
    crate::realtime::check_settings(&loaded.top, diagnostics)?;
    Ok(loaded)
}

fn check_graph(path: &Path, args: &Args, diagnostics: &mut Diagnostics) -> Result<(), Reported> {
    let source = diagnostics.take(locate(path).and_then(|path| Source::read(&path)))?;
    let parsed = ParsedGraph::parse(source, diagnostics)?;
    let mut graph = parsed.compile("ggad", &mut |_, default, _| default, diagnostics)?;
    graph.ignores_unmatched =
        args.model_args.options().ignore_unmatched.unwrap_or(graph.ignores_unmatched);
    parsed.lint(&graph, diagnostics);
    Ok(())
}

fn check_events(
    path: &Path,
    model: Option<&Loaded>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    let lines = diagnostics.take(locate(path).and_then(|path| Lines::open(&path)))?;
    let events = EventFile::read(lines, diagnostics)?;
    model.map_or(Ok(()), |loaded| {
        events.bind(loaded.model.structure.top(), true, diagnostics).map(drop)
    })
}
