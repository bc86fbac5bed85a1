//! A space as the kernels see it. One step is one round: the cells that are due emit, and the
//! cells that this wakes evaluate.

use super::bulk::Bulk;
use super::cells::Cells;
use super::evaluate::Stimulus;
use super::ordered::Ordered;
use super::report;
use super::rule_trace::RuleTrace;
use crate::model::{Atomic, Bag, Context, Fault, Kernel, Time};

/// Keeps the pending emissions of a space, and carries out its rounds.
pub trait Engine {
    fn next_time(&self) -> Time;

    /// Makes the emissions that are due, and wakes the cells that see them.
    fn emit(&mut self, cells: &mut Cells, context: &mut Context);

    fn wake_all(&mut self, cells: &Cells);

    /// Evaluates the cells that are awake, and those with inputs, which are in order of cell.
    fn evaluate(
        &mut self,
        cells: &mut Cells,
        stimuli: &[Stimulus],
        context: &mut Context,
    ) -> Result<(), Fault>;
}

pub struct Space {
    cells: Cells,
    /// Chosen at the start, when it is known whether there is a log.
    engine: Option<Box<dyn Engine>>,
    /// Whether the initial values are still to be emitted, as on the parallel kernel.
    is_fresh: bool,
    now: Time,
    stimuli: Vec<Stimulus>,
}

impl Space {
    pub fn new(cells: Cells) -> Self {
        let is_fresh = cells.definition.kernel == Kernel::Parallel;
        Self { cells, engine: None, is_fresh, now: Time::ZERO, stimuli: Vec::new() }
    }

    pub(super) fn start(
        &mut self,
        mut engine: Box<dyn Engine>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        engine.wake_all(&self.cells);
        self.engine = Some(engine);
        if !self.is_fresh {
            return self.internal(context);
        }
        self.cells.greet(context);
        Ok(())
    }

    #[cfg(test)]
    pub(super) fn cells(&self) -> &Cells {
        &self.cells
    }

    fn announce_initial_values(&mut self, context: &mut Context) {
        let definition = &self.cells.definition;
        let mut heard: Vec<_> = if context.logging || context.exchange.is_some() {
            (0..definition.grid.cell_count()).collect()
        } else {
            definition.wiring.outputs.iter().map(|link| link.cell).collect()
        };
        heard.dedup();
        for cell in heard {
            self.cells.begin_emission(cell, context);
            for port in 0..self.cells.definition.port_count {
                let value = self.cells.value(self.cells.definition.grid.slot(cell), port);
                self.cells.announce(cell, port, value, context);
            }
            self.cells.end_emission(cell, Time::INFINITY, context);
        }
    }

    /// Stores the inputs for `portValue`, and lists the evaluations that they cause.
    fn receive(&mut self, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        let Cells { definition, state } = &mut self.cells;
        self.stimuli.clear();
        for (port, value) in inputs.iter() {
            if value.as_real().is_none() && !definition.has_tuples {
                return Err(Fault::new("a tuple arrived, but its rules and values have none"));
            }
            let value = state.tuples.pack(value);
            for &input in &definition.wiring.feeds[port.index()] {
                state.received[input] = value;
                self.stimuli.push(Stimulus {
                    cell: definition.wiring.inputs[input].cell,
                    input,
                    value,
                });
            }
        }
        self.stimuli.iter().for_each(|stimulus| self.cells.queue_input(stimulus, context));
        let Cells { definition, state } = &mut self.cells;
        if definition.kernel == Kernel::Parallel {
            self.stimuli.sort_by_key(|stimulus| stimulus.input);
            if let Some(pair) = self.stimuli.windows(2).find(|pair| pair[0].cell == pair[1].cell) {
                report::lost_input(definition, state, pair[0].cell, context.now);
                self.stimuli.dedup_by_key(|stimulus| stimulus.cell);
            }
        }
        Ok(())
    }
}

impl Atomic for Space {
    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        let engine: Box<dyn Engine> =
            if context.exchange.is_none() && Bulk::suits(&self.cells.definition, context.logging) {
                Box::new(Bulk::new(&self.cells, context.logging))
            } else {
                Box::new(Ordered::new(&self.cells))
            };
        self.start(engine, context)
    }

    fn time_advance(&self) -> Time {
        match &self.engine {
            Some(engine) if !self.is_fresh => engine.next_time().saturating_sub(self.now),
            _ => Time::ZERO,
        }
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        if std::mem::take(&mut self.is_fresh) {
            self.announce_initial_values(context);
        } else if let Some(engine) = &mut self.engine {
            engine.emit(&mut self.cells, context);
        }
        Ok(())
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.confluent(Bag::EMPTY, context)
    }

    fn external(&mut self, _: Time, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        self.confluent(inputs, context)
    }

    fn confluent(&mut self, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        self.now = context.now;
        self.receive(inputs, context)?;
        let Some(engine) = &mut self.engine else { return Ok(()) };
        let evaluated = engine.evaluate(&mut self.cells, &self.stimuli, context);
        let trace = self.cells.definition.settings.trace.as_ref();
        evaluated.and(trace.map_or(Ok(()), RuleTrace::flush))
    }
}
