//! `cdpp verify`.

mod limit_args;
pub mod report;
mod system_args;

pub use limit_args::{LimitArgs, status};
pub use system_args::{QueryArgs, SystemArgs, without_simulation_options};

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::model_args::ModelArgs;
use super::outcome::{Failure, Outcome, print, print_json, reporting, say};
use crate::input::{Diagnostic, Diagnostics};
use crate::load;
use crate::model::{Direction, Kernel};
use crate::trace::open_sinks;
use crate::verify::check::{Checker, Verdict};
use crate::verify::trace::Trace;
use crate::verify::{Budget, Query, Stopped, System, reachability_graph};
use report::Answer;

/// Prove what a model of DEVS graphs does in every run, or show a run that does not
///
/// With no query, it looks for deadlock, inputs that no `ext:` matches or that several do, gaps
/// and overlaps in `elapsed` guards, and zero-time loops.
#[derive(clap::Args)]
#[command(mut_args = without_simulation_options, after_help = "\
Queries:
  A[] p    p always holds                  E<> p    p can hold
  A<> p    p comes to hold in every run    E[] p    some run keeps p for ever
  p --> q [within TIME]    q follows p     sup p --> q    the worst time from p to q
  A condition reads like `train.passing and not ctrl.floor == 3`, or `deadlock`.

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

pub fn run(args: &Args) -> Outcome {
    let (system, queries, files) = reporting(|diagnostics| {
        let (system, mut files) = args.system.load(&args.model, &args.model_args, diagnostics)?;
        let queries = args.queries.load(&system.network, &mut files, diagnostics)?;
        diagnostics.take(system.environment.check_bags(system.network.kernel))?;
        undriven_inputs(&system).into_iter().for_each(|warning| diagnostics.add(warning));
        Ok((system, queries, files))
    })?;
    if args.system.loses_each() {
        return lose_each(args, system, &queries);
    }
    let ((answers, graph), stats) = args.limits.searching(|budget, diagnostics| {
        let answers = answer(&system, &queries, budget, diagnostics);
        let graph = args.graph.as_ref().map(|_| reachability_graph(&system, &queries, budget));
        (answers, graph)
    });
    if args.json {
        print_json(&json!({ "queries": report::json(&answers), "stats": stats }))?;
    } else {
        print(&report::text(&answers))?;
    }
    let mut verdicts: Vec<_> = answers.iter().map(|(_, finding)| finding.verdict).collect();
    let graph = graph.transpose().unwrap_or_else(|Stopped(warning)| {
        warn(&Diagnostic {
            message: format!("no graph is written: {}", warning.message),
            ..warning
        });
        verdicts.push(Verdict::Unknown);
        None
    });
    save(args, &answers, graph, &files)?;
    Ok(status(&verdicts))
}

fn answer(
    system: &System,
    queries: &[Query],
    budget: &Budget,
    diagnostics: &mut Diagnostics,
) -> Vec<Answer> {
    let mut checker = Checker::new(system, budget, diagnostics);
    if queries.is_empty() {
        return checker.examine().into_iter().map(|(claim, own)| (claim.to_owned(), own)).collect();
    }
    queries.iter().map(|query| query.text.clone()).zip(checker.answer(queries)).collect()
}

fn lose_each(args: &Args, mut system: System, queries: &[Query]) -> Outcome {
    if args.witness.is_some() || args.graph.is_some() {
        let error = Diagnostic::error("`--lose each` has no single witness or graph");
        return Err(error.with_help("name one row's loss instead: --lose PORT@COMPONENT").into());
    }
    let losses = [None].into_iter().chain(system.network.channels().into_iter().map(Some));
    let (rows, stats) = args.limits.searching(|budget, diagnostics| {
        let row = |loss: Option<_>| {
            system.lossy = loss.into_iter().collect();
            let name = loss.map(|channel| system.network.channel_name(channel));
            (name, answer(&system, queries, budget, diagnostics))
        };
        losses.map(row).collect::<Vec<_>>()
    });
    if args.json {
        let losses = rows[1..]
            .iter()
            .map(|(name, own)| json!({ "lose": name, "queries": report::json(own) }));
        let losses: Vec<_> = losses.collect();
        print_json(
            &json!({ "queries": report::json(&rows[0].1), "losses": losses, "stats": stats }),
        )?;
    } else {
        print(&report::loss_table(&rows))?;
    }
    Ok(status(&rows.iter().flat_map(|row| &row.1).map(|own| own.1.verdict).collect::<Vec<_>>()))
}

fn save(
    args: &Args,
    answers: &[Answer],
    graph: Option<String>,
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    let traces =
        answers.iter().filter_map(|own| Some((&own.0, own.1.verdict, own.1.trace.as_ref()?)));
    let shown = traces.min_by_key(|(_, verdict, _)| *verdict != Verdict::Violated);
    let witness = args.witness.as_deref().zip(shown);
    if let (Some(path), None) = (&args.witness, witness) {
        warn(&Diagnostic::warning(format!(
            "there is no trace, so {} is not written",
            path.display()
        )));
    }
    let paths = [witness.map(|own| own.0), args.graph.as_deref().filter(|_| graph.is_some())];
    let text = witness.map(|(_, (question, verdict, trace))| {
        trace.witness.text(&format!("A run that shows `{question}` to be {}.", verdict.name()))
    });
    for (sink, text) in open_sinks(paths, inputs)?.into_iter().zip([text, graph]) {
        if let Some((mut sink, text)) = sink.zip(text) {
            sink.write_all(text.as_bytes()).and_then(|()| sink.flush())?;
        }
    }
    if let Some((path, (question, _, trace))) = witness.filter(|_| !args.json) {
        say(&format!("saved the run for `{question}`; {}\n", how_to_repeat(args, path, trace)));
    }
    Ok(())
}

fn how_to_repeat(args: &Args, witness: &Path, trace: &Trace) -> String {
    let load::Options { kernel, overrides, ignore_unmatched, legacy_bugs, .. } =
        args.model_args.options();
    let is_plain = kernel != Some(Kernel::Classic)
        && overrides.is_empty()
        && ignore_unmatched.is_none()
        && !legacy_bugs;
    let also = if is_plain { "" } else { " the same model options and" };
    let options = trace.witness.run_options(&witness.display().to_string());
    format!("repeat it with{also}: cdpp run -m {} {options}", args.model.display())
}

/// With no environment at all, an open model is checked only as it waits.
fn undriven_inputs(system: &System) -> Option<Diagnostic> {
    let (network, environment) = (&system.network, &system.environment);
    let top = network.structure.top();
    let first =
        top.ports_of(Direction::Input).find(|port| !network.inputs[port.index()].is_empty())?;
    (environment.script.is_empty() && environment.free.is_empty()).then(|| {
        let help =
            format!("give it events with -e, or values as in --input {}=1,2", top.name(first));
        Diagnostic::warning("the model has inputs, but nothing arrives at them").with_help(help)
    })
}

fn warn(warning: &Diagnostic) {
    say(&(warning.render(true) + "\n"));
}
