//! The flat engines must do exactly what the trees do, on any hierarchy.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Control, Observer, Options, Simulation, flat, run_virtual};
use crate::model::*;

/// Everything that any atomic saw and everything that left the model, in order.
#[derive(Clone, Default)]
struct History(Rc<RefCell<Vec<String>>>);

impl Observer for History {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        self.0.borrow_mut().push(format!("{time} out {port:?} {value:?}"));
        Ok(())
    }
}

/// Acts at random, from the shared stream, so that any change of order changes all that follows.
struct Erratic {
    id: ComponentId,
    history: History,
    advance: Time,
    sends_from_transitions: bool,
    sends_left: u32,
}

impl Erratic {
    fn send_some(&mut self, context: &mut Context) {
        for _ in 0..context.streams.below(3).min(self.sends_left.into()) {
            self.sends_left -= 1;
            let port = Port(2 + context.streams.below(2) as u32);
            context.send(port, f64::from(self.id.0 * 100 + self.sends_left));
        }
    }

    fn change(&mut self, what: String, context: &mut Context) -> Result<(), Fault> {
        self.history.0.borrow_mut().push(format!("{} {:?} {what}", context.now(), self.id));
        self.advance = match context.streams.below(6) {
            5 => Time::INFINITY,
            4 => self.advance,
            seconds => Time::from_secs(seconds),
        };
        if self.sends_from_transitions {
            self.send_some(context);
        }
        Ok(())
    }
}

impl Atomic for Erratic {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.change("init".into(), context)
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.send_some(context);
        Ok(())
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.change("internal".into(), context)
    }

    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.change(format!("after {elapsed}: {:?}", inputs.iter().collect::<Vec<_>>()), context)
    }
}

struct Generator {
    dice: Streams,
    builder: StructureBuilder,
    processes: Processes,
    history: History,
}

impl Generator {
    /// Ports 0 and 1 are inputs and 2 and 3 outputs, declared out of alphabetical order.
    fn component(&mut self, parent: ComponentId, depth: u64) -> ComponentId {
        let mut interface = Interface::atomic("erratic", &["b", "a"], &["z", "y"]);
        if depth > 0 && self.dice.below(4) < depth {
            let id = self.builder.add("atomic", parent, Arc::new(interface));
            let (history, sends_from_transitions) = (self.history.clone(), self.dice.below(3) == 0);
            let advance = Time::from_secs(1);
            self.processes.push(Erratic {
                id,
                history,
                advance,
                sends_from_transitions,
                sends_left: 40,
            });
            return id;
        }
        interface.type_name = None;
        let id = self.builder.add("coupled", parent, Arc::new(interface));
        self.processes.push(Coupled);
        let mut members: Vec<_> =
            (0..=self.dice.below(4)).map(|_| self.component(id, depth + 1)).collect();
        if self.dice.below(4) == 0 {
            self.builder.select(id, members.iter().rev().step_by(2).copied().collect());
        }
        members.push(id);
        for _ in 0..3 * members.len() {
            let [from, to] =
                [(); 2].map(|()| members[self.dice.below(members.len() as u64) as usize]);
            let mut end = |component, first_port| Endpoint {
                component,
                port: Port(first_port + self.dice.below(2) as u32),
            };
            let (source, destination) =
                (end(from, if from == id { 0 } else { 2 }), end(to, if to == id { 2 } else { 0 }));
            if from != id || to != id {
                self.builder.link(source, destination);
            }
        }
        id
    }
}

fn history(
    kernel: Kernel,
    seed: u64,
    trace_messages: bool,
) -> (Vec<String>, super::simulators::Counts) {
    let (streams, mut history) =
        (Streams::new(Default::default(), Some(seed), None), History::default());
    let builder = StructureBuilder::with_capacity(0, 0);
    let mut generator = Generator {
        dice: streams.clone(),
        builder,
        processes: Processes::default(),
        history: history.clone(),
    };
    generator.processes.push(Coupled);
    generator.component(ComponentId::ROOT, 0);
    let Generator { mut dice, builder, processes, .. } = generator;
    let structure = Arc::new(builder.finish());
    assert!(flat::engine(kernel, &structure).is_some());

    let events = (0..12).map(|n| {
        let port = Port(dice.below(2) as u32);
        Event {
            time: Time::from_secs(n / 3 * 2),
            port,
            value: Value::Real(n as f64),
            deadline: None,
        }
    });
    let options = Options { trace_messages, ..Options::default() };
    let mut simulation = Simulation::new(
        Model { kernel, dialect: Default::default(), structure, processes, streams },
        options,
    );
    let control = Control { interrupt: &0.into(), progress: &0.into() };
    run_virtual(&mut simulation, events, Time::from_secs(10), control, &mut history).unwrap();
    (history.0.take(), simulation.counts())
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn flat_equals_tree(seed: u64, parallel: bool) {
        let kernel = if parallel { Kernel::Parallel } else { Kernel::Classic };
        let ((tree, tree_counts), (flat, flat_counts)) = (history(kernel, seed, true), history(kernel, seed, false));
        for (step, (tree, flat)) in tree.iter().zip(&flat).enumerate() {
            prop_assert_eq!(tree, flat, "at line {}", step);
        }
        prop_assert_eq!((tree.len(), tree_counts), (flat.len(), flat_counts));
    }
}
