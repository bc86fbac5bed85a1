use super::RandomDelay;
use crate::model::{Atomic, Bag, Context, Dialect, Direction, Fault, Interface, Port, Time};

const OUT: Port = Port(0);
const STOP: Port = Port(1);

/// Sends a counter at time zero, and again after each random delay.
#[derive(Clone, Debug)]
pub struct Generator {
    pub delay: RandomDelay,
    pub counter: f64,
    pub increment: f64,
    advance: Time,
}

impl Generator {
    pub fn interface(dialect: Dialect) -> Interface {
        let mut interface = Interface::atomic("generator", &[], &["out"]);
        if dialect.has_stoppable_generator() {
            interface.add_port("stop", Direction::Input);
        }
        interface
    }

    pub fn new(delay: RandomDelay, initial: f64, increment: f64) -> Self {
        Self { delay, counter: initial, increment, advance: Time::ZERO }
    }
}

impl Atomic for Generator {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        context.send(OUT, self.counter);
        Ok(())
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.counter += self.increment;
        self.advance = self.delay.draw(&mut context.streams)?;
        Ok(())
    }

    fn external(&mut self, _: Time, inputs: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        self.advance = Time::INFINITY;
        if inputs.iter().all(|(port, _)| port == STOP) { Ok(()) } else { Err(input_on_out()) }
    }
}

/// Sends 0 at the end of every period.
#[derive(Clone, Debug)]
pub struct ConstGenerator {
    pub period: Time,
}

impl ConstGenerator {
    pub fn interface(_: Dialect) -> Interface {
        Interface::atomic("constgenerator", &[], &["out"])
    }
}

impl Atomic for ConstGenerator {
    fn time_advance(&self) -> Time {
        self.period
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        context.send(OUT, 0.0);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        Ok(())
    }

    fn external(&mut self, _: Time, _: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        Err(input_on_out())
    }
}

fn input_on_out() -> Fault {
    Fault::new("a generator takes no input on `out`")
}
