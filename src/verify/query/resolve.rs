//! From the names in a condition to what they stand for.

use cdpp_parsers::graph::{Name, Operator};
use cdpp_parsers::query::{self as syntax, Condition};
use cdpp_parsers::{Problem, Span, Spanned};

use super::{Atom, Formula, Property, despite_unknowns, not};
use crate::graph::{Binary, Expr, Graph, StateId, Unary, combined, infix};
use crate::model::{Direction, Time};
use crate::verify::network::{choices, too_long};
use crate::verify::recorder::{HAS_VALUE, Tap};
use crate::verify::{Channel, Network};

/// These can follow a component, unless its graph has a name of its own like them.
const UNMATCHED: &str = "unmatched";
const ELAPSED: &str = "elapsed";
const KEEP_IT: &str = "that is a port; keep its value in a variable";

pub type Written = Spanned<Condition>;

pub fn property(
    query: &syntax::Query<Written>,
    span: Span,
    network: &Network,
) -> Result<Property, Problem> {
    use syntax::Query::{Always, Extreme, Possibly, PossiblyAlways};
    let property = match query {
        Extreme(end, p, value) => {
            let mut resolver = Resolver { network, atoms: Vec::new() };
            let value = resolver.lower(value)?;
            let (has_value, p) = (resolver.has_values(&value), resolver.condition(p, true)?);
            let p = has_value.into_iter().fold(p, |p, more| combined(Binary::And, p, more));
            let [p, value] = [p, value].map(|expr| Formula { expr, atoms: resolver.atoms.clone() });
            Extreme(*end, p, value)
        }
        _ => {
            let is_sure = !matches!(query, Always(_) | PossiblyAlways(_));
            query.try_map(|condition| formula(condition, is_sure, network))?
        }
    };
    match property.conditions().into_iter().find(|formula| formula.is_timed()) {
        Some(_) if !matches!(query, Always(_) | Possibly(_)) => {
            Err(Problem::error(span, "only `A[]` and `E<>` can read `elapsed`").with_help(
                "for the longest or shortest stay, ask `sup p --> not p` or `inf p --> not p`",
            ))
        }
        Some(formula) if formula.atoms.contains(&Atom::Deadlock) => {
            Err(Problem::error(span, "a query cannot read both `elapsed` and `deadlock`"))
        }
        _ => Ok(property),
    }
}

/// An output has no value until it is first sent. If `is_sure`, the formula then holds only if it
/// does without the tests of that output; else it holds unless it fails without them.
pub fn formula(condition: &Written, is_sure: bool, network: &Network) -> Result<Formula, Problem> {
    let mut resolver = Resolver { network, atoms: Vec::new() };
    Ok(Formula { expr: resolver.condition(condition, is_sure)?, atoms: resolver.atoms })
}

/// Adds the outputs that a condition names.
pub fn taps(condition: &Written, network: &Network, found: &mut Vec<Tap>) {
    match &condition.node {
        Condition::Name(component, name) => found.extend(tap(component.as_ref(), name, network)),
        Condition::Negate(inner) | Condition::Not(inner) => taps(inner, network, found),
        Condition::Binary(_, sides) => sides.iter().for_each(|side| taps(side, network, found)),
        Condition::Number(_) | Condition::Time(_) | Condition::Deadlock => {}
    }
}

/// A bare name is an output of the top model only if no atomic has it.
fn tap(component: Option<&Name>, name: &Name, network: &Network) -> Option<Tap> {
    let sender = component.map(|component| network.find(component)).transpose().ok()?;
    let is_taken =
        network.atomics().iter().any(|own| names(&own.graph).any(|own| own == name.node));
    let ports = match sender {
        Some(sender) => &network.members[sender].graph.interface,
        None => Some(network.structure.top()).filter(|_| !is_taken)?,
    };
    let port = ports.ports_of(Direction::Output).find(|&port| ports.name(port) == name.node)?;
    Some(sender.map_or(Tap::Top(port), |sender| Tap::Inner(Channel { sender, port })))
}

struct Resolver<'a> {
    network: &'a Network,
    atoms: Vec<Atom>,
}

impl Resolver<'_> {
    fn condition(&mut self, condition: &Written, is_sure: bool) -> Result<Expr, Problem> {
        let expr = self.lower(condition)?;
        Ok(despite_unknowns(&expr, is_sure, &mut |test| self.has_values(test)))
    }

    /// If an expression reads outputs, the test that they have all been sent.
    fn has_values(&mut self, expr: &Expr) -> Option<Expr> {
        let mut recorders = Vec::new();
        expr.walk(&mut |part| {
            if let Expr::Variable(index) = *part {
                let member = self.atoms[index as usize].member();
                recorders.extend(member.filter(|&own| self.network.members[own].is_recorder()));
            }
        });
        let tests = recorders.into_iter().map(|member| Atom::InState { member, state: HAS_VALUE });
        tests.map(|atom| self.atom(atom)).reduce(|a, b| combined(Binary::And, a, b))
    }

    fn lower(&mut self, condition: &Written) -> Result<Expr, Problem> {
        Ok(match &condition.node {
            Condition::Number(number) => Expr::Constant(*number),
            Condition::Deadlock => self.atom(Atom::Deadlock),
            Condition::Time(_) => return Err(misplaced_time(condition.span)),
            Condition::Binary(operator, sides)
                if let Some(test) = self.elapsed(*operator, sides) =>
            {
                test?
            }
            Condition::Name(component, name)
                if let Some(tap) = tap(component.as_ref(), name, self.network)
                    && let Some(member) = self.network.recorder(tap) =>
            {
                if let Some(sender) = self.network.unknown_sender(tap) {
                    let message = format!("the figures of `{}` cannot be verified", sender.name);
                    return Err(Problem::error(condition.span, message)
                        .with_help("they depend on the exact times of a run"));
                }
                self.atom(Atom::Variable { member, variable: 0 })
            }
            Condition::Name(Some(component), name) => self.name(self.member(component)?, name)?,
            Condition::Name(None, name) => self.name(self.only_owner(name)?, name)?,
            Condition::Negate(operand) => match self.lower(operand)? {
                Expr::Constant(number) => Expr::Constant(-number),
                operand => Expr::Unary(Unary::Negate, Box::new(operand)),
            },
            Condition::Not(operand) => not(self.lower(operand)?),
            Condition::Binary(operator, sides) => {
                combined(infix(*operator), self.lower(&sides[0])?, self.lower(&sides[1])?)
            }
        })
    }

    /// If this compares `component.elapsed` with a time, that test.
    fn elapsed(
        &mut self,
        operator: Operator,
        sides: &[Written; 2],
    ) -> Option<Result<Expr, Problem>> {
        let Binary::Compare(comparison) = infix(operator) else { return None };
        let (comparison, component, name, nanos) = match [&sides[0].node, &sides[1].node] {
            [Condition::Name(Some(own), name), Condition::Time(nanos)] => {
                (comparison, own, name, nanos)
            }
            [Condition::Time(nanos), Condition::Name(Some(own), name)] => {
                (comparison.mirrored(), own, name, nanos)
            }
            _ => return None,
        };
        let (time, span) = (Time::from_literal(*nanos), sides[0].span.to(sides[1].span));
        (name.node == ELAPSED && time.is_finite()).then(|| match too_long(time) {
            Some(error) => Err(Problem::error(span, error.message)),
            None => self
                .member(component)
                .map(|member| self.atom(Atom::Elapsed { member, comparison, time })),
        })
    }

    fn member(&self, component: &Name) -> Result<usize, Problem> {
        self.network.find(component).map_err(|help| {
            let message = format!("there is no atomic `{}`", component.node);
            Problem::error(component.span, message).with_help(help)
        })
    }

    /// A name needs no component if only one has it.
    fn only_owner(&self, name: &Name) -> Result<usize, Problem> {
        let members = self.network.atomics();
        let owns = |member: &usize| names(&members[*member].graph).any(|own| own == name.node);
        let error = |message: &str| Problem::error(name.span, format!("{message} `{}`", name.node));
        match (0..members.len()).filter(owns).collect::<Vec<_>>()[..] {
            [member] => Ok(member),
            [first, ..] => Err(error("several atomics have a")
                .with_help(format!("say which, as in `{}.{}`", members[first].name, name.node))),
            [] => {
                let top = self.network.structure.top();
                let outputs = || top.ports_of(Direction::Output).map(|port| top.name(port));
                let all = || members.iter().flat_map(|own| names(&own.graph)).chain(outputs());
                let help = match self.network.find(name) {
                    Ok(_) => format!("write `{0}.STATE` or `{0}.VARIABLE`", name.node),
                    Err(_) if name.node == ELAPSED => return Err(misplaced_time(name.span)),
                    Err(_) if top.find(name).is_some() => KEEP_IT.to_owned(),
                    Err(_) => choices(name, "the states, variables and outputs", all),
                };
                Err(error("no atomic has a state or a variable").with_help(help))
            }
        }
    }

    fn name(&mut self, member: usize, name: &Name) -> Result<Expr, Problem> {
        let owner = &self.network.members[member];
        let graph = &owner.graph;
        if let Some(state) = graph.states.iter().position(|state| state.name == name.node) {
            return Ok(self.atom(Atom::InState { member, state: state as StateId }));
        }
        if let Some(variable) = graph.variables.iter().position(|own| own.name == name.node) {
            return Ok(self.atom(Atom::Variable { member, variable: variable as u32 }));
        }
        if let Some((_, expr)) = graph.definitions.iter().find(|own| own.0 == name.node) {
            return self.definition(member, expr.clone()).ok_or_else(|| {
                let message = format!("`{}` reads a port, `elapsed` or `Rand`", name.node);
                Problem::error(name.span, message).with_help("a query can read only the state")
            });
        }
        if name.node == UNMATCHED && !graph.ignores_unmatched {
            let message = format!("an unmatched input to `{}` ends the run", owner.name);
            return Err(Problem::error(name.span, message).with_help(
                "ask `A[] not deadlock`, verify with no query, or pass --unmatched ignore",
            ));
        }
        if name.node == UNMATCHED {
            return Ok(self.atom(Atom::Unmatched { member }));
        }
        if name.node == ELAPSED {
            return Err(misplaced_time(name.span));
        }
        let help = match graph.interface.find(name) {
            Some(_) => KEEP_IT.to_owned(),
            None => choices(name, "its names", || names(graph)),
        };
        let message = format!("`{}` has no state or variable `{}`", owner.name, name.node);
        Err(Problem::error(name.span, message).with_help(help))
    }

    /// A `let` of a member, with atoms in place of its variables.
    fn definition(&mut self, member: usize, mut expr: Expr) -> Option<Expr> {
        match expr {
            Expr::Variable(variable) => {
                return Some(self.atom(Atom::Variable { member, variable }));
            }
            Expr::Input(_) | Expr::Elapsed(..) | Expr::ElapsedSeconds | Expr::Random(_) => {
                return None;
            }
            _ => {}
        }
        for operand in expr.operands_mut() {
            *operand = self.definition(member, std::mem::replace(operand, Expr::Constant(0.0)))?;
        }
        Some(expr)
    }

    fn atom(&mut self, atom: Atom) -> Expr {
        let index = self.atoms.iter().position(|&known| known == atom).unwrap_or_else(|| {
            self.atoms.push(atom);
            self.atoms.len() - 1
        });
        Expr::Variable(index as u32)
    }
}

fn misplaced_time(span: Span) -> Problem {
    Problem::error(span, "a time stands only after `within`, or against an atomic's `elapsed`")
        .with_help("compare as in `gate.elapsed <= 5s`")
}

fn names(graph: &Graph) -> impl Iterator<Item = &str> {
    let states = graph.states.iter().map(|state| &state.name);
    let variables = graph.variables.iter().map(|variable| &variable.name);
    states.chain(variables).chain(graph.definitions.iter().map(|own| &own.0)).map(String::as_str)
}
