//! Finding every error and suspicious construct, without running.

use std::path::{Path, PathBuf};

use super::{Builder, Handle, Status};
use crate::graph::ParsedGraph;
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::load::{self, EventFile, Loaded};

/// What was found in each file.
#[derive(Default)]
pub struct CheckReport(pub Vec<Diagnostics>);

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

/// Checks the files one by one, models first. An event file is checked against the model if there
/// is only one.
pub fn check<'a>(
    builder: &'a Builder,
    files: &'a [PathBuf],
    handle: &'a Handle,
) -> impl Iterator<Item = (&'a PathBuf, Diagnostics)> {
    let mut files: Vec<_> = files.iter().map(|path| (Kind::of(path), path)).collect();
    files.sort_by_key(|file| file.0);
    let is_one_model = files.iter().filter(|file| file.0 == Kind::Model).count() == 1;
    let mut model = None;
    files.into_iter().map(move |(kind, path)| {
        let mut found = Diagnostics::default();
        // The verdict comes from the diagnostics.
        let _ = match kind {
            Kind::Model => check_model(path, builder, handle, &mut found)
                .map(|loaded| model = is_one_model.then_some(loaded)),
            Kind::Graph => check_graph(path, builder, &mut found),
            Kind::Events => check_events(path, builder, model.as_ref(), &mut found),
            Kind::Unknown => {
                let error = Diagnostic::error(format!("cannot tell what {} is", path.display()));
                Err(found
                    .fail(error.with_help("`cdpp check` takes files that end in .ma, .ev or .cdd")))
            }
        };
        (path, found)
    })
}

impl CheckReport {
    pub fn status(&self, handle: &Handle) -> Status {
        let (errors, warnings) = self.counts();
        if errors > 0 || (handle.is_strict() && warnings > 0) {
            Status::BadInput
        } else {
            Status::Fine
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        let (errors, warnings) = self.counts();
        let all: Vec<_> =
            self.0.iter().flat_map(Diagnostics::iter).map(Diagnostic::to_json).collect();
        serde_json::json!({ "errors": errors, "warnings": warnings, "diagnostics": all })
    }

    fn counts(&self) -> (usize, usize) {
        let total = |count: fn(&Diagnostics) -> usize| self.0.iter().map(count).sum();
        (total(Diagnostics::error_count), total(Diagnostics::warning_count))
    }
}

fn check_model(
    path: &Path,
    builder: &Builder,
    handle: &Handle,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    let options = load::Options { lint: true, ..builder.options.clone() };
    let loaded = builder.load_file(path, &options, None, handle, diagnostics)?;
    crate::realtime::check_settings(&loaded.top, None, diagnostics)?;
    Ok(loaded)
}

fn check_graph(
    path: &Path,
    builder: &Builder,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    let source = builder.read(path, diagnostics)?;
    let parsed = ParsedGraph::parse(source, diagnostics)?;
    let mut graph = parsed.compile("ggad", &mut |_, default, _| default, diagnostics)?;
    graph.ignores_unmatched = builder.options.ignore_unmatched.unwrap_or(graph.ignores_unmatched);
    parsed.warn_of_surprises(&graph, diagnostics);
    parsed.lint(&graph, diagnostics);
    Ok(())
}

fn check_events(
    path: &Path,
    builder: &Builder,
    model: Option<&Loaded>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    let lines = builder.open(path, diagnostics)?;
    let events = EventFile::read(lines, diagnostics)?;
    model.map_or(Ok(()), |loaded| events.bind(loaded.model.structure.top(), diagnostics).map(drop))
}
