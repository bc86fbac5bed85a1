//! Verdicts for people and for programs.

use anstyle::{AnsiColor, Style};
use serde_json::{Value, json};

use crate::cli::outcome::counted;
use crate::verify::brief;
use crate::verify::check::{Finding, Verdict, Worst};

/// A question, and what was found.
pub type Answer = (String, Finding);

pub const INDENT: &str = "    ";

pub fn style(verdict: Verdict) -> Style {
    let colour = match verdict {
        Verdict::Satisfied => AnsiColor::Green,
        Verdict::Violated => AnsiColor::Red,
        Verdict::Unknown => AnsiColor::Yellow,
    };
    colour.on_default().bold()
}

pub fn text(answers: &[Answer]) -> String {
    let mut text = String::new();
    for (index, (question, finding)) in answers.iter().enumerate() {
        let (style, verdict) = (style(finding.verdict), finding.verdict.name());
        let states = counted(finding.states, "state");
        text += &format!("{style}{verdict:9}{style:#}  {question}  ({states})\n");
        text.extend(remark(finding).map(|remark| format!("{INDENT}{remark}\n")));
        let Some(trace) = &finding.trace else { continue };
        text += &match answers[..index].iter().find(|other| other.1.trace == finding.trace) {
            Some((other, _)) => format!("{INDENT}by the same run as `{other}`\n"),
            None => trace.render(INDENT),
        };
    }
    text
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

pub fn json(answers: &[Answer]) -> Value {
    let entry = |(question, finding): &Answer| {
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

/// A row for each loss, and a column for each question. The first row is that of no loss.
pub fn loss_table(rows: &[(Option<String>, Vec<Answer>)]) -> String {
    let questions = rows.iter().take(1).flat_map(|row| &row.1).map(|answer| &answer.0);
    let numbered = || (1..).zip(questions.clone());
    let mut text: String = numbered().map(|(number, own)| format!("{number}: {own}\n")).collect();

    let heading = |text: String| (text, Style::new().bold());
    let numbers = numbered().map(|(number, _)| heading(number.to_string()));
    let mut table =
        vec![[heading("lost".to_owned())].into_iter().chain(numbers).collect::<Vec<_>>()];
    for (loss, answers) in rows {
        let name = (loss.clone().unwrap_or_else(|| "nothing".to_owned()), Style::new());
        let cells = answers.iter().map(|(_, finding)| (cell(finding), style(finding.verdict)));
        table.push([name].into_iter().chain(cells).collect());
    }
    let width = |column: usize| table.iter().map(|row| row[column].0.chars().count()).max();
    for row in &table {
        text.push('\n');
        for (column, (cell, style)) in row.iter().enumerate() {
            let width = width(column).filter(|_| column + 1 < row.len()).map_or(0, |own| own + 2);
            text += &format!("{style}{cell:width$}{style:#}");
        }
    }
    text + "\n"
}

fn cell(finding: &Finding) -> String {
    let reached = finding.trace.as_ref().filter(|trace| trace.waiting_since.is_none());
    match (finding.worst, finding.verdict, reached) {
        (Some(Worst::Reached(time)), ..) => brief(time),
        (Some(Worst::Approached(time)), ..) => format!("under {}", brief(time)),
        (Some(Worst::Unbounded), ..) => "unbounded".to_owned(),
        (None, Verdict::Violated, Some(trace)) => format!("violated at {}", brief(trace.end())),
        (None, verdict, _) => verdict.name().to_owned(),
    }
}
