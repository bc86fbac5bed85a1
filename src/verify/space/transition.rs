//! The middle of a step: outputs, transitions and deliveries, as `GraphAtomic` and the kernels
//! make them.

use super::facts::{Cut, Facts};
use super::{Arrival, Clock, Detail, Event, Fate, Local, Message, Space, Step};
use crate::graph::{Draws, External, Lifetime, Response, Scope, StateId};
use crate::model::{Fault, Kernel, Time};
use crate::verify::gaps::{LONG_AGO, Probe};
use crate::verify::network::Role;
use crate::verify::values::Chosen;
use crate::verify::zone::{Anchor, NOW};
use crate::verify::{Channel, Delivery, Note, stand_in};

/// The names of jobs start far from 0, which is what an empty place holds.
const FIRST_NAME: f64 = 1e6;

/// The member that fails, and why.
type Failure = (usize, Fault);

impl<'s> Space<'s> {
    pub(super) fn carry_out(&mut self) -> Result<(), Failure> {
        if let Some(member) = self.step.stays {
            *self.clock(Clock::Deadline(member)) = None;
        }
        for index in 0..self.work.inputs.len() {
            let (port, value) = self.work.inputs[index];
            self.post(&self.system.network.inputs[port.index()], self.step.events.len());
            self.step.events.push(Event::Sent(Message { sender: None, port, value }));
        }
        // An atomic's outputs read nothing but its own state, so it can go on at once.
        let mut failure = None;
        for index in 0..self.work.due.len() {
            let member = self.work.due[index];
            let acted = self.fire(member).map_err(|fault| self.failure(member, fault, true))?;
            failure = failure.or(acted.err().map(|fault| self.failure(member, fault, true)));
        }
        // Recorders come first, so that they see what was sent even if the step then fails.
        let members = &self.system.network.members;
        let is_atomic = |member: usize| !members[member].is_recorder();
        if self.system.network.kernel == Kernel::Parallel {
            self.work
                .post
                .sort_by_key(|(own, _)| (own.receiver.map(|to| (is_atomic(to), to)), own.lane));
        }
        for index in 0..self.work.post.len() {
            let (delivery, sent) = self.work.post[index];
            if let (Some(member), Event::Sent(message)) =
                (delivery.receiver, self.step.events[sent])
            {
                if failure.is_some() && is_atomic(member) {
                    break;
                }
                let (port, value, state) = (delivery.port, message.value, self.touch(member).state);
                let (fate, is_mistimed) = (Fate::Lost, false);
                let arrival = Arrival { sent, member, port, value, state, fate, is_mistimed };
                if let Err(fault) = self.deliver(message, arrival) {
                    failure = Some(self.failure(member, fault, false));
                }
            }
        }
        let Some(failure) = failure else { return Ok(()) };
        (0..self.work.touched.len()).for_each(|at| self.leave(self.work.touched[at]));
        self.work.passing.retain(|_| !self.system.undoes_failures);
        Err(failure)
    }

    /// A stand-in fails in the words of its built-in.
    #[cold]
    fn failure(&self, member: usize, fault: Fault, is_internal: bool) -> Failure {
        match &self.system.network.members[member].role {
            Role::StandIn(blueprint) if !self.step.overflows => {
                (member, Fault::new(stand_in::failure(blueprint, is_internal)))
            }
            _ => (member, fault),
        }
    }

    #[cold]
    pub(super) fn omit_overflow(&mut self) {
        if self.omissions.iter().all(|note| note.kind != Note::OVERFLOW)
            && let Some((member, fault)) = &self.step.fault
        {
            let name = &self.system.network.members[*member].name;
            let text = format!("in some runs `{name}` {fault}; those were not followed further");
            self.omissions.push(Note::new(Note::OVERFLOW, text));
        }
    }

    /// `first` is the index among the events of the first value that is sent.
    fn post(&mut self, deliveries: &[Delivery], first: usize) {
        self.work
            .post
            .extend(deliveries.iter().map(|&delivery| (delivery, first + delivery.output)));
    }

    /// The outer error is that nothing could be sent; the inner, that an action then failed.
    fn fire(&mut self, member: usize) -> Result<Result<(), Fault>, Fault> {
        let (owner, state) = (&self.system.network.members[member], self.touch(member).state);
        self.step.events.push(Event::Fired { member, state });
        let internal = owner.graph.internal(state)?;
        let elapsed = self.elapsed(member, |facts| &facts.internal_cuts);
        if self.system.values.namer == Some(member) && self.options.detail == Detail::Least {
            self.work.locals[member].variables[0] = self.unused_name();
        }
        let Self {
            system,
            step: Step { events, draws: drawn, .. },
            choices,
            omissions: doubts,
            ..
        } = self;
        let draws = &mut Chosen { system, member, choices, drawn, doubts };
        let mut scope = scope(&mut self.work.locals[member], elapsed, draws);
        let first = events.len();
        owner.graph.outputs(internal, &mut scope, |port, value| {
            events.push(Event::Sent(Message { sender: Some(member), port, value }));
        })?;
        let acted = internal.run_actions(&mut scope);
        self.post(&owner.deliveries[state as usize], first);
        if acted.is_err() {
            return Ok(acted);
        }
        self.enter(member, internal.to, owner.graph.state(internal.to).lifetime_on_entry());
        self.work.locals[member].is_unmatched = false;
        self.work.moved_at[member] = Some(first - 1);
        Ok(Ok(()))
    }

    /// The first number from [`FIRST_NAME`] on that no member holds before the step.
    fn unused_name(&self) -> f64 {
        let locals =
            || (0..self.members.len()).map(|member| self.local(&self.source.state, member));
        let is_held = |name: &f64| {
            locals().any(|own| {
                own.variables.contains(name) || own.input.is_some_and(|own| own.1 == *name)
            })
        };
        (0..)
            .map(|step| FIRST_NAME + f64::from(step))
            .find(|name| !is_held(name))
            .unwrap_or_default()
    }

    /// Settles the fate of an arrival, which is given as lost.
    fn deliver(&mut self, message: Message, mut arrival: Arrival<'s>) -> Result<(), Fault> {
        let Arrival { member, port, value, state, .. } = arrival;
        let is_lossy =
            |sender| self.system.may_lose(Channel { sender, port: message.port }, member);
        if message.sender.is_some_and(is_lossy) && self.choices.flip() {
            self.step.events.push(Event::Arrived(arrival));
            return Ok(());
        }
        self.leave(member);
        let owner = &self.system.network.members[member];
        let (graph, elapsed) = (&*owner.graph, self.elapsed(member, |facts| &facts.input_cuts));
        let (local, cuts) =
            (&mut self.work.locals[member], &self.members[member].facts[state as usize].input_cuts);
        let before = (self.options.finds_gaps && !cuts.is_empty()).then(|| local.variables.clone());
        let (drawn, doubts) = (&mut self.step.draws, &mut self.omissions);
        let first_draw = drawn.len();
        let draws =
            &mut Chosen { system: self.system, member, choices: &mut self.choices, drawn, doubts };
        let response = graph.respond(state, port, value, &mut scope(local, elapsed, draws))?;
        if let Some(variables) = &before {
            let probe = Probe { graph, state, variables, port, value };
            arrival.is_mistimed = probe.is_mistimed(elapsed, cuts, &self.step.draws[first_draw..]);
        }
        let (fate, result) = match response {
            Response::Taken(external) => (Fate::Taken(external), Ok(())),
            Response::Unmatched if graph.ignores_unmatched => (Fate::Ignored, Ok(())),
            Response::Unmatched => (Fate::Unmatched, Err(graph.unmatched(state, port, value))),
            Response::Ambiguous(first, second) => {
                (Fate::Ambiguous, Err(graph.ambiguous(state, port, value, [first, second])))
            }
        };
        local.is_unmatched = matches!(fate, Fate::Ignored) && self.members[member].tracks_unmatched;
        self.step.events.push(Event::Arrived(Arrival { fate, ..arrival }));
        if let Fate::Taken(external) = fate {
            if owner.overflow == Some(external.to) {
                self.step.overflows = true;
                return Err(Fault::new(format!(
                    "holds more than {} jobs",
                    self.system.network.bound
                )));
            }
            local.input = Some((port, value));
            self.take(member, external);
        }
        result.inspect(|()| self.work.moved_at[member] = Some(self.step.events.len() - 1))
    }

    fn take(&mut self, member: usize, external: &External) {
        let entered = self.system.network.members[member].graph.state(external.to);
        if !external.keep {
            return self.enter(member, external.to, entered.lifetime_on_entry());
        }
        self.work.locals[member].state = external.to;
        if entered.internal.is_none() {
            *self.clock(Clock::Deadline(member)) = None;
            self.work.locals[member].is_open = false;
        }
        if self.facts(member).horizon.is_none() {
            *self.clock(Clock::Stopwatch(member)) = None;
        }
    }

    pub(super) fn enter(&mut self, member: usize, state: StateId, lifetime: Lifetime) {
        self.work.locals[member].state = state;
        let Lifetime { least, most } = lifetime;
        // An open range loses its upper bound once the step is complete.
        self.work.locals[member].is_open = lifetime.is_open();
        let last = if most.is_finite() { most } else { least };
        let deadline = || Anchor { point: NOW, least: self.ticks(least), most: self.ticks(last) };
        *self.clock(Clock::Deadline(member)) = least.is_finite().then(deadline);
        *self.clock(Clock::Stopwatch(member)) = self.facts(member).horizon.map(|_| Anchor::at(NOW));
        if least != most {
            self.step.events.push(Event::Drew { member, state });
        }
    }

    /// An elapsed time for which the tests at these cuts come out as they do in this pass.
    fn elapsed(&mut self, member: usize, cuts: fn(&Facts) -> &Vec<Cut>) -> Time {
        let Some(stopwatch) = *self.clock(Clock::Stopwatch(member)) else { return LONG_AGO };
        let mut elapsed = Time::ZERO;
        for index in 0..cuts(self.facts(member)).len() {
            let cut = cuts(self.facts(member))[index];
            if self.ask(NOW, stopwatch.point, self.bound(cut)) {
                break;
            }
            elapsed = cut.representative();
        }
        elapsed
    }

    /// The facts of a touched member's present state.
    fn facts(&self, member: usize) -> &Facts {
        &self.members[member].facts[self.work.locals[member].state as usize]
    }

    /// The working copy of a member's state.
    fn touch(&mut self, member: usize) -> &Local {
        if !self.work.touched.contains(&member) {
            self.work.touched.push(member);
            let local = self.members[member].locals.get(self.source.state.local(member));
            self.work.locals[member].copy_from(local);
            self.work.moved_at[member] = None;
        }
        &self.work.locals[member]
    }
}

fn scope<'a>(local: &'a mut Local, elapsed: Time, streams: &'a mut dyn Draws) -> Scope<'a> {
    Scope { variables: &mut local.variables, input: local.input, elapsed, streams }
}
