//! The inputs that one side of a product would take from the other.

use std::collections::HashSet;
use std::ptr;

use super::Product;
use super::coverage::{Transition, transition};
use crate::graph::{Binary, Comparison, Expr, External, Response};
use crate::model::{Port, Streams, Time};
use crate::verify::gaps::{Probe, telling_values, times};
use crate::verify::space::Local;
use crate::verify::space::facts::input_cuts;

/// How many whole numbers of a range are tried.
const MAX_RANGE: u32 = 256;

/// An input from the other side that a member would take in some state.
#[derive(Clone, Copy)]
pub struct Offer<'s> {
    pub member: usize,
    pub port: Port,
    pub value: f64,
    /// `None` if only an `on:` takes it.
    pub by: Option<(Transition, &'s External)>,
    /// Whether the condition names this very value. If not, it stands for all that are taken.
    pub is_named: bool,
    /// Whether the other side has an `int:` that might send it, in any state.
    pub is_sendable: bool,
}

impl Offer<'_> {
    /// Whether taking it leads to another state.
    pub fn moves_on(&self) -> bool {
        self.by.is_some_and(|((_, state, _), external)| external.to != state)
    }

    /// What offers that mean the same have in common.
    pub fn key(&self) -> Key {
        let value = self.is_named.then(|| (self.value + 0.0).to_bits());
        (self.member, self.port, self.by.map(|by| by.0), value)
    }
}

pub type Key = (usize, Port, Option<Transition>, Option<u64>);

impl Product {
    /// One offer for each transition, port and value that a condition names.
    pub(super) fn offers(&self, member: usize, local: &Local) -> Vec<Offer<'_>> {
        let network = &self.system.network;
        let (graph, variables) = (&*network.members[member].graph, &local.variables);
        let (state, streams) = (graph.state(local.state), &mut Streams::default());
        let (cuts, telling) = (input_cuts(graph, state), telling_values(state, variables));
        let longest = state.lifetime_on_entry().most;
        let (mut offers, mut seen) = (Vec::new(), HashSet::new());
        for &port in &self.entries[member] {
            let mut taker = |value: f64, elapsed: Time| {
                let probe = Probe { graph, state: local.state, variables, port, value };
                match probe.at(elapsed, streams) {
                    Response::Taken(external) => Some(external),
                    _ => None,
                }
            };
            for elapsed in times(&cuts).filter(|&time| time <= longest) {
                let mut found = Vec::new();
                for &value in &telling {
                    let by = taker(value, elapsed);
                    if by.is_some() || graph.on_ports.contains(&port) {
                        found.push((value, by, by.is_some_and(|by| equates(by, port, value))));
                    }
                }
                // A range in the frame is a tolerance, and no wish for each of its values.
                for external in state.externals.iter().filter(|_| !self.is_frame[member]) {
                    let takes = |value| is_same(taker(value, elapsed), Some(external));
                    let values = range_values(external, port, &telling, takes);
                    found.extend(values.into_iter().map(|value| (value, Some(external), true)));
                }
                for (value, external, is_named) in found {
                    let by =
                        external.map(|own| (transition(network, member, local.state, own), own));
                    let offer = Offer { member, port, value, by, is_named, is_sendable: true };
                    if !seen.insert(offer.key()) {
                        continue;
                    }
                    let is_sendable = self.outputs_to(member, port).any(|output| match *output {
                        Expr::Constant(sent) if is_named => sent == value,
                        Expr::Constant(sent) => {
                            times(&cuts).any(|time| is_same(taker(sent, time), external))
                        }
                        _ => true,
                    });
                    offers.push(Offer { is_sendable, ..offer });
                }
            }
        }
        offers
    }

    /// The outputs of the other side's `int:` that lead to a port.
    fn outputs_to(&self, member: usize, port: Port) -> impl Iterator<Item = &Expr> {
        let senders = self.system.network.members.iter().zip(&self.is_frame);
        let senders = senders.filter(move |(_, is_frame)| **is_frame != self.is_frame[member]);
        let states = senders.flat_map(|(own, _)| own.graph.states.iter().zip(&own.deliveries));
        states.flat_map(move |(state, deliveries)| {
            let arriving =
                deliveries.iter().filter(move |to| (to.receiver, to.port) == (Some(member), port));
            arriving.filter_map(|to| Some(&state.internal.as_ref()?.outputs[to.output].1))
        })
    }
}

fn is_same(a: Option<&External>, b: Option<&External>) -> bool {
    a.map(ptr::from_ref) == b.map(ptr::from_ref)
}

fn reads(expr: &Expr, port: Port) -> bool {
    expr.contains(&|part| *part == Expr::Input(port))
}

/// Whether a condition has the test `port == value`.
fn equates(external: &External, port: Port, value: f64) -> bool {
    external.guard.contains(&|part| {
        let Expr::Binary(Binary::Compare(Comparison::Equal), sides) = part else { return false };
        sides.contains(&Expr::Constant(value)) && reads(part, port)
    })
}

/// The ends and the whole numbers that a condition `takes`, of its ranges with two constant ends.
fn range_values(
    external: &External,
    port: Port,
    telling: &[f64],
    mut takes: impl FnMut(f64) -> bool,
) -> Vec<f64> {
    let mut ends = Vec::new();
    external.guard.walk(&mut |part| {
        let is_test = matches!(part, Expr::Binary(Binary::Compare(_), _) | Expr::Between(_));
        for operand in part.operands().iter().filter(|_| is_test && reads(part, port)) {
            if let Expr::Constant(end) = *operand {
                ends.push(end);
            }
        }
    });
    ends.sort_by(f64::total_cmp);
    if ends.len() < 2 {
        return Vec::new();
    }
    let refused: Vec<_> = telling.iter().copied().filter(|&value| !takes(value)).collect();
    let is_enclosed = |&value: &f64| {
        refused.iter().any(|&other| other < value) && refused.iter().any(|&other| other > value)
    };
    let between = ends.array_windows().flat_map(|&[low, high]| {
        let whole = (1..=MAX_RANGE).map(move |step| low.floor() + f64::from(step));
        whole.take_while(move |&value| value < high)
    });
    ends.iter().copied().chain(between).filter(is_enclosed).filter(|&value| takes(value)).collect()
}
