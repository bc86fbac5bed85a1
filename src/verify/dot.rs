//! The reachability graph with remaining times, after Song and Kim, "Safety Analysis of
//! Computer-Controlled Real-Time Systems with Message Loss Using Communicating DEVS Models".

use std::collections::BTreeSet;

use super::search::{Budget, Search, Stopped};
use super::space::{Clock, Detail, Fate, Flag, Options, Space};
use super::trace::{Happening, Number};
use super::zone::NOW;
use super::{Formula, Property, Query, System, brief};
use crate::input::Diagnostic;

/// The graph as DOT. States that break an `A[]` query are red.
pub fn reachability_graph(
    system: &System,
    queries: &[Query],
    budget: &Budget,
) -> Result<String, Stopped> {
    let invariants: Vec<&Formula> = (queries.iter())
        .filter_map(|query| if let Property::Always(p) = &query.property { Some(p) } else { None })
        .collect();
    let space = Space::new(
        system,
        Options { formulas: invariants.clone(), detail: Detail::LiveValues, ..Options::default() },
    );
    let mut search = Search::new(space, budget, |_| true);
    let (mut nodes, mut edges, mut siblings) = (String::new(), String::new(), BTreeSet::new());
    while let Some(visit) = search.visit()? {
        let space = &mut search.space;
        if visit.is_new {
            let is_bad = invariants.iter().any(|formula| space.holds(&formula.negated()));
            let border = if visit.link.is_none() { ", peripheries=2" } else { "" };
            let colour = if is_bad { ", color=red, fontcolor=red" } else { "" };
            nodes +=
                &format!("  s{} [label={}{border}{colour}];\n", visit.to, label(describe(space)));
        }
        let Some(link) = visit.link else { continue };
        if link.ordinal == 0 {
            siblings.clear();
        }
        let edge = format!("  s{} -> s{} [{}];\n", link.from, visit.to, edge_attributes(space));
        if !space.step.is_idle && siblings.insert(edge.clone()) {
            edges += &edge;
        }
        search.extra_bytes = nodes.len() + edges.len();
    }
    if let Some(omission) = search.space.omissions.first() {
        return Err(Stopped(Diagnostic::warning(omission.text.clone())));
    }
    let style = "  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=10];";
    Ok(format!("digraph reachability {{\n{style}\n{nodes}{edges}}}\n"))
}

fn edge_attributes(space: &Space<'_>) -> String {
    let happenings = Happening::all_of(&space.step.events, &space.system.network);
    let has_loss = space.step.arrivals().any(|arrival| matches!(arrival.fate, Fate::Lost));
    let style = if has_loss { ", style=dashed" } else { "" };
    format!("label={}{style}", label(happenings.iter().map(ToString::to_string)))
}

/// The lines of the target's label.
fn describe(space: &Space<'_>) -> Vec<String> {
    let target = &space.step.target;
    let point = |clock| target.clocks().find(|own| own.1 == clock).map(|own| own.0);
    let mut lines = Vec::new();
    for (index, member) in space.system.network.members.iter().enumerate() {
        let local = space.local(target, index);
        let left =
            point(Clock::Deadline(index)).map_or("∞".to_owned(), |own| span(space, own, NOW));
        let mut line = format!("{}.{}  {left}", member.name, member.graph.state(local.state).name);
        if let Some(stopwatch) = point(Clock::Stopwatch(index)) {
            line += &format!("  elapsed {}", span(space, NOW, stopwatch));
        }
        for (at, variable) in member.graph.variables.iter().enumerate() {
            if space.remembers(index, local, at) {
                line += &format!("  {}={}", variable.name, Number::tidy(local.variables[at]));
            }
        }
        lines.push(line);
    }
    let number = target.script_position() + 1;
    lines.extend(
        point(Clock::Script).map(|own| format!("event {number}  {}", span(space, own, NOW))),
    );
    lines.extend(target.is(Flag::Closed).then(|| "no more inputs at this instant".to_owned()));
    lines.extend(target.is(Flag::Failed).then(|| "the run has failed".to_owned()));
    lines
}

/// The values of `a - b` in the target: one time, or an interval.
fn span(space: &Space<'_>, a: usize, b: usize) -> String {
    let (lower, upper) = (space.step.target.zone.at(b, a), space.step.target.zone.at(a, b));
    let [least, most] = [-lower.constant(), upper.constant()].map(|ticks| brief(space.time(ticks)));
    let open = if lower.is_strict() { '(' } else { '[' };
    let close = if upper.is_strict() { ')' } else { ']' };
    if least == most { least } else { format!("{open}{least}, {most}{close}") }
}

/// Left-aligned lines, in quotes.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        let line = line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        line.replace(char::is_control, " ") + "\\l"
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<String>())
}
