use crate::model::{Atomic, Bag, Context, Dialect, Fault, Interface, Port, Time};

/// A second after an input, sends 0 in a random direction. Another input meanwhile cancels that.
#[derive(Default)]
pub struct Trafico {
    is_waiting: bool,
}

impl Trafico {
    pub fn interface(_: Dialect) -> Interface {
        Interface::atomic("trafico", &["in"], &["north", "east", "south", "west"])
    }
}

impl Atomic for Trafico {
    fn time_advance(&self) -> Time {
        if self.is_waiting { Time::from_secs(1) } else { Time::INFINITY }
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        let direction = context.streams.c_rand() as u32 % 4;
        context.send(Port(1 + direction), 0.0);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        self.is_waiting = false;
        Ok(())
    }

    fn external(&mut self, _: Time, inputs: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        self.is_waiting ^= inputs.len() % 2 == 1;
        Ok(())
    }
}
