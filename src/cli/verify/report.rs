//! Verdicts for people.

use anstyle::{AnsiColor, Style};

use crate::api::counted;
use crate::api::verify::{Answer, Extreme, Finding, Loss, Note, Number, Verdict, Worst, brief};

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
    for (index, answer) in answers.iter().enumerate() {
        let Answer { question, finding } = answer;
        let (style, verdict) = (style(finding.verdict), finding.verdict.name());
        let states = counted(finding.states, "state");
        text += &format!("{style}{verdict:9}{style:#}  {question}  ({states})\n");
        text.extend(answer.figure().map(|figure| format!("{INDENT}{figure}\n")));
        let above = answers[..index].last().map(|above| &above.finding.notes);
        if above == Some(&finding.notes) && !finding.notes.is_empty() {
            text += &format!("{INDENT}note: as above\n");
        } else {
            text.extend(finding.notes.iter().map(|note| format!("{INDENT}note: {}\n", note.text)));
        }
        let Some(trace) = &finding.trace else { continue };
        text += &match answers[..index].iter().find(|other| other.finding.trace == finding.trace) {
            Some(other) => format!("{INDENT}by the same run as `{}`\n", other.question),
            None => trace.render(INDENT),
        };
    }
    text
}

/// A row for each loss, and a column for each question. The first row is that of no loss.
pub fn loss_table(lossless: &[Answer], losses: &[Loss]) -> String {
    // A row in which a queue passes its bound has one more answer.
    let all = [lossless].into_iter().chain(losses.iter().map(|loss| &loss.answers[..]));
    let longest = all.max_by_key(|answers| answers.len()).unwrap_or_default();
    let (questions, mut notes) = (longest.iter().map(Answer::question), Vec::new());
    let numbered = || (1..).zip(questions.clone());
    let mut text: String = numbered().map(|(number, own)| format!("{number}: {own}\n")).collect();

    let heading = |text: String| (text, Style::new().bold());
    let numbers = numbered().map(|(number, _)| heading(number.to_string()));
    let mut table =
        vec![[heading("lost".to_owned())].into_iter().chain(numbers).collect::<Vec<_>>()];
    let rows = losses.iter().map(|loss| (loss.name.as_str(), &loss.answers[..]));
    for (loss, answers) in [("nothing", lossless)].into_iter().chain(rows) {
        let name = (loss.to_owned(), Style::new());
        let cells = answers.iter().map(|Answer { finding, .. }| {
            (cell(finding) + &marks(&finding.notes, &mut notes), style(finding.verdict))
        });
        table.push([name].into_iter().chain(cells).collect());
    }
    let width = |column: usize| {
        table.iter().filter_map(|row| Some(row.get(column)?.0.chars().count())).max()
    };
    for row in &table {
        text.push('\n');
        for (column, (cell, style)) in row.iter().enumerate() {
            let width = width(column).filter(|_| column + 1 < row.len()).map_or(0, |own| own + 2);
            text += &format!("{style}{cell:width$}{style:#}");
        }
    }
    let notes = (1..).zip(notes).map(|(number, note)| format!("\n[{number}] {}", note.text));
    text + &notes.collect::<String>() + "\n"
}

/// The numbers of some notes among `all`, which gains those that are new.
fn marks(notes: &[Note], all: &mut Vec<Note>) -> String {
    notes.iter().for_each(|note| note.clone().add_to(all));
    let numbers = (1..).zip(all).filter(|(_, note)| notes.contains(note));
    numbers.map(|(number, _)| format!(" [{number}]")).collect()
}

fn cell(finding: &Finding) -> String {
    let reached = finding.trace.as_ref().filter(|trace| trace.waiting_since.is_none());
    match finding.extreme {
        Some(Extreme::Least(value) | Extreme::Greatest(value)) => {
            return Number::tidy(value).to_string();
        }
        Some(Extreme::Soonest { time, is_reached }) => {
            return format!("{}{}", if is_reached { "" } else { "over " }, brief(time));
        }
        None => {}
    }
    match (finding.worst, finding.verdict, reached) {
        (Some(Worst::Reached(time)), ..) => brief(time),
        (Some(Worst::Approached(time)), ..) => format!("under {}", brief(time)),
        (Some(Worst::Unbounded), ..) => "unbounded".to_owned(),
        (None, Verdict::Violated, Some(trace)) => format!("violated at {}", brief(trace.end())),
        (None, verdict, _) => verdict.name().to_owned(),
    }
}
