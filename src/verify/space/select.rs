//! The first part of a step: when it happens, who is due, and which inputs come.

use super::{Aim, Clock, Delay, Flag, Space};
use crate::model::Kernel;
use crate::verify::Ties;
use crate::verify::zone::{Bound, NOW};

impl Space<'_> {
    /// `None` if the choices of this pass contradict each other.
    pub(super) fn select(&mut self) -> Option<()> {
        self.work.inputs.clear();
        self.work.due.clear();
        (self.work.scripted, self.step.is_forced) = (0, false);
        (self.work.is_alarm, self.step.stays) = (false, None);
        if self.has_open_lifetimes && self.may_wait_for_ever() && self.choices.flip() {
            return self.select_stay();
        }
        let offered = &self.options.offered;
        if !offered.is_empty() && self.choices.flip() {
            self.work.inputs.push(offered[self.choices.pick(offered.len())]);
            return self.select_delay(false);
        }
        let has_free = !self.system.environment.free.is_empty() && self.choices.flip();
        self.select_delay(has_free)?;
        match self.system.network.kernel {
            Kernel::Classic if has_free => self.select_one_input(),
            Kernel::Classic => self.select_one_deadline(),
            Kernel::Parallel => self.select_together(has_free),
        }
    }

    /// A search for cycles must know in which steps time passes.
    pub(super) fn splits_delays(&self) -> bool {
        self.source.state.is(Flag::Pending) && !self.source.state.is(Flag::HasWatch)
    }

    /// Whether it matters that an open lifetime may have no end, rather than a late one.
    fn may_wait_for_ever(&self) -> bool {
        self.source.state.is(Flag::Pending)
            && self.options.watch.is_some_and(|own| own.limit.is_none())
    }

    fn select_stay(&mut self) -> Option<()> {
        let member = self.choices.pick(self.members.len());
        let must_end = self.system.network.members[member].is_built_in()
            && self.options.aim != Aim::LongestWait;
        self.source.clocks[Clock::Deadline(member).index(self.members.len())]?;
        (self.local(&self.source.state, member).is_open && !must_end).then_some(())?;
        (self.step.delay, self.step.stays) = (Delay::Zero, Some(member));
        self.step.instant.copy_from(&self.source.state.zone);
        Some(())
    }

    fn select_delay(&mut self, has_free: bool) -> Option<()> {
        let must_wait = has_free && self.source.state.is(Flag::Closed);
        self.step.delay = match (must_wait, self.splits_delays()) {
            (false, false) => Delay::Any,
            (false, true) if !self.choices.flip() => Delay::Zero,
            _ => self.source.has_later.then_some(Delay::Positive)?,
        };
        self.step.instant.copy_from(match self.step.delay {
            Delay::Zero => &self.source.state.zone,
            Delay::Positive => &self.source.later,
            Delay::Any => &self.source.waited,
        });
        Some(())
    }

    fn select_one_input(&mut self) -> Option<()> {
        let free = &self.system.environment.free;
        let input = &free[self.choices.pick(free.len())];
        self.work.inputs.push((input.port, input.values[self.choices.pick(input.values.len())]));
        Some(())
    }

    fn select_one_deadline(&mut self) -> Option<()> {
        let (deadlines, instant) = (&self.source.deadlines, &mut self.step.instant);
        let can_come = |&rank: &usize| instant.allows(deadlines[rank], NOW, Bound::ZERO);
        let candidates = || (0..deadlines.len()).filter(can_come);
        let count = Some(candidates().count()).filter(|&count| count > 0)?;
        let rank = candidates().nth(self.choices.pick(count))?;
        instant.constrain(deadlines[rank], NOW, Bound::ZERO);
        let outranking = match self.system.ties {
            Ties::Kernel => rank,
            Ties::All => rank.min(self.source.state.is(Flag::HasScript).into()),
        };
        instant.precede(&deadlines[..outranking], Bound::below(0))?;
        self.fall_due(rank);
        Some(())
    }

    fn select_together(&mut self, has_free: bool) -> Option<()> {
        for rank in 0..self.source.deadlines.len() {
            if self.ask(self.source.deadlines[rank], NOW, Bound::ZERO) {
                self.fall_due(rank);
            }
        }
        if !has_free {
            return (self.work.scripted + self.work.due.len() > 0 || self.work.is_alarm)
                .then_some(());
        }
        for input in &self.system.environment.free {
            if let Some(index) = self.choices.pick(input.values.len() + 1).checked_sub(1) {
                self.work.inputs.push((input.port, input.values[index]));
            }
        }
        (self.work.inputs.len() > self.work.scripted).then_some(())
    }

    fn fall_due(&mut self, rank: usize) {
        let source = &self.source;
        if let Clock::Deadline(member) = source.owners[rank] {
            self.step.is_forced |= source.state.zone.at(source.deadlines[rank], NOW) <= Bound::ZERO;
            return self.work.due.push(member);
        }
        let script = &self.system.environment.script[source.state.script_position()..];
        self.work.is_alarm = script.is_empty();
        let most = if self.system.network.kernel == Kernel::Classic { 1 } else { usize::MAX };
        let together = script.iter().take_while(|input| input.time == script[0].time).take(most);
        self.work.inputs.extend(together.map(|input| (input.port, input.value)));
        self.work.scripted = self.work.inputs.len();
    }
}
