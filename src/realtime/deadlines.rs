//! Pairs outputs with the deadlines of inputs: first come, first served on each output port, as in
//! Moallemi and Wainer, "A Simplified Real-Time Embedded DEVS Approach Towards Embedded and Control
//! Design".

use std::collections::VecDeque;

use super::hardware::Command;
use crate::model::{Deadline, Port, Time};
use crate::trace::Verdict;

#[derive(Default)]
pub struct Deadlines {
    /// For each port, the inputs that wait for an output on it.
    queues: Vec<VecDeque<Waiting>>,
    tally: Tally,
}

pub struct Waiting {
    since: Time,
    pub deadline: Time,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub met: u64,
    pub late: u64,
    pub unanswered: u64,
    /// The longest time from an input to the output that answered it.
    pub worst_response: Option<Time>,
}

impl Deadlines {
    /// An input has arrived at `time`.
    pub fn expect(&mut self, time: Time, deadline: Deadline) {
        let index = deadline.port.index();
        if self.queues.len() <= index {
            self.queues.resize_with(index + 1, VecDeque::new);
        }
        self.queues[index].push_back(Waiting { since: time, deadline: deadline.time });
        self.tally.unanswered += u64::from(deadline.time.is_finite());
    }

    /// The input that the next output on `port` answers. An infinite deadline takes its turn, but
    /// gives no verdict.
    pub fn claim(&mut self, port: Port) -> Option<Waiting> {
        let waiting = self.queues.get_mut(port.index())?.pop_front();
        waiting.filter(|waiting| waiting.deadline.is_finite())
    }

    /// Judges the answer by its receipt.
    pub fn answer(&mut self, waiting: &Waiting, receipt: &Command) -> Verdict {
        let (is_met, tally) = (receipt.has_left_in_time(), &mut self.tally);
        *(if is_met { &mut tally.met } else { &mut tally.late }) += 1;
        tally.unanswered -= 1;
        let response = receipt.departure.saturating_sub(waiting.since);
        tally.worst_response = tally.worst_response.max(Some(response));
        Verdict { deadline: waiting.deadline, is_met }
    }

    pub fn tally(&self) -> Tally {
        self.tally
    }
}

impl Tally {
    pub fn missed(&self) -> u64 {
        self.late + self.unanswered
    }
}
