use super::{Atomic, Bag, Context, Fault, Time};

/// An atomic model as the kernels call it: a transition and its time advance in one dynamic call.
pub trait Process {
    fn start(&mut self, context: &mut Context) -> Result<Time, Fault>;

    fn emit(&mut self, context: &mut Context) -> Result<(), Fault>;

    /// Internal if there are no inputs, else confluent if `imminent`, else external.
    fn transition(
        &mut self,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<Time, Fault>;

    fn atomic(&self) -> &dyn Atomic;

    fn atomic_mut(&mut self) -> &mut dyn Atomic;
}

impl<A: Atomic> Process for A {
    fn start(&mut self, context: &mut Context) -> Result<Time, Fault> {
        self.init(context)?;
        Ok(self.time_advance())
    }

    #[inline]
    fn emit(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.output(context)
    }

    #[inline]
    fn transition(
        &mut self,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<Time, Fault> {
        match (imminent, inputs.is_empty()) {
            (_, true) => self.internal(context)?,
            (true, false) => self.confluent(inputs, context)?,
            (false, false) => self.external(elapsed, inputs, context)?,
        }
        Ok(self.time_advance())
    }

    fn atomic(&self) -> &dyn Atomic {
        self
    }

    fn atomic_mut(&mut self) -> &mut dyn Atomic {
        self
    }
}

/// Holds the place of a coupled model in a list indexed by component. It never acts.
pub struct Coupled;

impl Atomic for Coupled {
    fn time_advance(&self) -> Time {
        Time::INFINITY
    }

    fn output(&mut self, _: &mut Context) -> Result<(), Fault> {
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        Ok(())
    }

    fn external(&mut self, _: Time, _: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        Ok(())
    }
}
