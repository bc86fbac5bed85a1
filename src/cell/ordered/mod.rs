//! The engine that defines a space: one cell at a time, in the order of CD++.

mod awake;
mod due_lists;

use awake::Awake;
use due_lists::DueLists;

use super::cells::Cells;
use super::evaluate::Stimulus;
use super::messages;
use super::pending::{Pending, Queues};
use super::space::Engine;
use crate::model::{Context, Fault, Kernel, Time};

/// No cell.
const NONE: u32 = u32::MAX;

pub struct Ordered {
    is_classic: bool,
    /// With inertial delays, a cell has one entry: its timer.
    queues: Queues,
    due: DueLists,
    /// With inertial delays, the latest result of each port of each cell.
    latest: Vec<f64>,
    /// Each cell's quantum, if they change.
    quanta: Vec<f64>,
    awake: Awake,
    /// The cells that emit in the present round, and then those that evaluate.
    round: Vec<u32>,
}

impl Ordered {
    pub fn new(cells: &Cells) -> Self {
        let (definition, grid) = (&cells.definition, &cells.definition.grid);
        let (count, is_classic) =
            (grid.cell_count() as usize, definition.kernel == Kernel::Classic);
        let ports =
            |cell| (0..definition.port_count).map(move |port| cells.value(grid.slot(cell), port));
        let inertial_cells = (0..grid.cell_count()).take_while(|_| definition.is_inertial);
        let changing = definition.settings.quantum.filter(|quantum| quantum.growth != 0.0);
        Self {
            is_classic,

            queues: Queues::new(count),
            due: DueLists::new(count, is_classic),
            latest: inertial_cells.flat_map(ports).collect(),
            quanta: changing.map_or(Vec::new(), |quantum| vec![quantum.size; count]),
            awake: Awake::new(grid),
            round: Vec::new(),
        }
    }

    /// A classic cell emits one value in a round, and a parallel one all that are due.
    fn emit_from(&mut self, cell: u32, cells: &mut Cells, context: &mut Context) {
        let (slot, ports) = (cells.definition.grid.slot(cell), cells.definition.port_count);
        let (now, is_inertial) = (context.now, cells.definition.is_inertial);
        cells.begin_emission(cell, context);
        let mut publish = |port: usize, value: f64| {
            let grid = &cells.definition.grid;
            let plane = cells.state.plane_mut(grid, port);
            plane[slot] = value;
            if self.awake.has_images(cell) {
                grid.for_each_image(slot, &mut |image| plane[image] = value);
            }
            cells.announce(cell, port, value, context);
        };
        while let Some(Pending { port, value, .. }) = self.queues.take_due(cell, now) {
            if is_inertial {
                (0..ports)
                    .for_each(|port| publish(port, self.latest[cell as usize * ports + port]));
            } else {
                publish(port as usize, value);
            }
            if self.is_classic {
                break;
            }
        }
        let next = self.queues.next_time(cell);
        cells.end_emission(cell, next, context);
        self.due.enter(cell, next);
        self.awake.wake_watchers(cell, slot);
    }

    fn evaluate_cell(
        &mut self,
        cell: u32,
        stimulus: Option<&Stimulus>,
        cells: &mut Cells,
        context: &mut Context,
    ) -> Result<(), Fault> {
        let (slot, listed) = (cells.definition.grid.slot(cell), self.queues.next_time(cell));
        cells.begin_evaluation(cell, stimulus, context);
        if let Some(time) = cells.evaluate(slot, stimulus, context)? {
            for &(port, value) in &cells.state.results {
                self.schedule(cell, slot, Pending { time, port: port as u32, value }, cells);
            }
        }
        let next = self.queues.next_time(cell);
        messages::done(cell, next, context);
        if self.is_classic || next != listed {
            self.due.leave(cell, listed);
            self.due.enter(cell, next);
        }
        Ok(())
    }

    fn schedule(&mut self, cell: u32, slot: usize, mut result: Pending, cells: &Cells) {
        let (definition, port) = (&cells.definition, result.port as usize);
        let latest = self.latest.get_mut(cell as usize * definition.port_count + port);
        let old = match latest.as_deref() {
            None if definition.dialect.compares_with_pending() => {
                self.queues.rival(cell, result.port, result.time)
            }
            latest => latest.copied(),
        };
        let old = old.unwrap_or_else(|| cells.value(slot, port));
        let own_quantum = self.quanta.get_mut(cell as usize);
        let quantum = own_quantum.as_deref().copied().unwrap_or(definition.quantum());
        result.value = definition.quantised(result.value, quantum);
        let is_same = |old, new| definition.is_no_change(old, new, quantum);
        let is_dropped = cells.state.tuples.same(old, result.value, is_same);
        if let (Some(own), Some(quantum)) = (own_quantum, definition.settings.quantum) {
            *own *= if is_dropped { 1.0 - quantum.growth } else { 1.0 + quantum.growth };
        }
        if is_dropped {
            return;
        }
        if let Some(latest) = latest {
            *latest = result.value;
            self.queues.take_due(cell, Time::INFINITY);
        }
        self.queues.add(cell, result);
    }
}

impl Engine for Ordered {
    fn next_time(&self) -> Time {
        self.due.next_time()
    }

    fn emit(&mut self, cells: &mut Cells, context: &mut Context) {
        self.due.take_first(&mut self.round);
        if !self.is_classic {
            self.round.sort_unstable();
        }
        for index in 0..self.round.len() {
            self.emit_from(self.round[index], cells, context);
        }
    }

    fn wake_all(&mut self, cells: &Cells) {
        (0..cells.definition.grid.cell_count()).for_each(|cell| self.awake.wake(cell));
    }

    fn evaluate(
        &mut self,
        cells: &mut Cells,
        stimuli: &[Stimulus],
        context: &mut Context,
    ) -> Result<(), Fault> {
        let mut round = std::mem::take(&mut self.round);
        self.awake.take(stimuli.iter().map(|stimulus| stimulus.cell), &mut round);
        if !self.is_classic {
            round.sort_unstable();
        }
        let mut stimuli = stimuli.iter().peekable();
        for &cell in &round {
            self.evaluate_cell(cell, stimuli.next_if(|next| next.cell == cell), cells, context)?;
        }
        self.round = round;

        let state = &mut cells.state;
        if state.tuples.wants_sweep(state.values.len()) {
            let held = state.values.iter().chain(&state.received).chain(&self.latest);
            state.tuples.sweep(held.copied().chain(self.queues.values()));
        }
        Ok(())
    }
}
