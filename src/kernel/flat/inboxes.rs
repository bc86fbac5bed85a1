use crate::model::{Arrival, Port};

const VACANT: Arrival = Arrival { port: Port(0), lane: 0, sent: 0 };

/// Every atomic's bag, in one buffer. A bag that outgrows its room moves to the end, so after the
/// first busy steps nothing is allocated.
pub struct Inboxes {
    inboxes: Vec<Inbox>,
    arrivals: Vec<Arrival>,
}

#[derive(Clone, Copy)]
struct Inbox {
    start: u32,
    len: u32,
    room: u32,
}

impl Inboxes {
    pub fn new(atomics: usize) -> Self {
        let inboxes = (0..atomics as u32).map(|start| Inbox { start, len: 0, room: 1 }).collect();
        Self { inboxes, arrivals: vec![VACANT; atomics] }
    }

    /// Adds an arrival, and says whether it is the first.
    #[inline]
    pub fn push(&mut self, rank: u32, arrival: Arrival) -> bool {
        let inbox = &mut self.inboxes[rank as usize];
        if inbox.len == inbox.room {
            Self::grow(inbox, &mut self.arrivals);
        }
        self.arrivals[(inbox.start + inbox.len) as usize] = arrival;
        inbox.len += 1;
        inbox.len == 1
    }

    #[cold]
    fn grow(inbox: &mut Inbox, arrivals: &mut Vec<Arrival>) {
        let start = arrivals.len();
        arrivals.extend_from_within(inbox.start as usize..(inbox.start + inbox.len) as usize);
        (inbox.start, inbox.room) = (start as u32, inbox.room * 2);
        arrivals.resize(start + inbox.room as usize, VACANT);
    }

    /// Empties a bag, and gives what it held in reading order.
    #[inline]
    pub fn take(&mut self, rank: u32) -> &[Arrival] {
        let inbox = &mut self.inboxes[rank as usize];
        let len = std::mem::take(&mut inbox.len);
        let bag = &mut self.arrivals[inbox.start as usize..][..len as usize];
        if len > 1 && !bag.is_sorted_by_key(|arrival| arrival.lane) {
            bag.sort_unstable_by_key(|arrival| (arrival.lane, arrival.sent));
        }
        bag
    }
}
