//! The automata of the environment: one for the fixed inputs, and one for each free one.

use super::{Builder, Handle, script_gaps};
use crate::export::automata::{Bound, Process, Stay, Update};
use crate::export::plan::{Plan, Source};
use crate::graph::Comparison;
use crate::input::Diagnostic;
use crate::model::Time;

impl Builder<'_> {
    pub(super) fn add_input(&mut self, sender: usize) -> Result<(), Diagnostic> {
        let (own, handle) = (&self.plan.senders[sender], self.handles[sender]);
        let mut sendings = Vec::new();
        for emission in &own.emissions {
            let updates = sendings.push_mut(self.numbers.updates(&Plan::input(emission))?);
            updates.push(Update::number(handle.batch, emission.batch + 1));
        }
        let mut process = Process::new(&own.name);
        let last = match own.source {
            Source::Script => self.fixed_inputs(&mut process, handle, sendings),
            _ => self.free_input(&mut process, handle, sendings),
        };
        process.edge(last, last).receiving(handle.wait);
        self.automata.add(process);
        Ok(())
    }

    /// Gives the location in which no event is left.
    fn fixed_inputs(
        &mut self,
        own: &mut Process,
        handle: Handle,
        sendings: Vec<Vec<Update>>,
    ) -> usize {
        let clock = self.automata.clock(format!("{}_X", own.name));
        for (index, (gap, sending)) in script_gaps(self.plan.system).zip(sendings).enumerate() {
            let bound = |comparison| Bound(clock, comparison, gap);
            own.location(format!("Before{}", index + 1), Stay::While(bound(Comparison::LessEqual)));
            let due = own.edge(index, index + 1).within([bound(Comparison::GreaterEqual)]);
            due.receiving(handle.due).doing(sending).doing([Update::Clock(clock, 0)]);
            if gap > Time::ZERO {
                own.edge(index, index).within([bound(Comparison::Less)]).receiving(handle.wait);
            }
        }
        own.location("Over", Stay::Free)
    }

    fn free_input(&self, own: &mut Process, handle: Handle, sendings: Vec<Vec<Update>>) -> usize {
        let ready = own.location("Ready", Stay::Free);
        let is_open = self.quiet.map(|quiet| Bound(quiet, Comparison::Greater, Time::ZERO));
        for sending in sendings {
            own.edge(ready, ready).within(is_open).receiving(handle.due).doing(sending);
        }
        ready
    }
}
