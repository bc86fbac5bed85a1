//! Drawing a model, or translating it for another model checker.

use std::path::PathBuf;

use super::verify::Verify;
use super::view::load_to_draw;
use super::{Builder, Error, Handle};
use crate::export::{Automata, tchecker, translate, uppaal};
use crate::input::Diagnostic;
use crate::view;

const DEFAULT_QUERY: &str = "A[] not deadlock";

#[derive(Clone, Copy)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Target {
    /// Timed automata for UPPAAL
    Uppaal,
    /// Timed automata for TChecker
    Tchecker,
    /// A diagram for Graphviz to lay out
    Dot,
    /// A finished diagram
    Svg,
}

impl Target {
    pub fn written(self) -> &'static str {
        match self {
            Self::Uppaal => "xml",
            Self::Tchecker => "text for TChecker",
            Self::Dot => "dot",
            Self::Svg => "svg",
        }
    }
}

pub struct Exported {
    pub text: String,
    /// The files that it was made from.
    pub inputs: Vec<PathBuf>,
}

/// Timed automata behave as a verification with the same `options` says that the model does.
pub fn export(
    builder: &Builder,
    options: &Verify,
    to: Target,
    handle: &Handle,
) -> Result<Exported, Error> {
    match to {
        Target::Dot => diagram(builder, options, view::dot, handle),
        Target::Svg => diagram(builder, options, view::svg, handle),
        Target::Uppaal => automata(builder, options, uppaal, handle),
        Target::Tchecker => automata(builder, options, tchecker, handle),
    }
}

fn automata(
    builder: &Builder,
    options: &Verify,
    print: fn(&Automata) -> String,
    handle: &Handle,
) -> Result<Exported, Error> {
    if options.loses_each() {
        let error = Diagnostic::error("`--lose each` is many systems, and a file holds one");
        return Err(error
            .with_help("name one loss with --lose PORT@COMPONENT, or use --lose all")
            .into());
    }
    let default = [DEFAULT_QUERY.to_owned()];
    let queries = if options.queries.is_empty() { &default[..] } else { &options.queries };
    handle.reporting(|diagnostics| {
        let (system, queries, inputs) = options.load(queries, builder, handle, diagnostics)?;
        Ok(Exported { text: print(&diagnostics.take(translate(&system, &queries))?), inputs })
    })
}

fn diagram(
    builder: &Builder,
    options: &Verify,
    draw: fn(&view::Subject) -> String,
    handle: &Handle,
) -> Result<Exported, Error> {
    let Verify { model, events, inputs, lose, queries, .. } = options;
    if events.is_some() || inputs.len() + lose.len() + queries.len() > 0 {
        let error = Diagnostic::error("a diagram does not show -q, -e, --input or --lose");
        return Err(error.with_help("they are for --to uppaal and --to tchecker").into());
    }
    let loaded =
        handle.reporting(|diagnostics| load_to_draw(model, builder, handle, diagnostics))?;
    Ok(Exported { text: draw(&view::Subject::of(&loaded)), inputs: loaded.files })
}
