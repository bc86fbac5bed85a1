//! A question, and what was found.

use serde_json::{Value, json};

use super::{Finding, Verdict, Worst, brief};

/// The answer to one query.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) question: String,
    pub(crate) finding: Finding,
}

impl Answer {
    /// The query, as it was written.
    pub fn question(&self) -> &str {
        &self.question
    }

    /// Whether it holds.
    pub fn verdict(&self) -> Verdict {
        self.finding.verdict
    }

    /// What the command says beside the verdict, such as that it holds only vacuously.
    pub fn remarks(&self) -> Vec<String> {
        remark(&self.finding).into_iter().collect()
    }

    /// The run that shows the verdict, step by step.
    pub fn trace(&self) -> Option<String> {
        self.finding.trace.as_ref().map(|trace| trace.render(""))
    }

    /// The same run as the text of a file for `cdpp run --replay`.
    pub fn witness(&self) -> Option<String> {
        let (question, verdict) = (&self.question, self.verdict().name());
        let title = format!("A run that shows `{question}` to be {verdict}.");
        self.finding.trace.as_ref().map(|trace| trace.witness.text(&title))
    }
}

fn remark(finding: &Finding) -> Option<String> {
    Some(match finding.worst {
        Some(Worst::Reached(time)) => format!("the worst response time is {}", brief(time)),
        Some(Worst::Approached(time)) => {
            format!("the worst response time is just under {}", brief(time))
        }
        Some(Worst::Unbounded) => "the response time is unbounded".to_owned(),
        None if finding.is_vacuous => "the left side never holds".to_owned(),
        None => return None,
    })
}

pub(in crate::api) fn to_json(answers: &[Answer]) -> Value {
    let entry = |Answer { question, finding }: &Answer| {
        let worst = finding.worst.map(|worst| match worst {
            Worst::Reached(time) | Worst::Approached(time) => json!({
                "time": time.to_string(),
                "nanoseconds": time.as_nanos(),
                "reached": worst == Worst::Reached(time),
            }),
            Worst::Unbounded => json!({ "time": null, "nanoseconds": null, "reached": false }),
        });
        json!({
            "query": question,
            "verdict": finding.verdict.name(),
            "states": finding.states,
            "vacuous": finding.is_vacuous,
            "worst": worst,
            "trace": finding.trace.as_ref().map(|trace| trace.to_json()),
        })
    };
    answers.iter().map(entry).collect()
}
