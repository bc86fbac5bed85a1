//! Atomic types for cdpp.

use std::collections::VecDeque;

use cdpp_plugin::{Atomic, Bag, Context, Duration, Port, Result, Setup};

/// Serves customers one at a time, in order of arrival.
struct Server {
    out: Port,
    service_time: Duration,
    /// The first one is being served.
    customers: VecDeque<f64>,
    remaining: Duration,
}

impl Atomic for Server {
    fn new(setup: &mut Setup) -> Result<Self> {
        setup.input("in");
        let out = setup.output("out");
        let service_time = setup.required("serviceTime")?;
        Ok(Self { out, service_time, customers: VecDeque::new(), remaining: service_time })
    }

    /// How long the present state lasts. `None` waits for an input.
    fn time_advance(&self) -> Option<Duration> {
        self.customers.front().map(|_| self.remaining)
    }

    /// Called when that time is up, just before `internal`.
    fn output(&mut self, context: &mut Context) -> Result {
        context.send(self.out, self.customers[0]);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result {
        self.customers.pop_front();
        self.remaining = self.service_time;
        Ok(())
    }

    /// Called when inputs arrive, `elapsed` after the last transition.
    fn external(&mut self, elapsed: Duration, inputs: Bag, _: &mut Context) -> Result {
        if !self.customers.is_empty() {
            self.remaining -= elapsed;
        }
        for (_port, value) in inputs.iter() {
            self.customers.push_back(value.number()?);
        }
        Ok(())
    }
}

cdpp_plugin::export! { atomic "server" => Server }
