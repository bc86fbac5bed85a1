//! Cuts the real numbers into the pieces that an atomic treats alike as inputs. It halves them
//! until every test has one outcome, so how a test is written makes no difference.

use rustc_hash::FxHashMap;

use super::span::{Span, SpanScope};
use crate::graph::{Graph, StateId};
use crate::input::Diagnostic;
use crate::model::{Port, Time};
use crate::verify::Member;
use crate::verify::gaps::times;
use crate::verify::space::facts::input_cuts;
use crate::verify::space::{Local, Space, State};

/// No larger input is considered.
const LARGEST: f64 = 1e18;
/// How often the numbers are halved for one state and port. A test takes about a hundred.
const MAX_HALVINGS: usize = 50_000;

#[derive(Default)]
struct Pieces {
    /// The least number of each, in no order.
    starts: Vec<f64>,
    /// Whether the values of some piece may still differ in their effect.
    is_rough: bool,
}

/// The pieces for the states of one space.
#[derive(Default)]
pub struct Partitions {
    /// By top port, member and the number of its local state.
    known: FxHashMap<(Port, usize, u32), Vec<f64>>,
    start_count: usize,
    /// Why some values that differ may lie in one piece.
    pub doubt: Option<Diagnostic>,
}

impl Partitions {
    /// The least number of each piece of a top port. Unless it `counts_loops`, what an atomic
    /// keeps of a value does not matter while it stays in its state.
    pub fn starts(
        &mut self,
        space: &Space<'_>,
        state: &State,
        port: Port,
        counts_loops: bool,
    ) -> Vec<f64> {
        let (network, mut starts) = (&space.system.network, Vec::new());
        let routes = &network.inputs[port.index()];
        for member in routes.iter().filter_map(|route| route.receiver) {
            let (Member { name, graph, .. }, local) =
                (&network.members[member], space.local(state, member));
            let find = || {
                let own = routes.iter().filter(|route| route.receiver == Some(member));
                let ports = &own.map(|route| route.port).collect::<Vec<_>>();
                let matters = &|state, variable| {
                    let entered = Local { state, ..local.clone() };
                    (counts_loops || state != local.state)
                        && space.remembers(member, &entered, variable)
                };
                let Pieces { starts, is_rough } =
                    Reception { graph, local, ports, matters }.pieces();
                if is_rough && self.doubt.is_none() {
                    let port = network.structure.top().name(port);
                    let message =
                        format!("it is not known which values on `{port}` differ for `{name}`");
                    let warning =
                        Diagnostic::warning(message).at(graph.state(local.state).place.clone());
                    self.doubt = Some(warning.with_help("test the input with simpler arithmetic"));
                }
                self.start_count += starts.capacity();
                starts
            };
            starts.extend(
                &*self.known.entry((port, member, state.local(member))).or_insert_with(find),
            );
        }
        starts
    }

    pub fn bytes(&self) -> usize {
        let table = self.known.capacity() * size_of::<((Port, usize, u32), Vec<f64>)>();
        table + self.start_count * size_of::<f64>()
    }
}

/// One message to an atomic, which links may bring to several ports in turn.
struct Reception<'a> {
    graph: &'a Graph,
    local: &'a Local,
    ports: &'a [Port],
    /// Whether it matters what a variable holds in a state that the message leads to.
    matters: &'a dyn Fn(StateId, usize) -> bool,
}

impl Reception<'_> {
    fn pieces(&self) -> Pieces {
        let first = self.graph.state(self.local.state);
        // After a `keep`, the next port meets another state's tests.
        let others = self.graph.states.iter().filter(|_| self.ports.len() > 1);
        let cuts: Vec<_> =
            others.chain([first]).flat_map(|own| input_cuts(self.graph, own)).collect();
        let (mut pieces, mut halvings) = (Pieces::default(), 0);
        for elapsed in times(&cuts) {
            let (mut open, mut latest) = (vec![Span(-LARGEST, LARGEST)], None);
            while let Some(span @ Span(low, high)) = open.pop() {
                match self.outcome(span, elapsed) {
                    Some((tests, is_kept)) => {
                        if latest.as_ref() != Some(&tests) || (is_kept && !pieces.is_rough) {
                            pieces.starts.push(low);
                            // Its ends are the likeliest to show that its values differ.
                            pieces.starts.extend([low.next_up(), high].iter().filter(|_| is_kept));
                        }
                        pieces.is_rough |= is_kept;
                        latest = Some(tests);
                    }
                    None if halvings < MAX_HALVINGS && !span.is_single() => {
                        halvings += 1;
                        let middle = middle(span);
                        open.extend([Span(middle.next_up() + 0.0, high), Span(low, middle)]);
                    }
                    None => {
                        pieces.starts.push(low);
                        (pieces.is_rough, latest) = (true, None);
                    }
                }
            }
        }
        pieces
    }

    /// How the tests come out, and whether the input is accepted and kept in a variable.
    fn outcome(&self, input: Span, elapsed: Time) -> Option<(Vec<bool>, bool)> {
        let variables = self.local.variables.iter().copied().map(Span::only).collect();
        let input = (self.ports[0], input);
        let mut scope = SpanScope { variables, input, elapsed, outcomes: Vec::new() };
        let mut state = self.local.state;
        for &port in self.ports {
            scope.input.0 = port;
            scope.run(&self.graph.on_input[port.index()])?;
            let mut matching = Vec::new();
            for external in &self.graph.state(state).externals {
                matching.extend(scope.holds(&external.guard)?.then_some(external));
            }
            match matching[..] {
                [] if self.graph.ignores_unmatched => {}
                [external] => {
                    scope.run(&external.actions)?;
                    scope.elapsed = if external.keep { scope.elapsed } else { Time::ZERO };
                    state = external.to;
                }
                _ => return Some((scope.outcomes, false)),
            }
        }
        let mut variables = scope.variables.iter().enumerate();
        let is_kept = variables.any(|(own, span)| !span.is_single() && (self.matters)(state, own));
        Some((scope.outcomes, is_kept))
    }
}

/// It has as many doubles below it as above, and is less than the last.
fn middle(Span(low, high): Span) -> f64 {
    let rank = |value: f64| value.abs().to_bits() as i64 * if value < 0.0 { -1 } else { 1 };
    let middle = rank(low) + (rank(high).abs_diff(rank(low)) / 2) as i64;
    f64::from_bits(middle.unsigned_abs()).copysign(middle as f64)
}

/// The plainest number of each piece, in order. Each of the `singled` is a piece of its own.
pub fn representatives(mut starts: Vec<f64>, singled: impl Iterator<Item = f64>) -> Vec<f64> {
    starts.extend(singled.filter(|own| own.is_finite()).flat_map(|own| [own, own.next_up()]));
    starts.extend([-LARGEST, LARGEST.next_up()]);
    starts.iter_mut().for_each(|start| *start += 0.0);
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    starts.array_windows().map(|&[low, next]| plainest(Span(low, next.next_down())) + 0.0).collect()
}

/// The number with the fewest decimals that is nearest to zero, or else 1.
fn plainest(Span(low, high): Span) -> f64 {
    if high < 0.0 {
        return -plainest(Span(-high, -low));
    }
    let rounded = (0..16).flat_map(|decimals| {
        let scale = 10_f64.powi(decimals);
        [0.0, 1.0].map(|more| ((low.max(0.0) * scale).floor() + more) / scale)
    });
    [1.0].into_iter().chain(rounded).find(|own| (low..=high).contains(own)).unwrap_or(low)
}
