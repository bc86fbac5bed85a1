use rustc_hash::FxHashSet;

use crate::model::{Atomic, Bag, Context, Dialect, Fault, Interface, Port, Time};

const ARRIVED: Port = Port(0);
const SOLVED: Port = Port(1);
const THROUGHPUT: Port = Port(2);
const CPU_USAGE: Port = Port(3);

/// Reports, every period, the jobs solved per time unit and the mean number of open jobs.
#[derive(Clone, Debug)]
pub struct Transducer {
    pub period: Time,
    unit: Time,
    advance: Time,
    open: FxHashSet<i64>,
    solved: u64,
    /// The sum over time of the open jobs, in whole milliseconds.
    load: f64,
}

impl Transducer {
    pub fn interface(_: Dialect) -> Interface {
        Interface::atomic("transducer", &["arrived", "solved"], &["throughput", "cpuusage"])
    }

    pub fn new(period: Time, unit: Time) -> Self {
        Self { period, unit, advance: period, open: FxHashSet::default(), solved: 0, load: 0.0 }
    }

    fn add_load(&mut self, duration: Time) {
        self.load = (self.load + millis(duration) * self.open.len() as f64).trunc();
    }
}

/// CD++ converts a time to milliseconds in single precision.
fn millis(time: Time) -> f64 {
    f64::from((time.as_nanos() as f64 / 1e6) as f32)
}

impl Atomic for Transducer {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.add_load(self.advance);
        let now = millis(context.now());
        context.send(THROUGHPUT, self.solved as f64 / f64::from((now / millis(self.unit)) as f32));
        context.send(CPU_USAGE, self.load / now);
        Ok(())
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        self.advance = self.period;
        Ok(())
    }

    /// As in CD++, every message of a bag adds the elapsed time to the load again.
    fn external(&mut self, elapsed: Time, inputs: Bag<'_>, _: &mut Context) -> Result<(), Fault> {
        self.advance = self.advance.saturating_sub(elapsed);
        for input in inputs.reals() {
            let (port, value) = input?;
            let job = value as i64;
            self.add_load(elapsed);
            match port {
                ARRIVED if !self.open.insert(job) => {
                    return Err(Fault::new(format!("job {job} arrived twice")));
                }
                SOLVED if !self.open.remove(&job) => {
                    return Err(Fault::new(format!("job {job} was solved, but is not open")));
                }
                _ => self.solved += u64::from(port == SOLVED),
            }
        }
        Ok(())
    }
}
