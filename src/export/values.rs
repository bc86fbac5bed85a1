//! Finds every value that a quantity can take, by running the rules on sets, in any order.

use std::collections::BTreeSet;

use super::rules::Rule;
use crate::graph::{Binary, Expr, Scope};
use crate::input::{Diagnostic, Place};
use crate::model::{Streams, Time};

/// How many values one quantity may take.
pub const MAX_VALUES: usize = 20_000;
/// For how many combinations of values one expression is evaluated.
pub const MAX_COMBINATIONS: usize = 1_000_000;
/// After this many rounds, whatever still gains values is taken to be a counter.
const MAX_ROUNDS: usize = 128;

/// A variable of a graph, or a place that a message passes through.
#[derive(Clone)]
pub struct Quantity {
    pub name: String,
    pub place: Option<Place>,
    /// Its value at the start, and between steps unless it is a variable.
    pub rest: f64,
    pub values: Values,
    /// Those of them that a search has seen it take.
    pub seen: Values,
}

/// A set of numbers, told apart by their bits.
#[derive(Clone, Default)]
pub struct Values(BTreeSet<u64>);

impl Values {
    pub fn insert(&mut self, value: f64) -> bool {
        self.0.insert(bits(value))
    }

    pub fn contains(&self, value: f64) -> bool {
        self.0.contains(&bits(value))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = f64> {
        self.0.iter().copied().map(f64::from_bits)
    }
}

impl FromIterator<f64> for Values {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().map(bits).collect())
    }
}

fn bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN.to_bits() } else { value.to_bits() }
}

/// An expression, and the conditions that are known to hold where it is evaluated.
pub struct Case {
    /// The quantities that are read. In the expressions, `Expr::Variable` is an index into these.
    pub reads: Vec<usize>,
    /// How many of them the expression itself reads.
    own: usize,
    expr: Expr,
    /// Each with whether it reads no more than that.
    conditions: Vec<(Expr, bool)>,
}

impl Case {
    pub fn new(expr: &Expr) -> Self {
        let mut reads = Vec::new();
        Self { expr: renumbered(expr, &mut reads), own: reads.len(), reads, conditions: Vec::new() }
    }

    /// One of a rule's actions, with the parts of the guard that bear on it and still hold.
    pub fn of_action(rule: &Rule<'_>, index: usize) -> Self {
        let mut case = Self::new(&rule.actions[index].1);
        let own = case.reads.clone();
        for condition in conjuncts(&rule.guard) {
            let reads = Self::new(condition).reads;
            let is_stale = rule.actions[..index].iter().any(|action| reads.contains(&action.0));
            let others = reads.iter().filter(|read| !own.contains(read)).count();
            if !is_stale && (others == 0 || others < reads.len()) {
                case.conditions.push((renumbered(condition, &mut case.reads), others == 0));
            }
        }
        case
    }

    /// Calls `visit` with each combination of values that meets the conditions, and its result.
    /// False if there are too many.
    pub fn evaluate(&self, quantities: &[Quantity], mut visit: impl FnMut(&[f64], f64)) -> bool {
        let mut sets: Vec<Vec<_>> =
            self.reads.iter().map(|&read| quantities[read].values.iter().collect()).collect();
        let product = |sets: &[Vec<_>]| sets.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let reads_all = product(&sets) <= MAX_VALUES;
        sets.truncate(if reads_all { sets.len() } else { self.own });
        let conditions = || self.conditions.iter().filter(|(_, is_own)| reads_all || *is_own);
        let count = product(&sets);
        let mut point = vec![0.0; sets.len()];
        let streams = &mut Streams::default();
        for mut number in (0..count).take_while(|_| count <= MAX_COMBINATIONS) {
            for (value, set) in point.iter_mut().zip(&sets) {
                (*value, number) = (set[number % set.len()], number / set.len());
            }
            let scope =
                &mut Scope { variables: &mut point, input: None, elapsed: Time::ZERO, streams };
            if conditions().all(|(condition, _)| condition.evaluate(scope) != Ok(0.0))
                && let Ok(result) = self.expr.evaluate(scope)
            {
                visit(&point, result);
            }
        }
        count <= MAX_COMBINATIONS
    }
}

pub fn too_many_combinations() -> Diagnostic {
    Diagnostic::error(format!("this reads more than {MAX_COMBINATIONS} combinations of values"))
        .with_help("each is tried, to prove that integers give the same results; give fewer values")
}

fn renumbered(expr: &Expr, reads: &mut Vec<usize>) -> Expr {
    fn renumber(expr: &mut Expr, reads: &mut Vec<usize>) {
        if let Expr::Variable(index) = expr {
            let known = reads.iter().position(|&read| read == *index as usize);
            reads.extend(known.is_none().then_some(*index as usize));
            *index = known.unwrap_or(reads.len() - 1) as u32;
        }
        expr.operands_mut().iter_mut().for_each(|operand| renumber(operand, reads));
    }
    let mut expr = expr.clone();
    renumber(&mut expr, reads);
    expr
}

fn conjuncts(guard: &Expr) -> Vec<&Expr> {
    match guard {
        Expr::Binary(Binary::And, sides) => sides.iter().flat_map(conjuncts).collect(),
        _ => vec![guard],
    }
}

/// One assignment.
pub struct Flow<'s> {
    pub target: usize,
    pub place: Option<&'s Place>,
    /// Whether the same transition may assign to the target again, before any query can look.
    pub is_provisional: bool,
    case: Case,
    /// How many values it read when it last ran, so that it runs again only on new ones.
    seen: Option<usize>,
}

impl<'s> Flow<'s> {
    pub fn all(rules: &[Rule<'s>]) -> Vec<Self> {
        let flows = rules.iter().flat_map(|rule| {
            rule.actions.iter().enumerate().map(|(index, &(target, _))| Self {
                target,
                place: rule.place,
                is_provisional: rule.is_prelude
                    || rule.actions[index + 1..].iter().any(|own| own.0 == target),
                case: Case::of_action(rule, index),
                seen: None,
            })
        });
        flows.collect()
    }

    /// Whether the target has gained a value, or `None` if there are too many.
    pub fn run(&mut self, quantities: &mut [Quantity]) -> Option<bool> {
        let count = self.case.reads.iter().map(|&read| quantities[read].values.count()).sum();
        if self.seen == Some(count) {
            return Some(false);
        }
        let mut results = Values::default();
        self.case.evaluate(quantities, |_, result| _ = results.insert(result)).then_some(())?;
        let values = &mut quantities[self.target].values;
        let before = values.count();
        values.0.extend(results.0);
        self.seen = Some(count);
        (values.count() <= MAX_VALUES).then_some(values.count() > before)
    }
}

/// Runs the flows into all but the `held` quantities until nothing is new. The error has the
/// flows that did not come to rest, by index.
pub fn close(
    flows: &mut [Flow<'_>],
    quantities: &mut [Quantity],
    held: &BTreeSet<usize>,
) -> Result<(), BTreeSet<usize>> {
    let (mut restless, mut burst) = (BTreeSet::new(), BTreeSet::new());
    // A value may need a round for each quantity that it passes through.
    let rounds = MAX_ROUNDS.max(2 * quantities.len());
    for round in 0..rounds {
        let mut is_changed = false;
        for (index, flow) in flows.iter_mut().enumerate() {
            if held.contains(&flow.target) || burst.contains(&index) {
                continue;
            }
            let has_grown = flow.run(quantities);
            burst.extend(has_grown.is_none().then_some(index));
            is_changed |= has_grown == Some(true);
            restless.extend((has_grown == Some(true) && round >= rounds / 2).then_some(index));
        }
        if !is_changed {
            return if burst.is_empty() { Ok(()) } else { Err(burst) };
        }
    }
    Err(&restless | &burst)
}
