use super::RandomDelay;
use crate::model::{Atomic, Bag, Context, Dialect, Fault, Interface, Port, Time};

const OUT: Port = Port(1);

/// Sends the whole part of its input after a random delay. A new job replaces the present one.
#[derive(Clone, Debug)]
pub struct Cpu {
    pub delay: RandomDelay,
    job: f64,
    advance: Time,
}

impl Cpu {
    pub fn interface(_: Dialect) -> Interface {
        Interface::atomic("cpu", &["in"], &["out"])
    }

    pub fn new(delay: RandomDelay) -> Self {
        Self { delay, job: 0.0, advance: Time::INFINITY }
    }
}

impl Atomic for Cpu {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        context.send(OUT, self.job);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        self.advance = Time::INFINITY;
        Ok(())
    }

    fn external(&mut self, _: Time, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        for input in inputs.reals() {
            // Adding zero turns -0 into 0, as passing through an integer does.
            self.job = input?.1.trunc() + 0.0;
            self.advance = self.delay.draw(&mut context.streams)?;
        }
        Ok(())
    }
}
