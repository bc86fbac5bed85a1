//! Counters that grow for ever, yet make no difference to what happens.

use std::collections::HashSet;

use super::flow::{Flow, Origin};
use super::{Asked, FAR, asked};
use crate::graph::{Binary, Expr, Graph, Unary};
use crate::library::Blueprint;
use crate::model::Port;
use crate::verify::network::Role;
use crate::verify::space::facts;
use crate::verify::{Atom, Delivery, Query, System};

impl System {
    /// Lets searches forget the counters that are only passed on, such as that of a generator.
    /// What they send is then wrong, except in traces. No other query may then be asked.
    pub fn forget_counters(&mut self, queries: &[Query]) {
        let asked = asked(queries);
        for (member, owner) in self.network.members.iter().enumerate() {
            let variables = 0..owner.graph.variables.len() as u32;
            for variable in variables.filter(|&own| is_counter(&owner.graph, own)) {
                let origin = Origin::Counter(member, variable);
                let fate = Flow::follow(&self.network, &asked, origin, [-FAR, FAR]);
                if !fate.tests.is_empty() || fate.obstacle.is_some() {
                    continue;
                }
                if !fate.meters.is_empty() {
                    let names = |&meter: &usize| self.only_names_jobs(member, meter, &asked);
                    if self.values.namer.is_some() || !fate.meters.iter().all(names) {
                        continue;
                    }
                    self.values.namer = Some(member);
                }
                self.values.unread.push((member, variable));
            }
        }
    }

    /// Whether all that a transducer gets are the numbers of one generator, which never repeat,
    /// and no query reads them there. It then only ever asks whether two are the same.
    fn only_names_jobs(&self, generator: usize, meter: usize, asked: &[Asked<'_>]) -> bool {
        let members = &self.network.members;
        let counts = matches!(&members[generator].role, Role::StandIn(own)
            if matches!(&**own, Blueprint::Generator(own) if own.increment != 0.0));
        let is_job = |atom: &Atom| matches!(*atom, Atom::Variable { member, variable: 1.. } if member == meter);
        let mut copies = Copies { system: self, generator, seen: HashSet::new() };
        counts
            && !asked.iter().any(|own| own.0.atoms.iter().any(is_job))
            && members[meter].graph.interface.ports().all(|port| copies.fill(meter, port))
    }
}

/// Tells where there is nothing but copies of what a generator has sent.
struct Copies<'s> {
    system: &'s System,
    generator: usize,
    /// The ports and variables of members that are taken to pass, while they are looked into.
    seen: HashSet<(usize, Result<Port, u32>)>,
}

impl Copies<'_> {
    fn fill(&mut self, member: usize, port: Port) -> bool {
        let network = &self.system.network;
        if !self.seen.insert((member, Ok(port))) {
            return true;
        }
        let arrives = |own: &&Delivery| own.receiver == Some(member) && own.port == port;
        let is_inside = !network.inputs.iter().flatten().any(|own| arrives(&own));
        is_inside
            && network.members.iter().enumerate().all(|(index, sender)| {
                sender.graph.states.iter().zip(&sender.deliveries).all(|(state, deliveries)| {
                    let outputs = state.internal.as_ref().map_or(&[][..], |own| &own.outputs);
                    deliveries
                        .iter()
                        .filter(arrives)
                        .all(|own| self.give(index, &outputs[own.output].1))
                })
            })
    }

    fn give(&mut self, member: usize, value: &Expr) -> bool {
        let owner = &self.system.network.members[member];
        let graph = &owner.graph;
        match (value, &owner.role) {
            _ if member == self.generator => true,
            (_, Role::StandIn(own)) if matches!(**own, Blueprint::Queue(_) | Blueprint::Cpu(_)) => {
                graph.interface.find("in").is_some_and(|port| self.fill(member, port))
            }
            (&Expr::Input(port), _) => self.fill(member, port),
            (Expr::Unary(Unary::Round | Unary::Truncate, inner), _) => self.give(member, inner),
            (&Expr::Variable(variable), _) if !self.seen.insert((member, Err(variable))) => true,
            (&Expr::Variable(variable), _) => {
                let mut actions = graph.actions().filter(|own| own.variable == variable);
                let reads_initial =
                    facts::of(graph, |_| false)[graph.initial as usize].live[variable as usize];
                !reads_initial && actions.all(|action| self.give(member, &action.value))
            }
            _ => false,
        }
    }
}

/// Whether a variable takes steps, and is otherwise given only constants. It is then always finite.
fn is_counter(graph: &Graph, variable: u32) -> bool {
    let values = || graph.actions().filter(|own| own.variable == variable).map(|own| &own.value);
    values().any(|value| is_step(value, variable))
        && values().all(|value| is_step(value, variable) || is_finite(value))
        && graph.variables[variable as usize].initial.is_finite()
}

fn is_finite(expr: &Expr) -> bool {
    matches!(expr, Expr::Constant(number) if number.abs() < FAR)
}

/// Whether this is the variable, plus or minus a constant.
pub fn is_step(expr: &Expr, variable: u32) -> bool {
    let Expr::Binary(Binary::Add | Binary::Subtract, sides) = expr else { return false };
    sides.contains(&Expr::Variable(variable)) && sides.iter().any(is_finite)
}
