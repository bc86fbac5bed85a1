//! The states in which an atomic of the frame waits for the model, and no run ends the wait.

use std::collections::{HashMap, HashSet};

use rustc_hash::FxHashMap;

use super::Product;
use super::offers::Offer;
use crate::graph::StateId;
use crate::verify::search::{NodeId, Visit};
use crate::verify::space::{Clock, Event, Fate, Flag, Message, Space, Step};

/// A node in which a member is passive, and an input from the model would move it on.
struct Wait {
    visit: Visit,
    member: usize,
    /// The number of the member's local state.
    local: u32,
    /// Whether nothing at all is scheduled, so that no step follows.
    is_last: bool,
}

pub struct Waits<'s> {
    product: &'s Product,
    /// For each member and local state that was met, what it would wait for there.
    awaited: HashMap<(usize, u32), Option<Offer<'s>>>,
    /// In the order of finding.
    all: Vec<Wait>,
    indices: FxHashMap<(NodeId, usize), usize>,
    /// The steps during a wait, each as its target and its source among `all`.
    steps: Vec<(usize, usize)>,
    /// The waits that the next step can end, if only by failing.
    ending: Vec<usize>,
    /// The members' states that a message has led into, and whether it came from the frame.
    entered: HashSet<(usize, StateId, bool)>,
    /// Every step from an earlier node has been seen.
    expanding: NodeId,
}

impl<'s> Waits<'s> {
    pub fn new(product: &'s Product) -> Self {
        let (awaited, all, indices, steps, ending, entered) = Default::default();
        Self { product, awaited, all, indices, steps, ending, entered, expanding: 0 }
    }

    /// The search must expand every node, even one that another covers.
    pub fn add(&mut self, space: &Space<'_>, visit: Visit) {
        let (step, is_frame) = (&space.step, &self.product.is_frame);
        self.note_entries(step);
        self.expanding = visit.link.map_or(0, |link| link.from);
        for member in (0..is_frame.len()).filter(|&member| is_frame[member]) {
            if visit.is_new && self.is_waiting(space, member) {
                let (local, is_last) = (step.target.local(member), step.target.is_passive());
                self.indices.insert((visit.to, member), self.all.len());
                self.all.push(Wait { visit, member, local, is_last });
            }
            let index = |node| self.indices.get(&(node, member)).copied();
            let Some(from) = visit.link.and_then(|link| index(link.from)) else { continue };
            match index(visit.to).filter(|_| !moves(step).any(|own| own.0 == member)) {
                Some(to) => self.steps.push((to, from)),
                None => self.ending.push(from),
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let index = self.indices.capacity() * size_of::<((NodeId, usize), usize)>();
        let steps = size_of_val(&self.steps[..]) + size_of_val(&self.ending[..]);
        size_of_val(&self.all[..]) + index + steps
    }

    /// The first wait that no run ends, and what it is for.
    pub fn first_in_vain(mut self, is_complete: bool) -> Option<(Visit, Offer<'s>)> {
        let is_unexplored =
            |wait: &Wait| !is_complete && !wait.is_last && wait.visit.to >= self.expanding;
        let mut open = std::mem::take(&mut self.ending);
        open.extend((0..self.all.len()).filter(|&index| is_unexplored(&self.all[index])));
        self.steps.sort_unstable();
        let mut can_end = vec![false; self.all.len()];
        while let Some(index) = open.pop() {
            if !std::mem::replace(&mut can_end[index], true) {
                let steps = &self.steps[self.steps.partition_point(|step| step.0 < index)..];
                open.extend(steps.iter().take_while(|step| step.0 == index).map(|step| step.1));
            }
        }
        let endless = self.all.iter().zip(can_end).filter(|(_, can_end)| !can_end);
        endless
            .filter_map(|(wait, _)| Some((wait.visit, self.awaited[&(wait.member, wait.local)]?)))
            .find(|(_, offer)| self.is_owed(offer))
    }

    fn is_waiting(&mut self, space: &Space<'_>, member: usize) -> bool {
        let target = &space.step.target;
        let awaited = || {
            let offers = self.product.offers(member, space.local(target, member));
            offers.into_iter().find(Offer::moves_on)
        };
        !target.is(Flag::Failed)
            && target.clocks().all(|(_, clock)| clock != Clock::Deadline(member))
            && self.awaited.entry((member, target.local(member))).or_insert_with(awaited).is_some()
    }

    fn note_entries(&mut self, step: &Step<'_>) {
        for (member, state, sent) in moves(step) {
            if let Event::Sent(Message { sender: Some(sender), .. }) = step.events[sent] {
                self.entered.insert((member, state, self.product.is_frame[sender]));
            }
        }
    }

    /// A mere listener may stop wherever the model's outputs leave it. It is owed one only in a
    /// state that the frame alone puts it into.
    fn is_owed(&self, offer: &Offer<'_>) -> bool {
        let Some(((member, state, _), _)) = offer.by else { return false };
        let is_prompted = state != self.product.system.network.members[member].graph.initial
            && self.entered.contains(&(member, state, true))
            && !self.entered.contains(&(member, state, false));
        is_prompted || self.product.exits.iter().any(|exit| exit.sender == member)
    }
}

/// Each member that a message moves to another state, that state, and the message's event.
fn moves(step: &Step<'_>) -> impl Iterator<Item = (usize, StateId, usize)> {
    step.arrivals().filter_map(|arrival| match arrival.fate {
        Fate::Taken(external) if external.to != arrival.state => {
            Some((arrival.member, external.to, arrival.sent))
        }
        _ => None,
    })
}
