use super::agenda::Agenda;
use super::bitset::BitSet;
use super::inboxes::Inboxes;
use super::routes::{OUTSIDE, Routes};
use crate::kernel::simulators::Simulators;
use crate::kernel::{Engine, Observer, RunError, Step};
use crate::model::{Arrival, Bag, Port, Sent, Time};

pub struct FlatParallel {
    routes: Routes,
    agenda: Agenda,
    inboxes: Inboxes,
    /// The atomics that make a transition in this step.
    active: BitSet,
    /// Those of them that are still in the agenda's queue although they are due.
    dequeued: BitSet,
    /// The values of this step.
    sent: Vec<Sent>,
    /// The outputs of the top model in this step.
    leaving: Vec<(Port, u32)>,
}

impl FlatParallel {
    pub fn new(routes: Routes) -> Self {
        let atomics = routes.atomics.len();
        Self {
            routes,
            agenda: Agenda::new(atomics),
            inboxes: Inboxes::new(atomics),
            active: BitSet::new(atomics),
            dequeued: BitSet::new(atomics),
            sent: Vec::new(),
            leaving: Vec::new(),
        }
    }

    /// Puts the values from `first` onwards, which `sender` has sent, into their bags.
    #[inline]
    fn route(&mut self, sender: u32, sent: &[Sent], first: usize) {
        for (index, value) in (first as u32..).zip(&sent[first..]) {
            for route in &self.routes.all[self.routes.from(sender, value.port)] {
                if route.receiver == OUTSIDE {
                    self.leaving.push((route.port, index));
                } else if self.inboxes.push(
                    route.receiver,
                    Arrival { port: route.port, lane: route.order, sent: index },
                ) && !self.active.contains(route.receiver)
                {
                    self.active.insert(route.receiver);
                }
            }
        }
    }

    fn collect(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        if self.agenda.later.first().0 == simulators.now {
            self.agenda.later.for_each_first(&mut |rank| {
                self.agenda.ready.insert(rank);
                self.dequeued.insert(rank);
            });
        }
        while let Some(ranks) = self.agenda.ready.take_first_word() {
            for rank in ranks {
                let (id, first) =
                    (self.routes.atomics[rank as usize], simulators.context.sent.len());
                let emitted = simulators.emit(id);
                simulators.flush_notes(id, observer)?;
                emitted?;
                if !self.active.contains(rank) {
                    self.active.insert(rank);
                }
                self.route(rank, &simulators.context.sent, first);
            }
        }
        Ok(())
    }

    fn transitions(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let now = simulators.now;
        while let Some(ranks) = self.active.take_first_word() {
            for rank in ranks {
                let id = self.routes.atomics[rank as usize];
                let old = simulators.due(id);
                let due = simulators.transition(
                    id,
                    old == now,
                    Bag::new(self.inboxes.take(rank), &self.sent),
                );
                simulators.flush_notes(id, observer)?;
                let due = simulators.hold_outputs(id, due?);
                if old == now {
                    let queued = self.dequeued.contains(rank);
                    if queued {
                        self.dequeued.remove(rank);
                    }
                    self.agenda.enter(rank, queued, due, now);
                } else if old != due {
                    self.agenda.enter(rank, old.is_finite(), due, now);
                }
            }
        }
        Ok(())
    }
}

impl Engine for FlatParallel {
    fn start(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        for (rank, &id) in (0..).zip(&self.routes.atomics) {
            let due = simulators.start(id);
            simulators.flush_notes(id, observer)?;
            self.agenda.enter(rank, false, simulators.hold_outputs(id, due?), Time::ZERO);
        }
        Ok(())
    }

    fn next_time(&self, simulators: &Simulators) -> Time {
        self.agenda.next_time(simulators.now)
    }

    fn step(
        &mut self,
        step: Step<'_>,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        if let Step::Inputs(inputs) = step {
            inputs.iter().for_each(|(port, value)| simulators.context.send(*port, value.clone()));
            self.route(OUTSIDE, &simulators.context.sent, 0);
        }
        self.collect(simulators, observer)?;
        self.sent.clear();
        std::mem::swap(&mut self.sent, &mut simulators.context.sent);
        for (port, sent) in self.leaving.drain(..) {
            observer.output(simulators.now, port, &self.sent[sent as usize].value)?;
        }
        self.transitions(simulators, observer)
    }
}
