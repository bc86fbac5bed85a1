use crate::kernel::tournament::Tournament;
use crate::model::{ComponentId, Structure, Time};

/// What a coordinator knows of its children: when each next acts.
pub struct Children {
    /// In the order in which they win a tie.
    by_priority: Vec<ComponentId>,
    /// In id order, each with its position in `by_priority`.
    by_id: Vec<(ComponentId, u32)>,
    times: Tournament,
}

impl Children {
    pub fn new(structure: &Structure, coupled: ComponentId) -> Self {
        let by_priority: Vec<_> = structure.children_by_priority(coupled).collect();
        let mut by_id: Vec<_> = by_priority.iter().copied().zip(0..).collect();
        by_id.sort_unstable();
        Self { times: Tournament::new(by_priority.len()), by_priority, by_id }
    }

    pub fn set_due(&mut self, child: ComponentId, due: Time) {
        if let Ok(found) = self.by_id.binary_search_by_key(&child, |entry| entry.0) {
            self.times.set(self.by_id[found].1, due);
        }
    }

    /// The earliest time, and the child that wins it.
    pub fn first(&self) -> (Time, ComponentId) {
        let (time, position) = self.times.first();
        (time, self.by_priority[position as usize])
    }

    /// All that have the earliest time, in id order.
    pub fn all_first(&self) -> Vec<ComponentId> {
        let mut positions = Vec::new();
        self.times.append_all_first(&mut positions);
        let mut children: Vec<_> =
            positions.into_iter().map(|position| self.by_priority[position as usize]).collect();
        children.sort_unstable();
        children
    }
}
