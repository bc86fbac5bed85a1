//! `cdpp verify`.

mod limit_args;
pub mod report;
mod system_args;

pub use limit_args::LimitArgs;
pub use system_args::{QueryArgs, SystemArgs, without_simulation_options};

use std::path::{Path, PathBuf};

use super::model_args::ModelArgs;
use super::outcome::{Outcome, print, print_json, say};
use crate::api::Handle;
use crate::api::verify::{Answer, Verify, verify};

/// Prove what a model does in every run, or show a run that does not
///
/// With no query, it looks for deadlock, inputs that no `ext:` matches or that several do, gaps
/// and overlaps in `elapsed` guards, zero-time loops, missed deadlines and overfull queues.
#[derive(clap::Args)]
#[command(mut_args = without_simulation_options, after_help = "\
Queries:
  A[] p    p always holds                  E<> p    p can hold
  A<> p    p comes to hold in every run    E[] p    some run keeps p for ever
  p --> q [within TIME]    q follows p     sup p --> q    the worst time from p to q
  sup x    the greatest value of x         inf p --> q    the best time from p to q
  inf x    the least value of x            deadlines      none can be missed
  A condition reads like `train.passing and not ctrl.floor == 3`, `outmotor != 7`,
  `gate.elapsed <= 5s` or `deadlock`.

Examples:
  cdpp verify -m railroad.ma -q 'A[] not (train.passing and gate.open)'
  cdpp verify -m railroad.ma -q railroad.q --lose each
  cdpp verify -m lift.ma --input button=1..3 -q 'sup ctrl.moving --> ctrl.idle' --witness worst.ev

Exit status: 0 if every query holds, 1 if one does not, 4 if a search reached a limit first.")]
pub struct Args {
    /// The model file
    #[arg(short, long, value_name = "M.ma")]
    model: PathBuf,

    #[command(flatten)]
    queries: QueryArgs,

    /// Save the trace of the first violated query, or else the first trace, for `cdpp run`
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,

    /// Write the reachability graph, with remaining times, as DOT
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    system: SystemArgs,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    model_args: ModelArgs,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let options = Verify {
        limits: args.limits.limits(),
        witness: args.witness.clone(),
        graph: args.graph.clone(),
        ..args.system.options(&args.model, &args.queries)
    };
    let proof = verify(&args.model_args.builder(), &options, handle)?;
    args.limits.show(&proof.effort);
    match &proof.losses {
        _ if args.json => print_json(&proof.to_json()),
        Some(losses) => print(&report::loss_table(proof.answers(), losses)),
        None => print(&report::text(proof.answers())),
    }?;
    if let Some((path, answer)) = proof.save(&options, handle)?.filter(|_| !args.json) {
        say(&how_to_repeat(args, path, answer));
    }
    Ok(proof.status)
}

fn how_to_repeat(args: &Args, witness: &Path, answer: &Answer) -> String {
    let also = if args.model_args.are_plain() { "" } else { " the same model options and" };
    let traces = answer.finding.trace.iter();
    let options: String =
        traces.map(|own| own.witness.run_options(&witness.display().to_string())).collect();
    format!(
        "saved the run for `{}`; repeat it with{also}: cdpp run -m {} {options}\n",
        answer.question(),
        args.model.display()
    )
}
