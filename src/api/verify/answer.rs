//! A question, and what was found.

use serde_json::{Value, json};

use super::{Extreme, Finding, Number, Verdict, Worst, brief};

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
        let notes = self.finding.notes.iter().map(|note| note.text.clone());
        self.figure().into_iter().chain(notes).collect()
    }

    /// The answer to `sup` or `inf`.
    pub(crate) fn figure(&self) -> Option<String> {
        Some(match (self.finding.worst, self.finding.extreme) {
            (Some(Worst::Reached(time)), _) => {
                format!("the worst response time is {}", brief(time))
            }
            (Some(Worst::Approached(time)), _) => {
                format!("the worst response time is just under {}", brief(time))
            }
            (Some(Worst::Unbounded), _) => "the response time is unbounded".to_owned(),
            (_, Some(Extreme::Least(value))) => {
                format!("the least value is {}", Number::tidy(value))
            }
            (_, Some(Extreme::Greatest(value))) => {
                format!("the greatest value is {}", Number::tidy(value))
            }
            (_, Some(Extreme::Soonest { time, is_reached })) => {
                let near = if is_reached { "" } else { "just over " };
                format!("the best response time is {near}{}", brief(time))
            }
            (None, None) => return None,
        })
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
        let (best, value) = match finding.extreme {
            Some(Extreme::Soonest { time, is_reached }) => {
                let (text, nanos) = (time.to_string(), time.as_nanos());
                (Some(json!({ "time": text, "nanoseconds": nanos, "reached": is_reached })), None)
            }
            Some(Extreme::Least(value) | Extreme::Greatest(value)) => {
                (None, Some(Number::tidy(value)))
            }
            None => (None, None),
        };
        json!({
            "query": question,
            "verdict": finding.verdict.name(),
            "states": finding.states,
            "vacuous": finding.is_vacuous,
            "notes": finding.notes,
            "worst": worst,
            "best": best,
            "value": value,
            "trace": finding.trace.as_ref().map(|trace| trace.to_json()),
        })
    };
    answers.iter().map(entry).collect()
}
