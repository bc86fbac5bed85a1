//! Whether the product has every trace of one side. That side runs alone, and is offered every
//! input at any time. The search is over its states, each paired with all the nodes in which the
//! product can be after the same trace.

use super::coverage::{Transition, Usage};
use super::crossing::Letter;
use super::moves::{Choice, Move};
use super::product::Side;
use super::traces::{SetId, Traces};
use super::values::{Partitions, representatives};
use crate::model::Direction;
use crate::verify::search::{Link, NodeId, Store};
use crate::verify::space::{Detail, Options, Space, State};
use crate::verify::{Budget, Stopped};

/// What a side can do next, and the product cannot.
pub enum Lack {
    Input(Letter),
    Output(Letter),
    /// The trace is one of the product, but no run of that uses this.
    Transition(Transition),
}

pub struct Inclusion<'s> {
    pub space: Space<'s>,
    side: &'s Side,
    traces: Traces,
    usage: &'s Usage,
    is_model: bool,
    /// Keys end in a [`SetId`].
    pairs: Store,
    /// For each pair, the step that first led to it.
    choices: Vec<Choice>,
    partitions: Partitions,
}

impl<'s> Inclusion<'s> {
    pub fn new(side: &'s Side, is_model: bool, traces: Traces, usage: &'s Usage) -> Self {
        let space =
            Space::new(&side.system, Options { detail: Detail::LiveValues, ..Options::default() });
        let pairs = Store::new(space.step.target.key.len() + 1);
        let (choices, partitions) = Default::default();
        Self { space, side, traces, usage, is_model, pairs, choices, partitions }
    }

    /// The first lack, with the ordinals in `space` of the fewest steps that show it. The product
    /// was explored up to the node `unexplored`, and `held` bytes are in use elsewhere.
    pub fn first_lack(
        &mut self,
        unexplored: NodeId,
        budget: &Budget,
        held: usize,
    ) -> Result<Option<(Lack, Vec<u32>)>, Stopped> {
        let start = self.traces.start(unexplored);
        self.add(self.space.step.target.clone(), start, 0, Choice::default());
        let mut id: NodeId = 0;
        let found = loop {
            let bytes = held + self.bytes();
            budget.note(0, 0, bytes);
            if id as usize == self.pairs.count() {
                break self.partitions.doubt.take().map_or(Ok(None), |doubt| Err(Stopped(doubt)));
            }
            if let Err(stopped) =
                budget.check(&self.space, self.pairs.count(), bytes, id.is_power_of_two())
            {
                break Err(stopped);
            }
            if let Some((lack, last)) = self.expand(id, budget) {
                break Ok(Some((lack, self.path(id, last))));
            }
            id += 1;
        };
        budget.note(self.pairs.count(), 0, 0);
        found
    }

    pub fn bytes(&self) -> usize {
        let pairs = self.pairs.bytes() + size_of_val(&self.choices[..]);
        pairs + self.partitions.bytes() + self.traces.bytes() + self.space.bytes()
    }

    fn add(&mut self, mut state: State, set: SetId, from: NodeId, choice: Choice) {
        if !self.traces.is_spoilt(set) {
            state.key.push(set);
            let (_, is_new) = self.pairs.add(&state, Link { from, ordinal: 0 }, true, 0);
            self.choices.extend(is_new.then_some(choice));
        }
    }

    fn pair(&self, id: NodeId) -> (State, SetId) {
        let mut state = State::default();
        self.pairs.load(id, &mut state);
        let set = state.key.pop().unwrap_or_default();
        (state, set)
    }

    /// Adds the pairs that follow one, and gives the plainest lack that it has.
    fn expand(&mut self, id: NodeId, budget: &Budget) -> Option<(Lack, Choice)> {
        let (state, set) = self.pair(id);
        let top = self.side.system.network.structure.top();
        // A transducer need not hear the stimuli, and so is not held to their order.
        let is_sent = |letter: Letter| top.direction(letter.port) == Direction::Output;
        let later = if self.is_model { set } else { self.traces.skipping(set, is_sent) };
        let mut offered = Vec::new();
        for port in top.ports_of(Direction::Input) {
            let starts = self.partitions.starts(&self.space, &state, port, self.is_model);
            let values = representatives(starts, self.traces.values(later, port));
            offered.extend(values.into_iter().map(|value| Letter::new(port, value)));
        }
        let (moves, mut lacks) = (self.side.moves(&mut self.space, state, &offered), Vec::new());
        budget.note(0, moves.len(), 0);
        for step in moves {
            let inputs = step.inputs.map(|ends| ends.map(|end| offered[end]));
            let mut letters = inputs.into_iter().chain(step.outputs.iter().map(|&own| [own; 2]));
            let after =
                letters.try_fold(set, |set, ends| self.traces.after(set, ends).ok_or(ends[0]));
            let lack = match (after, step.choice.input.zip(inputs)) {
                (Ok(_), _) if self.is_model => self.unused(&step).map(Lack::Transition),
                (Err(output), None) if self.is_model => Some(Lack::Output(output)),
                (Err(_), Some((input, ends))) => {
                    let is_lacking = self.is_model || self.waits_in_vain(&step, later, ends);
                    is_lacking.then_some(Lack::Input(input))
                }
                _ => None,
            };
            lacks.extend(lack.map(|lack| (lack, step.choice)));
            if let Ok(set) = after {
                self.add(step.target, set, id, step.choice);
            }
        }
        lacks.into_iter().min_by_key(|own| (matches!(own.0, Lack::Transition(_)), own.1.length()))
    }

    fn unused(&self, step: &Move) -> Option<Transition> {
        step.transitions.iter().copied().find(|&own| !self.usage.has(own))
    }

    /// Whether the frame waits for these inputs, which do not come now, and not `later` either.
    fn waits_in_vain(&mut self, step: &Move, later: SetId, inputs: [Letter; 2]) -> bool {
        let comes = self.traces.after(later, inputs).is_some() && self.unused(step).is_none();
        step.moves_on && !comes && !self.traces.is_spoilt(later)
    }

    /// The ordinals of the steps to a pair and of one more, while just their inputs are offered.
    fn path(&mut self, id: NodeId, last: Choice) -> Vec<u32> {
        let ids: Vec<_> = self.pairs.path(id).iter().map(|link| link.from).chain([id]).collect();
        let choices = ids[1..].iter().map(|&own| self.choices[own as usize]).chain([last]);
        let choices: Vec<_> = choices.collect();
        let mut inputs: Vec<_> = choices.iter().filter_map(|choice| choice.input).collect();
        inputs.sort_by(Letter::order);
        inputs.dedup();
        let ordinal = |(&id, choice): (&NodeId, Choice)| {
            let source = self.pair(id).0;
            choice.ordinal(&mut self.space, source, &inputs)
        };
        ids.iter().zip(choices).map(ordinal).collect()
    }
}
