//! Where an expression stands, and what its text alone says about its values.

use crate::graph::{Binary, Expr, Graph, Unary};
use crate::input::Place;
use crate::model::Port;
use crate::verify::{Atom, Formula, Network};

/// How many constants an operand may stand for.
const MAX_VALUES: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell {
    Variable(usize, u32),
    Port(usize, Port),
}

/// Where an expression stands: in the graph of a member, or else in a query.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub owner: Result<usize, &'a Formula>,
    pub place: &'a Place,
    /// The variable that gets its value.
    pub target: Option<u32>,
}

impl Site<'_> {
    /// The variable or port that an expression is, if it is one.
    pub fn cell(self, expr: &Expr) -> Option<Cell> {
        match (expr, self.owner) {
            (&Expr::Variable(variable), Ok(member)) => Some(Cell::Variable(member, variable)),
            (&Expr::Input(port), Ok(member)) => Some(Cell::Port(member, port)),
            (&Expr::Variable(index), Err(formula)) => match formula.atoms[index as usize] {
                Atom::Variable { member, variable } => Some(Cell::Variable(member, variable)),
                _ => None,
            },
            _ => None,
        }
    }

    /// All values of an expression, if its text shows them to be few.
    pub fn constants(self, expr: &Expr, network: &Network) -> Option<Vec<f64>> {
        let of = |operand| self.constants(operand, network);
        let all: Vec<_> = match (expr, self.cell(expr)) {
            (&Expr::Constant(number), _) => vec![number],
            (_, Some(Cell::Variable(member, own))) => {
                assigned(&network.members[member].graph, own)?
            }
            (Expr::Variable(_) | Expr::Elapsed(..) | Expr::Between(_), _)
            | (Expr::Unary(Unary::Any | Unary::Not, _), _)
            | (Expr::Binary(Binary::And | Binary::Or | Binary::Compare(_), _), _) => vec![0.0, 1.0],
            (Expr::Unary(operator, operand), _) => {
                of(operand)?.into_iter().map(|own| operator.apply(own)).collect()
            }
            (Expr::Binary(operator, sides), _) => {
                let (left, right) = (of(&sides[0])?, of(&sides[1])?);
                left.iter()
                    .flat_map(|&a| right.iter().map(move |&b| operator.apply(a, b)))
                    .collect()
            }
            _ => return None,
        };
        (all.len() <= MAX_VALUES).then_some(all)
    }
}

/// The values of a variable that is given nothing but constants.
fn assigned(graph: &Graph, variable: u32) -> Option<Vec<f64>> {
    let mut values = vec![graph.variables[variable as usize].initial];
    for action in graph.actions().filter(|action| action.variable == variable) {
        let Expr::Constant(number) = action.value else { return None };
        values.extend((!values.contains(&number)).then_some(number));
    }
    Some(values)
}
