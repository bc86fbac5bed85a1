use super::inboxes::Inboxes;
use super::routes::{OUTSIDE, Routes};
use crate::kernel::simulators::Simulators;
use crate::kernel::tournament::Tournament;
use crate::kernel::{Engine, Observer, RunError, Step};
use crate::model::{Bag, Port, Sent, Time};

pub struct FlatParallel {
    routes: Routes,
    inboxes: Inboxes,
    later: Tournament,
    /// The ranks that are due at the present instant, in order. They go round the queue.
    ready: Vec<u32>,
    /// Those that are due in this step, in order.
    imminent: Vec<u32>,
    /// Those that are not, but have inputs.
    woken: Vec<u32>,
    /// The values of this step, while the context collects what transitions send.
    sent: Vec<Sent>,
    /// The outputs of the top model in this step.
    leaving: Vec<(Port, u32)>,
}

impl FlatParallel {
    pub fn new(mut routes: Routes) -> Self {
        Self {
            inboxes: Inboxes::new(&mut routes),
            later: Tournament::new(routes.atomics.len()),
            routes,
            ready: Vec::new(),
            imminent: Vec::new(),
            woken: Vec::new(),
            sent: Vec::new(),
            leaving: Vec::new(),
        }
    }

    /// Puts the values from `first` onwards, which `sender` has sent, into their bags.
    #[inline(always)]
    fn route(&mut self, sender: u32, first: usize, simulators: &mut Simulators) {
        let mut needed = first;
        for index in first..simulators.context.sent.len() {
            for &route in
                &self.routes.all[self.routes.from(sender, simulators.context.sent[index].port)]
            {
                needed = index + 1;
                if route.receiver == OUTSIDE {
                    self.leaving.push((route.port, index as u32));
                    continue;
                }
                self.inboxes.push(route, index as u32, |rank| {
                    if simulators.due(self.routes.atomics[rank as usize]) != simulators.now {
                        self.woken.push(rank);
                    }
                });
            }
        }
        simulators.context.sent.truncate(needed);
    }

    fn collect(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        for position in 0..self.imminent.len() {
            let rank = self.imminent[position];
            let (id, first) = (self.routes.atomics[rank as usize], simulators.context.sent.len());
            let emitted = simulators.emit(id);
            simulators.conclude(id, emitted, observer)?;
            self.route(rank, first, simulators);
        }
        Ok(())
    }

    /// `are_queued` says whether the imminent atomics are still in `later`.
    fn transitions(
        &mut self,
        are_queued: bool,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        // A stable sort, because it is quick on a list of sorted runs.
        if self.woken.len() > 1 {
            self.woken.sort();
        }
        let (now, mut imminent, mut woken) = (simulators.now, &self.imminent[..], &self.woken[..]);
        loop {
            let is_imminent =
                woken.first().is_none_or(|woken| imminent.first().is_some_and(|due| due < woken));
            let Some(&rank) =
                if is_imminent { &mut imminent } else { &mut woken }.split_off_first()
            else {
                return Ok(());
            };
            let id = self.routes.atomics[rank as usize];
            let queued =
                if is_imminent && !are_queued { Time::INFINITY } else { simulators.due(id) };

            let due = simulators.transition(
                id,
                is_imminent,
                Bag::new(self.inboxes.take(rank), &self.sent),
            );
            let due = simulators.conclude(id, due, observer)?;
            schedule(
                &mut self.ready,
                &mut self.later,
                rank,
                queued,
                simulators.hold_outputs(id, due),
                now,
            );
        }
    }
}

/// `queued` is the time that `later` has for this rank.
#[inline]
fn schedule(
    ready: &mut Vec<u32>,
    later: &mut Tournament,
    rank: u32,
    queued: Time,
    mut due: Time,
    now: Time,
) {
    if due == now {
        ready.push(rank);
        due = Time::INFINITY;
    }
    if due != queued {
        later.set(rank, due);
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
            let due = simulators
                .conclude(id, due, observer)
                .map(|due| simulators.hold_outputs(id, due))?;
            schedule(&mut self.ready, &mut self.later, rank, Time::INFINITY, due, Time::ZERO);
        }
        Ok(())
    }

    fn next_time(&self, simulators: &Simulators) -> Time {
        if self.ready.is_empty() { self.later.first().0 } else { simulators.now }
    }

    fn step(
        &mut self,
        step: Step<'_>,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.woken.clear();
        self.imminent.clear();
        // The first step of an instant takes all that the queue has for it, and `ready` is then empty.
        let are_queued = self.later.first().0 == simulators.now;
        if are_queued {
            self.later.append_all_first(&mut self.imminent);
            self.routes.warm(self.imminent[0]);
            self.inboxes.warm(self.imminent[0]);
        } else {
            std::mem::swap(&mut self.imminent, &mut self.ready);
        }
        if let Step::Inputs(inputs) = step {
            inputs.iter().for_each(|(port, value)| simulators.context.send(*port, value.clone()));
            self.route(OUTSIDE, 0, simulators);
        }
        self.collect(simulators, observer)?;
        for &(port, sent) in &self.leaving {
            observer.output(simulators.now, port, &simulators.context.sent[sent as usize].value)?;
        }
        self.leaving.clear();

        std::mem::swap(&mut self.sent, &mut simulators.context.sent);
        self.transitions(are_queued, simulators, observer)?;
        std::mem::swap(&mut self.sent, &mut simulators.context.sent);
        Ok(())
    }
}
