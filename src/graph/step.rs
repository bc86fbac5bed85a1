//! What a graph does in one transition, apart from time.

use super::{Action, External, Graph, Internal, Scope, State, StateId};
use crate::model::{Fault, Port};

/// How a state answers an input.
#[derive(Clone, Copy, Debug)]
pub enum Response<'g> {
    /// Exactly one transition matched, and its actions have run.
    Taken(&'g External),
    Unmatched,
    /// The first two of several that match.
    Ambiguous(&'g External, &'g External),
}

impl Graph {
    /// Handles an input. Unless a transition is taken, only the port's `on:` actions have an effect.
    #[inline(always)]
    pub fn respond(
        &self,
        state: StateId,
        port: Port,
        value: f64,
        scope: &mut Scope<'_>,
    ) -> Result<Response<'_>, Fault> {
        let earlier_input = scope.input.replace((port, value));
        run(&self.on_input[port.index()], scope)?;
        let mut matched = None;
        for external in &self.state(state).externals {
            if external.guard.evaluate(scope)? != 0.0
                && let Some(first) = matched.replace(external)
            {
                return Ok(Response::Ambiguous(first, external));
            }
        }
        let Some(external) = matched else {
            scope.input = earlier_input;
            return Ok(Response::Unmatched);
        };
        run(&external.actions, scope)?;
        Ok(Response::Taken(external))
    }

    /// The end of a run that [`Response::Unmatched`] means, unless the graph ignores it.
    #[cold]
    pub fn unmatched(&self, state: StateId, port: Port, value: f64) -> Fault {
        let (State { name, place, .. }, port) = (self.state(state), self.interface.name(port));
        Fault::new(format!("no `ext:` of state `{name}` matches {value} on `{port}` ({place})"))
            .with_help("add a transition for it, or `unmatched: ignore` to the graph, or run with --unmatched ignore")
    }

    /// The end of a run that [`Response::Ambiguous`] means.
    #[cold]
    pub fn ambiguous(&self, state: StateId, port: Port, value: f64, both: [&External; 2]) -> Fault {
        let (state, port) = (&self.state(state).name, self.interface.name(port));
        let places = format!("{} and {}", both[0].place, both[1].place);
        Fault::new(format!("several `ext:` of state `{state}` match {value} on `{port}` ({places})"))
            .with_help("the conditions of one state must exclude each other; a port that the message did not come on reads +infinity")
    }

    /// The transition that ends a state.
    #[inline]
    pub fn internal(&self, state: StateId) -> Result<&Internal, Fault> {
        let state = self.state(state);
        state.internal.as_ref().ok_or_else(|| {
            Fault::new(format!(
                "the lifetime of state `{}` has run out, but it has no `int:` ({})",
                state.name, state.place
            ))
        })
    }

    /// Evaluates the outputs of a transition, in sending order.
    #[inline]
    pub fn outputs(
        &self,
        internal: &Internal,
        scope: &mut Scope<'_>,
        mut send: impl FnMut(Port, f64),
    ) -> Result<(), Fault> {
        for (port, value) in &internal.outputs {
            let value = value.evaluate(scope)?;
            if value.is_infinite() {
                let (port, place) = (self.interface.name(*port), &internal.place);
                return Err(Fault::new(format!("the value to send on `{port}` is infinite ({place})"))
                    .with_help("a division by zero is infinite, and so is a port that the latest message did not come on"));
            }
            send(*port, value);
        }
        Ok(())
    }
}

impl Internal {
    #[inline]
    pub fn run_actions(&self, scope: &mut Scope<'_>) -> Result<(), Fault> {
        run(&self.actions, scope)
    }
}

#[inline]
fn run(actions: &[Action], scope: &mut Scope<'_>) -> Result<(), Fault> {
    for action in actions {
        scope.variables[action.variable as usize] = action.value.evaluate(scope)?;
    }
    Ok(())
}
