//! What a verification found, and the files that it leaves.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Answer, Effort, Verdict, Verify, answer};
use crate::api::{Error, Handle, Status};
use crate::input::Diagnostic;
use crate::trace::open_sinks;
use crate::verify::Stopped;

/// What [`verify`](super::verify) found.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(super) answers: Vec<Answer>,
    /// If each channel was lost in turn. `answers` are then those with no loss.
    pub(crate) losses: Option<Vec<Loss>>,
    pub(super) graph: Option<Result<String, Stopped>>,
    pub(crate) effort: Effort,
    pub(crate) status: Status,
    pub(super) inputs: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct Loss {
    pub name: String,
    pub answers: Vec<Answer>,
}

impl Proof {
    /// Whether every query was searched to the end, and is satisfied.
    pub fn holds(&self) -> bool {
        self.status == Status::Fine
    }

    /// One for each query, in order.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    pub(crate) fn to_json(&self) -> Value {
        let queries = answer::to_json(&self.answers);
        let Some(losses) = &self.losses else {
            return json!({ "queries": queries, "stats": self.effort });
        };
        let row =
            |loss: &Loss| json!({ "lose": loss.name, "queries": answer::to_json(&loss.answers) });
        let losses: Vec<_> = losses.iter().map(row).collect();
        json!({ "queries": queries, "losses": losses, "stats": self.effort })
    }

    /// Writes the graph, and the trace of the first violated query or else the first trace, where
    /// the `options` ask for them. Gives the witness's path and its answer.
    pub(crate) fn save<'a>(
        &'a self,
        options: &'a Verify,
        handle: &Handle,
    ) -> Result<Option<(&'a Path, &'a Answer)>, Error> {
        let graph = self.graph.clone().transpose().unwrap_or_else(|Stopped(warning)| {
            let message = format!("no graph is written: {}", warning.message);
            handle.warn(&Diagnostic { message, ..warning });
            None
        });
        let traced = self.answers.iter().filter(|answer| answer.finding.trace.is_some());
        let shown = traced.min_by_key(|answer| answer.verdict() != Verdict::Violated);
        let witness = options.witness.as_deref().zip(shown);
        if let (Some(path), None) = (&options.witness, witness) {
            let message = format!("there is no trace, so {} is not written", path.display());
            handle.warn(&Diagnostic::warning(message));
        }
        let paths =
            [witness.map(|own| own.0), options.graph.as_deref().filter(|_| graph.is_some())];
        let texts = [witness.and_then(|own| own.1.witness()), graph];
        for (sink, text) in open_sinks(paths, &self.inputs)?.into_iter().zip(texts) {
            if let Some((mut sink, text)) = sink.zip(text) {
                sink.write_all(text.as_bytes()).and_then(|()| sink.flush())?;
            }
        }
        Ok(witness)
    }
}
