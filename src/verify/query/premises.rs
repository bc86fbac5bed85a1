//! The parts of an invariant without which it holds vacuously.

use cdpp_parsers::graph::Operator;
use cdpp_parsers::query::{self as syntax, Condition};

use super::resolve::{self, Written};
use super::{Atom, Formula};
use crate::verify::Network;
use crate::verify::recorder::HAS_VALUE;

#[derive(Clone, Debug)]
pub struct Premise {
    pub formula: Formula,
    /// What to say if it never holds.
    pub absence: String,
}

pub fn of(query: &syntax::Query<Written>, text: &str, network: &Network) -> Vec<Premise> {
    let syntax::Query::Always(invariant) = query else { return Vec::new() };
    let (mut parts, mut taps, mut premises) = (Vec::new(), Vec::new(), Vec::<Premise>::new());
    needed(invariant, false, false, &mut parts);
    resolve::taps(invariant, network, &mut taps);
    let outputs = taps.into_iter().filter_map(|tap| network.recorder(tap)).map(|member| Premise {
        formula: Formula::of(Atom::InState { member, state: HAS_VALUE }),
        absence: format!("nothing is ever sent on `{}`", network.members[member].name),
    });
    let parts = parts.into_iter().filter_map(|part| {
        let words: Vec<_> =
            text[part.span.range()].split_whitespace().filter(|own| *own != "\\").collect();
        let formula = resolve::formula(part, true, network).ok()?;
        Some(Premise { formula, absence: format!("`{}` never holds", words.join(" ")) })
    });
    for premise in outputs.chain(parts) {
        if premises.iter().all(|known| known.absence != premise.absence) {
            premises.push(premise);
        }
    }
    premises
}

/// Adds the parts that must hold, together with others, for a condition to be as `wanted`.
fn needed<'c>(
    condition: &'c Written,
    wanted: bool,
    has_others: bool,
    parts: &mut Vec<&'c Written>,
) {
    match &condition.node {
        // The left of `imply` has been negated, and counts as a whole.
        Condition::Not(left) if left.span == condition.span && has_others && !wanted => {
            parts.push(left)
        }
        Condition::Not(inner) => needed(inner, !wanted, has_others, parts),
        Condition::Binary(operator @ (Operator::And | Operator::Or), sides)
            if (*operator == Operator::And) == wanted || !has_others =>
        {
            let needs_both = (*operator == Operator::And) == wanted;
            sides.iter().for_each(|side| needed(side, wanted, needs_both, parts));
        }
        _ => parts.extend((wanted && has_others).then_some(condition)),
    }
}
