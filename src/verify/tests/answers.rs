//! The answers to queries on a grid, straight from their definitions.

use std::collections::HashSet;

use super::grid::{Grid, Move, Node, OLD_AGE};
use super::stage::{REALS, Snapshot};
use crate::graph::{Binary, Draws, Expr, Response, Scope, Unary};
use crate::model::{Streams, Time};
use crate::verify::space::Choices;
use crate::verify::{Atom, Formula};

impl Grid<'_> {
    /// The values of a formula's atoms at a node, as far as they are known.
    fn values(&self, node: &Node, formula: &Formula) -> Option<Vec<Option<f64>>> {
        let glimpse = node.inside.first();
        let is_shown =
            glimpse.map_or(!(node.has_failed && formula.is_timed()), |own| formula.reads(own.0));
        let of = |member: usize| glimpse.map_or(&node.members[member], |own| &own.1[member].0);
        let is_open = |atom: &Atom| {
            let is_addressed = glimpse.zip(atom.member()).is_some_and(|(all, own)| all.1[own].1);
            is_addressed && atom.heeds_inputs(&self.system.network)
        };
        let value = |atom: &Atom| match *atom {
            _ if is_open(atom) => None,
            Atom::InState { member, state } => Some((of(member).state == state).into()),
            Atom::Variable { member, variable } => {
                Some(f64::from_bits(of(member).variables[variable as usize]))
            }
            _ if glimpse.is_some() => None,
            Atom::Elapsed { member, comparison, time } => {
                Some(comparison.holds(of(member).age, time).into())
            }
            Atom::Deadlock => Some(self.is_deadlocked(node).into()),
            Atom::Unmatched { .. } | Atom::Awaited => unreachable!("no random query has it"),
        };
        is_shown.then(|| formula.atoms.iter().map(value).collect())
    }

    /// Whether a formula holds at each node.
    fn truth(&self, formula: &Formula) -> Vec<bool> {
        let holds =
            |node| self.values(node, formula).is_some_and(|own| is(&formula.expr, true, &own));
        self.nodes.iter().map(holds).collect()
    }

    /// The values of a number at the nodes at which a condition holds.
    pub fn numbers(&self, condition: &Formula, value: &Formula) -> Vec<f64> {
        let nodes = self.nodes.iter().zip(self.truth(condition)).filter(|own| own.1);
        nodes.filter_map(|(node, _)| number(&value.expr, &self.values(node, value)?)).collect()
    }

    fn is_deadlocked(&self, node: &Node) -> bool {
        let can_move = |(member, snapshot)| self.can_move(member, snapshot, node.is_closed);
        node.has_failed || (self.is_passive(node) && !node.members.iter().enumerate().any(can_move))
    }

    /// Tries every series of inputs and waits on a passive member.
    fn can_move(&self, member: usize, snapshot: &Snapshot, is_closed: bool) -> bool {
        let (network, free) = (&self.system.network, &self.system.environment.free);
        let graph = &network.members[member].graph;
        let mut open =
            vec![(snapshot.variables.clone(), snapshot.age.as_nanos() + u64::from(is_closed))];
        let (mut seen, half) = (HashSet::new(), self.grain / 2);
        while let Some((bits, age)) = open.pop() {
            if !seen.insert((bits.clone(), age)) {
                continue;
            }
            open.push((bits.clone(), ((age / half + 1) * half).min(OLD_AGE.as_nanos())));
            let mut choices = Choices::default();
            while choices.next_pass() && !free.is_empty() {
                let input = &free[choices.pick(free.len())];
                let value = input.values[choices.pick(input.values.len())];
                let mut deliveries = network.inputs[input.port.index()].clone();
                deliveries.sort_by_key(|own| own.lane);
                let variables = &mut bits.iter().copied().map(f64::from_bits).collect::<Vec<_>>();
                let (elapsed, streams) = (Time::from_nanos(age), &mut Picked(&mut choices));
                let scope = &mut Scope { variables, input: None, elapsed, streams };
                for delivery in deliveries.iter().filter(|own| own.receiver == Some(member)) {
                    match graph.respond(snapshot.state, delivery.port, value, scope).unwrap() {
                        Response::Taken(_) => return true,
                        _ if graph.ignores_unmatched => {}
                        _ => break,
                    }
                }
                if graph.ignores_unmatched {
                    open.push((variables.iter().map(|own| own.to_bits()).collect(), age));
                }
            }
        }
        false
    }

    pub fn misses_deadline(&self) -> bool {
        let owes = |node: &Node| node.owed.iter().any(|left| left.is_finite());
        let owing: Vec<_> = self.nodes.iter().map(owes).collect();
        self.nodes.iter().any(|node| node.has_missed || (node.has_failed && owes(node)))
            || self.can_go_on(owing, Move::Instant, false).contains(&true)
    }

    /// The shortest time from the start of a wait to its end, if any ends.
    pub fn shortest_wait(&self, trigger: &Formula, response: &Formula) -> Option<Time> {
        let (asked, answered) = (self.truth(trigger), self.truth(response));
        let (mut open, mut seen): (Vec<_>, _) =
            ((0..self.starts).map(|own| (own, false, false)).collect(), HashSet::new());
        while let Some((node, was_pending, was_asked)) = open.pop() {
            if seen.insert((node, was_pending, was_asked)) {
                let is_pending = (was_pending || asked[node]) && !answered[node];
                let is_asked =
                    if self.nodes[node].inside.is_empty() { asked[node] } else { was_asked };
                open.extend(self.edges[node].iter().map(|edge| (edge.1, is_pending, is_asked)));
            }
        }
        let mut waits: Vec<_> = answered.iter().map(|own| own.then_some(0)).collect();
        settle(&mut waits, |node, waits| {
            let after =
                |&(kind, to): &(Move, usize)| Some(waits[to]? + u64::from(kind == Move::Tick));
            self.edges[node].iter().filter_map(after).chain(waits[node]).min()
        });
        let starts = seen.into_iter().filter(|&(node, was_pending, was_asked)| {
            !was_pending && asked[node] && !(was_asked && answered[node])
        });
        starts
            .filter_map(|(node, ..)| waits[node])
            .min()
            .map(|own| Time::from_nanos(own * self.grain))
    }

    pub fn reaches(&self, formula: &Formula) -> bool {
        self.truth(formula).contains(&true)
    }

    pub fn has_zero_time_loop(&self) -> bool {
        self.can_go_on(vec![true; self.nodes.len()], Move::Instant, false).contains(&true)
    }

    /// The longest wait for `response` after `trigger`, or else after the start. It is infinite if
    /// a wait need not end, and `None` if there is no trigger.
    pub fn longest_wait(&self, trigger: Option<&Formula>, response: &Formula) -> Option<Time> {
        let waiting: Vec<_> = self.truth(response).iter().map(|holds| !holds).collect();
        let starts = || (0..self.nodes.len()).map(|node| node < self.starts).collect();
        let asked: Vec<bool> = trigger.map_or_else(starts, |trigger| self.truth(trigger));
        let diverges = self.can_go_on(waiting.clone(), Move::Tick, true);
        let loops = self.can_go_on(waiting.clone(), Move::Instant, false);
        let is_endless =
            |node: usize| if diverges[node] || loops[node] { Time::INFINITY } else { Time::ZERO };
        let mut waits: Vec<_> = (0..self.nodes.len()).map(is_endless).collect();
        settle(&mut waits, |node, waits| {
            let after = |&(kind, to): &(Move, usize)| {
                Time::from_nanos(
                    waits[to].as_nanos() + if kind == Move::Tick { self.grain } else { 0 },
                )
            };
            self.edges[node].iter().filter(|_| waiting[node]).map(after).fold(waits[node], Ord::max)
        });
        (0..self.nodes.len()).filter(|&node| asked[node]).map(|node| waits[node]).max()
    }

    /// The nodes from which a run can stay `inside` and make such a move again and again, with or
    /// without others between.
    fn can_go_on(&self, mut inside: Vec<bool>, wanted: Move, allows_others: bool) -> Vec<bool> {
        loop {
            let mut can = vec![false; inside.len()];
            settle(&mut can, |node, can| {
                let leads_on = |&(kind, to): &(Move, usize)| {
                    (kind == wanted && inside[to])
                        || ((allows_others || kind == Move::Inside) && can[to])
                };
                inside[node] && self.edges[node].iter().any(leads_on)
            });
            if std::mem::replace(&mut inside, can) == inside {
                return inside;
            }
        }
    }
}

/// Applies `rule` to every node until nothing changes.
fn settle<T: Copy + PartialEq>(values: &mut [T], rule: impl Fn(usize, &[T]) -> T) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for node in (0..values.len()).rev() {
            let value = rule(node, values);
            has_changed |= std::mem::replace(&mut values[node], value) != value;
        }
    }
}

struct Picked<'a>(&'a mut Choices);

impl Draws for Picked<'_> {
    fn between(&mut self, _: f64, _: f64) -> Option<f64> {
        Some(REALS[self.0.pick(REALS.len())])
    }
}

/// Whether a condition is surely as `wanted`.
fn is(expr: &Expr, wanted: bool, values: &[Option<f64>]) -> bool {
    match expr {
        Expr::Unary(Unary::Not, inner) => is(inner, !wanted, values),
        Expr::Binary(operator @ (Binary::And | Binary::Or), sides) => {
            let count = sides.iter().filter(|side| is(side, wanted, values)).count();
            count > usize::from((*operator == Binary::And) == wanted)
        }
        _ => number(expr, values).is_some_and(|own| (own != 0.0) == wanted),
    }
}

fn number(expr: &Expr, values: &[Option<f64>]) -> Option<f64> {
    let is_known = !expr
        .contains(&|part| matches!(*part, Expr::Variable(own) if values[own as usize].is_none()));
    let variables = &mut values.iter().map(|own| own.unwrap_or_default()).collect::<Vec<_>>();
    let scope = &mut Scope {
        variables,
        input: None,
        elapsed: Time::ZERO,
        streams: &mut Streams::default(),
    };
    expr.evaluate(scope).ok().filter(|_| is_known)
}
