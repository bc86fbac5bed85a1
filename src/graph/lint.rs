//! What is legal in a graph but is probably a mistake.

use std::collections::{HashMap, HashSet};

use cdpp_parsers::graph::{Role, Statement};
use cdpp_parsers::{Problem, Span};

use super::{Binary, Expr, Graph, ParsedGraph, State, Unary};
use crate::input::{Diagnostic, Diagnostics};
use crate::model::{Direction, Port};

/// Each state is tried with each input, up to this many of them.
const MAX_INPUTS_TRIED: usize = 1000;

impl ParsedGraph {
    /// Warns of what can change the results of `graph`, which was compiled from this file.
    pub fn warn_of_surprises(&self, graph: &Graph, diagnostics: &mut Diagnostics) {
        let problems = self.lost_statements().into_iter().chain(self.lost_settings());
        problems.for_each(|problem| diagnostics.add(self.source.diagnostic(problem)));
        for (id, _) in reachable(graph).into_iter().enumerate().filter(|own| own.1) {
            let state = &graph.states[id];
            if let Some(message) = ignored_lifetime(graph, id) {
                diagnostics.add(Diagnostic::warning(message).at(state.place.clone()));
            }
            warn_of_blind_guards(graph, state, diagnostics);
        }
    }

    /// Warns of the rest: what has no effect, and what a run would end with an error for.
    pub fn lint(&self, graph: &Graph, diagnostics: &mut Diagnostics) {
        let problems = self.idle_ports(graph).into_iter();
        problems.for_each(|problem| diagnostics.add(self.source.diagnostic(problem)));
        for ((id, state), is_reachable) in (0..).zip(&graph.states).zip(reachable(graph)) {
            let warning = |what: &str| {
                Diagnostic::warning(format!("state `{}` {what}", state.name))
                    .at(state.place.clone())
            };
            if !is_reachable {
                diagnostics.add(warning("cannot be reached"));
                continue;
            }
            if id == graph.initial && state.internal.is_none() && state.lifetime.least.is_finite() {
                diagnostics
                    .add(warning("has no `int:`, so the run fails if its first lifetime runs out"));
            }
            warn_of_unhandled_inputs(graph, state, diagnostics);
        }
    }

    /// Of two lines that set one thing differently, the last counts.
    fn lost_settings(&self) -> Vec<Problem> {
        let (mut problems, mut latest) = (Vec::new(), HashMap::new());
        for statement in &self.syntax.statements {
            let name = match &statement.node {
                Statement::Set(name, ..) => name.as_str(),
                Statement::Initial(_) => "initial",
                Statement::IgnoreUnmatched(_) => "unmatched",
                Statement::WrittenOutputs(_) => "outputs",
                _ => continue,
            };
            let earlier = latest.insert((name, std::mem::discriminant(&statement.node)), statement);
            if let Some(earlier) = earlier.filter(|own| own.to_string() != statement.to_string()) {
                let message = format!("a later line sets `{name}` again, so this one is ignored");
                problems.push(Problem::warning(earlier.span, message));
            }
        }
        problems
    }

    /// What CD++ drops without a word.
    fn lost_statements(&self) -> Vec<Problem> {
        let statements = &self.syntax.statements;
        let as_written =
            statements.iter().any(|statement| statement.node == Statement::WrittenOutputs(true));
        let (mut problems, mut internals) = (Vec::new(), HashMap::new());
        for statement in statements {
            let Statement::Internal(internal) = &statement.node else { continue };
            if let Some(earlier) = internals.insert(internal.from.as_str(), statement.span) {
                problems.push(Problem::warning(
                    earlier,
                    format!("a later `int:` of `{}` replaces this one", internal.from.node),
                ));
            }
            let mut ports = HashSet::new();
            for (port, _) in internal
                .outputs
                .iter()
                .filter(|(port, _)| !as_written && !ports.insert(port.as_str()))
            {
                let problem = Problem::warning(
                    port.span,
                    format!("only the first value on `{}` is sent", port.node),
                );
                problems
                    .push(problem.with_help("`outputs: written` sends them all, in written order"));
            }
        }
        problems
    }

    fn idle_ports(&self, graph: &Graph) -> Vec<Problem> {
        let internals = graph.states.iter().filter_map(|state| state.internal.as_ref());
        let mut used: HashSet<Port> =
            internals.flat_map(|internal| &internal.outputs).map(|output| output.0).collect();
        used.extend(self.syntax.statements.iter().filter_map(|statement| match &statement.node {
            Statement::On(port, _) => graph.interface.find(port),
            _ => None,
        }));
        for external in graph.states.iter().flat_map(|state| &state.externals) {
            let values = external.actions.iter().map(|action| &action.value);
            values.chain([&external.guard]).for_each(|expr| collect_ports(expr, &mut used));
        }
        let mut problems = Vec::new();
        let mut warn = |name: &str, span: Span, role| {
            if graph.interface.find(name).is_some_and(|port| !used.contains(&port)) {
                let what = if role == Role::Input {
                    "no `ext:` reads the input"
                } else {
                    "no `int:` sends on the output"
                };
                problems.push(Problem::warning(span, format!("{what} `{name}`")));
            }
        };
        for statement in &self.syntax.statements {
            if let Statement::Declare(role @ (Role::Input | Role::Output), names) = &statement.node
            {
                names.iter().for_each(|name| warn(name, name.span, *role));
            }
        }
        problems
    }
}

fn collect_ports(expr: &Expr, ports: &mut HashSet<Port>) {
    if let Expr::Input(port) = expr {
        ports.insert(*port);
    }
    expr.operands().iter().for_each(|operand| collect_ports(operand, ports));
}

fn reachable(graph: &Graph) -> Vec<bool> {
    let mut reached = vec![false; graph.states.len()];
    let mut open = vec![graph.initial];
    while let Some(id) = open.pop() {
        if !std::mem::replace(&mut reached[id as usize], true) {
            let state = graph.state(id);
            open.extend(
                state
                    .externals
                    .iter()
                    .map(|external| external.to)
                    .chain(state.internal.iter().map(|internal| internal.to)),
            );
        }
    }
    reached
}

fn ignored_lifetime(graph: &Graph, id: usize) -> Option<String> {
    let State { name, lifetime, internal, .. } = &graph.states[id];
    let inherits_time = || {
        graph
            .states
            .iter()
            .flat_map(|state| &state.externals)
            .any(|external| external.keep && external.to as usize == id)
    };
    match (lifetime.least.is_finite(), internal) {
        (true, None) if id == graph.initial as usize => None,
        (true, None) => Some(format!("state `{name}` has no `int:`, so its lifetime is ignored")),
        (false, Some(_)) if !inherits_time() => {
            Some(format!("state `{name}` lasts for ever, so its `int:` never happens"))
        }
        _ => None,
    }
}

fn tried_inputs(graph: &Graph) -> Vec<Port> {
    graph.interface.ports_of(Direction::Input).take(MAX_INPUTS_TRIED).collect()
}

fn warn_of_unhandled_inputs(graph: &Graph, state: &State, diagnostics: &mut Diagnostics) {
    let inputs = tried_inputs(graph);
    let is_refused = |&&port: &&Port| {
        state.externals.iter().all(|external| known_value(&external.guard, port) == Some(0.0))
    };
    let refused: Vec<_> = inputs
        .iter()
        .filter(is_refused)
        .map(|&port| format!("`{}`", graph.interface.name(port)))
        .collect();
    if !refused.is_empty() && !graph.ignores_unmatched {
        let message = format!(
            "no `ext:` of state `{}` handles an input on {}",
            state.name,
            refused.join(" or ")
        );
        let help = "such an input ends the run, unless the graph says `unmatched: ignore`";
        diagnostics.add(Diagnostic::warning(message).at(state.place.clone()).with_help(help));
    }
}

fn warn_of_blind_guards(graph: &Graph, state: &State, diagnostics: &mut Diagnostics) {
    let inputs = tried_inputs(graph);
    for external in &state.externals {
        let guard = &external.guard;
        let reads_blindly = guard.contains(&|expr| matches!(expr, Expr::Input(_)))
            && !guard.contains(&|expr| matches!(expr, Expr::Unary(Unary::Any, _)));
        let intrudes = |&&port: &&Port| {
            !guard.contains(&|expr| *expr == Expr::Input(port))
                && known_value(guard, port) != Some(0.0)
        };
        if let Some(&port) = inputs.iter().filter(|_| reads_blindly).find(intrudes) {
            let message = format!(
                "this condition can also hold for an input on `{}`",
                graph.interface.name(port)
            );
            let help =
                "a port that the message did not come on reads +infinity; add `Any(port) and`";
            diagnostics
                .add(Diagnostic::warning(message).at(external.place.clone()).with_help(help));
        }
    }
}

/// The value of `expr` for every message on `port`, if that is always the same.
fn known_value(expr: &Expr, port: Port) -> Option<f64> {
    match expr {
        Expr::Constant(number) => Some(*number),
        Expr::Input(other) if *other != port => Some(f64::INFINITY),
        Expr::Unary(Unary::Any, operand) if **operand == Expr::Input(port) => Some(1.0),
        Expr::Unary(operator, operand) => {
            known_value(operand, port).map(|value| operator.apply(value))
        }
        Expr::Binary(operator, sides) => {
            match (operator, known_value(&sides[0], port), known_value(&sides[1], port)) {
                (_, Some(a), Some(b)) => Some(operator.apply(a, b)),
                (Binary::And, Some(0.0), _) | (Binary::And, _, Some(0.0)) => Some(0.0),
                (Binary::Or, Some(known), _) | (Binary::Or, _, Some(known)) if known != 0.0 => {
                    Some(1.0)
                }
                // What is not known here is taken to be finite.
                (Binary::Compare(test), Some(f64::INFINITY), None) => Some(test.holds(1, 0).into()),
                (Binary::Compare(test), None, Some(f64::INFINITY)) => Some(test.holds(0, 1).into()),
                _ => None,
            }
        }
        Expr::Between(operands) => {
            known_value(&operands[1], port).filter(|value| value.is_infinite()).map(|_| 0.0)
        }
        _ => None,
    }
}
