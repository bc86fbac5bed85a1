//! The bags of the parallel kernel, and the routes into them.
//!
//! Atomics that are fed by exactly the same routes always get the same bag, so they share one. A
//! broadcast then costs one delivery, and n senders to m receivers cost n + m, not n × m.

use super::routes::{OUTSIDE, Route, Routes};
use crate::model::{Arrival, Port};

const NOBODY: u32 = u32::MAX;
const VACANT: Arrival = Arrival { port: Port(0), lane: 0, sent: 0 };

/// All bags lie in one buffer. One that outgrows its room moves to the end, so after the first
/// busy steps nothing is allocated.
pub struct Inboxes {
    /// By rank.
    inboxes: Vec<Inbox>,
    arrivals: Vec<Arrival>,
}

#[derive(Clone, Copy)]
struct Inbox {
    /// The lowest rank that shares this bag. Only the owner's `start`, `len` and `room` are used.
    owner: u32,
    next_sharer: u32,
    start: u32,
    len: u32,
    room: u32,
}

impl Inboxes {
    /// Leaves in `routes` only those to the owners of bags, and to the outside.
    pub fn new(routes: &mut Routes) -> Self {
        let classes = classify(routes);
        let mut last_of_class = vec![NOBODY; routes.all.len() + 1];
        let mut inboxes: Vec<Inbox> = Vec::with_capacity(classes.len());
        for (rank, class) in (0..).zip(classes) {
            let previous = inboxes
                .get_mut(std::mem::replace(&mut last_of_class[class as usize], rank) as usize);
            let owner = previous.map_or(rank, |previous| {
                previous.next_sharer = rank;
                previous.owner
            });
            inboxes.push(Inbox { owner, next_sharer: NOBODY, start: 0, len: 0, room: 0 });
        }
        routes.retain(|route| {
            route.receiver == OUTSIDE || inboxes[route.receiver as usize].owner == route.receiver
        });
        Self { inboxes, arrivals: Vec::new() }
    }

    /// As [`Routes::warm`].
    #[inline]
    pub fn warm(&self, rank: u32) {
        std::hint::black_box(self.inboxes[rank as usize].owner);
    }

    /// Delivers a value. If the bag was empty, `woken` is told each rank that shares it.
    #[inline]
    pub fn push(&mut self, route: Route, sent: u32, mut woken: impl FnMut(u32)) {
        let inbox = &mut self.inboxes[route.receiver as usize];
        if inbox.len == inbox.room {
            Self::grow(inbox, &mut self.arrivals);
        }
        self.arrivals[(inbox.start + inbox.len) as usize] =
            Arrival { port: route.port, lane: route.order, sent };
        inbox.len += 1;
        if inbox.len == 1 {
            let mut rank = route.receiver;
            while let Some(sharer) = self.inboxes.get(rank as usize) {
                woken(std::mem::replace(&mut rank, sharer.next_sharer));
            }
        }
    }

    #[cold]
    fn grow(inbox: &mut Inbox, arrivals: &mut Vec<Arrival>) {
        let start = arrivals.len();
        arrivals.extend_from_within(inbox.start as usize..(inbox.start + inbox.len) as usize);
        (inbox.start, inbox.room) = (start as u32, 1.max(inbox.room * 2));
        arrivals.resize(start + inbox.room as usize, VACANT);
    }

    /// An atomic's bag, in reading order. Those that share it must take it in rank order.
    #[inline]
    pub fn take(&mut self, rank: u32) -> &[Arrival] {
        let Inbox { owner, next_sharer, .. } = self.inboxes[rank as usize];
        let inbox = &mut self.inboxes[owner as usize];
        let bag = &mut self.arrivals[inbox.start as usize..][..inbox.len as usize];
        if next_sharer == NOBODY {
            inbox.len = 0;
        }
        if bag.len() > 1 && owner == rank {
            sort(bag);
        }
        bag
    }
}

/// Sorts by lane, keeping the order of arrival within each.
#[inline(never)]
fn sort(bag: &mut [Arrival]) {
    // Shallow senders fire first, but their lanes come last. So most often two runs just swap.
    let Some(turn) = bag.array_windows().position(|[a, b]| a.lane > b.lane) else { return };
    if bag[turn + 1..].is_sorted_by_key(|arrival| arrival.lane)
        && bag[bag.len() - 1].lane < bag[0].lane
    {
        bag.rotate_left(turn + 1);
    } else {
        bag.sort_by_key(|arrival| arrival.lane);
    }
}

/// For each rank, a number that is the same only for ranks with the same incoming routes.
///
/// All start in one class, and each route moves its receiver on to a successor of its class.
fn classify(routes: &Routes) -> Vec<u32> {
    let mut classes = vec![0u32; routes.atomics.len()];
    // For each class, the last route that led out of it, and where that led.
    let mut exits = vec![((NOBODY, Port(0), 0), 0)];
    for (source, routes) in (0..).zip(routes.by_source()) {
        for route in routes.iter().filter(|route| route.receiver != OUTSIDE) {
            let (class, key) =
                (&mut classes[route.receiver as usize], (source, route.port, route.order));
            if exits[*class as usize].0 != key {
                exits[*class as usize] = (key, exits.len() as u32);
                exits.push(((NOBODY, Port(0), 0), 0));
            }
            *class = exits[*class as usize].1;
        }
    }
    classes
}
