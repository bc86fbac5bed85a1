//! The loop that runs a simulation in step with a clock.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::{Agenda, Referee};
use crate::input::Diagnostic;
use crate::kernel::{Control, Observer, RunError, Simulation};
use crate::model::{Kernel, Port, Time, Value};

/// Why a run ended early.
#[derive(Debug)]
pub enum Error {
    Run(RunError),
    Device(Diagnostic),
}

/// Starts a simulation and runs it up to and including `stop`, or until nothing can happen any
/// more, taking each step when the referee's clock shows its time.
///
/// The steps are exactly those that `kernel::run_virtual` takes for the same stamped inputs. An
/// interrupt lets the present instant end, so that this holds for a run that is cut short too.
pub fn run_paced(
    simulation: &mut Simulation,
    mut agenda: Agenda<'_>,
    stop: Time,
    control: Control<'_>,
    referee: &mut Referee<'_>,
) -> Result<(), Error> {
    let clock = referee.clock;
    simulation.start(referee)?;
    clock.start();
    let (mut last_step, mut bag) = (None, Vec::new());
    loop {
        let time = agenda.next_time().min(simulation.next_time());
        if last_step != Some(time) {
            if control.interrupt.load(Relaxed) != 0 {
                return Ok(());
            }
            if !time.is_finite() && !referee.hardware.is_live() {
                return Ok(simulation.finish(stop)?);
            }
            let until = time.min(stop);
            control.progress.store(clock.now().min(until).as_nanos(), Relaxed);
            referee.idle()?;
            // A flood of readings waits in the driver's bounded channel, not in the agenda.
            if agenda.has_readings_after(until) {
                clock.wait_towards(until);
            } else if let Some(readings) = referee.hardware.listen(clock, until)? {
                agenda.admit(readings, last_step);
                continue;
            }
            if clock.now() < until {
                continue;
            }
            if time > stop || !time.is_finite() {
                return Ok(simulation.finish(stop)?);
            }
        }
        step(simulation, time, &mut agenda, &mut bag, referee)?;
        last_step = Some(time);
    }
}

/// Delivers the next input at `time`, or on the parallel kernel all of them. If there is none, it
/// carries out the internal event.
fn step(
    simulation: &mut Simulation,
    time: Time,
    agenda: &mut Agenda<'_>,
    bag: &mut Vec<(Port, Value)>,
    observer: &mut dyn Observer,
) -> Result<(), RunError> {
    let together = if simulation.kernel() == Kernel::Classic { 1 } else { usize::MAX };
    bag.clear();
    for event in std::iter::from_fn(|| agenda.take(time)).take(together) {
        observer.input(&event)?;
        bag.push((event.port, event.value));
    }
    if bag.is_empty() { simulation.step(observer) } else { simulation.inject(time, bag, observer) }
}

impl From<RunError> for Error {
    fn from(error: RunError) -> Self {
        Self::Run(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Run(error.into())
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Device(diagnostic)
    }
}
