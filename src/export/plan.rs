//! Lays out the numbers of a system in one table, and who sends which messages.

use std::collections::BTreeSet;

use super::values::{Quantity, Values};
use crate::graph::{Expr, Graph};
use crate::input::Place;
use crate::model::{Kernel, Port};
use crate::verify::{Channel, Delivery, Input, System};

pub struct Plan<'s> {
    pub system: &'s System,
    pub quantities: Vec<Quantity>,
    /// By member.
    pub cells: Vec<Cells>,
    /// The fixed inputs, each free input, then the members: the order within a lane of a bag.
    pub senders: Vec<Sender>,
    /// The variables that are left out, with every assignment to them.
    pub dropped: BTreeSet<usize>,
}

/// The quantities of one member.
pub struct Cells {
    pub variables: Vec<usize>,
    /// For each port that a link leads to, the message that is arriving, or else +infinity.
    pub arriving: Vec<Option<usize>>,
    /// The same for the latest message that was taken, if an `int:` reads the port.
    pub latest: Vec<Option<usize>>,
}

pub struct Sender {
    pub name: String,
    pub source: Source,
    /// What it can send in one step, each in the order of arrival.
    pub batches: Vec<Vec<Message>>,
    /// By state, by step of the fixed inputs, or by value of a free input.
    pub emissions: Vec<Emission>,
    /// The quantities that hold what it sends, each with its port and which use of that it is.
    pub slots: Vec<(usize, Port, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Script,
    Free,
    Member(usize),
}

pub struct Emission {
    pub batch: usize,
    /// The slots to fill. A member's values are as its graph has them.
    pub values: Vec<(usize, Expr)>,
}

#[derive(Clone, PartialEq)]
pub struct Message {
    pub receiver: usize,
    pub port: Port,
    pub lane: u32,
    /// A constant or a slot.
    pub value: Expr,
    pub is_lossy: bool,
}

impl<'s> Plan<'s> {
    pub fn new(system: &'s System) -> Self {
        let (quantities, cells, senders, dropped) = Default::default();
        let mut plan = Self { system, quantities, cells, senders, dropped };
        let members = &system.network.members;
        (0..members.len()).for_each(|member| plan.add_variables(member));
        if !system.environment.script.is_empty() {
            let steps = script_steps(system);
            let steps = steps.map(|step| step.iter().map(|own| (own.port, own.value)).collect());
            plan.add_inputs("Events".to_owned(), Source::Script, steps);
        }
        for free in &system.environment.free {
            let name = format!("Input_{}", system.network.structure.top().name(free.port));
            let steps = free.values.iter().map(|&value| vec![(free.port, value)]);
            plan.add_inputs(name, Source::Free, steps);
        }
        (0..members.len()).for_each(|member| plan.add_outputs(member));
        let ends: Vec<_> = plan.messages().map(|own| (own.receiver, own.port)).collect();
        ends.into_iter().for_each(|(member, port)| plan.add_port(member, port));
        plan
    }

    pub fn graph(&self, member: usize) -> &'s Graph {
        &self.system.network.members[member].graph
    }

    pub fn name(&self, member: usize) -> &'s str {
        &self.system.network.members[member].name
    }

    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.senders.iter().flat_map(|sender| &sender.batches).flatten()
    }

    /// No step brings a member more messages than this.
    pub fn most_arrivals(&self, member: usize) -> usize {
        let count =
            |batch: &Vec<Message>| batch.iter().filter(|own| own.receiver == member).count();
        self.senders.iter().filter_map(|sender| sender.batches.iter().map(count).max()).sum()
    }

    /// Whether some step can have two transitions of a member.
    pub fn can_move_twice(&self, member: usize) -> bool {
        let most = |sender: &Sender| {
            let own = usize::from(sender.source == Source::Member(member));
            let count = |batch: &Vec<Message>| {
                own + batch.iter().filter(|own| own.receiver == member).count()
            };
            sender.batches.iter().map(count).max().unwrap_or(0)
        };
        let counts = self.senders.iter().map(most);
        match self.system.network.kernel {
            Kernel::Classic => counts.max() > Some(1),
            Kernel::Parallel => counts.sum::<usize>() > 1,
        }
    }

    /// `rest` is its value at the start, which is also one of its values unless it is a slot.
    fn add(&mut self, name: String, place: Option<&Place>, rest: f64, is_slot: bool) -> usize {
        let values = Values::from_iter((!is_slot).then_some(rest));
        self.quantities.push(Quantity {
            name,
            place: place.cloned(),
            rest,
            values,
            seen: Values::default(),
        });
        self.quantities.len() - 1
    }

    fn add_variables(&mut self, member: usize) {
        let (graph, owner) = (self.graph(member), self.name(member));
        let variables = graph.variables.iter().map(|own| {
            self.add(format!("{owner}.{}", own.name), Some(&own.place), own.initial, false)
        });
        let (variables, none) = (variables.collect(), vec![None; graph.interface.port_count()]);
        self.cells.push(Cells { variables, arriving: none.clone(), latest: none });
    }

    fn add_port(&mut self, member: usize, port: Port) {
        if self.cells[member].arriving[port.index()].is_some() {
            return;
        }
        let graph = self.graph(member);
        let name = format!("{}.{}", self.name(member), graph.interface.name(port));
        let reads = |expr: &Expr| expr.contains(&|part| *part == Expr::Input(port));
        let mut internals = graph.states.iter().flat_map(|state| &state.internal);
        if let Some(reader) = internals.find(|internal| internal.expressions().any(reads)) {
            let latest =
                self.add(format!("{name}.Last"), Some(&reader.place), f64::INFINITY, false);
            self.cells[member].latest[port.index()] = Some(latest);
        }
        self.cells[member].arriving[port.index()] =
            Some(self.add(name, None, f64::INFINITY, false));
    }

    fn add_inputs(
        &mut self,
        name: String,
        source: Source,
        steps: impl Iterator<Item = Vec<(Port, f64)>>,
    ) {
        let (mut sender, network) = (Sender::new(name, source), &self.system.network);
        for step in steps {
            let mut deliveries = Vec::new();
            for (output, (port, _)) in step.iter().enumerate() {
                let own = network.inputs[port.index()].iter();
                deliveries.extend(own.map(|&delivery| Delivery { output, ..delivery }));
            }
            let outputs: Vec<_> = step.iter().map(|own| (own.0, Expr::Constant(own.1))).collect();
            self.add_emission(&mut sender, &outputs, &deliveries, None);
        }
        self.senders.push(sender);
    }

    fn add_outputs(&mut self, member: usize) {
        let owner = &self.system.network.members[member];
        let mut sender = Sender::new(owner.name.clone(), Source::Member(member));
        for (state, deliveries) in owner.graph.states.iter().zip(&owner.deliveries) {
            let outputs = state.internal.as_ref().map_or(&[][..], |internal| &internal.outputs);
            let place = state.internal.as_ref().map(|internal| &internal.place);
            self.add_emission(&mut sender, outputs, deliveries, place);
        }
        self.senders.push(sender);
    }

    fn add_emission(
        &mut self,
        sender: &mut Sender,
        outputs: &[(Port, Expr)],
        deliveries: &[Delivery],
        place: Option<&Place>,
    ) {
        let (mut batch, mut values) = (Vec::new(), Vec::new());
        for &Delivery { output, receiver, port, lane } in deliveries {
            let (Some(receiver), (from, sent)) = (receiver, &outputs[output]) else { continue };
            let member =
                if let Source::Member(member) = sender.source { Some(member) } else { None };
            let mut value = sent.clone();
            if member.is_none() || !matches!(sent, Expr::Constant(number) if number.is_finite()) {
                let repeat = outputs[..output].iter().filter(|other| other.0 == *from).count();
                let slot = self.slot(sender, *from, repeat, place);
                if values.iter().all(|(other, _)| *other != slot) {
                    values.push((slot, value));
                }
                value = Expr::Variable(slot as u32);
            }
            let is_lossy = member.is_some_and(|sender| {
                self.system.may_lose(Channel { sender, port: *from }, receiver)
            });
            batch.push(Message { receiver, port, lane, value, is_lossy });
        }
        let known = sender.batches.iter().position(|other| *other == batch);
        sender.emissions.push(Emission { batch: known.unwrap_or(sender.batches.len()), values });
        sender.batches.extend(known.is_none().then_some(batch));
    }

    fn slot(
        &mut self,
        sender: &mut Sender,
        port: Port,
        repeat: usize,
        at: Option<&Place>,
    ) -> usize {
        if let Some(slot) = sender.slots.iter().find(|own| (own.1, own.2) == (port, repeat)) {
            return slot.0;
        }
        let name = match sender.source {
            Source::Member(member) => self.graph(member).interface.name(port),
            Source::Script => self.system.network.structure.top().name(port),
            Source::Free => "Value",
        };
        let slot = self.add(format!("{}.{name}", sender.name), at, 0.0, true);
        sender.slots.push((slot, port, repeat));
        slot
    }
}

impl Sender {
    fn new(name: String, source: Source) -> Self {
        Self { name, source, batches: Vec::new(), emissions: Vec::new(), slots: Vec::new() }
    }
}

/// The fixed inputs of each step: one on the classic kernel, and all of an instant on the other.
pub fn script_steps(system: &System) -> impl Iterator<Item = &[Input]> {
    let is_parallel = system.network.kernel == Kernel::Parallel;
    system.environment.script.chunk_by(move |a, b| is_parallel && a.time == b.time)
}
