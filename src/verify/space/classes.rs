//! A variable that is only ever compared with constants has few values that can be told apart.
//! One value stands for each such class, so ten readings of a sensor cost no more than three.

use rustc_hash::FxHashMap;

use crate::graph::{Binary, Expr, Graph, Scope, Unary};
use crate::model::{Streams, Time};
use crate::verify::{Atom, Formula};

const MAX_TESTS: usize = u64::BITS as usize;

#[derive(Clone, Default)]
pub struct Classes {
    /// The comparisons, in which the variable is number 0.
    tests: Vec<Expr>,
    /// The first value that was met, by which tests it passes.
    by_outcome: FxHashMap<u64, f64>,
}

impl Classes {
    /// For each variable of a member, its classes, unless its very value is used.
    pub fn of(member: usize, graph: &Graph, formulas: &[&Formula]) -> Vec<Option<Self>> {
        let mut all = vec![Some(Self::default()); graph.variables.len()];
        graph.expressions().for_each(|(expr, _)| collect(expr, &Some, &mut all));
        for formula in formulas {
            let variable = |index: u32| match formula.atoms[index as usize] {
                Atom::Variable { member: owner, variable } if owner == member => Some(variable),
                _ => None,
            };
            collect(&formula.expr, &variable, &mut all);
        }
        all
    }

    pub fn representative(&mut self, value: f64, streams: &mut Streams) -> f64 {
        let mut scope =
            Scope { variables: &mut [value], input: None, elapsed: Time::ZERO, streams };
        let passes = self.tests.iter().map(|test| test.evaluate(&mut scope) == Ok(1.0));
        let outcome = passes.fold(0, |outcome, passes| outcome << 1 | u64::from(passes));
        *self.by_outcome.entry(outcome).or_insert(value)
    }
}

/// `variable` says which of the member's variables an index in `expr` is, if any.
fn collect(expr: &Expr, variable: &dyn Fn(u32) -> Option<u32>, all: &mut [Option<Classes>]) {
    let (index, test) = match (expr, as_test(expr)) {
        (_, Some((index, test))) => (index, Some(test)),
        (&Expr::Variable(index), _) => (index, None),
        _ => return expr.operands().iter().for_each(|operand| collect(operand, variable, all)),
    };
    let Some(slot) = variable(index).map(|variable| &mut all[variable as usize]) else { return };
    match (slot.as_mut(), test) {
        (Some(classes), Some(test)) if classes.tests.contains(&test) => {}
        (Some(classes), Some(test)) if classes.tests.len() < MAX_TESTS => classes.tests.push(test),
        _ => *slot = None,
    }
}

/// If this compares a variable with a constant: which variable, and the test as one of number 0.
fn as_test(expr: &Expr) -> Option<(u32, Expr)> {
    let Expr::Binary(Binary::Compare(_), sides) = expr else { return None };
    let constant = sides.iter().position(|side| matches!(side, Expr::Constant(_)))?;
    let mut test = expr.clone();
    let side = match &mut test.operands_mut()[1 - constant] {
        Expr::Unary(Unary::Snap(_), snapped) => snapped,
        side => side,
    };
    let Expr::Variable(index) = side else { return None };
    Some((std::mem::take(index), test))
}
