//! Prints automata as a document for UPPAAL.

mod language;
mod layout;

use quick_xml::escape::partial_escape;

use super::automata::{Automata, Edge, Process, Stay};
use super::one_line;
use language::Language;
use layout::{LINE, Point, layout};

/// Labels are broken at spaces to about this many characters.
const WIDTH: usize = 60;
const HEAD: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n\
    <!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' \
    'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>\n<nta>";

pub fn uppaal(automata: &Automata) -> String {
    let language = Language(automata);
    let mut lines = vec![HEAD.to_owned(), element(1, "declaration", "", &language.declarations())];
    let mut first_id = 0;
    for process in &automata.processes {
        template(language, process, first_id, &mut lines);
        first_id += process.locations.len();
    }
    let names: Vec<_> = automata.processes.iter().map(|process| process.name.as_str()).collect();
    lines.push(element(1, "system", "", &format!("system {};", names.join(", "))));
    lines.push("\t<queries>".to_owned());
    for question in &automata.questions {
        let caveat = question.caveat.map(|caveat| format!("\n{caveat}")).unwrap_or_default();
        lines.push("\t\t<query>".to_owned());
        lines.push(element(3, "formula", "", &language.query(&question.form)));
        lines.push(element(3, "comment", "", &(one_line(&question.text) + &caveat)));
        lines.push("\t\t</query>".to_owned());
    }
    lines.join("\n") + "\n\t</queries>\n</nta>\n"
}

fn template(language: Language<'_>, process: &Process, first_id: usize, lines: &mut Vec<String>) {
    let labels: Vec<_> = process.edges.iter().map(|edge| labels(language, edge)).collect();
    let size = |own: &Vec<(_, Vec<String>)>| {
        let lines = || own.iter().flat_map(|(_, lines)| lines);
        (lines().map(String::len).max().unwrap_or(0), lines().count())
    };
    let layout = layout(process, &labels.iter().map(size).collect::<Vec<_>>());
    let id = |location: usize| format!("\"id{}\"", first_id + location);

    lines.push(format!("\t<template>\n{}", element(2, "name", "", &process.name)));
    for (index, (location, &(x, y))) in process.locations.iter().zip(&layout.locations).enumerate()
    {
        lines.push(format!("\t\t<location id={}{}>", id(index), position((x, y))));
        let above = |lines: i32| (x + 17, y - 6 - lines * LINE);
        let height = if matches!(location.stay, Stay::While(_)) { 2 } else { 1 };
        lines.push(element(3, "name", &position(above(height)), &location.name));
        match location.stay {
            Stay::Free => {}
            Stay::While(bound) => lines.push(label("invariant", above(1), &language.bound(bound))),
            Stay::Committed => lines.push("\t\t\t<committed/>".to_owned()),
        }
        lines.push("\t\t</location>".to_owned());
    }
    lines.push(format!("\t\t<init ref={}/>", id(0)));
    for ((edge, route), labels) in process.edges.iter().zip(&layout.edges).zip(&labels) {
        let (from, to) = (id(edge.from), id(edge.to));
        lines.push(format!(
            "\t\t<transition>\n\t\t\t<source ref={from}/>\n\t\t\t<target ref={to}/>"
        ));
        let (x, mut y) = route.label;
        for (kind, text) in labels {
            lines.push(label(kind, (x, y), &text.join("\n")));
            y += text.len() as i32 * LINE;
        }
        lines.extend(route.nails.iter().map(|&nail| format!("\t\t\t<nail{}/>", position(nail))));
        lines.push("\t\t</transition>".to_owned());
    }
    lines.push("\t</template>".to_owned());
}

/// The kind and the lines of each label.
fn labels(language: Language<'_>, edge: &Edge) -> Vec<(&'static str, Vec<String>)> {
    let updates: Vec<_> = edge.updates.iter().map(|update| language.update(update)).collect();
    let labels = [
        ("guard", wrapped(&language.guard(&edge.guard).join(" && "))),
        ("synchronisation", language.sync(edge).into_iter().collect()),
        ("assignment", wrapped(&updates.join(", "))),
    ];
    labels.into_iter().filter(|(_, lines)| !lines.is_empty()).collect()
}

/// Breaks a label after commas and logical operators.
fn wrapped(text: &str) -> Vec<String> {
    let (mut lines, mut clause) = (Vec::<String>::new(), String::new());
    let mut words = text.split_whitespace().peekable();
    while let Some(word) = words.next() {
        clause += word;
        if words.peek().is_some() && !word.ends_with([',', '&', '|', ':']) {
            clause.push(' ');
            continue;
        }
        match lines.last_mut().filter(|line| line.len() + clause.len() < WIDTH) {
            Some(line) => *line += &format!(" {}", std::mem::take(&mut clause)),
            None => lines.push(std::mem::take(&mut clause)),
        }
    }
    lines
}

fn label(kind: &str, point: Point, text: &str) -> String {
    element(3, "label", &format!(" kind=\"{kind}\"{}", position(point)), text)
}

fn position((x, y): Point) -> String {
    format!(" x=\"{x}\" y=\"{y}\"")
}

fn element(depth: usize, tag: &str, attributes: &str, text: &str) -> String {
    format!("{}<{tag}{attributes}>{}</{tag}>", "\t".repeat(depth), partial_escape(text))
}
