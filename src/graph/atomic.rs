use std::sync::Arc;

use super::{External, Graph, Lifetime, Response, Scope, StateId};
use crate::model::{Atomic, Bag, Context, Fault, Port, Sent, Streams, Time};

/// A running graph.
pub struct GraphAtomic {
    graph: Arc<Graph>,
    state: StateId,
    variables: Box<[f64]>,
    input: Option<(Port, f64)>,
    lifetime: Time,
    /// How much of the lifetime had passed at the last transition.
    age: Time,
}

impl GraphAtomic {
    pub fn new(graph: Arc<Graph>) -> Self {
        let variables = graph.variables.iter().map(|variable| variable.initial).collect();
        Self {
            state: graph.initial,
            graph,
            variables,
            input: None,
            lifetime: Time::INFINITY,
            age: Time::ZERO,
        }
    }

    #[cold]
    fn unmatched(&self, port: Port, value: f64) -> Fault {
        let (state, port) = (self.graph.state(self.state), self.graph.interface.name(port));
        Fault::new(format!("no `ext:` of state `{}` matches {value} on `{port}` ({})", state.name, state.place))
            .with_help("add a transition for it, or `unmatched: ignore` to the graph, or run with --unmatched ignore")
    }

    #[cold]
    fn ambiguous(&self, port: Port, value: f64, first: &External, second: &External) -> Fault {
        let (state, port) = (&self.graph.state(self.state).name, self.graph.interface.name(port));
        let places = format!("{} and {}", first.place, second.place);
        Fault::new(format!("several `ext:` of state `{state}` match {value} on `{port}` ({places})"))
            .with_help("the conditions of one state must exclude each other; a port that the message did not come on reads +infinity")
    }
}

/// A time from the range, in whole milliseconds if both its ends are.
#[inline]
fn draw(lifetime: Lifetime, streams: &mut Streams) -> Time {
    let Lifetime { least, most } = lifetime;
    if least == most {
        return least;
    }
    let grain = if least.submilli_nanos() == 0 && most.submilli_nanos() == 0 {
        Time::from_millis(1).as_nanos()
    } else {
        1
    };
    let choices = (most.as_nanos() - least.as_nanos()) / grain + 1;
    Time::from_nanos(least.as_nanos() + streams.below(choices) * grain)
}

impl Atomic for GraphAtomic {
    fn time_advance(&self) -> Time {
        self.lifetime.saturating_sub(self.age)
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.lifetime = draw(self.graph.state(self.state).lifetime, &mut context.streams);
        Ok(())
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        let Context { now, sent, streams, .. } = context;
        let mut scope = Scope {
            variables: &mut self.variables,
            input: self.input,
            elapsed: self.lifetime,
            streams,
        };
        let send = |port, value: f64| sent.push(Sent { port, value: value.into(), stamp: *now });
        self.graph.outputs(self.graph.internal(self.state)?, &mut scope, send)
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        let (internal, streams) = (self.graph.internal(self.state)?, &mut context.streams);
        internal.run_actions(&mut Scope {
            variables: &mut self.variables,
            input: self.input,
            elapsed: self.lifetime,
            streams,
        })?;
        self.state = internal.to;
        (self.lifetime, self.age) =
            (draw(self.graph.state(self.state).lifetime_on_entry(), streams), Time::ZERO);
        Ok(())
    }

    /// A bag is taken one message at a time, with no time between them.
    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.age = self.age.checked_add(elapsed).unwrap_or(Time::INFINITY);
        for input in inputs.reals() {
            let (port, value) = input?;
            let streams = &mut context.streams;
            let mut scope = Scope {
                variables: &mut self.variables,
                input: self.input,
                elapsed: self.age,
                streams,
            };
            let external = match self.graph.respond(self.state, port, value, &mut scope)? {
                Response::Taken(external) => external,
                Response::Unmatched if self.graph.ignores_unmatched => continue,
                Response::Unmatched => return Err(self.unmatched(port, value)),
                Response::Ambiguous(first, second) => {
                    return Err(self.ambiguous(port, value, first, second));
                }
            };
            (self.state, self.input) = (external.to, Some((port, value)));
            let entered = self.graph.state(self.state);
            if !external.keep {
                (self.lifetime, self.age) =
                    (draw(entered.lifetime_on_entry(), streams), Time::ZERO);
            } else if entered.internal.is_none() {
                self.lifetime = Time::INFINITY;
            }
        }
        Ok(())
    }

    fn phase(&self) -> Option<&str> {
        Some(&self.graph.state(self.state).name)
    }
}
