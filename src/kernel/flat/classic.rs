//! In the classic tree all messages share one queue, so a value arrives after as many turns of
//! that queue as it has links to follow, and within a turn in the order of sending. This engine
//! delivers in that order, also when a receiver sends on from its external transition.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::agenda::Agenda;
use super::routes::{OUTSIDE, Routes};
use crate::kernel::simulators::Simulators;
use crate::kernel::tree::ClassicTree;
use crate::kernel::{Engine, Observer, RunError, Step};
use crate::model::Time;

pub struct FlatClassic {
    routes: Routes,
    by_arrival: Vec<u32>,
    agenda: Agenda,
    /// For each value sent in this step, the delivery that made its sender send it.
    causes: Vec<Option<Delivery>>,
    in_flight: BinaryHeap<Reverse<Flight>>,
    /// The deliveries of one turn of the queue.
    turn: Vec<Delivery>,
}

/// One value on one route.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Delivery {
    sent: u32,
    route: u32,
}

/// A value with receivers left to reach, which are `by_arrival[next..end]`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Flight {
    arrives: u64,
    sent: u32,
    departed: u64,
    next: usize,
    end: usize,
}

impl FlatClassic {
    pub fn new(routes: Routes) -> Self {
        let (by_arrival, agenda) = (routes.by_arrival(), Agenda::new(routes.atomics.len()));
        Self {
            routes,
            by_arrival,
            agenda,
            causes: Vec::new(),
            in_flight: BinaryHeap::new(),
            turn: Vec::new(),
        }
    }

    /// Delivers what `sender` has sent, and everything that this causes to be sent.
    #[inline]
    fn deliver_all(
        &mut self,
        sender: u32,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        // Nearly always there is one value and no receiver answers, so nothing needs merging.
        if let [only] = &simulators.context.sent[..] {
            let range = self.routes.from(sender, only.port);
            for next in range.clone() {
                let delivery = Delivery { sent: 0, route: self.by_arrival[next] };
                self.deliver(delivery, simulators, observer)?;
                if simulators.context.sent.len() > 1 {
                    self.causes.clear();
                    self.causes.push(None);
                    self.resume(Flight {
                        arrives: 0,
                        sent: 0,
                        departed: 0,
                        next: next + 1,
                        end: range.end,
                    });
                    let route = self.routes.all[delivery.route as usize];
                    self.launch(route.receiver, Some(delivery), route.order.into(), simulators);
                    return self.merge(simulators, observer);
                }
            }
            return Ok(());
        }
        self.causes.clear();
        self.launch(sender, None, 0, simulators);
        self.merge(simulators, observer)
    }

    /// Puts in flight the values that have been sent since the last call.
    fn launch(&mut self, sender: u32, cause: Option<Delivery>, turn: u64, simulators: &Simulators) {
        for value in &simulators.context.sent[self.causes.len()..] {
            let (sent, routes) = (self.causes.len() as u32, self.routes.from(sender, value.port));
            self.causes.push(cause);
            self.resume(Flight {
                arrives: 0,
                sent,
                departed: turn,
                next: routes.start,
                end: routes.end,
            });
        }
    }

    fn resume(&mut self, flight: Flight) {
        if let Some(arrives) = self.arrival(&flight) {
            self.in_flight.push(Reverse(Flight { arrives, ..flight }));
        }
    }

    fn arrival(&self, flight: &Flight) -> Option<u64> {
        let &route = self.by_arrival[flight.next..flight.end].first()?;
        Some(flight.departed + u64::from(self.routes.all[route as usize].order))
    }

    fn merge(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        while let Some(&Reverse(Flight { arrives: turn, .. })) = self.in_flight.peek() {
            self.turn.clear();
            while let Some(&Reverse(mut flight)) =
                self.in_flight.peek().filter(|next| next.0.arrives == turn)
            {
                self.in_flight.pop();
                while self.arrival(&flight) == Some(turn) {
                    self.turn
                        .push(Delivery { sent: flight.sent, route: self.by_arrival[flight.next] });
                    flight.next += 1;
                }
                self.resume(flight);
            }
            if self.causes.last().is_some_and(Option::is_some) {
                self.turn.sort_by(|&a, &b| queue_order(&self.causes, a, b));
            }
            for index in 0..self.turn.len() {
                let delivery = self.turn[index];
                self.deliver(delivery, simulators, observer)?;
                self.launch(
                    self.routes.all[delivery.route as usize].receiver,
                    Some(delivery),
                    turn,
                    simulators,
                );
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn deliver(
        &mut self,
        delivery: Delivery,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let route = self.routes.all[delivery.route as usize];
        let Some(&id) = self.routes.atomics.get(route.receiver as usize) else {
            let sent = &simulators.context.sent[delivery.sent as usize];
            return Ok(observer.output(sent.stamp, route.port, &sent.value)?);
        };
        let old = simulators.due(id);
        let due = simulators.receive(id, route.port, delivery.sent);
        let due = simulators.conclude(id, due, observer)?;
        self.agenda.reschedule(route.receiver, old, due, simulators.now);
        Ok(())
    }
}

/// Two deliveries of one turn stand in the queue as their causes stood where they parted.
fn queue_order(causes: &[Option<Delivery>], mut a: Delivery, mut b: Delivery) -> Ordering {
    loop {
        match (causes[a.sent as usize], causes[b.sent as usize]) {
            (of_a, of_b) if of_a == of_b => return a.cmp(&b),
            (Some(cause), _) if a.sent > b.sent => a = cause,
            (_, Some(cause)) => b = cause,
            _ => return a.cmp(&b),
        }
    }
}

impl Engine for FlatClassic {
    /// Outputs sent at the start overtake the starting of deeper models, so the tree does this.
    fn start(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        ClassicTree::start_only(simulators, observer)?;
        for (rank, &id) in (0..).zip(&self.routes.atomics) {
            self.agenda.enter(rank, false, simulators.due(id), Time::ZERO);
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
        let now = simulators.now;
        let rank = match step {
            Step::Inputs(inputs) => {
                simulators.context.send(inputs[0].0, inputs[0].1.clone());
                return self.deliver_all(OUTSIDE, simulators, observer);
            }
            Step::Chosen(id) => {
                self.routes.atomics.iter().take_while(|&&other| other != id).count() as u32
            }
            Step::Due => self.agenda.first(now),
        };
        let id = self.routes.atomics[rank as usize];
        std::hint::black_box(self.by_arrival.get(self.routes.warm(rank)).copied());
        let due = simulators.fire(id);
        let due = simulators.conclude(id, due, observer)?;
        self.agenda.reschedule(rank, now, due, now);
        self.deliver_all(rank, simulators, observer)
    }
}
