//! `cdpp export`.

use std::path::PathBuf;

use super::model_args::ModelArgs;
use super::outcome::Outcome;
use super::verify::{QueryArgs, SystemArgs, without_simulation_options};
use crate::api::export::{Target, export};
use crate::api::{Handle, Status, save};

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

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    handle.check_names(&[(Some(&args.output), args.to.written())])?;
    let options = args.system.options(&args.model, &args.queries);
    let exported = export(&args.model_args.builder(), &options, args.to, handle)?;
    save(&args.output, exported.text.as_bytes(), &exported.inputs).map(|()| Status::Fine)
}
