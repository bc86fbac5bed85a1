//! When nothing can ever move or send again.
//!
//! A passive atomic may take inputs only for a while. The deadlock then begins when the last such
//! window closes, and an alarm makes a step of that instant.

use super::{Clock, Flag, Space};
use crate::verify::waking::{Waker, Window};
use crate::verify::zone::{Anchor, Bound, NOW};

impl Space<'_> {
    /// Whether `deadlock` holds after the step.
    pub fn is_deadlocked(&mut self) -> bool {
        let is_shut = |space: &mut Self, member| match space.window(member) {
            Window::Never => true,
            // While such a window is open, its alarm is scheduled.
            Window::Until(_) => {
                space.times_deadlock || space.clock(Clock::Stopwatch(member)).is_none()
            }
            Window::Always => false,
        };
        self.step.target.is(Flag::Failed)
            || (self.step.target.is_passive()
                && !self.system.passes_inputs_through()
                && (0..self.members.len()).all(|member| is_shut(self, member)))
    }

    pub(super) fn set_alarm(&mut self) {
        let members = 0..self.members.len();
        if !self.times_deadlock
            || self.step.target.script_position() < self.system.environment.script.len()
        {
            return;
        }
        *self.clock(Clock::Script) = None;
        if members.clone().any(|member| self.clock(Clock::Deadline(member)).is_some())
            || members.clone().any(|member| self.window(member) == Window::Always)
        {
            return;
        }
        for member in members {
            let Window::Until(cut) = self.window(member) else { continue };
            let Some(Anchor { point, .. }) = *self.clock(Clock::Stopwatch(member)) else {
                continue;
            };
            let (end, is_closed) = (self.ticks(cut.time), self.step.target.is(Flag::Closed));
            let alarm = *self.clock(Clock::Script);
            if self.ask(NOW, point, if is_closed { Bound::below(end) } else { self.bound(cut) })
                && alarm.is_none_or(|own| self.ask(own.point, point, Bound::below(end - own.least)))
            {
                *self.clock(Clock::Script) = Some(Anchor { point, least: end, most: end });
            }
        }
    }

    /// That of a member in the target.
    fn window(&mut self, member: usize) -> Window {
        let (tables, number) = (&mut self.members[member], self.step.target.local(member));
        let local = tables.locals.get(number);
        if local.is_open {
            return Window::Always;
        }
        if self.system.environment.free.is_empty() {
            return Window::Never;
        }
        tables.windows.resize(tables.locals.count(), None);
        *tables.windows[number as usize].get_or_insert_with(|| {
            let missing = self.wakers.len()..=member;
            self.wakers.extend(missing.map(|member| Waker::new(self.system, member)));
            let waker = &mut self.wakers[member];
            let window = waker.window(local.state, &local.variables);
            waker.doubts.iter().for_each(|doubt| doubt.clone().add_to(&mut self.omissions));
            window
        })
    }
}
