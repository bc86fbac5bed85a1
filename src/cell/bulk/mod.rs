//! The engine for spaces in which nobody can observe the order of the cells. It works on blocks
//! of 64 slots: sets of cells are words, rules are evaluated for a block at once, and a pending
//! emission is a patch of a block. A round costs as much as the blocks that take part in it.

mod agenda;
mod block;
mod flags;
mod lanes;
mod plan;
mod reach;
mod rules;

use agenda::{Agenda, Inertial, Patch, Transport};
use flags::Flags;
use lanes::{LANES, Marks, Run, bit_plane, block_at_mut, each, straddle};
use reach::Reach;
use rules::Rules;

use super::cells::{Cells, Definition};
use super::evaluate::Stimulus;
use super::space::Engine;
use crate::model::{Context, Fault, Kernel, Time};

pub struct Bulk {
    rules: Rules,
    agenda: Agenda,
    flags: Flags,
    reach: Reach,
    /// The slots of the cells that are logged or linked.
    heard: Vec<u64>,
    /// What those have emitted in this round.
    leaving: Vec<(u32, usize, f64)>,
    emitters: Marks,
    awake: Marks,
}

impl Bulk {
    /// Whether this engine gives the results of the ordered one.
    pub fn suits(definition: &Definition, is_logging: bool) -> bool {
        let (settings, links) = (&definition.settings, &definition.wiring.outputs);
        // Cells that emit together are heard in the order of the due list, if the kernel is
        // classic. The parallel order is row-major, which sorting restores.
        let hears_several = is_logging || links.iter().any(|link| link.cell != links[0].cell);
        !(hears_several && definition.kernel == Kernel::Classic
            || definition.has_tuples
            || definition.rule_sets.iter().any(|set| set.has_effects)
            || settings.check_rules
            || settings.trace.is_some()
            || settings.quantum.is_some_and(|quantum| quantum.growth != 0.0))
    }

    pub fn new(cells: &Cells, is_logging: bool) -> Self {
        let (definition, grid) = (&cells.definition, &cells.definition.grid);
        let (slots, blocks, rules) =
            (grid.slot_count(), grid.slot_count() / LANES, Rules::new(definition));
        let linked = definition.wiring.outputs.iter().map(|link| grid.slot(link.cell));
        Self {
            flags: Flags::new(rules.flags(), cells),
            rules,
            agenda: if definition.is_inertial {
                Agenda::Inertial(Inertial::new(
                    &cells.state.values[..definition.port_count * slots],
                    slots,
                ))
            } else {
                Agenda::Transport(Transport::new())
            },
            reach: Reach::new(grid),
            heard: bit_plane(
                blocks,
                if is_logging { grid.rows() } else { linked.map(|slot| slot..slot + 1).collect() },
            ),
            leaving: Vec::new(),
            emitters: Marks::new(blocks),
            awake: Marks::new(blocks),
        }
    }

    /// Makes the values that are due the cells' own.
    fn publish(&mut self, Cells { definition, state }: &mut Cells) {
        let grid = &definition.grid;
        let mut publish = |Patch { port, block, mask }, values: Run<'_>| {
            values.store(
                mask,
                block_at_mut(&mut state.values, port * grid.slot_count() + block * LANES),
            );
            self.flags.update(port, block, mask, values);
            for lane in each(mask & self.heard[block]) {
                self.leaving.push((grid.cell(block * LANES + lane), port, values.get(lane)));
            }
        };
        match &mut self.agenda {
            Agenda::Inertial(agenda) => agenda.take_first(|patch, values| {
                self.emitters.add(patch.block, patch.mask);
                publish(patch, values);
            }),
            Agenda::Transport(agenda) => agenda.take_first(|patch, values| {
                // A classic cell emits one value in a round.
                let is_classic = definition.kernel == Kernel::Classic;
                let deferred =
                    if is_classic { patch.mask & self.emitters.get(patch.block) } else { 0 };
                self.emitters.add(patch.block, patch.mask);
                publish(Patch { mask: patch.mask & !deferred, ..patch }, values);
                deferred
            }),
        }
    }

    /// Brings the images of the emitters up to date, and wakes the cells that see either.
    fn spread(&mut self, Cells { definition, state }: &mut Cells) {
        for (block, emitted) in self.emitters.drain() {
            self.reach.wake(block, emitted, &mut self.awake);
            for &(lanes, target) in
                self.reach.mirrors(block).iter().filter(|mirror| mirror.0 & emitted != 0)
            {
                let mask = lanes & emitted;
                for port in 0..definition.port_count {
                    let plane = state.plane_mut(&definition.grid, port);
                    each(mask).for_each(|lane| plane[target + lane] = plane[block * LANES + lane]);
                }
                self.flags.copy(block, mask, target);
                for (block, mask) in straddle(target, mask).into_iter().filter(|part| part.1 != 0) {
                    self.reach.wake(block, mask, &mut self.awake);
                }
            }
        }
    }
}

impl Engine for Bulk {
    fn next_time(&self) -> Time {
        match &self.agenda {
            Agenda::Transport(agenda) => agenda.next_time(),
            Agenda::Inertial(agenda) => agenda.next_time(),
        }
    }

    fn emit(&mut self, cells: &mut Cells, context: &mut Context) {
        self.publish(cells);
        self.spread(cells);
        self.leaving.sort_by_key(|(cell, ..)| *cell);
        self.leaving
            .drain(..)
            .for_each(|(cell, port, value)| cells.announce(cell, port, value, context));
    }

    fn wake_all(&mut self, _: &Cells) {
        self.reach.wake_all(&mut self.awake);
    }

    fn evaluate(
        &mut self,
        cells: &mut Cells,
        stimuli: &[Stimulus],
        context: &mut Context,
    ) -> Result<(), Fault> {
        let mut round = self.rules.round(cells, &self.flags, &mut self.agenda, context);
        for stimulus in stimuli {
            self.awake.remove(round.stimulate(stimulus)?);
        }
        self.awake
            .drain()
            .try_for_each(|(block, mask)| round.evaluate(block, mask & self.reach.cells(block)))
    }
}
