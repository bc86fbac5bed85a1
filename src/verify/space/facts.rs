//! What can matter in each state of a graph. The rest is forgotten, so that more states are equal.

use crate::graph::{Action, Comparison, Expr, Graph, State};
use crate::model::Time;

/// A place at which some `elapsed` test changes its value: just before or just after a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    pub time: Time,
    pub is_after: bool,
}

impl Cut {
    /// An elapsed time that stands for all from this cut to the next.
    pub fn representative(self) -> Time {
        Time::from_nanos(self.time.as_nanos() + u64::from(self.is_after))
    }
}

#[derive(Clone, Debug)]
pub struct Facts {
    /// For each variable, and then for the latest input, whether its value can yet have an effect.
    pub live: Vec<bool>,
    /// The cuts of its inputs, in order.
    pub input_cuts: Vec<Cut>,
    /// The cuts of its `int:`, in order.
    pub internal_cuts: Vec<Cut>,
    /// The last cut that this lifetime can meet, here or after a `keep`.
    pub horizon: Option<Cut>,
}

/// The facts of each state. The `observed` variables matter everywhere.
pub fn of(graph: &Graph, observed: impl Fn(usize) -> bool) -> Vec<Facts> {
    let live: Vec<_> = (0..graph.variables.len()).map(observed).chain([false]).collect();
    let new = |state: &State| {
        let input_cuts = input_cuts(graph, state);
        let internal_cuts = cuts(state.internal.iter().flat_map(|internal| internal.expressions()));
        let horizon = input_cuts.last().max(internal_cuts.last()).copied();
        Facts { live: live.clone(), input_cuts, internal_cuts, horizon }
    };
    let mut facts: Vec<_> = graph.states.iter().map(new).collect();

    let mut predecessors = vec![Vec::new(); facts.len()];
    for (from, state) in graph.states.iter().enumerate() {
        let internal = state.internal.iter().map(|internal| internal.to);
        let targets = internal.chain(state.externals.iter().map(|external| external.to));
        targets.for_each(|to| predecessors[to as usize].push(from));
    }
    let mut open: std::collections::BTreeSet<_> = (0..facts.len()).collect();
    while let Some(id) = open.pop_last() {
        let state = &graph.states[id];
        let kept = state.externals.iter().filter(|external| external.keep);
        let horizons = kept.map(|external| facts[external.to as usize].horizon);
        let found = (live_in(graph, id, &facts), horizons.fold(facts[id].horizon, Ord::max));
        if (&found.0, found.1) != (&facts[id].live, facts[id].horizon) {
            (facts[id].live, facts[id].horizon) = found;
            open.extend(predecessors[id].iter().chain([&id]));
        }
    }
    facts
}

pub fn input_cuts(graph: &Graph, state: &State) -> Vec<Cut> {
    let on_input = graph.on_input.iter().flatten().map(|action| &action.value);
    cuts(state.externals.iter().flat_map(|external| external.expressions()).chain(on_input))
}

fn cuts<'a>(expressions: impl Iterator<Item = &'a Expr>) -> Vec<Cut> {
    let mut cuts = Vec::new();
    let mut add = |expr: &Expr| {
        let Expr::Elapsed(comparison, time) = *expr else { return };
        let sides: &[bool] = match comparison {
            _ if !time.is_finite() => &[],
            Comparison::Less | Comparison::GreaterEqual => &[false],
            Comparison::LessEqual | Comparison::Greater => &[true],
            Comparison::Equal | Comparison::NotEqual => &[false, true],
        };
        cuts.extend(sides.iter().map(|&is_after| Cut { time, is_after }));
    };
    expressions.for_each(|expr| expr.walk(&mut add));
    cuts.sort();
    cuts.dedup();
    cuts
}

/// What is live in a state, given what is known to be live in each so far.
fn live_in(graph: &Graph, id: usize, facts: &[Facts]) -> Vec<bool> {
    let (state, input) = (&graph.states[id], graph.variables.len());
    let mut at_guards = facts[id].live.clone();
    for external in &state.externals {
        let mut live = before(&external.actions, &facts[external.to as usize].live);
        mark(&external.guard, &mut live);
        include(&mut at_guards, &live);
    }
    let mut live = at_guards.clone();
    for actions in graph.on_input.iter().filter(|actions| !actions.is_empty()) {
        include(&mut live, &before(actions, &at_guards));
    }
    // While an input is handled, ports read that one.
    live[input] = facts[id].live[input];
    if let Some(internal) = &state.internal {
        include(&mut live, &before(&internal.actions, &facts[internal.to as usize].live));
        internal.outputs.iter().for_each(|(_, value)| mark(value, &mut live));
    }
    live
}

fn before(actions: &[Action], after: &[bool]) -> Vec<bool> {
    let mut live = after.to_vec();
    for action in actions.iter().rev() {
        if std::mem::take(&mut live[action.variable as usize]) {
            mark(&action.value, &mut live);
        }
    }
    live
}

/// Marks what an expression reads: each variable, and last the input.
pub fn mark(expr: &Expr, live: &mut [bool]) {
    expr.walk(&mut |part| match *part {
        Expr::Variable(variable) => live[variable as usize] = true,
        Expr::Input(_) => live[live.len() - 1] = true,
        _ => {}
    });
}

fn include(live: &mut [bool], more: &[bool]) {
    live.iter_mut().zip(more).for_each(|(live, more)| *live |= more);
}
