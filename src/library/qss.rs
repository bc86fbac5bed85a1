//! Quantized-state integrators, after Cellier and Kofman, "Continuous System Simulation".

use std::io::Write;

use super::roots::least_positive_root;
use crate::model::{Atomic, Bag, Context, Fault, Interface, Port, Time, Value};

const OUT: Port = Port(1);

pub struct QssParameters {
    pub initial: f64,
    pub relative_quantum: f64,
    pub least_quantum: f64,
    pub gain: f64,
    /// Gets a `seconds,value` line for each output.
    pub trace: Option<Box<dyn Write>>,
}

/// Integrates its input, a polynomial in seconds, and sends its state as one whenever that has
/// drifted a quantum from what it last sent.
pub struct Qss {
    /// From 1 to 3.
    order: usize,
    parameters: QssParameters,
    /// The state's coefficients, as of the last transition.
    x: [f64; 4],
    /// The coefficients of the quantized state, which is one degree lower.
    q: [f64; 4],
    quantum: f64,
    advance: Time,
}

impl Qss {
    pub fn interface(order: usize) -> Interface {
        Interface::atomic(&format!("qss{order}"), &["in"], &["out"])
    }

    pub fn new(order: usize, parameters: QssParameters) -> Self {
        let x = [parameters.initial, 0.0, 0.0, 0.0];
        let mut qss = Self { order, parameters, x, q: x, quantum: 0.0, advance: Time::ZERO };
        qss.choose_quantum();
        qss
    }

    fn choose_quantum(&mut self) {
        self.quantum =
            (self.parameters.relative_quantum * self.x[0].abs()).max(self.parameters.least_quantum);
    }

    fn wait(&mut self, seconds: f64) -> Result<(), Fault> {
        self.advance = Time::from_secs_f64(seconds)
            .ok_or_else(|| Fault::new("its state is no longer a number"))?;
        // A crossing a century away is one that never comes, and must not overflow the clock.
        if seconds > 3e9 {
            self.advance = Time::INFINITY;
        }
        Ok(())
    }

    /// When the state will be a quantum away from the quantized state.
    fn next_crossing(&self) -> f64 {
        if (self.x[0] - self.q[0]).abs() > self.quantum {
            return 0.0;
        }
        let crossing = |offset: f64| {
            let mut gap = [0, 1, 2, 3].map(|k| self.q[k] - self.x[k]);
            gap[0] += offset;
            least_positive_root(&gap[..=self.order])
        };
        crossing(self.quantum).min(crossing(-self.quantum))
    }
}

/// The same polynomial with its origin moved `time` later.
fn advanced([a, b, c, d]: [f64; 4], time: Time) -> [f64; 4] {
    let t = time.as_secs_f64();
    [a + t * (b + t * (c + t * d)), b + t * (2.0 * c + t * 3.0 * d), c + 3.0 * t * d, d]
}

impl Atomic for Qss {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        let mut y = advanced(self.x, self.advance);
        y[self.order] = 0.0;
        context.send(OUT, &y[..=self.order]);
        let Some(trace) = &mut self.parameters.trace else { return Ok(()) };
        writeln!(trace, "{},{}", context.now().as_secs_f64(), y[0]).map_err(trace_fault)
    }

    fn internal(&mut self, _: &mut Context) -> Result<(), Fault> {
        self.x = advanced(self.x, self.advance);
        self.q = self.x;
        self.q[self.order] = 0.0;
        self.choose_quantum();
        let highest = self.x[self.order];
        self.wait(if highest == 0.0 {
            f64::INFINITY
        } else {
            (self.quantum / highest).abs().powf(1.0 / self.order as f64)
        })
    }

    fn external(
        &mut self,
        mut elapsed: Time,
        inputs: Bag<'_>,
        _: &mut Context,
    ) -> Result<(), Fault> {
        for (_, value) in inputs.iter() {
            let derivative = match value {
                Value::Tuple(derivative) if derivative.len() >= self.order => derivative,
                _ => {
                    return Err(Fault::new(format!(
                        "its input must be a tuple of at least {} numbers",
                        self.order
                    )));
                }
            };
            self.x[0] = advanced(self.x, elapsed)[0];
            for k in 1..=self.order {
                self.x[k] = self.parameters.gain * derivative[k - 1] / k as f64;
            }
            if self.advance > Time::ZERO {
                self.q = advanced(self.q, elapsed);
                self.wait(self.next_crossing())?;
            }
            elapsed = Time::ZERO;
        }
        Ok(())
    }

    fn finish(&mut self, _: Time) -> Result<(), Fault> {
        self.parameters.trace.iter_mut().try_for_each(|trace| trace.flush().map_err(trace_fault))
    }
}

fn trace_fault(error: std::io::Error) -> Fault {
    Fault::new(format!("cannot write its `debug` file: {error}"))
}
