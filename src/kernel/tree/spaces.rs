//! The coordinators of the spaces whose cells are components.
//!
//! Such a space passes each message on to itself, unseen. When that arrives, its cells would get
//! theirs. So the space then does its whole round, and the messages that it notes take their turns
//! in the queue. It answers its parent once the last cell has answered.

use std::collections::BTreeMap;

use super::post::{Body, Letter, Post};
use crate::kernel::RunError;
use crate::kernel::simulators::Simulators;
use crate::model::{CellRole, ComponentId, Says, Sent, Structure, Time};

#[derive(Default)]
pub struct Spaces {
    coordinators: BTreeMap<ComponentId, Coordinator>,
    /// Whether spaces are called without an exchange, which leaves them free to use their fast engine.
    pub skips_cells: bool,
}

#[derive(Default)]
struct Coordinator {
    /// How many rounds and answers are still to come.
    waiting: usize,
    /// How many answers the parent is owed, and what they will say.
    owed: usize,
    due: Time,
    /// Where the values that its round has sent start, among those of the step.
    first_sent: u32,
    /// The message on which a cell fails. Those before it still reach the log.
    failure: Option<(u32, RunError)>,
}

/// What the call of a space has left for the coordinator to do.
pub struct Round {
    pub due: Result<Time, RunError>,
    /// The index of its first message in the exchange.
    pub first_message: u32,
    pub first_sent: u32,
}

impl Spaces {
    /// Takes any letter to a space, and says whether the space is now to be called.
    pub fn take(
        &mut self,
        letter: Letter,
        post: &mut Post,
        structure: &Structure,
        sent: &[Sent],
    ) -> Result<bool, RunError> {
        let (Letter { time, from, to: id, body }, parent) = (letter, structure.parent(letter.to));
        let this = self.coordinators.entry(id).or_default();
        if let Body::Cell(index) = body {
            if let Some((_, error)) = this.failure.take_if(|failure| failure.0 == index) {
                return Err(error);
            }
            post.send_replies(letter, index, parent, sent, this.first_sent);
            if matches!(post.exchange.get(index).says, Says::Done(_)) {
                self.count_answer(letter, post, parent);
            }
            return Ok(false);
        }
        if from == id {
            return Ok(true);
        }
        (this.waiting, this.owed) = (this.waiting + 1, this.owed + 1);
        let leads_nowhere = match (body, structure.interface(id).cell_role()) {
            (Body::Input(port, _), Some(CellRole::Components { linked, .. })) => {
                !linked.contains(&port)
            }
            _ => false,
        };
        if !leads_nowhere {
            post.send(time, id, id, body);
        }
        Ok(leads_nowhere)
    }

    /// Lends the exchange to the space for a call. Gives the index of its first message too.
    pub fn call<T>(
        &self,
        post: &mut Post,
        simulators: &mut Simulators,
        call: impl FnOnce(&mut Simulators) -> T,
    ) -> (T, u32) {
        let first_message = post.exchange.next_index();
        post.exchange.handled = None;
        if self.skips_cells {
            return (call(simulators), first_message);
        }
        simulators.context.exchange = Some(std::mem::take(&mut post.exchange));
        let result = call(simulators);
        post.exchange = simulators.context.exchange.take().unwrap_or_default();
        (result, first_message)
    }

    /// Starts the messages of a round on their way.
    pub fn begin(
        &mut self,
        letter: Letter,
        round: Round,
        post: &mut Post,
        structure: &Structure,
    ) -> Result<(), RunError> {
        let this = self.coordinators.entry(letter.to).or_default();
        match (round.due, post.exchange.handled) {
            (Ok(due), _) => this.due = due,
            (Err(error), None) => return Err(error),
            (Err(error), Some(index)) => {
                this.failure.get_or_insert((index, error));
                this.waiting += 1;
            }
        }
        let is_answer = |&index: &u32| matches!(post.exchange.get(index).says, Says::Done(_));
        this.waiting += (round.first_message..post.exchange.next_index()).filter(is_answer).count();
        this.first_sent = round.first_sent;
        post.send_openings(Letter { from: letter.to, ..letter });
        self.count_answer(letter, post, structure.parent(letter.to));
        Ok(())
    }

    fn count_answer(
        &mut self,
        Letter { time, to: id, .. }: Letter,
        post: &mut Post,
        parent: ComponentId,
    ) {
        let this = self.coordinators.entry(id).or_default();
        this.waiting -= 1;
        if this.waiting == 0 {
            (0..std::mem::take(&mut this.owed))
                .for_each(|_| post.send(time, id, parent, Body::Done(this.due)));
        }
    }
}
