//! The automaton that lets time pass between steps, which is where queries look.

use super::Builder;
use super::observers::Observers;
use crate::export::automata::{Process, Stay, Update};
use crate::export::plan::Source;
use crate::export::term::Term;

/// The locations that questions name.
pub const IDLE: usize = 1;
pub const FAILED: usize = 5;

impl Builder<'_> {
    pub(super) fn add_root(&mut self, observers: &Observers) {
        let mut root = Process::new("Root");
        let start = root.location("Start", Stay::Committed);
        let idle = root.location("Idle", Stay::Free);
        let [woken, busy, stepped] =
            ["Woken", "Busy", "Stepped"].map(|name| root.location(name, Stay::Committed));
        let failed = self.can_fail.then(|| root.location("Failed", Stay::Free));
        debug_assert_eq!((idle, failed.unwrap_or(FAILED)), (IDLE, FAILED));

        for (sender, handle) in self.plan.senders.iter().zip(&self.handles) {
            let edge = root.edge(idle, woken).sending(handle.due);
            if let (Source::Member(member), Some(starter)) = (sender.source, self.starter) {
                edge.doing([Update::number(starter, member + 1)]);
            }
        }
        let notes = observers.notes.iter();
        let noting = notes.clone().map(|(variable, test)| Update::Set(*variable, test.clone()));
        root.edge(woken, busy)
            .sending(self.begin)
            .doing(noting)
            .doing(observers.flags.iter().map(|&own| Update::number(own, 0)));
        root.edge(busy, stepped).receiving(self.done);
        if let Some(failed) = failed {
            root.edge(stepped, failed).when(Term::is(self.failure, 1));
        }

        let mut next = idle;
        for (number, watch) in observers.watches.iter().enumerate().rev() {
            let here = root.location(format!("Watch{}", number + 1), Stay::Committed);
            root.edges.extend(watch.edges(here, next));
            next = here;
        }
        root.edge(start, next).doing(self.start.clone());
        let is_sound = if self.can_fail { Term::is(self.failure, 0) } else { Term::TRUE };
        root.edge(stepped, next).when(is_sound).doing(notes.map(|note| Update::number(note.0, 0)));
        self.automata.add(root);
    }
}
