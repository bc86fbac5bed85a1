//! From the statements of a graph to its states and transitions.

use std::sync::Arc;

use cdpp_parsers::graph::{self as syntax, GraphFile, Name, Role, Statement};
use cdpp_parsers::{Problem, Span, Spanned};

use super::lower::{Symbol, Symbols, Term, equals};
use super::{Action, Expr, External, Graph, Internal, Lifetime, State, StateId, Variable};
use crate::input::{Diagnostic, Diagnostics, Reported, Source};
use crate::model::{Direction, Interface, Time};

/// A graph file that has been parsed, and can be compiled with different parameters.
pub struct ParsedGraph {
    pub source: Source,
    pub(super) syntax: GraphFile,
}

/// The value of a `param`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    Number(f64),
    Time(Time),
}

impl ParsedGraph {
    pub fn parse(source: Source, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let mut problems = Vec::new();
        let syntax = syntax::parse(&source.text, &mut problems);
        diagnostics.checked(|diagnostics| {
            problems.into_iter().for_each(|problem| diagnostics.add(source.diagnostic(problem)));
            Ok(Self { source, syntax })
        })
    }

    pub fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.syntax.statements.iter().filter_map(|statement| match &statement.node {
            Statement::Param(name, _) => Some(name.as_str()),
            _ => None,
        })
    }

    /// Compiles the graph. `parameter` is given each `param` with its default, and gives its value.
    pub fn compile(
        &self,
        type_name: &str,
        parameter: &mut dyn FnMut(&str, Constant, &mut Diagnostics) -> Constant,
        diagnostics: &mut Diagnostics,
    ) -> Result<Graph, Reported> {
        let mut compiler = Compiler::new(&self.source, type_name);
        diagnostics.checked(|diagnostics| {
            // Names may be used before they are declared, so each kind of statement has a pass.
            for pass in [Pass::Declarations, Pass::Definitions, Pass::Behaviour] {
                for statement in
                    self.syntax.statements.iter().filter(|statement| Pass::of(statement) == pass)
                {
                    if let Err(problem) = compiler.statement(statement, &mut |name, default| {
                        parameter(name, default, diagnostics)
                    }) {
                        diagnostics.add(self.source.diagnostic(problem));
                        diagnostics.give_up_if_hopeless()?;
                    }
                }
            }
            if !self
                .syntax
                .statements
                .iter()
                .any(|statement| matches!(statement.node, Statement::Initial(_)))
            {
                let error = Diagnostic::error("this graph has no initial state")
                    .at(self.source.place(Span::default()));
                return Err(diagnostics.fail(error.with_help("name one, as in `initial: idle`")));
            }
            Ok(compiler.finish())
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Declarations,
    Definitions,
    Behaviour,
}

impl Pass {
    fn of(statement: &Statement) -> Self {
        match statement {
            Statement::Declare(..) => Self::Declarations,
            Statement::Param(..) | Statement::Let(..) => Self::Definitions,
            _ => Self::Behaviour,
        }
    }
}

struct Compiler<'a> {
    source: &'a Source,
    symbols: Symbols,
    interface: Interface,
    graph: Graph,
    outputs_as_written: bool,
}

impl<'a> Compiler<'a> {
    fn new(source: &'a Source, type_name: &str) -> Self {
        let graph = Graph {
            interface: Arc::default(),
            states: Vec::new(),
            initial: 0,
            variables: Vec::new(),
            definitions: Vec::new(),
            on_input: Vec::new(),
            on_ports: Vec::new(),
            ignores_unmatched: false,
            asides: Vec::new(),
        };
        let interface = Interface::atomic(type_name, &[], &[]);
        Self { source, symbols: Symbols::default(), interface, graph, outputs_as_written: false }
    }

    fn statement(
        &mut self,
        statement: &Spanned<Statement>,
        parameter: &mut dyn FnMut(&str, Constant) -> Constant,
    ) -> Result<(), Problem> {
        if matches!(statement.node, Statement::On(..) | Statement::Let(..)) {
            self.graph.asides.push(statement.to_string());
        }
        match &statement.node {
            Statement::Declare(role, names) => {
                let results: Vec<_> = names.iter().map(|name| self.declare(*role, name)).collect();
                results.into_iter().collect::<Result<(), _>>()?;
            }
            Statement::Param(name, default) => {
                let term = match parameter(name, self.constant(default)?) {
                    Constant::Number(number) => Term::Number(Expr::Constant(number)),
                    Constant::Time(time) => Term::Time(time),
                };
                self.define(name, Symbol::Defined(term))?;
            }
            Statement::Let(name, value) => {
                let term = self.symbols.lower(value)?;
                self.define(name, Symbol::Defined(term))?;
            }
            Statement::Initial(name) => self.graph.initial = self.state(name)?,
            Statement::Set(name, value, most) => self.set(name, value, most.as_ref())?,
            Statement::Internal(internal) => self.internal(internal, statement)?,
            Statement::External(external) => self.external(external, statement)?,
            Statement::On(port, actions) => {
                let pick = |symbol: &Symbol| {
                    if let Symbol::Input(port) = *symbol { Some(port) } else { None }
                };
                let port = self.symbols.resolve(port, port.span, "an input port", pick)?;
                let actions = self.actions(actions)?;
                self.graph.on_input[port.index()].extend(actions);
                self.graph.on_ports.push(port);
            }
            Statement::IgnoreUnmatched(ignore) => self.graph.ignores_unmatched = *ignore,
            Statement::WrittenOutputs(written) => self.outputs_as_written = *written,
        }
        Ok(())
    }

    fn declare(&mut self, role: Role, name: &Name) -> Result<(), Problem> {
        let symbol = match (role, self.symbols.table.get(name.as_str())) {
            (Role::Input, Some(Symbol::Input(_)))
            | (Role::Output, Some(Symbol::Output(_)))
            | (Role::Variable, Some(Symbol::Variable(_)))
            | (Role::State, Some(Symbol::State(_))) => return Ok(()),
            (Role::Input, _) => Symbol::Input(self.interface.add_port(name, Direction::Input)),
            (Role::Output, _) => Symbol::Output(self.interface.add_port(name, Direction::Output)),
            (Role::Variable, _) => {
                self.graph.variables.push(Variable {
                    name: name.node.clone(),
                    initial: 0.0,
                    place: self.source.place(name.span),
                });
                Symbol::Variable(self.graph.variables.len() as u32 - 1)
            }
            (Role::State, _) => {
                let (name, place) = (name.node.clone(), self.source.place(name.span));
                self.graph.states.push(State {
                    name,
                    place,
                    lifetime: Lifetime::INFINITE,
                    internal: None,
                    externals: Vec::new(),
                });
                Symbol::State(self.graph.states.len() as u32 - 1)
            }
        };
        self.graph.on_input.resize_with(self.interface.port_count(), Vec::new);
        self.define(name, symbol)
    }

    fn define(&mut self, name: &Name, symbol: Symbol) -> Result<(), Problem> {
        if let Some(earlier) = self.symbols.table.get(name.as_str()) {
            let problem =
                Problem::error(name.span, format!("`{}` is already {}", name.node, earlier.kind()));
            return Err(problem.with_help(
                "ports, variables and states share one set of names, in which case is ignored",
            ));
        }
        if let Symbol::Defined(term) = &symbol {
            self.graph.definitions.push((name.node.clone(), term.clone().into_expr()));
        }
        self.symbols.table.insert(name.node.clone(), symbol);
        Ok(())
    }

    fn state(&self, name: &Name) -> Result<StateId, Problem> {
        let pick = |symbol: &Symbol| if let Symbol::State(id) = *symbol { Some(id) } else { None };
        self.symbols.resolve(name, name.span, "a state", pick)
    }

    fn constant(&mut self, value: &Spanned<syntax::Expr>) -> Result<Constant, Problem> {
        match self.symbols.lower(value)? {
            Term::Number(Expr::Constant(number)) => Ok(Constant::Number(number)),
            Term::Time(time) => Ok(Constant::Time(time)),
            _ => Err(Problem::error(value.span, "expected a constant")
                .with_help("a `param` is one; a variable is not")),
        }
    }

    fn time(&mut self, value: &Spanned<syntax::Expr>) -> Result<Time, Problem> {
        match self.constant(value)? {
            Constant::Time(time) => Ok(time),
            Constant::Number(0.0) => Ok(Time::ZERO),
            Constant::Number(_) => {
                Err(Problem::error(value.span, "expected a lifetime, found a bare number")
                    .with_help("write 00:00:01:500, 1.5s, 100ms or `infinite`"))
            }
        }
    }

    fn set(
        &mut self,
        name: &Name,
        value: &Spanned<syntax::Expr>,
        most: Option<&Spanned<syntax::Expr>>,
    ) -> Result<(), Problem> {
        let pick = |symbol: &Symbol| {
            matches!(symbol, Symbol::State(_) | Symbol::Variable(_)).then(|| symbol.clone())
        };
        match self.symbols.resolve(name, name.span, "a keyword, a state or a variable", pick)? {
            Symbol::State(id) => {
                let lifetime =
                    Lifetime { least: self.time(value)?, most: self.time(most.unwrap_or(value))? };
                if let Some(most) =
                    most.filter(|_| lifetime.least > lifetime.most || !lifetime.least.is_finite())
                {
                    return Err(Problem::error(
                        value.span.to(most.span),
                        "a range goes from a finite time to a later one",
                    ));
                }
                self.graph.states[id as usize].lifetime = lifetime;
            }
            symbol => match (symbol, self.constant(value)?, most) {
                (Symbol::Variable(index), Constant::Number(number), None) => {
                    self.graph.variables[index as usize].initial = number
                }
                _ => {
                    return Err(Problem::error(
                        value.span,
                        format!("`{}` is a variable, so it starts as one number", name.node),
                    ));
                }
            },
        }
        Ok(())
    }

    fn internal(
        &mut self,
        internal: &syntax::Internal,
        statement: &Spanned<Statement>,
    ) -> Result<(), Problem> {
        let (from, to) = (self.state(&internal.from)?, self.state(&internal.to)?);
        let mut outputs = Vec::new();
        for (port, value) in &internal.outputs {
            let pick = |symbol: &Symbol| {
                if let Symbol::Output(port) = *symbol { Some(port) } else { None }
            };
            let port = self.symbols.resolve(port, port.span, "an output port", pick)?;
            outputs.push((port, self.symbols.lower(value)?.into_expr()));
        }
        let (actions, place) =
            (self.actions(&internal.actions)?, self.source.place(statement.span));
        self.graph.states[from as usize].internal =
            Some(Internal { to, outputs, actions, place, label: label(statement) });
        Ok(())
    }

    fn external(
        &mut self,
        external: &syntax::External,
        statement: &Spanned<Statement>,
    ) -> Result<(), Problem> {
        let (from, to) = (self.state(&external.from)?, self.state(&external.to)?);
        let mut guard = self.symbols.lower(&external.guard)?;
        if let Some(number) = external.equals {
            guard = equals(guard, number, external.guard.span)?;
        }
        let (actions, place) =
            (self.actions(&external.actions)?, self.source.place(statement.span));
        let external = External {
            to,
            guard: guard.into_expr(),
            keep: external.keep,
            actions,
            place,
            label: label(statement),
        };
        self.graph.states[from as usize].externals.push(external);
        Ok(())
    }

    fn actions(&mut self, actions: &[syntax::Action]) -> Result<Vec<Action>, Problem> {
        let action = |(name, value): &syntax::Action| {
            let pick = |symbol: &Symbol| {
                if let Symbol::Variable(index) = *symbol { Some(index) } else { None }
            };
            let variable = self.symbols.resolve(name, name.span, "a variable", pick)?;
            Ok(Action { variable, value: self.symbols.lower(value)?.into_expr() })
        };
        actions.iter().map(action).collect()
    }

    /// CD++ sends outputs in the order of their ports' names, and only the first for each port.
    fn finish(mut self) -> Graph {
        let internals = self.graph.states.iter_mut().filter_map(|state| state.internal.as_mut());
        for internal in internals.filter(|_| !self.outputs_as_written) {
            internal.outputs.sort_by_key(|output| self.interface.rank_by_name(output.0));
            internal.outputs.dedup_by_key(|output| output.0);
        }
        Graph { interface: Arc::new(self.interface), ..self.graph }
    }
}

/// A transition as it prints, without its keyword and its two states.
fn label(statement: &Statement) -> String {
    statement.to_string().splitn(4, ' ').nth(3).unwrap_or_default().to_owned()
}
