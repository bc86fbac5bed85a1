//! Each cell's pending emissions, as linked lists in one pool.

use crate::model::Time;

/// No entry.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Pending {
    pub time: Time,
    pub port: u32,
    pub value: f64,
}

/// A [`Pending`] and its successor, in 24 bytes.
#[derive(Clone, Copy)]
struct Entry {
    time: Time,
    value: f64,
    port: u32,
    next: u32,
}

pub struct Queues {
    /// Each cell's last entry. Its list is a ring, so the first entry follows the last.
    lasts: Vec<u32>,
    pool: Vec<Entry>,
    free: u32,
}

impl Queues {
    pub fn new(cells: usize) -> Self {
        Self { lasts: vec![NONE; cells], pool: Vec::new(), free: NONE }
    }

    #[inline]
    pub fn next_time(&self, cell: u32) -> Time {
        let last = self.pool.get(self.lasts[cell as usize] as usize);
        last.map_or(Time::INFINITY, |last| self.pool[last.next as usize].time)
    }

    #[inline]
    pub fn is_empty(&self, cell: u32) -> bool {
        self.lasts[cell as usize] == NONE
    }

    /// Adds an emission behind those for the same time.
    #[inline]
    pub fn add(&mut self, cell: u32, Pending { time, port, value }: Pending) {
        let index = if self.free == NONE { self.pool.len() as u32 } else { self.free };
        let entry = Entry { time, value, port, next: index };
        match self.pool.get_mut(index as usize) {
            Some(unused) => self.free = std::mem::replace(unused, entry).next,
            None => self.pool.push(entry),
        }
        let mut before = self.lasts[cell as usize] as usize;
        if self.pool.get(before).is_none_or(|last| last.time <= time) {
            self.lasts[cell as usize] = index;
        } else {
            while self.pool[self.pool[before].next as usize].time <= time {
                before = self.pool[before].next as usize;
            }
        }
        if let Some(before) = self.pool.get_mut(before) {
            self.pool[index as usize].next = std::mem::replace(&mut before.next, index);
        }
    }

    /// Removes a cell's first emission, if it is due by `now`.
    #[inline]
    pub fn take_due(&mut self, cell: u32, now: Time) -> Option<Pending> {
        let last = self.lasts[cell as usize];
        let first = self.pool.get(last as usize)?.next;
        let Entry { time, value, port, next } = self.pool[first as usize];
        if time > now {
            return None;
        }
        self.pool[last as usize].next = next;
        if first == last {
            self.lasts[cell as usize] = NONE;
        }
        self.pool[first as usize] = Entry { time, value: 0.0, port, next: self.free };
        self.free = first;
        Some(Pending { time, port, value })
    }

    /// What classic CD++ compares a result for this `time` with, if values are due before then:
    /// the first that is not, or else 0.
    #[inline]
    pub fn rival(&self, cell: u32, port: u32, time: Time) -> Option<f64> {
        let last = self.lasts[cell as usize];
        let (mut index, mut rival) = (self.pool.get(last as usize)?.next, None);
        loop {
            let entry = &self.pool[index as usize];
            if entry.port == port {
                if entry.time >= time {
                    return rival.map(|_| entry.value);
                }
                rival = Some(0.0);
            }
            if index == last {
                return rival;
            }
            index = entry.next;
        }
    }

    /// Every pending value, and some zeros.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.pool.iter().map(|entry| entry.value)
    }
}
