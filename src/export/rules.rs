//! The transitions of graphs, rewritten to read nothing but quantities.

use super::plan::{Emission, Message, Plan, Source};
use super::timing::Span;
use crate::graph::{Action, Binary, Comparison, Expr, External, Internal, Unary};
use crate::input::Place;
use crate::model::{Port, Time};

const ALWAYS: Expr = Expr::Constant(1.0);

/// Assignments that run in order when a guard holds. `Expr::Variable` is an index of a quantity.
pub struct Rule<'s> {
    pub guard: Expr,
    pub actions: Vec<(usize, Expr)>,
    pub place: Option<&'s Place>,
    /// Whether it is an `on:`, whose results an `ext:` may overwrite at once.
    pub is_prelude: bool,
}

/// What the ports of an expression read.
#[derive(Clone, Copy)]
pub enum Ports {
    Arriving,
    Latest,
    Given(Port, f64),
}

impl<'s> Plan<'s> {
    pub fn lower(&self, member: usize, expr: &Expr, ports: Ports, elapsed: Span) -> Expr {
        let cells = &self.cells[member];
        let read = |cell: Option<usize>| cell.map_or(Expr::Constant(f64::INFINITY), quantity);
        rewrite(expr, &|part| match (part, ports) {
            (&Expr::Variable(index), _) => Some(quantity(cells.variables[index as usize])),
            (Expr::Input(port), Ports::Arriving) => Some(read(cells.arriving[port.index()])),
            (Expr::Input(port), Ports::Latest) => Some(read(cells.latest[port.index()])),
            (&Expr::Input(port), Ports::Given(given, value)) => {
                Some(Expr::Constant(if port == given { value } else { f64::INFINITY }))
            }
            (&Expr::Elapsed(comparison, time), _) => {
                Some(Expr::Constant(elapsed.meets(comparison, time).into()))
            }
            _ => None,
        })
    }

    /// Puts a message on its port.
    pub fn posting(&self, message: &Message) -> Rule<'s> {
        let port = self.cells[message.receiver].arriving[message.port.index()];
        let actions = port.map(|port| (port, message.value.clone())).into_iter().collect();
        Rule { guard: ALWAYS, actions, place: None, is_prelude: false }
    }

    /// The `on:` actions of a port that has a message on it.
    pub fn on_input(&self, member: usize, port: Port, elapsed: Span) -> Rule<'s> {
        let graph = self.graph(member);
        let actions = &graph.on_input[port.index()];
        let has_come = Expr::Unary(Unary::Any, Box::new(Expr::Input(port)));
        Rule {
            guard: self.lower(member, &has_come, Ports::Arriving, elapsed),
            actions: self.actions(member, actions, Ports::Arriving, elapsed),
            is_prelude: graph.states.iter().flat_map(|state| &state.externals).any(|external| {
                external
                    .actions
                    .iter()
                    .any(|own| actions.iter().any(|first| first.variable == own.variable))
            }),
            place: actions.first().map(|first| &graph.variables[first.variable as usize].place),
        }
    }

    pub fn on_input_spans(&self, member: usize, port: Port) -> Vec<Span> {
        let actions = &self.graph(member).on_input[port.index()];
        Span::all(actions.iter().map(|action| &action.value), Time::INFINITY)
    }

    pub fn external(&self, member: usize, external: &'s External, elapsed: Span) -> Rule<'s> {
        let mut actions = self.actions(member, &external.actions, Ports::Arriving, elapsed);
        let ports = self.cells[member].latest.iter().zip(&self.cells[member].arriving);
        actions.extend(ports.filter_map(|(&latest, &now)| Some((latest?, quantity(now?)))));
        let guard = self.lower(member, &external.guard, Ports::Arriving, elapsed);
        Rule { guard, actions, place: Some(&external.place), is_prelude: false }
    }

    /// Fills the slots. Where the guard does not hold, an output is infinite, and the run fails.
    pub fn outputs(
        &self,
        member: usize,
        internal: &'s Internal,
        emission: &Emission,
        elapsed: Span,
    ) -> Rule<'s> {
        let lower = |expr| self.lower(member, expr, Ports::Latest, elapsed);
        let tests = internal.outputs.iter().flat_map(|(_, value)| {
            [f64::INFINITY, f64::NEG_INFINITY].map(|infinity| {
                let sides = Box::new([lower(value), Expr::Constant(infinity)]);
                folded(Expr::Binary(Binary::Compare(Comparison::NotEqual), sides))
            })
        });
        let guard = conjunction(&tests.collect::<Vec<_>>());
        let actions = emission.values.iter().map(|(slot, value)| (*slot, lower(value))).collect();
        Rule { guard, actions, place: Some(&internal.place), is_prelude: false }
    }

    pub fn internal(&self, member: usize, internal: &'s Internal, elapsed: Span) -> Rule<'s> {
        let actions = self.actions(member, &internal.actions, Ports::Latest, elapsed);
        Rule { guard: ALWAYS, actions, place: Some(&internal.place), is_prelude: false }
    }

    /// Fills the slots of an input.
    pub fn input(emission: &Emission) -> Rule<'s> {
        Rule { guard: ALWAYS, actions: emission.values.clone(), place: None, is_prelude: false }
    }

    /// Every rule that the automata can run.
    pub fn rules(&self) -> Vec<Rule<'s>> {
        let mut rules = Vec::new();
        for sender in &self.senders {
            match sender.source {
                Source::Member(member) => self.add_rules(member, &sender.emissions, &mut rules),
                _ => rules.extend(sender.emissions.iter().map(Self::input)),
            }
            rules.extend(sender.batches.iter().flatten().map(|message| self.posting(message)));
        }
        rules
    }

    fn add_rules(&self, member: usize, emissions: &[Emission], rules: &mut Vec<Rule<'s>>) {
        let graph = self.graph(member);
        for port in graph.interface.ports() {
            let spans = self.on_input_spans(member, port);
            rules.extend(spans.into_iter().map(|span| self.on_input(member, port, span)));
        }
        for (state, emission) in graph.states.iter().zip(emissions) {
            for external in &state.externals {
                let spans = Span::all(external.expressions(), Time::INFINITY);
                rules.extend(spans.into_iter().map(|span| self.external(member, external, span)));
            }
            let Some(internal) = &state.internal else { continue };
            for span in Span::all(internal.expressions(), Time::INFINITY) {
                rules.push(self.outputs(member, internal, emission, span));
                rules.push(self.internal(member, internal, span));
            }
        }
    }

    fn actions(
        &self,
        member: usize,
        actions: &[Action],
        ports: Ports,
        elapsed: Span,
    ) -> Vec<(usize, Expr)> {
        let lower = |action: &Action| {
            let variable = self.cells[member].variables[action.variable as usize];
            (variable, self.lower(member, &action.value, ports, elapsed))
        };
        actions.iter().map(lower).filter(|own| !self.dropped.contains(&own.0)).collect()
    }
}

pub fn quantity(index: usize) -> Expr {
    Expr::Variable(index as u32)
}

/// An expression with some of its parts exchanged, and what is then constant worked out.
pub fn rewrite(expr: &Expr, replacement: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
    fn change(expr: &mut Expr, replacement: &impl Fn(&Expr) -> Option<Expr>) {
        *expr = replacement(expr).unwrap_or_else(|| {
            expr.operands_mut().iter_mut().for_each(|operand| change(operand, replacement));
            folded(std::mem::replace(expr, ALWAYS))
        });
    }
    let mut expr = expr.clone();
    change(&mut expr, replacement);
    expr
}

/// Balanced, so that many tests make no deep expression.
fn conjunction(tests: &[Expr]) -> Expr {
    match tests {
        [] => ALWAYS,
        [only] => only.clone(),
        _ => {
            let halves = <[_; 2]>::from(tests.split_at(tests.len() / 2)).map(conjunction);
            folded(Expr::Binary(Binary::And, Box::new(halves)))
        }
    }
}

fn folded(expr: Expr) -> Expr {
    let number = |expr: &Expr| if let Expr::Constant(number) = *expr { Some(number) } else { None };
    let result = match &expr {
        Expr::Unary(operator, operand) => number(operand).map(|x| operator.apply(x)),
        Expr::Binary(operator, sides) => match (operator, sides.each_ref().map(number)) {
            (_, [Some(a), Some(b)]) => Some(operator.apply(a, b)),
            (Binary::And, [Some(0.0), _] | [_, Some(0.0)]) => Some(0.0),
            _ => None,
        },
        _ => None,
    };
    result.map_or(expr, Expr::Constant)
}
