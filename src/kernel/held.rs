use crate::model::{Atomic, Bag, Context, Fault, Process, Sent, Time};

/// Wraps an atomic that sends from its transitions, as legacy C++ may, so that on the parallel
/// kernel those values leave from an output function, one step later at the same instant.
pub struct Held<'a> {
    pub inner: &'a mut dyn Process,
    pub outputs: &'a mut Vec<Sent>,
}

impl Held<'_> {
    /// Whether the step that is due is the wrapped model's own, not only a release of outputs.
    fn inner_is_imminent(&self) -> bool {
        self.outputs.is_empty() || self.inner.atomic().time_advance() == Time::ZERO
    }

    fn pass_on(
        &mut self,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.outputs.clear();
        if imminent || !inputs.is_empty() {
            self.inner.transition(imminent, elapsed, inputs, context)?;
            self.outputs.append(&mut context.sent);
        }
        Ok(())
    }
}

impl Atomic for Held<'_> {
    fn time_advance(&self) -> Time {
        if self.outputs.is_empty() { self.inner.atomic().time_advance() } else { Time::ZERO }
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        context.sent.extend_from_slice(self.outputs);
        if self.inner_is_imminent() { self.inner.emit(context) } else { Ok(()) }
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.confluent(Bag::EMPTY, context)
    }

    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.pass_on(false, elapsed, inputs, context)
    }

    fn confluent(&mut self, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        self.pass_on(self.inner_is_imminent(), Time::ZERO, inputs, context)
    }
}
