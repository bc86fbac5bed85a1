//! Asking a graph what it would do with an input, and finding the gaps and overlaps of its
//! `elapsed` tests: rules 1 and 2 of Saadawi, Wainer and Moallemi.

use std::collections::HashSet;
use std::sync::Arc;

use super::Network;
use super::network::LONGEST_TIME;
use super::space::Local;
use super::space::facts::{Cut, input_cuts};
use crate::graph::{Draws, Expr, Graph, Response, Scope, State, StateId};
use crate::input::Diagnostic;
use crate::model::{Direction, Port, Time};

/// An elapsed time beyond every constant.
pub const LONG_AGO: Time = Time::from_nanos(LONGEST_TIME.as_nanos() + 1);
/// How many of a state's constants are tried as inputs.
const MAX_CONSTANTS: usize = 200;

/// An input to a graph in a given state.
#[derive(Clone, Copy)]
pub struct Probe<'g, 'v> {
    pub graph: &'g Graph,
    pub state: StateId,
    pub variables: &'v [f64],
    pub port: Port,
    pub value: f64,
}

impl<'g> Probe<'g, '_> {
    pub fn at(&self, elapsed: Time, streams: &mut dyn Draws) -> Response<'g> {
        let variables = &mut self.variables.to_vec();
        let mut scope = Scope { variables, input: None, elapsed, streams };
        let response = self.graph.respond(self.state, self.port, self.value, &mut scope);
        response.unwrap_or(Response::Unmatched)
    }

    /// Whether the input goes wrong after this time, but not after another. Where unmatched
    /// inputs are ignored, a gap needs a match on both sides: one window is surely meant.
    /// `draws` are the values of `Rand`, which are the same at each time.
    pub fn is_mistimed(&self, elapsed: Time, cuts: &[Cut], draws: &[(usize, f64)]) -> bool {
        let response = self.at(elapsed, &mut Repeated(draws));
        let is_taken =
            |&time: &Time| matches!(self.at(time, &mut Repeated(draws)), Response::Taken(_));
        let before = times(cuts).filter(|&time| time < elapsed).any(|time| is_taken(&time));
        let after = times(cuts).filter(|&time| time > elapsed).any(|time| is_taken(&time));
        match response {
            Response::Taken(_) => false,
            Response::Unmatched if self.graph.ignores_unmatched => before && after,
            Response::Unmatched | Response::Ambiguous(..) => before || after,
        }
    }
}

/// Gives these values, and after them the least.
struct Repeated<'a>(&'a [(usize, f64)]);

impl Draws for Repeated<'_> {
    fn between(&mut self, low: f64, _: f64) -> Option<f64> {
        Some(self.0.split_off_first().map_or(low, |first| first.1))
    }
}

/// One elapsed time from each stretch between cuts.
pub fn times(cuts: &[Cut]) -> impl Iterator<Item = Time> {
    [Time::ZERO].into_iter().chain(cuts.iter().map(|cut| cut.representative()))
}

/// Values at, between and around the constants of a state's conditions, the plainest first.
fn telling_values(state: &State, variables: &[f64]) -> Vec<f64> {
    let mut constants = vec![0.0];
    for external in &state.externals {
        external.guard.walk(&mut |part| match *part {
            Expr::Constant(number) => constants.push(number),
            Expr::Variable(variable) => constants.push(variables[variable as usize]),
            _ => {}
        });
    }
    constants.retain(|number| number.is_finite());
    constants.sort_by(f64::total_cmp);
    constants.dedup();
    constants.truncate(MAX_CONSTANTS);
    let around = constants.iter().flat_map(|number| [number + 1.0, number - 1.0]);
    let between = constants.windows(2).map(|pair| pair[0].midpoint(pair[1]));
    [1.0].iter().chain(&constants).copied().chain(around).chain(between).collect()
}

/// Warnings of gaps and overlaps as the graphs are written, whether or not a run meets them.
/// Variables are taken at their initial values.
pub fn latent(network: &Network) -> Vec<Diagnostic> {
    let (mut warnings, mut seen) = (Vec::new(), HashSet::new());
    for graph in network.members.iter().map(|member| &member.graph) {
        if seen.insert(Arc::as_ptr(graph)) {
            let states = 0..graph.states.len() as StateId;
            warnings.extend(states.filter_map(|state| latent_in(graph, state)));
        }
    }
    warnings
}

fn latent_in(graph: &Graph, id: StateId) -> Option<Diagnostic> {
    let (state, variables) = (graph.state(id), &Local::initial(graph).variables);
    let cuts = Some(input_cuts(graph, state)).filter(|cuts| !cuts.is_empty())?;
    let values = telling_values(state, variables);
    let ports = graph.interface.ports_of(Direction::Input);
    let probes = ports.flat_map(|port| {
        values.iter().map(move |&value| Probe { graph, state: id, variables, port, value })
    });
    let longest = state.lifetime_on_entry().most;
    let mut cases = probes.flat_map(|probe| times(&cuts).map(move |time| (probe, time)));
    let (probe, time) =
        cases.find(|(probe, time)| *time <= longest && probe.is_mistimed(*time, &cuts, &[]))?;
    let what = match probe.at(time, &mut Repeated(&[])) {
        Response::Unmatched => "leave a gap",
        _ => "overlap",
    };
    let cut = cuts.iter().find(|cut| cut.representative() == time);
    let when = match cut {
        Some(cut) if cut.is_after => format!("just after {}", super::brief(cut.time)),
        _ => format!("at {}", super::brief(time)),
    };
    let (name, port) = (&state.name, graph.interface.name(probe.port));
    let message =
        format!("the `elapsed` tests of state `{name}` {what} {when}, for an input on `{port}`");
    let help = "write neighbouring tests with one constant, as `elapsed < 3s` and `elapsed >= 3s`";
    Some(Diagnostic::warning(message).at(state.place.clone()).with_help(help))
}
