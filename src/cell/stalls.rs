//! Finds a rule that waits by counting in a state variable. A cell is evaluated only when a value
//! in its neighbourhood changes, and a variable is no such value, so the count stops.

use cdpp_parsers::cell::Logic;
use cdpp_parsers::{Problem, Span};

use super::cells::Definition;
use super::logic::Tolerance;
use super::rules::{Condition, Number, Rule};

/// The position of each such rule among `rules`, with the plane of its variable.
pub fn counting_rules<'a>(
    rules: &'a [Rule],
    definition: &'a Definition,
) -> impl Iterator<Item = (usize, usize)> + 'a {
    let own = |plane: usize| (plane * definition.grid.slot_count()) as isize;
    let counter = move |rule: &Rule| {
        let is_steady = |(plane, value): &(usize, Number)| match value {
            Number::Constant(constant) => !excludes(&rule.condition, own(*plane), *constant),
            value => is_read(value, own(*plane)),
        };
        let settled = rule.assignments.iter().filter(|own| matches!(own.1, Number::Constant(_)));
        let can_repeat_unheard = rule.results.iter().chain(settled).all(is_steady);
        let counts = |(plane, value): &&(usize, Number)| {
            let is_awaited = || rules.iter().any(|rule| tests(&rule.condition, own(*plane)));
            !is_read(value, own(*plane)) && reads(value, own(*plane)) && is_awaited()
        };
        rule.assignments.iter().filter(|_| can_repeat_unheard).find(counts).map(|own| own.0)
    };
    rules.iter().enumerate().filter_map(move |(index, rule)| Some((index, counter(rule)?)))
}

pub fn warning(rule: Span, variable: &str) -> Problem {
    let message = format!(
        "this rule counts in `${variable}` but emits nothing new, so the count stops until a neighbour changes"
    );
    Problem::warning(rule, message).with_help(
        "as in CD++, only a change on a port makes a cell evaluate its rules again; to keep it counting, \
         list (0,0) among its `neighbors`, add `neighborPorts : tick`, and add `~tick := time + 0.5;`, which is always new, to this rule's results"
    )
}

fn is_read(number: &Number, distance: isize) -> bool {
    match number {
        Number::Scalar(inner) => is_read(inner, distance),
        Number::Read(own) => *own == distance,
        _ => false,
    }
}

/// Whether the condition plainly fails once the value at this distance is `value`.
fn excludes(condition: &Condition, distance: isize, value: f64) -> bool {
    match condition {
        Condition::Compare(comparison, sides) => {
            let known = |side: &Number| match side {
                Number::Constant(constant) => Some(*constant),
                side => is_read(side, distance).then_some(value),
            };
            known(&sides[0])
                .zip(known(&sides[1]))
                .is_some_and(|(a, b)| !Tolerance(0.0).holds(*comparison, a, b))
        }
        Condition::Logic(first, rest) => {
            rest.iter().fold(excludes(first, distance, value), |fails, next| match next.operator {
                Logic::And => fails || excludes(&next.condition, distance, value),
                Logic::Or => fails && excludes(&next.condition, distance, value),
                _ => false,
            })
        }
        _ => false,
    }
}

fn tests(condition: &Condition, distance: isize) -> bool {
    match condition {
        Condition::Constant(_) => false,
        Condition::Compare(_, sides) => sides.iter().any(|side| reads(side, distance)),
        Condition::Predicate(_, operand) => reads(operand, distance),
        Condition::Not(inner) => tests(inner, distance),
        Condition::Logic(first, rest) => {
            tests(first, distance) || rest.iter().any(|next| tests(&next.condition, distance))
        }
    }
}

fn reads(number: &Number, distance: isize) -> bool {
    let any = |numbers: &[Number]| numbers.iter().any(|number| reads(number, distance));
    match number {
        Number::Read(own) => *own == distance,
        Number::Arithmetic(first, rest) => {
            reads(first, distance) || rest.iter().any(|(_, next)| reads(next, distance))
        }
        Number::Unary(_, inner) | Number::Scalar(inner) => reads(inner, distance),
        Number::Binary(_, operands) => any(&operands[..]),
        Number::If(choice) => any(&choice.branches),
        _ => false,
    }
}
