//! What came of a project's cases.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use crate::api::Status;
use crate::project::{Case, Judgement, Origin, Verdict, name_within as within};

const VERDICTS: [Verdict; 5] =
    [Verdict::Passed, Verdict::Failed, Verdict::Clock, Verdict::Skipped, Verdict::Blessed];

pub struct TestReport {
    pub root: PathBuf,
    pub results: Vec<(Case, Judgement)>,
    pub elapsed: Duration,
}

impl TestReport {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.results.iter().filter(|result| result.1.verdict == verdict).count()
    }

    pub fn status(&self) -> Status {
        match [Verdict::Failed, Verdict::Passed, Verdict::Blessed].map(|own| self.count(own)) {
            [0, 0, 0] => Status::NoVerdict,
            [0, ..] => Status::Fine,
            _ => Status::Refuted,
        }
    }

    /// The full text of a failure.
    pub fn explanation(&self, judgement: &Judgement) -> String {
        let root = &self.root;
        let run = judgement.run.iter().map(|run| {
            let events = run.events.iter().map(|events| format!(" with {}", within(root, events)));
            let name = judgement.dialect.and_then(|choice| choice.name);
            let dialect = name.map(|name| format!(", in the dialect {}", name.word()));
            format!("ran {}{}", within(root, &run.model), String::from_iter(events.chain(dialect)))
        });
        let difference = judgement.parting.iter().map(|parting| {
            let newer = Vec::from_iter(judgement.newer.iter().map(|file| within(root, file)));
            let cause = match judgement.verdict {
                Verdict::Clock => "the run depends on the clock".to_owned(),
                _ if !newer.is_empty() => format!("changed since it was recorded: {}", newer.join(", ")),
                _ => "the dates of its files show no change since it was recorded, and the clock is not the cause".to_owned(),
            };
            let (path, excerpt) = (within(root, &parting.path), parting.difference.excerpt());
            format!("--- {path}\n+++ this run\n{}\n{cause}", excerpt.trim_end())
        });
        let parts = run.chain(difference).chain([judgement.details.clone()]);
        parts
            .filter(|part| !part.is_empty())
            .map(|part| part.trim_end().to_owned() + "\n")
            .collect()
    }

    pub fn to_json(&self) -> serde_json::Value {
        let root = &self.root;
        let case = |(case, judgement): &(Case, Judgement)| {
            let run = judgement
                .run
                .as_ref()
                .or(case.runs.first().filter(|_| case.origin != Origin::Guess));
            let difference = judgement.parting.as_ref().map(|parting| {
                let (file, first) = (within(root, &parting.path), &parting.difference);
                json!({ "file": file, "reason": first.reason, "recorded": first.lines[0], "got": first.lines[1] })
            });
            json!({
                "name": case.name,
                "verdict": judgement.verdict,
                "note": judgement.note,
                "origin": case.origin,
                "model": run.map(|run| within(root, &run.model)),
                "events": run.and_then(|run| Some(within(root, run.events.as_ref()?))),
                "recordings": case.recordings.iter().flatten().map(|path| within(root, path)).collect::<Vec<_>>(),
                "dialect": judgement.dialect.and_then(|choice| Some(choice.name?.word())),
                "difference": difference,
                "newer": judgement.newer.iter().map(|file| within(root, file)).collect::<Vec<_>>(),
                "details": judgement.details,
                "seconds": judgement.duration.as_secs_f64(),
            })
        };
        let mut report = json!({ "cases": self.results.iter().map(case).collect::<Vec<_>>() });
        for verdict in VERDICTS {
            report[json!(verdict).as_str().unwrap_or_default()] = self.count(verdict).into();
        }
        report
    }
}
