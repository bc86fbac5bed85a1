//! `cdpp export`.

use std::io::Write;
use std::path::PathBuf;

use super::model_args::ModelArgs;
use super::outcome::{Outcome, Status, reporting};
use super::view::load_to_draw;
use crate::input::Diagnostic;
use crate::trace::open_sinks;
use crate::view;

/// Draw a model, or translate it for another model checker
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp export -m epuck.ma --to svg -o epuck.svg          Draw the hierarchy and every graph
  cdpp export -m epuck.ma --to dot | dot -Tpdf >e.pdf    Let Graphviz draw them")]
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
        Target::Uppaal | Target::Tchecker => {
            Err(Diagnostic::error("this version exports only diagrams").into())
        }
    }
}

fn draw(args: &Args, diagram: fn(&view::Subject) -> String) -> Outcome {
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
