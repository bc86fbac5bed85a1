//! The real simulator, with its atomics open to view and its choices made by a test.

use std::cell::{Cell, RefCell};
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use crate::graph::{Director, Graph, GraphAtomic, Lifetime, StateId};
use crate::kernel::{Observer, Simulation};
use crate::model::{
    Arrival, Atomic, Bag, Context, Coupled, Fault, Model, Port, Processes, Sent, Streams, Time,
    Value,
};
use crate::verify::System;

/// Values from 0 to 2, at and between all that a random graph or query tells apart.
pub const REALS: [f64; 9] = [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0];

/// Gives a number below the one that it is given.
pub type Chooser = Rc<RefCell<dyn FnMut(usize) -> usize>>;

/// The whole state of a graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    pub state: StateId,
    /// As bits.
    pub variables: Vec<u64>,
    pub input: Option<(Port, u64)>,
    pub lifetime: Time,
    pub age: Time,
    /// Whether the lifetime is zero by the graph's own word, and not by choice.
    pub is_instant: bool,
    /// If the lifetime is open and has not been given an end yet, the earliest.
    pub open_from: Option<Time>,
}

#[derive(Clone, Copy, Default)]
struct Birth {
    time: Time,
    is_instant: bool,
    open_from: Option<Time>,
}

/// What a member did in a step.
#[derive(Clone)]
pub struct Deed {
    pub member: usize,
    pub is_input: bool,
    pub result: Effect,
}

#[derive(Clone)]
pub enum Effect {
    Moved(Snapshot),
    Lost,
    Failed,
}

struct Chance {
    chooser: Chooser,
    /// Lifetimes are multiples of this many nanoseconds.
    grain: u64,
    lossy_port: Option<Port>,
    birth: Rc<Cell<Birth>>,
    has_lost: Rc<Cell<bool>>,
}

impl Director for Chance {
    fn loses(&mut self, _: Time, port: Port) -> bool {
        self.has_lost.set(self.lossy_port == Some(port) && self.chooser.borrow_mut()(2) == 1);
        self.has_lost.get()
    }

    fn draw(&mut self, _: Time, _: f64, _: f64) -> Option<f64> {
        Some(REALS[self.chooser.borrow_mut()(REALS.len())])
    }

    fn lifetime(
        &mut self,
        now: Time,
        _: StateId,
        range @ Lifetime { least, most }: Lifetime,
    ) -> Option<Time> {
        let waits = range.is_open() && (least > Time::ZERO || self.chooser.borrow_mut()(2) == 1);
        let open_from = waits.then_some(least);
        self.birth.set(Birth { time: now, is_instant: most == Time::ZERO, open_from });
        if range.is_open() {
            return Some(if waits { Time::INFINITY } else { Time::ZERO });
        }
        let choices = (most.as_nanos() - least.as_nanos()) / self.grain + 1;
        let chosen = self.chooser.borrow_mut()(choices as usize) as u64;
        Some(Time::from_nanos(least.as_nanos() + chosen * self.grain))
    }
}

/// It takes a bag apart, and notes each failure instead of ending the step.
#[derive(Clone)]
struct Actor {
    member: usize,
    graph: Arc<Graph>,
    deeds: Rc<RefCell<Vec<Deed>>>,
    has_lost: Rc<Cell<bool>>,
    atomic: Rc<RefCell<GraphAtomic<Chance>>>,
    birth: Rc<Cell<Birth>>,
    is_restored: bool,
}

impl Atomic for Actor {
    fn time_advance(&self) -> Time {
        self.atomic.borrow().time_advance()
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        if self.is_restored { Ok(()) } else { self.atomic.borrow_mut().init(context) }
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        let result = self.atomic.borrow_mut().output(context);
        result.is_err().then(|| self.note(false, result));
        Ok(())
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        let result = self.atomic.borrow_mut().internal(context);
        self.note(false, result);
        Ok(())
    }

    fn external(
        &mut self,
        mut elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        for (port, value) in inputs.iter() {
            let sent = [Sent { port, value: value.clone(), stamp: context.now() }];
            let (arrivals, elapsed) =
                ([Arrival { port, lane: 0, sent: 0 }], std::mem::take(&mut elapsed));
            let result =
                self.atomic.borrow_mut().external(elapsed, Bag::new(&arrivals, &sent), context);
            if self.graph.state(self.snapshot().state).internal.is_none() {
                self.birth.set(Birth { open_from: None, ..self.birth.get() });
            }
            self.note(true, result);
        }
        Ok(())
    }
}

impl Actor {
    fn note(&self, is_input: bool, result: Result<(), Fault>) {
        let result = match result {
            Err(_) => Effect::Failed,
            Ok(()) if self.has_lost.take() => Effect::Lost,
            Ok(()) => Effect::Moved(self.snapshot()),
        };
        self.deeds.borrow_mut().push(Deed { member: self.member, is_input, result });
    }

    fn snapshot(&self) -> Snapshot {
        let mut atomic = self.atomic.borrow_mut();
        let (state, variables, input, [lifetime, age]) = atomic.parts();
        Snapshot {
            state: *state,
            variables: variables.iter().map(|value| value.to_bits()).collect(),
            input: input.map(|(port, value)| (port, value.to_bits())),
            lifetime: *lifetime,
            age: *age,
            is_instant: self.birth.get().is_instant,
            open_from: self.birth.get().open_from,
        }
    }

    fn restore(&self, snapshot: &Snapshot) {
        let mut atomic = self.atomic.borrow_mut();
        let (state, variables, input, [lifetime, age]) = atomic.parts();
        (*state, *lifetime, *age) = (snapshot.state, snapshot.lifetime, snapshot.age);
        *input = snapshot.input.map(|(port, bits)| (port, f64::from_bits(bits)));
        variables
            .iter_mut()
            .zip(&snapshot.variables)
            .for_each(|(own, &bits)| *own = f64::from_bits(bits));
        let Snapshot { is_instant, open_from, .. } = *snapshot;
        self.birth.set(Birth { time: Time::ZERO, is_instant, open_from });
    }
}

pub struct Stage {
    pub simulation: Simulation,
    actors: Vec<Actor>,
    pub deeds: Rc<RefCell<Vec<Deed>>>,
}

impl Stage {
    /// A simulation that has started: from `snapshots` if there are any, else as usual.
    pub fn new(system: &System, grain: u64, chooser: &Chooser, snapshots: &[Snapshot]) -> Self {
        let (network, mut actors) = (&system.network, Vec::new());
        let (kernel, structure) = (network.kernel, Arc::clone(&network.structure));
        let mut processes = Processes::default();
        (0..structure.len()).for_each(|_| processes.push(Coupled));
        let deeds = Rc::default();
        for (index, member) in network.atomics().iter().enumerate() {
            let lossy_port =
                ["a", "in", "arrived"].into_iter().find_map(|own| member.graph.interface.find(own));
            let lossy_port = lossy_port.filter(|_| !system.lossy.is_empty());
            let (birth, has_lost, graph) =
                (Rc::default(), Rc::default(), Arc::clone(&member.graph));
            let (chooser, shared) = (Rc::clone(chooser), (Rc::clone(&birth), Rc::clone(&has_lost)));
            let chance = Chance { chooser, grain, lossy_port, birth: shared.0, has_lost: shared.1 };
            let atomic = Rc::new(RefCell::new(GraphAtomic::directed(Arc::clone(&graph), chance)));
            let (deeds, is_restored) = (Rc::clone(&deeds), !snapshots.is_empty());
            let actor = Actor { member: index, graph, deeds, has_lost, atomic, birth, is_restored };
            snapshots.get(index).inspect(|snapshot| actor.restore(snapshot));
            processes.replace(member.id, actor.clone());
            actors.push(actor);
        }
        let model = Model {
            kernel,
            dialect: network.dialect,
            structure,
            processes,
            streams: Streams::new(Default::default(), Some(0), None),
        };
        let mut simulation = Simulation::new(model, Default::default());
        simulation.start(&mut Outputs::default()).unwrap();
        Self { simulation, actors, deeds }
    }

    pub fn has_failed(&self) -> bool {
        self.deeds.borrow().iter().any(|deed| matches!(deed.result, Effect::Failed))
    }

    /// When each atomic's lifetime began.
    pub fn births(&self) -> Vec<Time> {
        self.actors.iter().map(|actor| actor.birth.get().time).collect()
    }

    /// Ages are as at each atomic's last transition.
    pub fn snapshots(&self) -> Vec<Snapshot> {
        self.actors.iter().map(Actor::snapshot).collect()
    }
}

/// The values that leave the model.
#[derive(Default)]
pub struct Outputs(pub Vec<f64>);

impl Observer for Outputs {
    fn output(&mut self, _: Time, _: Port, value: &Value) -> io::Result<()> {
        self.0.extend(value.as_real());
        Ok(())
    }
}
