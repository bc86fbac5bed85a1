//! The steps of one side alone, with the inputs that it cannot tell apart taken together.

use super::coverage::{Transition, transitions};
use super::crossing::Letter;
use super::product::Side;
use crate::verify::space::{Event, Fate, Message, Space, State};
use crate::verify::zone::Zone;

/// A step from a known state, whichever other inputs are offered there.
#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub input: Option<Letter>,
    /// Its position among the steps with that input.
    nth: usize,
}

/// A step; or for neighbouring inputs that make the same one, all of those.
pub struct Move {
    /// The one with the plainest input.
    pub choice: Choice,
    /// The positions among those offered of the first and the last input.
    pub inputs: Option<[usize; 2]>,
    /// Those that the other side has a port for.
    pub outputs: Vec<Letter>,
    pub transitions: Vec<Transition>,
    /// Whether an input takes some atomic to another state.
    pub moves_on: bool,
    pub target: State,
    instant: Zone,
}

impl Choice {
    /// How much there is to read of its input. Of equals, 1 is the usual signal.
    pub fn length(&self) -> (usize, bool) {
        self.input.map_or((0, false), |own| (own.value.to_string().len(), own.value != 1.0))
    }

    /// Its position among all steps, if these inputs are offered.
    pub fn ordinal(self, space: &mut Space<'_>, source: State, offered: &[Letter]) -> u32 {
        offer(space, source, offered);
        let inputs = std::iter::from_fn(|| space.advance().then(|| input(space)));
        (inputs.take_while(|&own| own != self.input).count() + self.nth) as u32
    }
}

impl Side {
    /// The steps that do not fail, and whose input, if any, is accepted. `offered` is in order.
    pub(super) fn moves(
        &self,
        space: &mut Space<'_>,
        source: State,
        offered: &[Letter],
    ) -> Vec<Move> {
        offer(space, source, offered);
        // The moves that the next input could join.
        let (mut moves, mut recent) = (Vec::<Move>::new(), Vec::<usize>::new());
        let mut previous: Option<Choice> = None;
        while space.advance() {
            let (step, input) = (&space.step, input(space));
            let nth = previous.filter(|own| own.input == input).map_or(0, |own| own.nth + 1);
            let choice = *previous.insert(Choice { input, nth });
            let arrivals = step.arrivals().map(|arrival| (arrival.member, arrival));
            if step.fault.is_some() || (input.is_some() && !self.accepts(arrivals)) {
                continue;
            }
            let transitions = transitions(&self.system.network, step).collect();
            let position =
                input.map(|own| offered.partition_point(|other| other.order(&own).is_lt()));
            if let Some(position) = position {
                recent
                    .retain(|&own| moves[own].inputs.is_some_and(|[_, last]| last + 1 >= position));
                let is_alike = |known: &Move| {
                    known.choice.input.map(|own| own.port) == input.map(|own| own.port)
                        && known.transitions == transitions
                        && (&known.instant, &known.target) == (&step.instant, &step.target)
                };
                if let Some(&index) = recent.iter().find(|&&own| is_alike(&moves[own])) {
                    let known = &mut moves[index];
                    known.inputs = known.inputs.map(|[first, _]| [first, position]);
                    known.choice = std::cmp::min_by_key(known.choice, choice, Choice::length);
                    continue;
                }
                recent.push(moves.len());
            }
            let outputs = self.outputs(step, Some).into_iter().map(|own| own.1);
            moves.push(Move {
                choice,
                inputs: position.map(|own| [own; 2]),
                outputs: outputs
                    .filter(|own| self.counterparts[own.port.index()].is_some())
                    .collect(),
                transitions,
                moves_on: step
                    .arrivals()
                    .any(|own| matches!(own.fate, Fate::Taken(by) if by.to != own.state)),
                target: step.target.clone(),
                instant: step.instant.clone(),
            });
        }
        moves
    }
}

/// Makes `space` give the steps from a state, input by input.
fn offer(space: &mut Space<'_>, source: State, offered: &[Letter]) {
    space.options.offered = offered.iter().map(|own| (own.port, own.value)).collect();
    space.expand(|state| *state = source);
}

/// The input of the latest step.
fn input(space: &Space<'_>) -> Option<Letter> {
    match *space.step.events.first()? {
        Event::Sent(Message { sender: None, port, value }) => Some(Letter::new(port, value)),
        _ => None,
    }
}
