//! The loop that runs a simulation as fast as it can.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::{Observer, RunError, Simulation};
use crate::model::{Event, Kernel, Time};

/// Lets other threads follow a run and end it.
#[derive(Clone, Copy, Debug)]
pub struct Control<'a> {
    /// The run stops after the present step once this is not zero.
    pub interrupt: &'a AtomicUsize,
    /// The run keeps the simulated time here, in nanoseconds.
    pub progress: &'a AtomicU64,
}

/// Starts a simulation and runs it up to and including `stop`, or until nothing is left to
/// happen. `events` must be in time order.
pub fn run_virtual(
    simulation: &mut Simulation,
    events: impl Iterator<Item = Event>,
    stop: Time,
    control: Control<'_>,
    observer: &mut dyn Observer,
) -> Result<(), RunError> {
    simulation.start(observer)?;
    let has_arrived = run_on(simulation, events, stop, control, observer)?;
    if has_arrived { simulation.finish(stop) } else { Ok(()) }
}

/// The same for a simulation that has started, and may go on later. Gives false if interrupted.
pub fn run_on(
    simulation: &mut Simulation,
    mut events: impl Iterator<Item = Event>,
    stop: Time,
    control: Control<'_>,
    observer: &mut dyn Observer,
) -> Result<bool, RunError> {
    let mut waiting = events.next();
    let mut inputs = Vec::new();
    while control.interrupt.load(Relaxed) == 0 {
        let input_time = waiting.as_ref().map_or(Time::INFINITY, |event| event.time);
        let time = input_time.min(simulation.next_time());
        if time > stop || !time.is_finite() {
            return Ok(true);
        }
        control.progress.store(time.as_nanos(), Relaxed);
        if time < input_time {
            simulation.step_at(time, observer)?;
            continue;
        }
        inputs.clear();
        while let Some(event) = waiting.take_if(|event| event.time == time) {
            observer.input(&event)?;
            inputs.push((event.port, event.value));
            waiting = events.next();
            if simulation.kernel() == Kernel::Classic {
                break;
            }
        }
        simulation.inject(time, &inputs, observer)?;
    }
    Ok(false)
}
