//! Queries with their names looked up in a network.

mod premises;
mod resolve;

pub use premises::Premise;

use cdpp_parsers::query as syntax;
use cdpp_parsers::{Problem, Span, Spanned};

use super::Network;
use super::network::too_long;
use crate::graph::{Binary, Comparison, Expr, StateId, Unary};
use crate::input::{Diagnostics, Place, Reported, Source};
use crate::model::Time;

pub type Property = syntax::Query<Formula>;

#[derive(Clone, Debug)]
pub struct Query {
    /// As written, except that `deadlock` alone is spelt out.
    pub text: String,
    pub place: Place,
    pub property: Property,
    /// For `A[]`: it holds vacuously if one of these never does.
    pub premises: Vec<Premise>,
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
    /// 1 if the time since the member's lifetime began passes this test.
    Elapsed {
        member: usize,
        comparison: Comparison,
        time: Time,
    },
    /// 1 or 0.
    Deadlock,
    /// 1 while the input whose deadline is being judged has had no answer.
    Awaited,
}

impl Query {
    /// Like [`Self::read`], and these may name outputs, for which the network gets recorders.
    pub fn read_with_outputs(
        source: &Source,
        network: &mut Network,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Self>, Reported> {
        for query in syntax::parse(&source.text, &mut Vec::new()) {
            let mut taps = Vec::new();
            query.node.conditions().iter().for_each(|own| resolve::taps(own, network, &mut taps));
            for tap in taps {
                network.record(tap, &source.place(query.span), diagnostics)?;
            }
        }
        Self::read(source, network, diagnostics)
    }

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
            match resolve::property(&node, span, network) {
                Ok(property) => {
                    let premises = premises::of(&node, &source.text, network);
                    queries.push(Self { text, place, property, premises });
                }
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
    /// It holds where the atom does.
    pub fn of(atom: Atom) -> Self {
        Self { expr: Expr::Variable(0), atoms: vec![atom] }
    }

    pub fn negated(&self) -> Self {
        Self { expr: not(self.expr.clone()), atoms: self.atoms.clone() }
    }

    pub fn reads(&self, member: usize) -> bool {
        self.atoms.iter().any(|atom| atom.member() == Some(member))
    }

    /// Whether it can change as time passes.
    pub fn is_timed(&self) -> bool {
        self.atoms.iter().any(|atom| matches!(atom, Atom::Elapsed { .. }))
    }
}

impl Atom {
    /// Whether some `on:` or `ext:` of its member can change it.
    pub fn heeds_inputs(self, network: &Network) -> bool {
        let Some(graph) = self.member().map(|member| &network.members[member].graph) else {
            return true;
        };
        let states = (0..StateId::MAX).zip(&graph.states);
        let mut externals =
            states.flat_map(|(from, own)| own.externals.iter().map(move |own| (from, own)));
        match self {
            Self::InState { state, .. } => {
                externals.any(|(from, own)| (from == state) != (own.to == state))
            }
            Self::Variable { variable, .. } => {
                let actions = externals.flat_map(|(_, own)| &own.actions);
                actions.chain(graph.on_input.iter().flatten()).any(|own| own.variable == variable)
            }
            _ => true,
        }
    }

    pub fn member(self) -> Option<usize> {
        match self {
            Self::InState { member, .. } | Self::Variable { member, .. } => Some(member),
            Self::Unmatched { member } | Self::Elapsed { member, .. } => Some(member),
            Self::Deadlock | Self::Awaited => None,
        }
    }
}

fn not(expr: Expr) -> Expr {
    Expr::Unary(Unary::Not, Box::new(expr))
}

/// Logic in which some tests have no value: `is_known` gives the condition under which one has.
/// If `is_sure`, the result holds where `expr` holds whatever they are; else, where it may.
pub fn despite_unknowns(
    expr: &Expr,
    is_sure: bool,
    is_known: &mut impl FnMut(&Expr) -> Option<Expr>,
) -> Expr {
    let both = |operator, sides| Expr::Binary(operator, Box::new(sides));
    match expr {
        Expr::Unary(Unary::Not, inner) => not(despite_unknowns(inner, !is_sure, is_known)),
        Expr::Binary(operator @ (Binary::And | Binary::Or), sides) => {
            both(*operator, sides.each_ref().map(|side| despite_unknowns(side, is_sure, is_known)))
        }
        test => match is_known(test) {
            None => test.clone(),
            Some(known) if is_sure => both(Binary::And, [known, test.clone()]),
            Some(known) => both(Binary::Or, [not(known), test.clone()]),
        },
    }
}
