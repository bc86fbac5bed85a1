//! The real simulator, with its atomics open to view and its choices made by a test.

use std::cell::{Cell, RefCell};
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use crate::graph::{Director, GraphAtomic, Lifetime, StateId};
use crate::kernel::{Observer, Simulation};
use crate::model::{
    Atomic, Bag, Context, Coupled, Fault, Model, Port, Processes, Streams, Time, Value,
};
use crate::verify::System;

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
}

/// When a lifetime began, and whether it is always zero.
type Birth = (Time, bool);

struct Chance {
    chooser: Chooser,
    /// Lifetimes are multiples of this many nanoseconds.
    grain: u64,
    lossy_port: Option<Port>,
    birth: Rc<Cell<Birth>>,
}

impl Director for Chance {
    fn loses(&mut self, _: Time, port: Port) -> bool {
        self.lossy_port == Some(port) && self.chooser.borrow_mut()(2) == 1
    }

    fn lifetime(
        &mut self,
        now: Time,
        _: StateId,
        Lifetime { least, most }: Lifetime,
    ) -> Option<Time> {
        self.birth.set((now, most == Time::ZERO));
        let choices = (most.as_nanos() - least.as_nanos()) / self.grain + 1;
        let chosen = self.chooser.borrow_mut()(choices as usize) as u64;
        Some(Time::from_nanos(least.as_nanos() + chosen * self.grain))
    }
}

#[derive(Clone)]
struct Actor {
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
        self.atomic.borrow_mut().output(context)
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.atomic.borrow_mut().internal(context)
    }

    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.atomic.borrow_mut().external(elapsed, inputs, context)
    }
}

impl Actor {
    fn snapshot(&self) -> Snapshot {
        let mut atomic = self.atomic.borrow_mut();
        let (state, variables, input, [lifetime, age]) = atomic.parts();
        Snapshot {
            state: *state,
            variables: variables.iter().map(|value| value.to_bits()).collect(),
            input: input.map(|(port, value)| (port, value.to_bits())),
            lifetime: *lifetime,
            age: *age,
            is_instant: self.birth.get().1,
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
        self.birth.set((Time::ZERO, snapshot.is_instant));
    }
}

pub struct Stage {
    pub simulation: Simulation,
    actors: Vec<Actor>,
}

impl Stage {
    /// A simulation that has started: from `snapshots` if there are any, else as usual.
    pub fn new(system: &System, grain: u64, chooser: &Chooser, snapshots: &[Snapshot]) -> Self {
        let (network, mut actors) = (&system.network, Vec::new());
        let (kernel, structure) = (network.kernel, Arc::clone(&network.structure));
        let mut processes = Processes::default();
        (0..structure.len()).for_each(|_| processes.push(Coupled));
        for (index, member) in network.members.iter().enumerate() {
            let lossy_port = member.graph.interface.find("a").filter(|_| !system.lossy.is_empty());
            let birth = Rc::default();
            let chance =
                Chance { chooser: Rc::clone(chooser), grain, lossy_port, birth: Rc::clone(&birth) };
            let atomic =
                Rc::new(RefCell::new(GraphAtomic::directed(Arc::clone(&member.graph), chance)));
            let actor = Actor { atomic, birth, is_restored: !snapshots.is_empty() };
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
        simulation.start(&mut Unseen).unwrap();
        Self { simulation, actors }
    }

    /// When each atomic's lifetime began.
    pub fn births(&self) -> Vec<Time> {
        self.actors.iter().map(|actor| actor.birth.get().0).collect()
    }

    /// Ages are as at each atomic's last transition.
    pub fn snapshots(&self) -> Vec<Snapshot> {
        self.actors.iter().map(Actor::snapshot).collect()
    }
}

pub struct Unseen;

impl Observer for Unseen {
    fn output(&mut self, _: Time, _: Port, _: &Value) -> io::Result<()> {
        Ok(())
    }
}
