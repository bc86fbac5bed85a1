//! The zones that are in use. Many states have the same one, so each is kept once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::packed::{Packed, Summary, summary};
use crate::verify::zone::Zone;

pub type ZoneId = u32;

/// About what the allocator adds to a block.
pub const BLOCK_OVERHEAD: usize = 16;

struct Entry {
    packed: Packed,
    hash: u32,
    users: u32,
}

#[derive(Default)]
pub struct Zones {
    entries: Vec<Entry>,
    /// Apart from the entries, as a search for a covering zone reads little else.
    summaries: Vec<Summary>,
    ids: HashTable<ZoneId>,
    unused: Vec<ZoneId>,
    packed_bytes: usize,
}

impl Zones {
    pub fn get(&self, id: ZoneId) -> &Packed {
        &self.entries[id as usize].packed
    }

    pub fn summary(&self, id: ZoneId) -> &Summary {
        &self.summaries[id as usize]
    }

    /// The number of a zone, which gets one more user.
    pub fn acquire(&mut self, zone: &Zone, packed: Packed) -> ZoneId {
        let Self { entries, summaries, ids, unused, packed_bytes } = self;
        let hash = FxBuildHasher.hash_one(&packed) as u32;
        let is_same = |&id: &ZoneId| entries[id as usize].packed == packed;
        let found = ids.entry(spread(hash), is_same, |&id| spread(entries[id as usize].hash));
        let found = found.or_insert_with(|| {
            *packed_bytes += packed.bytes() + BLOCK_OVERHEAD;
            let (entry, summary) = (Entry { packed, hash, users: 0 }, summary(zone));
            if let Some(id) = unused.pop() {
                (entries[id as usize], summaries[id as usize]) = (entry, summary);
                return id;
            }
            entries.push(entry);
            summaries.push(summary);
            entries.len() as ZoneId - 1
        });
        let id = *found.get();
        self.share(id);
        id
    }

    pub fn share(&mut self, id: ZoneId) {
        self.entries[id as usize].users += 1;
    }

    /// Frees a zone when its last user has gone.
    pub fn release(&mut self, id: ZoneId) {
        let entry = &mut self.entries[id as usize];
        entry.users -= 1;
        if entry.users == 0 {
            let packed = std::mem::replace(&mut entry.packed, Packed::Short(Box::default()));
            self.packed_bytes -= packed.bytes() + BLOCK_OVERHEAD;
            if let Ok(found) = self.ids.find_entry(spread(entry.hash), |&other| other == id) {
                found.remove();
            }
            self.unused.push(id);
        }
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.entries[..]) + size_of_val(&self.summaries[..]);
        lists + size_of_val(&self.unused[..]) + table_bytes(&self.ids) + self.packed_bytes
    }
}

/// A table uses both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A table that grows holds its old block and a new one of twice the size. One that is nearly full
/// counts as that, so that a limit is met before the memory is taken.
pub fn table_bytes<T>(table: &HashTable<T>) -> usize {
    let is_about_to_grow = table.capacity() - table.len() <= super::STRIDE as usize;
    table.allocation_size() * if is_about_to_grow { 3 } else { 1 }
}
