use std::sync::Arc;

use super::{Draws, Graph, Lifetime, Response, Scope, StateId};
use crate::library::random::exponential;
use crate::model::{Atomic, Bag, Context, Fault, Port, Sent, Streams, Time};

/// A running graph.
pub struct GraphAtomic<D = Undirected> {
    graph: Arc<Graph>,
    state: StateId,
    variables: Box<[f64]>,
    input: Option<(Port, f64)>,
    lifetime: Time,
    /// How much of the lifetime had passed at the last transition.
    age: Time,
    director: D,
}

/// Makes the choices of a run that is being replayed.
pub trait Director {
    /// Whether the message that is arriving is lost.
    #[inline]
    fn loses(&mut self, _now: Time, _port: Port) -> bool {
        false
    }

    /// The lifetime of the state that is being entered, unless it is left to chance.
    #[inline]
    fn lifetime(&mut self, _now: Time, _state: StateId, _range: Lifetime) -> Option<Time> {
        None
    }

    /// The value of the `Rand` that is being evaluated, unless it is left to chance.
    #[inline]
    fn draw(&mut self, _now: Time, _low: f64, _high: f64) -> Option<f64> {
        None
    }
}

/// The draws of one transition: the director's, or else those of chance.
struct Directed<'a, D>(&'a mut D, Time, &'a mut Streams);

impl<D: Director> Draws for Directed<'_, D> {
    fn between(&mut self, low: f64, high: f64) -> Option<f64> {
        let Self(director, now, streams) = self;
        director.draw(*now, low, high).or_else(|| streams.between(low, high))
    }
}

pub struct Undirected;

impl Director for Undirected {}

impl GraphAtomic {
    pub fn new(graph: Arc<Graph>) -> Self {
        Self::directed(graph, Undirected)
    }
}

impl<D: Director> GraphAtomic<D> {
    pub fn directed(graph: Arc<Graph>, director: D) -> Self {
        let variables = graph.variables.iter().map(|variable| variable.initial).collect();
        Self {
            state: graph.initial,
            graph,
            variables,
            input: None,
            lifetime: Time::INFINITY,
            age: Time::ZERO,
            director,
        }
    }

    #[inline]
    fn begin_lifetime(&mut self, lifetime: Lifetime, context: &mut Context) {
        self.age = Time::ZERO;
        let chosen = self.director.lifetime(context.now, self.state, lifetime);
        self.lifetime = chosen.unwrap_or_else(|| draw(lifetime, &mut context.streams));
    }

    #[cfg(test)]
    pub fn parts(&mut self) -> Parts<'_> {
        (&mut self.state, &mut self.variables, &mut self.input, [&mut self.lifetime, &mut self.age])
    }
}

/// Everything that changes in a run: the state, the variables, the latest input, and the lifetime
/// with its age.
#[cfg(test)]
type Parts<'a> = (&'a mut StateId, &'a mut [f64], &'a mut Option<(Port, f64)>, [&'a mut Time; 2]);

/// A time from the range, in whole milliseconds if both its ends are.
#[inline]
fn draw(lifetime: Lifetime, streams: &mut Streams) -> Time {
    let Lifetime { least, most } = lifetime;
    if least == most {
        return least;
    }
    if lifetime.is_open() {
        return draw_open(least, streams);
    }
    let grain = if least.submilli_nanos() == 0 && most.submilli_nanos() == 0 {
        Time::from_millis(1).as_nanos()
    } else {
        1
    };
    let choices = (most.as_nanos() - least.as_nanos()) / grain + 1;
    Time::from_nanos(least.as_nanos() + streams.below(choices) * grain)
}

/// No draw is uniform over an open range. This one is exponential beyond its start.
#[cold]
fn draw_open(least: Time, streams: &mut Streams) -> Time {
    let millis = exponential(streams) * least.max(Time::from_secs(1)).as_secs_f64() * 1000.0;
    least.checked_add(Time::from_millis(millis as u64)).unwrap_or(Time::INFINITY)
}

impl<D: Director> Atomic for GraphAtomic<D> {
    fn time_advance(&self) -> Time {
        self.lifetime.saturating_sub(self.age)
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.begin_lifetime(self.graph.state(self.state).lifetime, context);
        Ok(())
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        let Context { now, sent, streams, .. } = context;
        let streams = &mut Directed(&mut self.director, *now, streams);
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
        let internal = self.graph.internal(self.state)?;
        let streams = &mut Directed(&mut self.director, context.now, &mut context.streams);
        internal.run_actions(&mut Scope {
            variables: &mut self.variables,
            input: self.input,
            elapsed: self.lifetime,
            streams,
        })?;
        self.state = internal.to;
        self.begin_lifetime(self.graph.state(self.state).lifetime_on_entry(), context);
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
            if self.director.loses(context.now, port) {
                continue;
            }
            let streams = &mut Directed(&mut self.director, context.now, &mut context.streams);
            let mut scope = Scope {
                variables: &mut self.variables,
                input: self.input,
                elapsed: self.age,
                streams,
            };
            let external = match self.graph.respond(self.state, port, value, &mut scope)? {
                Response::Taken(external) => external,
                Response::Unmatched if self.graph.ignores_unmatched => continue,
                Response::Unmatched => return Err(self.graph.unmatched(self.state, port, value)),
                Response::Ambiguous(first, second) => {
                    return Err(self.graph.ambiguous(self.state, port, value, [first, second]));
                }
            };
            (self.state, self.input) = (external.to, Some((port, value)));
            let entered = self.graph.state(self.state);
            if !external.keep {
                self.begin_lifetime(entered.lifetime_on_entry(), context);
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
