//! What a running space says to people: faults, warnings and the trace of rules.

use super::cells::{Definition, State};
use super::grid::format_coordinates;
use super::rule_trace::RuleTrace;
use super::rules::{Rule, RuleSet};
use crate::model::{Fault, Time, Value};

/// How many neighbours a message shows.
const MAX_SHOWN: usize = 50;

/// No rule holds. That is an error, unless a condition was `?` or left to chance.
#[cold]
pub fn no_rule(
    definition: &Definition,
    state: &mut State,
    slot: usize,
    rules: &RuleSet,
    is_excused: bool,
    now: Time,
) -> Result<(), Fault> {
    if let Some(trace) = &definition.settings.trace {
        trace.write(format_args!("{now} {} no rule holds", cell_name(definition, slot)))?;
    }
    let message =
        || format!("no rule of [{}] holds for {}", rules.name, cell_name(definition, slot));
    if !is_excused {
        let advice = "a last rule such as `rule : {(0,0)} 100 { t }` keeps the value";
        let help = format!("{}\n{advice}", neighbourhood(definition, state, slot));
        return Err(Fault::new(message()).with_help(help));
    }
    if !std::mem::replace(&mut state.warned.no_rule, true) {
        tracing::warn!(
            "{} at {now}; a condition is `?` or random, so this cell and others like it keep their values",
            message()
        );
    }
    Ok(())
}

#[cold]
pub fn lost_input(definition: &Definition, state: &mut State, cell: u32, now: Time) {
    if !std::mem::replace(&mut state.warned.lost_input, true) {
        tracing::warn!(
            "{} has several inputs at {now}; on the parallel kernel a cell acts only on the first",
            cell_name(definition, definition.grid.slot(cell))
        );
    }
}

#[cold]
pub fn in_rule(
    definition: &Definition,
    state: &State,
    slot: usize,
    rule: &Rule,
    error: &str,
) -> Fault {
    let cell = cell_name(definition, slot);
    Fault::new(format!("in the rule at {} for {cell}, {error}", rule.place))
        .with_help(neighbourhood(definition, state, slot))
}

#[cold]
pub fn bad_delay(delay: f64) -> String {
    let why = if delay > 0.0 { "ends beyond the longest time, 292 years" } else { "is no time" };
    format!("the delay {} {why}", number(delay))
}

pub fn number(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "?".to_owned(),
        0.0 | 1e-5..1e16 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

fn value(state: &State, value: f64) -> String {
    match state.tuples.unpack(value) {
        Value::Real(real) => number(real),
        Value::Tuple(elements) => {
            format!("[{}]", elements.iter().copied().map(number).collect::<Vec<_>>().join(", "))
        }
    }
}

fn cell_name(definition: &Definition, slot: usize) -> String {
    format!("{}{}", definition.name, definition.grid.describe(slot))
}

/// `~heat = 2` or `$age = 1` for each of these planes.
fn fields(
    definition: &Definition,
    state: &State,
    slot: usize,
    planes: impl Iterator<Item = usize>,
) -> String {
    let field = |plane: usize| {
        let mark = if plane < definition.port_count { '~' } else { '$' };
        let held = state.values[plane * definition.grid.slot_count() + slot];
        format!(", {mark}{} = {}", definition.planes[plane], value(state, held))
    };
    planes.map(field).collect()
}

fn neighbourhood(definition: &Definition, state: &State, slot: usize) -> String {
    let (mut text, count) = ("its neighbourhood:".to_owned(), definition.grid.distances().len());
    for (offset, distance) in definition.grid.neighbours().take(MAX_SHOWN) {
        let at = slot.wrapping_add_signed(distance);
        let is_itself = offset.iter().all(|&step| step == 0);
        let planes = if is_itself { definition.planes.len() } else { definition.port_count };
        let (out, others) =
            (value(state, state.values[at]), fields(definition, state, at, 1..planes));
        text += &format!("\n  {} = {out}{others}", format_coordinates(offset));
    }
    if count > MAX_SHOWN {
        text += &format!("\n  and {} more", count - MAX_SHOWN);
    }
    text
}

/// The line of the trace for a rule that has just been applied.
pub fn trace_rule(
    trace: &RuleTrace,
    definition: &Definition,
    state: &State,
    slot: usize,
    now: Time,
    rule: &Rule,
    delay: f64,
) -> Result<(), Fault> {
    let result = |&(port, result): &(usize, f64)| {
        format!(", ~{} = {}", definition.planes[port], value(state, result))
    };
    let results: String = state.results.iter().map(result).collect();
    let assigned =
        fields(definition, state, slot, rule.assignments.iter().map(|(plane, _)| *plane));
    let (cell, place, delay) = (cell_name(definition, slot), &rule.place, number(delay));
    trace.write(format_args!("{now} {cell} {place}: delay {delay}{results}{assigned}"))
}
