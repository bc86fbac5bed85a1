//! Queries with their names looked up in a network.

use cdpp_parsers::graph::Name;
use cdpp_parsers::query::{self as syntax, Condition};
use cdpp_parsers::{Problem, Span, Spanned};

use super::Network;
use super::network::{choices, too_long};
use crate::graph::{Expr, Graph, StateId, Unary, combined, infix};
use crate::input::{Diagnostics, Place, Reported, Source};
use crate::model::Time;

/// `component.unmatched`, unless the graph has a name of its own like it.
const UNMATCHED: &str = "unmatched";

pub type Property = syntax::Query<Formula>;

#[derive(Clone, Debug)]
pub struct Query {
    /// As written, except that `deadlock` alone is spelt out.
    pub text: String,
    pub place: Place,
    pub property: Property,
}

/// A condition on a state, which holds where its expression is not 0.
#[derive(Clone, Debug)]
pub struct Formula {
    /// In here, `Expr::Variable(i)` is the value of `atoms[i]`. It reads no port and no time.
    pub expr: Expr,
    pub atoms: Vec<Atom>,
}

/// What a query can read. `member` is an index into [`Network::members`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    /// 1 or 0.
    InState {
        member: usize,
        state: StateId,
    },
    Variable {
        member: usize,
        variable: u32,
    },
    /// 1 if no `ext:` matched the latest input, and there has been no `int:` since.
    Unmatched {
        member: usize,
    },
    /// 1 or 0.
    Deadlock,
}

impl Query {
    /// The queries of a file, or of one `-q`.
    pub fn read(
        source: &Source,
        network: &Network,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Self>, Reported> {
        let mut problems = Vec::new();
        let parsed = syntax::parse(&source.text, &mut problems);
        if parsed.is_empty() && problems.is_empty() {
            problems.push(Problem::error(Default::default(), "there is no query here"));
        }
        let mut queries = Vec::new();
        for Spanned { node, span } in parsed {
            if let syntax::Query::Within(.., nanos) = node
                && let Some(error) = too_long(Time::from_literal(nanos))
            {
                problems.push(Problem::error(span, error.message));
            }
            let words = source.text[span.range()].split_whitespace().filter(|word| *word != "\\");
            let (mut text, place) = (words.collect::<Vec<_>>().join(" "), source.place(span));
            if matches!(node, syntax::Query::Always(_)) && !text.contains('[') {
                "A[] not deadlock".clone_into(&mut text);
            }
            match node.try_map(|condition| Formula::new(condition, network)) {
                Ok(property) => queries.push(Self { text, place, property }),
                Err(problem) => problems.push(problem),
            }
        }
        diagnostics.checked(|diagnostics| {
            problems.sort_by_key(|problem| problem.span);
            for problem in problems {
                let help = quoting_advice(&source.text, problem.span, network).or(problem.help);
                diagnostics.add(source.diagnostic(Problem { help, ..problem }));
            }
            Ok(queries)
        })
    }
}

/// For a problem within the name of an atomic such as `car-1`, which reads as a difference.
fn quoting_advice(text: &str, span: Span, network: &Network) -> Option<String> {
    let (text, at) = (text.as_bytes(), span.start as usize);
    let needs_quotes = |name: &&str| name.contains(|c: char| !c.is_alphanumeric() && c != '_');
    let is_here = |name: &&str| {
        (at.saturating_sub(name.len() - 1)..=at).any(|start| {
            let written = text.get(start..start + name.len() + 1).unwrap_or_default();
            written.eq_ignore_ascii_case(format!("{name}.").as_bytes())
        })
    };
    let names = network.members.iter().map(|member| member.name.as_str());
    let name = names.filter(needs_quotes).find(is_here)?;
    Some(format!("write this name in quotes, as in `\"{name}\".STATE`"))
}

impl Formula {
    fn new(condition: &Spanned<Condition>, network: &Network) -> Result<Self, Problem> {
        let mut resolver = Resolver { network, atoms: Vec::new() };
        Ok(Self { expr: resolver.lower(condition)?, atoms: resolver.atoms })
    }

    pub fn negated(&self) -> Self {
        Self {
            expr: Expr::Unary(Unary::Not, Box::new(self.expr.clone())),
            atoms: self.atoms.clone(),
        }
    }
}

struct Resolver<'a> {
    network: &'a Network,
    atoms: Vec<Atom>,
}

impl Resolver<'_> {
    fn lower(&mut self, condition: &Spanned<Condition>) -> Result<Expr, Problem> {
        Ok(match &condition.node {
            Condition::Number(number) => Expr::Constant(*number),
            Condition::Deadlock => self.atom(Atom::Deadlock),
            Condition::Name(Some(component), name) => {
                let member = self.network.find(component).map_err(|help| {
                    let message = format!("there is no atomic `{}`", component.node);
                    Problem::error(component.span, message).with_help(help)
                })?;
                self.name(member, name)?
            }
            Condition::Name(None, name) => self.name(self.only_owner(name)?, name)?,
            Condition::Negate(operand) => match self.lower(operand)? {
                Expr::Constant(number) => Expr::Constant(-number),
                operand => Expr::Unary(Unary::Negate, Box::new(operand)),
            },
            Condition::Not(operand) => Expr::Unary(Unary::Not, Box::new(self.lower(operand)?)),
            Condition::Binary(operator, sides) => {
                combined(infix(*operator), self.lower(&sides[0])?, self.lower(&sides[1])?)
            }
        })
    }

    /// A name needs no component if only one has it.
    fn only_owner(&self, name: &Name) -> Result<usize, Problem> {
        let members = &self.network.members;
        let owns = |member: &usize| names(&members[*member].graph).any(|own| own == name.node);
        let error = |message: &str| Problem::error(name.span, format!("{message} `{}`", name.node));
        match (0..members.len()).filter(owns).collect::<Vec<_>>()[..] {
            [member] => Ok(member),
            [first, ..] => Err(error("several atomics have a")
                .with_help(format!("say which, as in `{}.{}`", members[first].name, name.node))),
            [] => {
                let all = || members.iter().flat_map(|member| names(&member.graph));
                let help = match self.network.find(name) {
                    Ok(_) => format!("write `{0}.STATE` or `{0}.VARIABLE`", name.node),
                    Err(_) => choices(name, "the states and variables", all),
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
        let help = match graph.interface.find(name) {
            Some(_) => "that is a port; keep its value in a variable".to_owned(),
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

fn names(graph: &Graph) -> impl Iterator<Item = &str> {
    let states = graph.states.iter().map(|state| &state.name);
    let variables = graph.variables.iter().map(|variable| &variable.name);
    states.chain(variables).chain(graph.definitions.iter().map(|own| &own.0)).map(String::as_str)
}
