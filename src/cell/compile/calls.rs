//! Names in rules: constants and functions.

use cdpp_parsers::cell::{Arithmetic, Expr};
use cdpp_parsers::{Problem, Span};

use super::{Node, Scope};
use crate::cell::rules::{Choice, Number};
use crate::input::suggest;
use crate::library::functions::{self, Function, Unary};

/// The functions that depend on the cell, or do not take plain numbers.
const SPECIAL: [&str; 11] = [
    "truecount",
    "falsecount",
    "undefcount",
    "statecount",
    "cellpos",
    "time",
    "if",
    "ifu",
    "portvalue",
    "send",
    "recttopolar_angle",
];

/// A call, or what stands in for it once its fault has been reported.
type Compiled = Result<Number, Number>;

fn known_names() -> impl Iterator<Item = &'static str> {
    functions::all().map(|entry| entry.0).chain(SPECIAL).chain(["t"])
}

pub fn is_known_name(name: &str) -> bool {
    known_names().any(|known| known == name)
}

impl Scope<'_> {
    pub(super) fn call(&mut self, name: &str, span: Span, arguments: &[Node]) -> Number {
        let call = if SPECIAL.contains(&name) { Self::special } else { Self::listed };
        call(self, name, span, arguments).unwrap_or_else(|stand_in| stand_in)
    }

    fn listed(&mut self, name: &str, span: Span, arguments: &[Node]) -> Compiled {
        let found = functions::find(name);
        if let Some(Function::Constant(constant)) = found {
            let [] = self.arguments(name, span, arguments)?;
            Ok(Number::Constant(constant))
        } else if let Some(Function::Unary(function)) = found {
            Ok(match self.arguments(name, span, arguments)? {
                [Number::Constant(x)] => Number::Constant(function.apply(x)),
                [argument] => Number::Unary(function, argument.into()),
            })
        } else if let Some(Function::Binary(function)) = found {
            Ok(match self.arguments(name, span, arguments)? {
                [Number::Constant(a), Number::Constant(b)] => {
                    Number::Constant(function.apply(a, b))
                }
                arguments => Number::Binary(function, arguments.into()),
            })
        } else if let Some(Function::Draw(draw)) = found {
            self.check_count(name, span, arguments, draw.arguments)?;
            self.draws += 1;
            Ok(Number::Draw(draw, arguments.iter().map(|node| self.number(node)).collect()))
        } else if is_known_name(name) {
            Err(self.not_a_value(span))
        } else {
            Err(self.unknown(name, span))
        }
    }

    fn unknown(&mut self, name: &str, span: Span) -> Number {
        let help = match self.definition.planes.iter().position(|plane| plane == name) {
            Some(plane) if plane < self.definition.port_count => {
                Some(format!("a port is read with an offset, as in (0,0)~{name}"))
            }
            Some(_) => Some(format!("did you mean `${name}`?")),
            None if name == "true" => Some("the condition that always holds is `t`".to_owned()),
            None => suggest(name, known_names()),
        };
        self.error(span, format!("unknown function or constant `{name}`"), help)
    }

    fn special(&mut self, name: &str, span: Span, arguments: &[Node]) -> Compiled {
        Ok(match (name, arguments) {
            ("statecount", [value, Node { node: Expr::Port(port) | Expr::Name(port), span }]) => {
                let value = self.number(value);
                Number::Count(self.port(port, *span)?, value.into())
            }
            ("statecount", _) => {
                let [value] = self.arguments(name, span, arguments)?;
                Number::Count(0, value.into())
            }
            ("cellpos", _) => {
                let axes = self.definition.grid.axis_count();
                match self.arguments(name, span, arguments)? {
                    [Number::Constant(axis)] if !(axis > -1.0 && axis < axes as f64) => {
                        let help = format!("its axes are 0 to {}", axes - 1);
                        self.invalid(span, format!("the space has no axis {axis}"), Some(help))
                    }
                    [axis] => Number::Position(axis.into()),
                }
            }
            ("if" | "ifu", _) => {
                self.check_count(name, span, arguments, if name == "if" { 3 } else { 4 })?;
                let condition = self.condition(&arguments[0]);
                let (branches, has_effects) = self.with_effects(|scope| {
                    arguments[1..].iter().map(|branch| scope.value(branch)).collect()
                });
                Number::If(Choice { condition, branches, has_effects }.into())
            }
            ("portvalue", [Node { node: Expr::Name(port), span }]) => self.input(port, *span),
            ("send", [Node { node: Expr::Name(port), span }, value]) => {
                self.send(port, *span, value)
            }
            ("portvalue" | "send", _) => {
                let form = if name == "send" { "send(port, value)" } else { "portValue(port)" };
                self.error(span, format!("expected `{form}`"), None)
            }
            ("recttopolar_angle", _) => {
                let [x, y] = self.arguments(name, span, arguments)?;
                Number::Unary(Unary::ARC_TANGENT, self.calculate(y, Arithmetic::Divide, x).into())
            }
            _ => {
                let [] = self.arguments(name, span, arguments)?;
                let count = |value| Number::Count(0, Number::Constant(value).into());
                match name {
                    "truecount" => count(1.0),
                    "falsecount" => count(0.0),
                    "undefcount" => count(f64::NAN),
                    _ => Number::Time,
                }
            }
        })
    }

    fn input(&mut self, port: &str, span: Span) -> Number {
        let names = || self.definition.wiring.inputs.iter().map(|input| input.name.as_str());
        let advice = || Some("name this section in a `portInTransition`".to_owned());
        if port == "thisport" && !self.is_for_input {
            self.invalid(span, "only input rules have a `thisPort`".to_owned(), advice())
        } else if port == "thisport" {
            Number::Input(None)
        } else if names().any(|name| name == port) {
            if !self.is_for_input {
                let message = "CD++ has `portValue` only in input rules; here it is `?` \
                    until an input comes, and fails in a cell with no link to this port";
                self.warnings.push(Problem { help: advice(), ..Problem::warning(span, message) });
            }
            Number::Input(Some(port.into()))
        } else {
            let help = suggest(port, names().chain(["thisPort"]));
            self.invalid(span, format!("no link leads to a port `{port}` of a cell"), help)
        }
    }

    fn send(&mut self, port: &str, span: Span, value: &Node) -> Number {
        let (value, ports) = (self.value(value), &self.definition.log_ports);
        let Some(index) = ports.iter().position(|name| name == port && name != "out") else {
            let help = suggest(port, ports[1..].iter().map(String::as_str));
            let help = help
                .or(Some("`send` needs a port other than `out`, with a link from it".to_owned()));
            return self.invalid(span, format!("no cell can send on `{port}`"), help);
        };
        self.sends += 1;
        self.is_sent_on[index] = true;
        Number::Send(index, value.into())
    }

    pub(super) fn arguments<const N: usize>(
        &mut self,
        name: &str,
        span: Span,
        arguments: &[Node],
    ) -> Result<[Number; N], Number> {
        self.check_count(name, span, arguments, N)?;
        Ok(std::array::from_fn(|index| self.number(&arguments[index])))
    }

    fn check_count(
        &mut self,
        name: &str,
        span: Span,
        given: &[Node],
        count: usize,
    ) -> Result<(), Number> {
        if given.len() == count {
            return Ok(());
        }
        let takes =
            ["no arguments", "1 argument", "2 arguments", "3 arguments", "4 arguments"][count];
        Err(self.error(span, format!("`{name}` takes {takes}, not {}", given.len()), None))
    }
}
