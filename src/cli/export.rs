//! `cdpp export`.

use std::io::Write;
use std::path::PathBuf;

use super::model_args::ModelArgs;
use super::outcome::{Outcome, Status, reporting};
use super::verify::{QueryArgs, SystemArgs, without_simulation_options};
use super::view::load_to_draw;
use crate::export::{Automata, tchecker, translate, uppaal};
use crate::input::Diagnostic;
use crate::trace::open_sinks;
use crate::view;

const DEFAULT_QUERY: &str = "A[] not deadlock";

/// Draw a model, or translate it for another model checker
///
/// Timed automata behave as `cdpp verify` with the same options says the model does, and carry
/// its queries: those of -q, or else `A[] not deadlock`.
#[derive(clap::Args)]
#[command(mut_args = without_simulation_options, after_help = "\
Examples:
  cdpp export -m epuck.ma --to svg -o epuck.svg          Draw the hierarchy and every graph
  cdpp export -m epuck.ma --to dot | dot -Tpdf >e.pdf    Let Graphviz draw them
  cdpp export -m railroad.ma -q railroad.q --to uppaal -o railroad.xml
  cdpp export -m lift.ma --input button=1..3 --lose all -q 'E<> door.open' --to tchecker")]
pub struct Args {
    /// The model file
    #[arg(short, long, value_name = "M.ma")]
    model: PathBuf,

    /// What to write
    #[arg(long, value_enum, value_name = "FORM")]
    to: Target,

    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,

    #[command(flatten)]
    queries: QueryArgs,

    #[command(flatten)]
    system: SystemArgs,

    #[command(flatten)]
    model_args: ModelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// Timed automata for UPPAAL
    Uppaal,
    /// Timed automata for TChecker
    Tchecker,
    /// A diagram for Graphviz to lay out
    Dot,
    /// A finished diagram
    Svg,
}

pub fn run(args: &Args) -> Outcome {
    match args.to {
        Target::Dot => draw(args, view::dot),
        Target::Svg => draw(args, view::svg),
        Target::Uppaal => export(args, uppaal),
        Target::Tchecker => export(args, tchecker),
    }
}

fn export(args: &Args, print: fn(&Automata) -> String) -> Outcome {
    if args.system.loses_each() {
        let error = Diagnostic::error("`--lose each` is many systems, and a file holds one");
        return Err(error
            .with_help("name one loss with --lose PORT@COMPONENT, or use --lose all")
            .into());
    }
    let default = QueryArgs { queries: vec![DEFAULT_QUERY.to_owned()] };
    let queries = if args.queries.queries.is_empty() { &default } else { &args.queries };
    let (automata, files) = reporting(|diagnostics| {
        let (system, mut files) = args.system.load(&args.model, &args.model_args, diagnostics)?;
        let queries = queries.load(&system.network, &mut files, diagnostics)?;
        Ok((diagnostics.take(translate(&system, &queries))?, files))
    })?;
    write(args, &files, &print(&automata))
}

fn draw(args: &Args, diagram: fn(&view::Subject) -> String) -> Outcome {
    let SystemArgs { events, inputs, lose, .. } = &args.system;
    if events.is_some() || inputs.len() + lose.len() + args.queries.queries.len() > 0 {
        let error = Diagnostic::error("a diagram does not show -q, -e, --input or --lose");
        return Err(error.with_help("they are for --to uppaal and --to tchecker").into());
    }
    let loaded = reporting(|diagnostics| load_to_draw(&args.model, &args.model_args, diagnostics))?;
    write(args, &loaded.files, &diagram(&view::Subject::of(&loaded)))
}

fn write(args: &Args, inputs: &[PathBuf], text: &str) -> Outcome {
    for mut sink in open_sinks([Some(&args.output)], inputs)?.into_iter().flatten() {
        sink.write_all(text.as_bytes())?;
        sink.flush()?;
    }
    Ok(Status::Fine)
}
