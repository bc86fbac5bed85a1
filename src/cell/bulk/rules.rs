//! Applies rules to blocks, and schedules the results that are changes.

use super::agenda::{Agenda, Patch, Transport};
use super::block::Block;
use super::flags::{Counts, Flags};
use super::lanes::{LANES, Lanes, Run, block_at, block_at_mut, each, select, select_slowly};
use super::plan::{Plan, Step, Term};
use crate::cell::cells::{Cells, Definition, Zones};
use crate::cell::evaluate::{Stimulus, due_time, milliseconds};
use crate::model::{Context, Fault, Time};

pub struct Rules {
    plan: Plan,
    scratch: Vec<Lanes>,
    /// For the rule in hand, each time at which results are due, with their lanes.
    times: Vec<(Time, u64)>,
}

/// The evaluations of one round.
pub struct Round<'a> {
    plan: &'a Plan,
    scratch: &'a mut [Lanes],
    times: &'a mut Vec<(Time, u64)>,
    /// The last delay that a whole block had, and when it ends.
    last_delay: (f64, Option<Time>),
    site: Site<'a>,
    agenda: &'a mut Agenda,
    context: &'a mut Context,
}

/// What the terms of the present block can read.
struct Site<'a> {
    cells: &'a mut Cells,
    flags: &'a Flags,
    counted: Option<(usize, Counts)>,
    block: usize,
    time: f64,
}

impl Rules {
    pub fn new(definition: &Definition) -> Self {
        let plan = Plan::new(definition);
        Self { scratch: vec![[0.0; LANES]; plan.depth], plan, times: Vec::new() }
    }

    pub fn flags(&self) -> &[(usize, f64)] {
        &self.plan.flags
    }

    pub fn round<'a>(
        &'a mut self,
        cells: &'a mut Cells,
        flags: &'a Flags,
        agenda: &'a mut Agenda,
        context: &'a mut Context,
    ) -> Round<'a> {
        let site = Site { cells, flags, counted: None, block: 0, time: milliseconds(context.now) };
        Round {
            plan: &self.plan,
            scratch: &mut self.scratch,
            times: &mut self.times,
            last_delay: (f64::NAN, None),
            site,
            agenda,
            context,
        }
    }
}

impl Round<'_> {
    /// Evaluates a cell that has an input, and gives its slot.
    pub fn stimulate(&mut self, stimulus: &Stimulus) -> Result<usize, Fault> {
        let slot = self.site.cells.definition.grid.slot(stimulus.cell);
        self.evaluate_plainly(slot, Some(stimulus)).map(|()| slot)
    }

    pub fn evaluate(&mut self, block: usize, mut mask: u64) -> Result<(), Fault> {
        (self.site.block, self.site.counted) = (block, None);
        while let Some(first) = each(mask).next() {
            let (start, zones) = (block * LANES, &self.site.cells.definition.zones);
            let rules = zones.rules_at(start + first);
            let zone = match zones {
                Zones::BySlot(all)
                    if all[start..][..LANES]
                        .iter()
                        .fold(false, |mixed, &other| mixed | (usize::from(other) != rules)) =>
                {
                    select_slowly(mask, |lane| usize::from(all[start + lane]) == rules)
                }
                _ => mask,
            };
            mask &= !zone;
            let left = self.plan.sets[rules].as_ref().map_or(zone, |steps| self.apply(steps, zone));
            each(left).try_for_each(|lane| self.evaluate_plainly(start + lane, None))?;
        }
        Ok(())
    }

    /// Gives the lanes that were left untouched because something is wrong with them. The plain
    /// evaluator says what.
    fn apply(&mut self, steps: &[Step], mut open: u64) -> u64 {
        let mut faulty = 0;
        for step in steps {
            let chosen =
                self.site.evaluator().test(&step.condition, open, self.scratch).holds & open;
            if chosen != 0 {
                faulty |= chosen & !self.fire(step, chosen);
                open &= !chosen;
            }
            if open == 0 {
                break;
            }
        }
        open | faulty
    }

    /// Gives the lanes whose delay was valid.
    fn fire(&mut self, step: &Step, chosen: u64) -> u64 {
        let (mask, site) = (self.find_times(step, chosen), &mut self.site);
        if mask == 0 {
            return 0;
        }
        for (plane, term) in &step.assignments {
            let found = site.evaluator().term(term, mask, self.scratch);
            let (start, values) = (site.start_of(*plane), &mut site.cells.state.values);
            found.into_scratch(values, &mut self.scratch[0]);
            Run::Each(&self.scratch[0]).store(mask, block_at_mut(values, start));
        }
        for &(port, ref term) in &step.results {
            if site.is_never_a_change(port, term, self.agenda, self.times) {
                continue;
            }
            let values = site
                .evaluator()
                .term(term, mask, self.scratch)
                .run(&site.cells.state.values, self.scratch);
            site.schedule(self.agenda, Patch { port, block: site.block, mask }, values, self.times);
        }
        mask
    }

    fn find_times(&mut self, step: &Step, mask: u64) -> u64 {
        let (delays, now) =
            (self.site.evaluator().term(&step.delay, mask, self.scratch), self.context.now);
        self.times.clear();
        match delays.run(&self.site.cells.state.values, self.scratch) {
            Run::Same(delay) => {
                if delay != self.last_delay.0 {
                    self.last_delay = (delay, due_time(now, delay));
                }
                self.times.extend(self.last_delay.1.map(|time| (time, mask)));
            }
            Run::Each(delays) => {
                for (time, lane) in
                    each(mask).filter_map(|lane| Some((due_time(now, delays[lane])?, lane)))
                {
                    match self.times.iter_mut().find(|known| known.0 == time) {
                        Some((_, lanes)) => *lanes |= 1 << lane,
                        None => self.times.push((time, 1 << lane)),
                    }
                }
            }
        }
        self.times.iter().fold(0, |valid, (_, lanes)| valid | lanes)
    }

    fn evaluate_plainly(&mut self, slot: usize, stimulus: Option<&Stimulus>) -> Result<(), Fault> {
        let Some(time) = self.site.cells.evaluate(slot, stimulus, self.context)? else {
            return Ok(());
        };
        let (block, mask) = (slot / LANES, 1 << (slot % LANES));
        for &(port, value) in &self.site.cells.state.results {
            self.site.schedule(
                self.agenda,
                Patch { port, block, mask },
                Run::Same(value),
                &[(time, mask)],
            );
        }
        Ok(())
    }
}

impl Site<'_> {
    #[inline]
    fn evaluator(&mut self) -> Block<'_> {
        let Cells { definition, state } = &*self.cells;
        Block {
            grid: &definition.grid,
            tolerance: definition.tolerance(),
            values: &state.values,
            flags: self.flags,
            counted: &mut self.counted,
            start: self.block * LANES,
            time: self.time,
        }
    }

    fn start_of(&self, plane: usize) -> usize {
        plane * self.cells.definition.grid.slot_count() + self.block * LANES
    }

    /// With transport delays a port's own value is no change, unless it is cut or meets another.
    #[inline]
    fn is_never_a_change(
        &self,
        port: usize,
        term: &Term,
        agenda: &Agenda,
        times: &[(Time, u64)],
    ) -> bool {
        let (definition, Term::Read(at), Agenda::Transport(agenda)) =
            (&self.cells.definition, term, agenda)
        else {
            return false;
        };
        let follows_pending = || times.iter().any(|&(time, _)| agenda.next_time() < time);
        *at == (port * definition.grid.slot_count()) as isize
            && !definition.cuts_results()
            && !(definition.dialect.compares_with_pending() && follows_pending())
    }

    #[inline(always)]
    fn schedule(&self, agenda: &mut Agenda, patch: Patch, values: Run<'_>, times: &[(Time, u64)]) {
        if self.cells.definition.settings.quantum.is_none() {
            self.schedule_changes(agenda, patch, values, times);
        } else {
            self.schedule_quantised(agenda, patch, values, times);
        }
    }

    #[inline(never)]
    fn schedule_quantised(
        &self,
        agenda: &mut Agenda,
        patch: Patch,
        values: Run<'_>,
        times: &[(Time, u64)],
    ) {
        let (definition, mut taken) = (&self.cells.definition, [0.0; LANES]);
        each(patch.mask).for_each(|lane| {
            taken[lane] = definition.quantised(values.get(lane), definition.quantum())
        });
        self.schedule_changes(agenda, patch, Run::Each(&taken), times);
    }

    #[inline(always)]
    fn schedule_changes(
        &self,
        agenda: &mut Agenda,
        patch: Patch,
        values: Run<'_>,
        times: &[(Time, u64)],
    ) {
        let definition = &self.cells.definition;
        let changed = patch.mask & !self.unchanged(agenda, patch, values);
        for &(time, lanes) in times {
            let mut mask = lanes & changed;
            if let Agenda::Transport(agenda) = agenda
                && agenda.next_time() < time
                && definition.dialect.compares_with_pending()
            {
                mask = among_pending(
                    definition,
                    agenda,
                    time,
                    Patch { mask: lanes, ..patch },
                    values,
                    mask,
                );
            }
            match agenda {
                _ if mask == 0 => {}
                Agenda::Transport(agenda) => agenda.add(time, Patch { mask, ..patch }, values),
                Agenda::Inertial(agenda) => agenda.add(time, Patch { mask, ..patch }, values),
            }
        }
    }

    #[inline]
    fn unchanged(&self, agenda: &Agenda, Patch { port, block, mask }: Patch, new: Run<'_>) -> u64 {
        let definition = &self.cells.definition;
        let planes = match (agenda, new) {
            (Agenda::Inertial(agenda), _) => agenda.latest(),
            (_, Run::Same(value))
                if definition.settings.quantum.is_none()
                    && let Some(lanes) = self.flags.holding(port, value, block) =>
            {
                return lanes;
            }
            _ => &self.cells.state.values,
        };
        no_changes(
            definition,
            mask,
            block_at(planes, port * definition.grid.slot_count() + block * LANES),
            new,
        )
    }
}

#[inline(never)]
fn no_changes(definition: &Definition, mask: u64, old: &Lanes, new: Run<'_>) -> u64 {
    let (tolerance, quantum) = (definition.tolerance(), definition.quantum());
    if quantum == 0.0 {
        select(mask, Run::Each(old), new, |old, new| tolerance.equal(old, new))
    } else {
        select_slowly(mask, |lane| definition.is_no_change(old[lane], new.get(lane), quantum))
    }
}

/// Corrects `changed` for the lanes that have values pending before `time`.
#[inline(never)]
fn among_pending(
    definition: &Definition,
    agenda: &mut Transport,
    time: Time,
    Patch { port, block, mask }: Patch,
    new: Run<'_>,
    mut changed: u64,
) -> u64 {
    let pending = agenda.by_slot(definition.grid.slot_count());
    for lane in each(mask & pending.waiting[block]) {
        if let Some(old) = pending.queues.rival((block * LANES + lane) as u32, port as u32, time) {
            let differs = !definition.is_no_change(old, new.get(lane), definition.quantum());
            changed = changed & !(1 << lane) | u64::from(differs) << lane;
        }
    }
    changed
}
