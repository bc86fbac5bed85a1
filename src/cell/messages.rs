//! Tells the links and the log what cells do.
//!
//! Where cells are components, a tree gives the space an [`Exchange`] in which to note every
//! message to and from them. Only the ordered engine does that.

use super::cells::{Cells, Definition, State};
use super::evaluate::Stimulus;
use crate::model::{Context, Exchange, Kernel, Note, Says, Time};

impl Cells {
    /// A cell is told to emit.
    #[inline]
    pub fn begin_emission(&self, cell: u32, context: &mut Context) {
        if let Some(exchange) = &mut context.exchange {
            let says = if self.is_classic() { Says::Internal } else { Says::Collect };
            exchange.handled = Some(exchange.add(None, cell, says));
        }
    }

    /// A cell emits a value that is due, which its neighbours see.
    #[inline]
    pub fn announce(&mut self, cell: u32, port: usize, value: f64, context: &mut Context) {
        let output = emit(&self.definition, &self.state, (cell, port), value, true, context);
        if let Some(exchange) = &mut context.exchange {
            self.tell_watchers(
                cell,
                Says::Input(port as u32, self.state.tuples.unpack(value)),
                output,
                exchange,
            );
        }
    }

    /// A cell has emitted, and is next due at `due`.
    #[inline]
    pub fn end_emission(&self, cell: u32, due: Time, context: &mut Context) {
        done(cell, if self.is_classic() { due } else { context.now }, context);
    }

    /// On the parallel kernel an input waits for the cell's turn.
    pub fn queue_input(&self, stimulus: &Stimulus, context: &mut Context) {
        if let Some(exchange) = context.exchange.as_mut().filter(|_| !self.is_classic()) {
            exchange.add(None, stimulus.cell, self.input(stimulus));
        }
    }

    /// A cell gets the message on which it evaluates.
    #[inline]
    pub fn begin_evaluation(
        &mut self,
        cell: u32,
        stimulus: Option<&Stimulus>,
        context: &mut Context,
    ) {
        let Some(exchange) = &mut context.exchange else { return };
        let waker = self.state.wakers.get_mut(cell as usize).and_then(Option::take);
        let opening = || match stimulus {
            _ if !self.is_classic() => Says::Internal,
            Some(stimulus) => self.input(stimulus),
            None => Says::Init,
        };
        exchange.handled = Some(waker.unwrap_or_else(|| exchange.add(None, cell, opening())));
    }

    /// On the parallel kernel, cells start by being due.
    pub fn greet(&self, context: &mut Context) {
        let Some(exchange) = &mut context.exchange else { return };
        for cell in 0..self.definition.grid.cell_count() {
            let init = exchange.add(None, cell, Says::Init);
            exchange.add(Some(init), cell, Says::Done(Time::ZERO));
        }
    }

    /// A classic cell hears only of the first emitter that it sees in a round.
    #[inline(never)]
    fn tell_watchers(
        &mut self,
        cell: u32,
        says: Says,
        output: Option<u32>,
        exchange: &mut Exchange,
    ) {
        let (is_classic, grid) = (self.is_classic(), &self.definition.grid);
        let wakers = &mut self.state.wakers;
        wakers.resize(if is_classic { grid.cell_count() as usize } else { 0 }, None);
        for watcher in grid.watchers(cell) {
            let mut tell = || exchange.add(output, watcher, says.clone());
            match wakers.get_mut(watcher as usize) {
                Some(waker) => _ = waker.get_or_insert_with(tell),
                None => _ = tell(),
            }
        }
    }

    fn input(&self, stimulus: &Stimulus) -> Says {
        let port = self.definition.port_count + stimulus.input;
        Says::Input(port as u32, self.state.tuples.unpack(stimulus.value))
    }

    fn is_classic(&self) -> bool {
        self.definition.kernel == Kernel::Classic
    }
}

/// A cell has handled its message.
#[inline]
pub fn done(cell: u32, due: Time, context: &mut Context) {
    if let Some(exchange) = &mut context.exchange {
        exchange.add(exchange.handled, cell, Says::Done(due));
    }
}

/// A rule's `send`. The parallel kernel holds what a transition sends for another step.
pub fn send(
    definition: &Definition,
    state: &State,
    from: (u32, usize),
    value: f64,
    context: &mut Context,
) {
    emit(definition, state, from, value, definition.kernel == Kernel::Classic, context);
}

/// Gives the message in the exchange, if there is one.
#[inline]
fn emit(
    definition: &Definition,
    state: &State,
    (cell, port): (u32, usize),
    value: f64,
    leaves_at_once: bool,
    context: &mut Context,
) -> Option<u32> {
    let value = || state.tuples.unpack(value);
    let output = (context.exchange.as_mut())
        .map(|exchange| exchange.add(exchange.handled, cell, Says::Output(port as u32, value())));
    if context.logging && output.is_none() {
        context.notes.push(Note::Cell { cell, port: port as u32, value: value() });
    }
    for destination in definition.wiring.destinations(cell, port) {
        if let Some(exchange) = context.exchange.as_mut().filter(|_| leaves_at_once) {
            exchange.add(output, cell, Says::Leaves(context.sent.len() as u32));
        }
        context.send(destination, value());
    }
    output
}
