//! A query reads an output through a member of its own, which keeps the latest value sent.

use std::sync::Arc;

use super::network::{Member, Role};
use super::{Channel, Delivery, Network, stand_in};
use crate::graph::StateId;
use crate::input::{Diagnostics, Place, Reported};
use crate::model::{ComponentId, Port};

const GRAPH: &str = "in: in\nvar: latest\nstate: silent sent\ninitial: silent
    ext: silent sent 1 {latest = in;}\next: sent sent 1 {latest = in;}";
/// The state of a recorder that has a value, which is its only variable.
pub const HAS_VALUE: StateId = 1;

/// An output that is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tap {
    Top(Port),
    Inner(Channel),
}

impl Network {
    pub fn recorder(&self, tap: Tap) -> Option<usize> {
        self.members.iter().position(|own| matches!(own.role, Role::Recorder(its) if its == tap))
    }

    /// Adds the recorder of an output. `place` is that of the query which reads it.
    pub(super) fn record(
        &mut self,
        tap: Tap,
        place: &Place,
        diagnostics: &mut Diagnostics,
    ) -> Result<usize, Reported> {
        if let Some(known) = self.recorder(tap) {
            return Ok(known);
        }
        let recorder = self.members.len();
        let copy = |from: Delivery| Delivery { receiver: Some(recorder), port: Port(0), ..from };
        let name = match tap {
            Tap::Top(port) => {
                let members = self.members.iter_mut().flat_map(|own| &mut own.deliveries);
                for all in members.chain(&mut self.inputs) {
                    let leaving = all.iter().filter(|own| own.leaves_by(port));
                    all.splice(..0, leaving.copied().map(copy).collect::<Vec<_>>());
                }
                self.structure.top().name(port).to_owned()
            }
            Tap::Inner(Channel { sender, port }) => {
                let Member { name, graph, deliveries, .. } = &mut self.members[sender];
                for (state, all) in graph.states.iter().zip(deliveries) {
                    let outputs = state.internal.iter().flat_map(|own| &own.outputs).enumerate();
                    let sent = outputs.filter(|(_, own)| own.0 == port);
                    let from = |output| Delivery { output, receiver: None, port, lane: 0 };
                    all.splice(..0, sent.map(|(output, _)| copy(from(output))));
                }
                format!("{name}.{}", graph.interface.name(port))
            }
        };
        self.members.push(Member {
            name,
            id: ComponentId::ROOT,
            role: Role::Recorder(tap),
            graph: Arc::new(stand_in::compile(GRAPH, "recorder", place, diagnostics)?),
            deliveries: vec![Vec::new(); 2],
            overflow: None,
        });
        Ok(recorder)
    }

    /// The member that sends a figure on this output which the checker does not work out.
    pub(super) fn unknown_sender(&self, tap: Tap) -> Option<&Member> {
        let mut members = self.members.iter().enumerate().filter(|(_, own)| own.hides_outputs());
        let found = members.find(|&(index, member)| match tap {
            Tap::Top(port) => member.deliveries.iter().flatten().any(|own| own.leaves_by(port)),
            Tap::Inner(channel) => channel.sender == index,
        });
        found.map(|(_, member)| member)
    }
}
