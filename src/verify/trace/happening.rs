//! The events of a step, with names in place of numbers.

use std::fmt;

use serde::Serialize;

use super::Leg;
use crate::verify::Network;
use crate::verify::space::{Arrival, Event, Fate, Message};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Happening {
    Input(Carried),
    Internal {
        component: String,
        from: String,
        to: String,
        outputs: Vec<Carried>,
    },
    External {
        component: String,
        from: String,
        to: String,
        input: Carried,
    },
    Lost {
        component: String,
        input: Carried,
    },
    Ignored {
        component: String,
        input: Carried,
    },
    /// An input that ends the run.
    Refused {
        component: String,
        input: Carried,
    },
    /// A value of `Rand`.
    Draw {
        component: String,
        value: Number,
    },
    /// An open lifetime never ends.
    Stays {
        component: String,
    },
}

/// A value on a port.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Carried {
    pub port: String,
    pub value: Number,
}

/// A value for people: the single-precision image of 0.1 is 0.1 again.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Number(pub f64);

/// In a trace, the undefined value is the same as itself.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || (self.0.is_nan() && other.0.is_nan())
    }
}

impl Number {
    pub fn tidy(number: f64) -> Self {
        let is_image = |short: &f64| number.fract() != 0.0 && f64::from(*short as f32) == number;
        Self((number as f32).to_string().parse().ok().filter(is_image).unwrap_or(number))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_nan() { f.write_str("?") } else { write!(f, "{}", self.0) }
    }
}

impl Happening {
    pub(super) fn of_leg(leg: &Leg<'_>, network: &Network) -> Vec<Self> {
        let name = |member: usize| network.members[member].name.clone();
        let draws = leg.draws.iter();
        let draws =
            draws.map(|&(own, value)| Self::Draw { component: name(own), value: Number(value) });
        let stays = leg.stays.map(|own| Self::Stays { component: name(own) });
        Self::all_of(&leg.events, network).into_iter().chain(draws).chain(stays).collect()
    }

    pub fn all_of(events: &[Event<'_>], network: &Network) -> Vec<Self> {
        let mut happenings = Vec::new();
        for event in events {
            match *event {
                Event::Sent(Message { sender, port, value }) => {
                    let interface = sender.map_or(network.structure.top(), |own| {
                        &network.members[own].graph.interface
                    });
                    let carried = Carried::new(interface.name(port), value);
                    match happenings.last_mut().filter(|_| sender.is_some()) {
                        Some(Self::Internal { outputs, .. }) => outputs.push(carried),
                        _ => happenings.push(Self::Input(carried)),
                    }
                }
                Event::Fired { member, state } => {
                    let (member, outputs) = (&network.members[member], Vec::new());
                    let from = member.graph.state(state);
                    let to = member.graph.state(from.internal.as_ref().map_or(state, |own| own.to));
                    let [component, from, to] =
                        [&member.name, &from.name, &to.name].map(String::clone);
                    happenings.push(Self::Internal { component, from, to, outputs });
                }
                Event::Arrived(arrival) if network.members[arrival.member].is_recorder() => {}
                Event::Arrived(arrival) => happenings.push(Self::arrival(arrival, network)),
                Event::Drew { .. } => {}
            }
        }
        happenings
    }

    fn arrival(arrival: Arrival<'_>, network: &Network) -> Self {
        let member = &network.members[arrival.member];
        let input = Carried::new(member.graph.interface.name(arrival.port), arrival.value);
        let (component, name) =
            (member.name.clone(), |state| member.graph.state(state).name.clone());
        match arrival.fate {
            Fate::Taken(external) => Self::External {
                component,
                from: name(arrival.state),
                to: name(external.to),
                input,
            },
            Fate::Lost => Self::Lost { component, input },
            Fate::Ignored => Self::Ignored { component, input },
            Fate::Unmatched | Fate::Ambiguous => Self::Refused { component, input },
        }
    }
}

impl Carried {
    fn new(port: &str, value: f64) -> Self {
        Self { port: port.to_owned(), value: Number::tidy(value) }
    }
}

impl fmt::Display for Happening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let received = |input: &Carried| format!("{}?{}", input.port, input.value);
        match self {
            Self::Input(Carried { port, value }) => write!(f, "input {port} {value}"),
            Self::Internal { component, from, to, outputs } => {
                write!(f, "{component}: {from} -> {to}")?;
                outputs.iter().try_for_each(|sent| write!(f, "  {}!{}", sent.port, sent.value))
            }
            Self::External { component, from, to, input } => {
                write!(f, "{component}: {from} -> {to}  {}", received(input))
            }
            Self::Lost { component, input } => {
                write!(f, "{component}: {} is lost", received(input))
            }
            Self::Ignored { component, input } => {
                write!(f, "{component}: {} matches no ext:", received(input))
            }
            Self::Draw { component, value } => write!(f, "{component}: Rand gives {value}"),
            Self::Stays { component } => write!(f, "{component}: its lifetime never ends"),
            Self::Refused { component, input } => {
                write!(f, "{component}: {} ends the run", received(input))
            }
        }
    }
}
