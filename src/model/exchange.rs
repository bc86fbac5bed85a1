//! The messages between a space and its cells, where cells count as components.
//!
//! A space does a whole round in one call. It notes which message each cell gets, and what is
//! sent in reply, and the kernel's tree then passes these through its queue.

use super::{Time, Value};

/// Marks the end of a list of replies.
const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct CellMessage {
    pub cell: u32,
    pub says: Says,
}

/// Ports are indices into the lists of the space's `CellLayout`.
#[derive(Clone, Debug)]
pub enum Says {
    Init,
    Collect,
    Internal,
    Input(u32, Value),
    Output(u32, Value),
    Done(Time),
    /// The space passes an output to its parent: this one among the values sent.
    Leaves(u32),
}

/// The messages of one step, each known by its index.
#[derive(Debug, Default)]
pub struct Exchange {
    entries: Vec<Entry>,
    /// Those that the space has sent of its own accord in the present call.
    pub openings: Vec<u32>,
    /// The message that a cell is handling.
    pub handled: Option<u32>,
}

#[derive(Debug)]
struct Entry {
    message: CellMessage,
    first_reply: u32,
    last_reply: u32,
    /// The next reply to the same message.
    next: u32,
}

impl Exchange {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// The index that the next message will get.
    pub fn next_index(&self) -> u32 {
        self.entries.len() as u32
    }

    pub fn get(&self, index: u32) -> &CellMessage {
        &self.entries[index as usize].message
    }

    /// Adds a message that is sent when `cause` is delivered, or with `None` an opening.
    pub fn add(&mut self, cause: Option<u32>, cell: u32, says: Says) -> u32 {
        let (index, message) = (self.next_index(), CellMessage { cell, says });
        self.entries.push(Entry { message, first_reply: NONE, last_reply: NONE, next: NONE });
        match cause.map(|cause| &mut self.entries[cause as usize]) {
            None => self.openings.push(index),
            Some(cause) => match std::mem::replace(&mut cause.last_reply, index) {
                NONE => cause.first_reply = index,
                before => self.entries[before as usize].next = index,
            },
        }
        index
    }

    /// What is sent when this message is delivered, in order.
    pub fn replies(&self, index: u32) -> impl Iterator<Item = u32> + use<'_> {
        let listed = |index| Some(index).filter(|&index| index != NONE);
        let first = listed(self.entries[index as usize].first_reply);
        std::iter::successors(first, move |&reply| listed(self.entries[reply as usize].next))
    }
}
