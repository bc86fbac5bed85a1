//! From the syntax of rules to the form in which they run.
//!
//! What CD++ refuses only when it comes to evaluate it, such as an offset that is no neighbour,
//! is a *latent* problem: it is reported here, and the rule fails if it gets that far.

mod calls;

use cdpp_parsers::cell::{self as syntax, Arithmetic, Comparison, Expr, Name};
use cdpp_parsers::{Problem, Span, Spanned};
use rustc_hash::FxHashMap;

pub use calls::is_known_name;

use super::cells::Definition;
use super::grid::format_coordinates;
use super::logic::Truth;
use super::rules::{Condition, Number, Operand, Rule, RuleSet};
use crate::input::suggest;
use crate::library::functions::{self, Function, finite};

type Node = Spanned<Expr>;

/// The space for which rules are compiled.
pub struct Scope<'a> {
    definition: &'a Definition,
    distances: FxHashMap<&'a [i64], isize>,
    pub errors: Vec<Problem>,
    pub latent: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// For each port of the log, whether a `send` names it.
    pub is_sent_on: Vec<bool>,
    /// Whether the rules that are being compiled are those of a `portInTransition`.
    is_for_input: bool,
    /// How many draws and sends have been compiled so far.
    draws: usize,
    sends: usize,
}

impl<'a> Scope<'a> {
    /// The definition needs no rules or zones yet.
    pub fn new(definition: &'a Definition) -> Self {
        let distances = definition.grid.neighbours().collect();
        Self {
            definition,
            distances,
            errors: Vec::new(),
            latent: Vec::new(),
            warnings: Vec::new(),
            is_sent_on: vec![false; definition.log_ports.len()],
            is_for_input: false,
            draws: 0,
            sends: 0,
        }
    }

    /// `place` gives the `file:line` of a span.
    pub fn compile(
        &mut self,
        name: &str,
        rules: &[Spanned<syntax::Rule>],
        is_for_input: bool,
        place: impl Fn(Span) -> String,
    ) -> RuleSet {
        self.is_for_input = is_for_input;
        let sends = self.sends;
        let (compiled, has_effects) = self.with_effects(|scope| {
            rules.iter().map(|rule| scope.rule(rule, place(rule.span))).collect::<Vec<_>>()
        });
        // An input rule is evaluated for each input, so it can count those.
        let stalls =
            super::stalls::counting_rules(&compiled, self.definition).filter(|_| !is_for_input);
        self.warnings.extend(stalls.map(|(index, plane)| {
            super::stalls::warning(rules[index].span, &self.definition.planes[plane])
        }));
        RuleSet {
            name: name.to_owned(),
            rules: compiled,
            otherwise: None,
            has_effects,
            can_send: self.sends > sends,
        }
    }

    fn with_effects<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = self.draws + self.sends;
        (work(self), self.draws + self.sends > before)
    }

    fn rule(&mut self, rule: &syntax::Rule, place: String) -> Rule {
        let results = rule.results.iter().map(|(port, value)| {
            let plane = port.as_ref().map_or(Ok(0), |port| self.port(port, port.span));
            self.target(plane, value)
        });
        let results = results.collect();
        let assignments = rule.assignments.iter().map(|(name, value)| {
            let plane = self.variable(name, name.span);
            self.target(plane, value)
        });
        let assignments = assignments.collect();
        let (delay, draws) = (self.number(&rule.delay), self.draws);
        if let Number::Constant(delay) = delay
            && (delay.is_nan() || delay <= -1.0)
        {
            self.latent.push(Problem::error(rule.delay.span, super::report::bad_delay(delay)));
        }
        let condition = self.condition(&rule.condition);
        Rule { place, condition, is_random: self.draws > draws, delay, assignments, results }
    }

    /// A plane that does not exist is never written, because the value fails first.
    fn target(&mut self, plane: Result<usize, Number>, value: &Node) -> (usize, Number) {
        let value = self.value(value);
        plane.map_or_else(|invalid| (0, invalid), |plane| (plane, value))
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: Option<String>) -> Number {
        self.errors.push(Problem { help, ..Problem::error(span, message) });
        Number::Constant(f64::NAN)
    }

    fn invalid(&mut self, span: Span, message: String, help: Option<String>) -> Number {
        self.latent.push(Problem { help, ..Problem::error(span, &message) });
        Number::Invalid(message.into())
    }

    fn port(&mut self, name: &str, span: Span) -> Result<usize, Number> {
        let ports = &self.definition.planes[..self.definition.port_count];
        let found = ports.iter().position(|port| port == name);
        found.or((name == "neighborchange").then_some(0)).ok_or_else(|| {
            let help = suggest(name, ports.iter().map(String::as_str));
            let help = help.or(Some("list it under `neighborPorts`".to_owned()));
            self.invalid(span, format!("the cells have no port `{name}`"), help)
        })
    }

    fn variable(&mut self, name: &str, span: Span) -> Result<usize, Number> {
        let first = self.definition.port_count;
        let variables = &self.definition.planes[first..];
        let found = variables.iter().position(|variable| variable == name);
        found.map(|index| first + index).ok_or_else(|| {
            let help = suggest(name, variables.iter().map(String::as_str));
            let help = help.or(Some("list it under `stateVariables`".to_owned()));
            self.invalid(span, format!("the cells have no variable `{name}`"), help)
        })
    }

    fn read(&self, plane: usize, distance: isize) -> Number {
        Number::Read((plane * self.definition.grid.slot_count()) as isize + distance)
    }

    fn neighbour(&mut self, offset: &[i64], port: Option<&Name>, span: Span) -> Number {
        let plane = port.map_or(Ok(0), |port| self.port(port, port.span));
        let Some(&distance) = self.distances.get(offset) else {
            let (written, axes) = (format_coordinates(offset), self.definition.grid.axis_count());
            let help = if offset.len() == axes {
                format!("add {}{written} to `neighbors`", self.definition.name)
            } else {
                format!("an offset in this space has {axes} coordinates")
            };
            return self.invalid(span, format!("{written} is not a neighbour"), Some(help));
        };
        plane.map_or_else(|invalid| invalid, |plane| self.read(plane, distance))
    }

    /// A value that may not be a tuple.
    fn number(&mut self, node: &Node) -> Number {
        match self.value(node) {
            Number::Tuple(_) => self.error(node.span, "expected a number, found a tuple", None),
            value @ (Number::Read(_) | Number::If(_) | Number::Input(_))
                if self.definition.has_tuples =>
            {
                Number::Scalar(value.into())
            }
            value => value,
        }
    }

    fn value(&mut self, node: &Node) -> Number {
        match &node.node {
            Expr::Number(number) => Number::Constant(finite(f64::from(*number as f32))),
            Expr::Undefined => Number::Constant(f64::NAN),
            Expr::Neighbour(offset, port) => self.neighbour(offset, port.as_ref(), node.span),
            Expr::Variable(name) => {
                let plane = self.variable(name, node.span);
                plane.map_or_else(|invalid| invalid, |plane| self.read(plane, 0))
            }
            Expr::Port(name) => {
                let help =
                    format!("a cell reads its own port with an offset of zero, as in (0,0)~{name}");
                self.error(node.span, "expected a value, found a port", Some(help))
            }
            Expr::Name(name) => self.call(name, node.span, &[]),
            Expr::Call(name, arguments) => self.call(name, name.span, arguments),
            Expr::Tuple(elements) => {
                Number::Tuple(elements.iter().map(|element| self.number(element)).collect())
            }
            Expr::Element(tuple, index) => Number::Element(self.value(tuple).into(), *index),
            Expr::Negate(inner) => {
                let inner = self.number(inner);
                self.calculate(inner, Arithmetic::Multiply, Number::Constant(-1.0))
            }
            Expr::Arithmetic(first, rest) => {
                let first = self.number(first);
                rest.iter().fold(first, |left, (operator, right)| {
                    let right = self.number(right);
                    self.calculate(left, *operator, right)
                })
            }
            Expr::Not(_) | Expr::Logic(..) | Expr::Compare(..) => self.not_a_value(node.span),
        }
    }

    fn not_a_value(&mut self, span: Span) -> Number {
        let help = "`if(condition, 1, 0)` makes a number of it".to_owned();
        self.error(span, "expected a value, found a condition", Some(help))
    }

    fn calculate(&self, left: Number, operator: Arithmetic, right: Number) -> Number {
        match (left, right) {
            (Number::Constant(a), Number::Constant(b)) => {
                Number::Constant(self.definition.tolerance().calculate(operator, a, b))
            }
            (Number::Arithmetic(first, mut rest), right) => {
                rest.push((operator, right));
                Number::Arithmetic(first, rest)
            }
            (left, right) => Number::Arithmetic(left.into(), vec![(operator, right)]),
        }
    }

    fn condition(&mut self, node: &Node) -> Condition {
        match &node.node {
            Expr::Name(name) if name == "t" => Condition::Constant(Truth::True),
            Expr::Name(name) if name == "f" => Condition::Constant(Truth::False),
            Expr::Undefined => Condition::Constant(Truth::Undefined),
            Expr::Not(inner) => Condition::Not(self.condition(inner).into()),
            Expr::Compare(comparison, sides) => {
                let takes_tuples = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                let side = if takes_tuples { Self::value } else { Self::number };
                Condition::Compare(
                    *comparison,
                    sides.each_ref().map(|node| side(self, node)).into(),
                )
            }
            Expr::Logic(first, rest) => {
                let first = self.condition(first);
                let rest = rest.iter().map(|(operator, right)| {
                    let (condition, has_effects) =
                        self.with_effects(|scope| scope.condition(right));
                    let is_forced = has_effects && !self.definition.dialect.skips_decided_operand();
                    Operand { operator: *operator, condition, is_forced }
                });
                Condition::Logic(first.into(), rest.collect())
            }
            Expr::Call(name, arguments)
                if let Some(Function::Predicate(holds)) = functions::find(name) =>
            {
                match self.arguments(name, name.span, arguments) {
                    Ok([argument]) => Condition::Predicate(holds, argument.into()),
                    Err(_) => Condition::Constant(Truth::False),
                }
            }
            _ => {
                let errors = self.errors.len();
                self.value(node);
                if self.errors.len() == errors {
                    let help = "compare it with something, as in `(0,0) = 1`".to_owned();
                    self.error(node.span, "expected a condition, found a value", Some(help));
                }
                Condition::Constant(Truth::False)
            }
        }
    }
}
