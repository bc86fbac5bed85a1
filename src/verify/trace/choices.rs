//! What the simulator must be told in order to make the same run.

use std::collections::HashMap;

use super::{Leg, Number};
use crate::graph::StateId;
use crate::model::{Kernel, Port, Time};
use crate::verify::Network;
use crate::verify::space::{Arrival, Clock, Duty, Event, Fate, Message, Space};
use crate::verify::witness::{Choice, Directive, Stimulus, Witness};
use crate::verify::zone::NOW;

/// `times` are those of the points of each step's instant.
pub fn witness(space: &Space<'_>, legs: &[Leg<'_>], times: &[Vec<i64>]) -> Witness {
    let network = &space.system.network;
    let time = |step: usize| Time::from_nanos(times[step][NOW] as u64);
    let stop = time(times.len() - 1);
    let mut witness =
        Witness { kernel: network.kernel, stop, inputs: Vec::new(), directives: Vec::new() };
    let steps: Vec<_> = (0..legs.len()).collect();
    for steps in steps.chunk_by(|&a, &b| time(a) == time(b)) {
        let mut instant = Instant {
            network,
            time: time(steps[0]),
            witness: &mut witness,
            arrivals: HashMap::new(),
        };
        for &step in steps {
            instant.add(&legs[step], times.get(step + 1));
        }
        if steps.iter().any(|&step| is_out_of_order(network, &legs[step], &times[step])) {
            steps.iter().filter_map(|&step| fired(&legs[step])).for_each(|member| {
                instant.direct(member, Choice::Fire);
            });
        }
    }
    witness
}

/// The members that are due at a step, in the kernel's order.
fn due(leg: &Leg<'_>, times: &[i64]) -> impl Iterator<Item = usize> {
    leg.clocks[0].iter().filter_map(|&(point, clock)| match clock {
        Clock::Deadline(member) if times[point] == times[NOW] => Some(member),
        _ => None,
    })
}

fn fired(leg: &Leg<'_>) -> Option<usize> {
    match leg.events.first() {
        Some(&Event::Fired { member, .. }) => Some(member),
        _ => None,
    }
}

fn is_out_of_order(network: &Network, leg: &Leg<'_>, times: &[i64]) -> bool {
    network.kernel == Kernel::Classic
        && fired(leg).is_some_and(|member| due(leg, times).next() != Some(member))
}

/// Writes down the steps of one instant.
struct Instant<'a> {
    network: &'a Network,
    time: Time,
    witness: &'a mut Witness,
    /// How many messages have come to each port of each member.
    arrivals: HashMap<(usize, Port), usize>,
}

impl Instant<'_> {
    /// `next` are the times of the points of the step's target, unless it is the last.
    fn add(&mut self, leg: &Leg<'_>, next: Option<&Vec<i64>>) {
        leg.draws.iter().for_each(|&(member, value)| self.direct(member, Choice::Draw(value)));
        leg.stays.inspect(|&member| self.prolong(member));
        for (index, event) in leg.events.iter().enumerate() {
            match *event {
                Event::Sent(Message { sender: None, port, value }) => {
                    self.input(port, value, leg.duties.get(index).copied().flatten());
                }
                Event::Arrived(arrival) => self.arrival(arrival),
                Event::Drew { member, state } => {
                    let clock = Clock::Deadline(member);
                    let point = leg.clocks[1].iter().find(|own| own.1 == clock).map(|own| own.0);
                    let is_replaced =
                        leg.events[index..].iter().any(|later| restarts(later, member));
                    let deadline = next.zip(point).filter(|_| !is_replaced);
                    self.lifetime(member, state, deadline.map(|(times, point)| times[point]));
                }
                Event::Sent(_) | Event::Fired { .. } => {}
            }
        }
    }

    fn input(&mut self, port: Port, value: f64, duty: Option<Duty>) {
        let is_single = self.network.dialect.reads_single_precision();
        let value = if is_single { Number::tidy(value) } else { Number(value) };
        let name = |port| self.network.structure.top().name(port).to_owned();
        let deadline = duty.map(|duty| (duty.deadline(self.time), name(duty.output)));
        self.witness.inputs.push(Stimulus { time: self.time, port: name(port), value, deadline });
    }

    fn arrival(&mut self, Arrival { member, port, fate, .. }: Arrival<'_>) {
        let count = self.arrivals.entry((member, port)).or_default();
        *count += 1;
        if matches!(fate, Fate::Lost) {
            let port = self.network.members[member].graph.interface.name(port).to_owned();
            let choice = Choice::Lose { port, nth: *count };
            self.direct(member, choice);
        }
    }

    /// A lifetime that no later step depends on is the shortest.
    fn lifetime(&mut self, member: usize, state: StateId, deadline: Option<i64>) {
        let state = self.network.members[member].graph.state(state);
        let until = |deadline| Time::from_nanos(deadline as u64).saturating_sub(self.time);
        let length = deadline.map_or(state.lifetime.least, until);
        self.direct(member, Choice::Lifetime { state: state.name.clone(), length });
    }

    /// Makes the latest lifetime of a member endless.
    fn prolong(&mut self, member: usize) {
        let (name, all) = (&self.network.members[member].name, self.witness.directives.iter_mut());
        let mut lengths =
            all.filter(|own| own.component == *name).filter_map(|own| match &mut own.choice {
                Choice::Lifetime { length, .. } => Some(length),
                _ => None,
            });
        lengths.next_back().into_iter().for_each(|length| *length = Time::INFINITY);
    }

    fn direct(&mut self, member: usize, choice: Choice) {
        let component = self.network.members[member].name.clone();
        self.witness.directives.push(Directive { time: self.time, component, choice });
    }
}

fn restarts(event: &Event<'_>, member: usize) -> bool {
    matches!(event, Event::Arrived(Arrival { member: own, fate: Fate::Taken(external), .. })
        if *own == member && !external.keep)
}
