//! The two ends of a step: from the source to a working copy, and from that to the target.

use super::{Aim, Clock, Flag, Space, State};
use crate::model::{Kernel, Time};
use crate::verify::zone::{Anchor, NOW};

impl Space<'_> {
    /// The step that makes the initial state.
    pub(super) fn start(&mut self) {
        let members = &self.system.network.members;
        self.expand(|state| *state = State::blank(members.len()));
        self.begin();
        for (index, member) in members.iter().enumerate() {
            let graph = &member.graph;
            self.work.touched.push(index);
            self.enter(index, graph.initial, graph.state(graph.initial).lifetime);
        }
        self.number_locals();
        self.schedule_script(Time::ZERO);
        self.set_alarm();
        self.finish(true);
    }

    pub(super) fn begin(&mut self) {
        self.step.events.clear();
        self.step.target.key.clone_from(&self.source.state.key);
        self.step.draws.clear();
        self.step.overflows = false;
        self.work.passing.clear();
        self.work.post.clear();
        self.work.touched.clear();
        self.work.clocks.clone_from(&self.source.clocks);
    }

    pub(super) fn settle(&mut self) {
        self.keep_ledger();
        if self.step.fault.is_some() {
            self.work.clocks[..Clock::Watch.index(self.members.len())].fill(None);
            self.step.target.set(Flag::Failed, true);
            self.step.target.set(Flag::Closed, false);
            self.step.is_idle = false;
            return self.finish(false);
        }
        self.number_locals();
        if self.work.scripted > 0 {
            let now = self.system.environment.script[self.source.state.script_position()].time;
            self.step.target.advance_script(self.work.scripted);
            self.schedule_script(now);
        }
        self.step.is_idle = !self.work.is_alarm
            && self.step.target.key == self.source.state.key
            && self.work.clocks == self.source.clocks;
        let closes = self.system.network.kernel == Kernel::Parallel
            || !self.work.due.is_empty()
            || self.work.is_alarm;
        if self.step.stays.is_none() {
            self.step.target.set(Flag::Closed, closes && !self.system.environment.free.is_empty());
        }
        self.drop_old_stopwatches();
        self.set_alarm();
        self.finish(false);
    }

    /// Forgets what no longer matters in each touched member, and puts the rest into the target.
    fn number_locals(&mut self) {
        for &member in &self.work.touched {
            let (local, tables) = (&mut self.work.locals[member], &mut self.members[member]);
            let live = &tables.facts[local.state as usize].live;
            let dead = local.variables.iter_mut().zip(live).filter(|(_, is_live)| !**is_live);
            dead.for_each(|(value, _)| *value = 0.0);
            let earlier = tables.locals.find(self.source.state.local(member));
            for (variable, classes) in tables.classes.iter_mut().enumerate() {
                let value = &mut local.variables[variable];
                let is_new =
                    *value == 0.0 || earlier.is_none_or(|own| own.variables[variable] != *value);
                if let Some(classes) = classes.as_mut().filter(|_| is_new && live[variable]) {
                    *value = classes.representative(*value, &mut self.streams);
                }
            }
            local.input = local.input.filter(|_| live[local.variables.len()]);
            self.step.target.set_local(member, tables.locals.number(local));
        }
    }

    fn schedule_script(&mut self, now: Time) {
        let next = self.system.environment.script.get(self.step.target.script_position());
        let gap = next.map(|input| self.ticks(input.time.saturating_sub(now)));
        *self.clock(Clock::Script) = gap.map(|gap| Anchor { point: NOW, least: gap, most: gap });
    }

    /// This is the extrapolation: past its horizon, all values of a stopwatch are alike.
    fn drop_old_stopwatches(&mut self) {
        for member in 0..self.members.len() {
            let Some(stopwatch) = *self.clock(Clock::Stopwatch(member)) else { continue };
            let state = self.local(&self.step.target, member).state;
            let horizon = self.members[member].facts[state as usize].horizon;
            if !horizon.is_some_and(|cut| self.ask(NOW, stopwatch.point, self.bound(cut))) {
                *self.clock(Clock::Stopwatch(member)) = None;
            }
        }
    }

    fn finish(&mut self, is_start: bool) {
        let (clocks, target, members) =
            (&self.work.clocks, &mut self.step.target, self.members.len());
        let runs = |clock: Clock| clocks[clock.index(members)].is_some();
        target.set(Flag::HasScript, runs(Clock::Script));
        for member in 0..members {
            target.set_clocks(
                member,
                runs(Clock::Deadline(member)),
                runs(Clock::Stopwatch(member)),
            );
        }
        self.update_watch(is_start);

        let step = &mut self.step;
        step.anchors.clear();
        step.anchors.push(Anchor::at(NOW));
        step.anchors.extend(self.work.clocks.iter().flatten());
        step.target.zone.project(&step.instant, &step.anchors);
        if self.has_open_lifetimes {
            self.open_deadlines();
        }
        // Only the longest wait matters, or the shortest, so others are added to let zones merge.
        let target = &mut self.step.target;
        match (target.watch(), self.options.aim) {
            (Some(watch), Aim::ShortestWait) => target.zone.forget_how_long_ago(watch),
            (Some(watch), _) => target.zone.forget_how_late(watch),
            (None, _) => {}
        }
    }

    /// Takes the upper bound from the deadlines that the step has drawn from an open range.
    fn open_deadlines(&mut self) {
        let is_open = |&(point, clock): &(usize, Clock)| {
            matches!(clock, Clock::Deadline(member)
                if self.step.anchors[point].point == NOW && self.local(&self.step.target, member).is_open)
        };
        self.step.open = self.step.target.clocks().filter(is_open).map(|own| own.0).collect();
        self.step.open.iter().for_each(|&point| self.step.target.zone.forget_how_late(point));
    }
}
