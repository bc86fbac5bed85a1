use std::collections::VecDeque;

use crate::model::{Atomic, Bag, Context, Dialect, Direction, Fault, Interface, Port, Time, Value};

const IN: Port = Port(0);
const DONE: Port = Port(1);
const OUT: Port = Port(2);
const STOP: Port = Port(3);

/// Offers its oldest value after a preparation time, and keeps it until told that it is `done`.
#[derive(Clone, Debug)]
pub struct Queue {
    pub preparation: Time,
    values: VecDeque<Value>,
    advance: Time,
    /// The wait after a `stop` is lifted. CD++ stores the time that had passed, not what was left.
    resumed_advance: Time,
}

impl Queue {
    pub fn interface(dialect: Dialect) -> Interface {
        let mut interface = Interface::atomic("queue", &["in", "done"], &["out"]);
        if dialect.has_stoppable_queue() {
            interface.add_port("stop", Direction::Input);
        }
        interface
    }

    pub fn new(preparation: Time) -> Self {
        Self {
            preparation,
            values: VecDeque::new(),
            advance: Time::INFINITY,
            resumed_advance: Time::ZERO,
        }
    }
}

impl Atomic for Queue {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        let head = self
            .values
            .front()
            .ok_or_else(|| Fault::new("it is due to send, but the queue is empty"))?;
        context.send(OUT, head.clone());
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        self.advance = Time::INFINITY;
        Ok(())
    }

    fn external(&mut self, elapsed: Time, inputs: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        self.advance = self.advance.saturating_sub(elapsed);
        for (port, value) in inputs.iter() {
            match port {
                IN => {
                    self.values.push_back(value.clone());
                    if self.values.len() == 1 {
                        self.advance = self.preparation;
                    }
                }
                DONE => {
                    self.values
                        .pop_front()
                        .ok_or_else(|| Fault::new("`done` arrived, but the queue is empty"))?;
                    if !self.values.is_empty() {
                        self.advance = self.preparation;
                    }
                }
                STOP => match (self.advance.is_finite(), *value != Value::Real(0.0)) {
                    (true, true) => {
                        (self.resumed_advance, self.advance) = (elapsed, Time::INFINITY)
                    }
                    (false, false) => self.advance = self.resumed_advance,
                    _ => {}
                },
                _ => {}
            }
        }
        Ok(())
    }
}
