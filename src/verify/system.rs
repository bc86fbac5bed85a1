//! A network with everything that is left open about its runs.

use std::collections::BTreeSet;

use super::network::choices;
use super::values::Values;
use super::{Delivery, Environment, Network};
use crate::input::Diagnostic;
use crate::model::{Endpoint, Port};

/// What is verified.
#[derive(Clone)]
pub struct System {
    pub network: Network,
    pub environment: Environment,
    /// Each atomic that receives a message from one of these may or may not get it.
    pub lossy: BTreeSet<Channel>,
    pub ties: Ties,
    /// Whether a step that fails counts as not taken at all, as when a frame's message is refused.
    pub undoes_failures: bool,
    /// See [`Self::choose_values`].
    pub values: Values,
}

/// An output of an atomic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Channel {
    /// An index into [`Network::members`].
    pub sender: usize,
    pub port: Port,
}

/// Who goes first when atomics are due together. The parallel kernel has no ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ties {
    #[default]
    Kernel,
    All,
}

impl System {
    /// With no inputs, no losses and the kernel's ties.
    pub fn closed(network: Network) -> Self {
        let (environment, lossy, ties, values) = Default::default();
        Self { network, environment, lossy, ties, undoes_failures: false, values }
    }

    /// Whether a search may have to leave runs out: at the bound of a queue, or between samples.
    pub fn may_omit_runs(&self) -> bool {
        self.network.members.iter().any(|own| own.overflow.is_some() || own.graph.has_draws())
    }

    /// Whether a link leads straight from a free input to an output.
    pub fn passes_inputs_through(&self) -> bool {
        let mut deliveries =
            self.environment.free.iter().flat_map(|own| &self.network.inputs[own.port.index()]);
        deliveries.any(|delivery| delivery.receiver.is_none())
    }

    /// Whether a message on this channel may fail to reach a member.
    pub fn may_lose(&self, channel: Channel, receiver: usize) -> bool {
        self.lossy.contains(&channel) && !self.network.members[receiver].is_recorder()
    }
}

impl Network {
    /// The outputs on which one atomic sends to another.
    pub fn channels(&self) -> BTreeSet<Channel> {
        let mut channels = BTreeSet::new();
        let is_inside = |own: &&Delivery| own.receiver.is_some_and(|to| to < self.atomics().len());
        for (sender, member) in self.members.iter().enumerate() {
            for (state, deliveries) in member.graph.states.iter().zip(&member.deliveries) {
                let Some(internal) = &state.internal else { continue };
                let inside = deliveries.iter().filter(is_inside);
                channels.extend(
                    inside.map(|delivery| Channel {
                        sender,
                        port: internal.outputs[delivery.output].0,
                    }),
                );
            }
        }
        channels
    }

    /// The channel that is written `port@component`.
    pub fn find_channel(&self, name: &str) -> Result<Channel, Diagnostic> {
        let named = |channel| (self.channel_name(channel), channel);
        let channels: Vec<_> = self.channels().into_iter().map(named).collect();
        let found = channels.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
        found.map(|found| found.1).ok_or_else(|| {
            let names = || channels.iter().map(|(name, _)| name.as_str());
            let senders = channels.iter().filter(|own| self.leads_to(own.1, name));
            let help = match senders.map(|own| format!("`{}`", own.0)).collect::<Vec<_>>() {
                senders if senders.is_empty() => choices(name, "such outputs", names),
                senders => format!("its messages come from {}", senders.join(" and ")),
            };
            Diagnostic::error(format!("`{name}` is no output on which an atomic sends to another"))
                .with_help(help)
        })
    }

    /// Whether links lead from a channel to the port that is written `port@component`.
    fn leads_to(&self, channel: Channel, name: &str) -> bool {
        let structure = &self.structure;
        let start = Endpoint { component: self.members[channel.sender].id, port: channel.port };
        let (mut open, mut seen) = (structure.destinations(start).to_vec(), BTreeSet::new());
        while let Some(end) = open.pop() {
            let port = structure.interface(end.component).name(end.port);
            if name.eq_ignore_ascii_case(&format!("{port}@{}", structure.name(end.component))) {
                return true;
            }
            if seen.insert(structure.port_index(end)) {
                open.extend(structure.destinations(end));
            }
        }
        false
    }

    pub fn channel_name(&self, channel: Channel) -> String {
        let member = &self.members[channel.sender];
        format!("{}@{}", member.graph.interface.name(channel.port), member.name)
    }
}
