//! Proving what a model does in every run.

pub(super) mod answer;
pub(super) mod limits;
mod proof;
pub(super) mod system;

pub use crate::verify::check::{Extreme, Finding, Verdict, Worst};
pub use crate::verify::trace::Number;
pub use crate::verify::{InputOption, LARGEST_BOUND, Note, Ties, brief};
pub use answer::Answer;
pub use limits::{Effort, Limits};
pub use proof::{Loss, Proof};

use std::path::PathBuf;

use super::{Builder, Error, Handle};
use crate::input::{Diagnostic, Diagnostics};
use crate::verify::check::Checker;
use crate::verify::{Budget, Query, System, reachability_graph};

/// The options of [`verify`]: a model, its environment, and what is asked of it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Verify {
    pub(crate) model: PathBuf,
    pub(crate) queries: Vec<String>,
    pub(crate) events: Option<PathBuf>,
    pub(crate) inputs: Vec<Result<InputOption, Diagnostic>>,
    /// Channels by name, `all` or `each`.
    pub(crate) lose: Vec<String>,
    pub(crate) ties: Ties,
    pub(crate) queue_bound: Option<usize>,
    pub(crate) limits: Limits,
    pub(crate) witness: Option<PathBuf>,
    /// For the reachability graph.
    pub(crate) graph: Option<PathBuf>,
}

impl Verify {
    /// With no query, it looks for deadlock and the other faults that no model should have.
    pub fn new(model: impl Into<PathBuf>) -> Self {
        Self { model: model.into(), ..Self::default() }
    }

    /// Adds a query, or those of a `.q` file.
    pub fn query(mut self, query: impl Into<String>) -> Self {
        self.queries.push(query.into());
        self
    }

    /// Takes inputs that come at fixed times from an event file.
    pub fn events(self, path: impl Into<PathBuf>) -> Self {
        Self { events: Some(path.into()), ..self }
    }

    /// Lets values come at any time. They are written as for `--input`, such as `1,2,5`, `1..10`
    /// or `0..1:real`.
    pub fn input(mut self, port: &str, values: &str) -> Self {
        let text = format!("{port}={values}");
        self.inputs.push(text.parse().map_err(|why| Diagnostic::error(format!("{text}: {why}"))));
        self
    }

    /// Lets the messages from an output of a component be lost.
    pub fn lose(mut self, component: &str, port: &str) -> Self {
        self.lose.push(format!("{port}@{component}"));
        self
    }

    /// Gives up a search that holds more than so many MiB. The default is 2048.
    pub fn max_memory(mut self, mebibytes: usize) -> Self {
        self.limits.max_mebibytes = mebibytes;
        self
    }
}

/// Answers queries about every run of a model, as `cdpp verify` does.
pub fn verify(builder: &Builder, options: &Verify, handle: &Handle) -> Result<Proof, Error> {
    let (witness, graph) = (options.witness.as_deref(), options.graph.as_deref());
    handle.check_names(&[(witness, "an event file"), (graph, "dot")])?;
    let (mut system, queries, inputs) = handle.reporting(|diagnostics| {
        let (mut system, queries, files) =
            options.load(&options.queries, builder, handle, diagnostics)?;
        system.forget_counters(&queries);
        diagnostics.take(system.environment.check_bags(system.network.kernel))?;
        undriven_inputs(&system).into_iter().for_each(|warning| diagnostics.add(warning));
        Ok((system, queries, files))
    })?;
    if options.loses_each() && (options.witness.is_some() || options.graph.is_some()) {
        let error = Diagnostic::error("`--lose each` has no single witness or graph");
        return Err(error.with_help("name one row's loss instead: --lose PORT@COMPONENT").into());
    }
    let ((answers, graph, losses), effort) = options.limits.searching(handle, |budget, found| {
        let answers = answer(&system, &queries, budget, found);
        let graph = options.graph.as_ref().map(|_| reachability_graph(&system, &queries, budget));
        let losses = options.loses_each().then(|| lose_each(&mut system, &queries, budget, found));
        (answers, graph, losses)
    });
    let all = answers.iter().chain(losses.iter().flatten().flat_map(|loss| &loss.answers));
    let lacks_graph = matches!(graph, Some(Err(_))).then_some(Verdict::Unknown);
    let status = limits::status(all.map(Answer::verdict).chain(lacks_graph), handle);
    Ok(Proof { answers, losses, graph, effort, status, inputs })
}

fn answer(
    system: &System,
    queries: &[Query],
    budget: &Budget,
    diagnostics: &mut Diagnostics,
) -> Vec<Answer> {
    let mut checker = Checker::new(system, budget, diagnostics);
    let answer = |(question, finding)| Answer { question, finding };
    if queries.is_empty() {
        return checker.examine().into_iter().map(answer).collect();
    }
    let answers = queries.iter().map(|query| query.text.clone()).zip(checker.answer(queries));
    answers.chain(checker.overflow()).map(answer).collect()
}

fn lose_each(
    system: &mut System,
    queries: &[Query],
    budget: &Budget,
    diagnostics: &mut Diagnostics,
) -> Vec<Loss> {
    let channels = system.network.channels();
    let row = |channel| {
        system.lossy = [channel].into_iter().collect();
        let name = system.network.channel_name(channel);
        Loss { name, answers: answer(system, queries, budget, diagnostics) }
    };
    channels.into_iter().map(row).collect()
}

/// With no environment at all, an open model is checked only as it waits.
fn undriven_inputs(system: &System) -> Option<Diagnostic> {
    let (network, environment) = (&system.network, &system.environment);
    let top = network.structure.top();
    let first = *environment.undriven(network).first()?;
    (environment.script.is_empty() && environment.free.is_empty()).then(|| {
        let help =
            format!("give it events with -e, or values as in --input {}=1,2", top.name(first));
        Diagnostic::warning("the model has inputs, but nothing arrives at them").with_help(help)
    })
}
