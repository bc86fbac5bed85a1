use crate::model::{Atomic, Bag, Context, Dialect, Fault, Interface, Port, Time};

const OUT: Port = Port(1);

/// The atomic of the DEVStone benchmark: any input makes it send at once how many it has had.
#[derive(Default)]
pub struct Devstone {
    received: u64,
    is_active: bool,
}

impl Devstone {
    pub fn interface(_: Dialect) -> Interface {
        Interface::atomic("devstone", &["in"], &["out"])
    }
}

impl Atomic for Devstone {
    fn time_advance(&self) -> Time {
        if self.is_active { Time::ZERO } else { Time::INFINITY }
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        context.send(OUT, self.received as f64);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        self.is_active = false;
        Ok(())
    }

    fn external(&mut self, _: Time, inputs: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        self.received += inputs.len() as u64;
        self.is_active = true;
        Ok(())
    }
}
