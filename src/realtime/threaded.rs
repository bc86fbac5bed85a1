//! Runs a driver on a thread of its own, so that a slow device never delays the clock.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Select, Sender, TryRecvError, TrySendError};

use super::clock::LONGEST_WAIT;
use super::hardware::Readings;
use super::{Clock, Hardware, Station, WallClock};
use crate::input::Diagnostic;
use crate::model::{Port, Time, Value};
use crate::signals::{self, Interrupt};

/// How many outputs may wait for the device before the run is given up.
const MAX_COMMANDS: usize = 1 << 14;
/// How many polls may wait for the model before the device is left unread.
const MAX_READINGS: usize = 64;
/// How long a driver may spend on one call once the run has ended.
const PATIENCE: Duration = Duration::from_secs(3);

/// The loop's end of the channels.
pub struct Threaded {
    clock: WallClock,
    /// Dropping this tells the thread to stop the device.
    commands: Option<Sender<(Port, Value)>>,
    /// The same queue, to drop what is in it.
    unsent: Receiver<(Port, Value)>,
    /// Disconnected once the inputs have ended.
    readings: Option<Receiver<Readings>>,
    outcome: Option<Receiver<Result<(), Diagnostic>>>,
    has_overflowed: bool,
}

/// The driver's end.
struct Worker {
    station: Station,
    clock: WallClock,
    interrupt: Interrupt,
    commands: Receiver<(Port, Value)>,
    readings: Option<Sender<Readings>>,
}

impl Threaded {
    /// The thread heeds `interrupt` itself, so the device stops even if a model is stuck.
    pub fn spawn(station: Station, clock: &WallClock, interrupt: Interrupt) -> io::Result<Self> {
        let (commands, unsent) = crossbeam_channel::bounded(MAX_COMMANDS);
        let (sender, readings) = crossbeam_channel::bounded(MAX_READINGS);
        let (ended, outcome) = crossbeam_channel::bounded(1);
        let mut worker = Worker {
            station,
            clock: clock.clone(),
            interrupt,
            commands: unsent.clone(),
            readings: Some(sender),
        };
        std::thread::Builder::new().name("driver".to_owned()).spawn(move || {
            let (served, stopped) = (worker.serve(), worker.station.stop());
            if let (Err(_), Err(error)) = (&served, &stopped) {
                tracing::warn!("{}", error.message);
            }
            // The port is free again by the time that the loop hears of the end.
            let readings = worker.readings.take();
            drop(worker);
            let _ = ended.send(served.and(stopped));
            drop(readings);
        })?;
        Ok(Self {
            clock: clock.clone(),
            commands: Some(commands),
            unsent,
            readings: Some(readings),
            outcome: Some(outcome),
            has_overflowed: false,
        })
    }

    /// The driver's failure, if it has failed. It is given once.
    fn check(&mut self) -> Result<(), Diagnostic> {
        if std::mem::take(&mut self.has_overflowed) {
            self.unsent.try_iter().for_each(drop);
            let message = format!("the device is {MAX_COMMANDS} outputs behind the model");
            return Err(Diagnostic::error(message).with_help("send fewer, or raise --baud"));
        }
        let outcome = match self.outcome.as_ref().map(Receiver::try_recv) {
            None | Some(Err(TryRecvError::Empty)) => return Ok(()),
            Some(Err(TryRecvError::Disconnected)) => Err(panicked()),
            Some(Ok(outcome)) => outcome,
        };
        self.outcome = None;
        outcome
    }
}

fn panicked() -> Diagnostic {
    Diagnostic::error("the driver panicked")
}

impl Hardware for Threaded {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        match self.readings.as_ref().map(|readings| self.clock.receive_towards(time, readings)) {
            Some(Ok(readings)) if !self.has_overflowed => return Ok(Some(readings)),
            Some(Err(RecvTimeoutError::Disconnected)) => self.readings = None,
            Some(_) => {}
            None => clock.wait_towards(time),
        }
        self.check().map(|()| None)
    }

    fn command(&mut self, _: Time, port: Port, value: &Value) {
        let Some(commands) = &self.commands else { return };
        if let Err(TrySendError::Full(_)) = commands.try_send((port, value.clone())) {
            // The device must not get later outputs with this one missing.
            (self.commands, self.has_overflowed) = (None, true);
        }
    }

    fn is_live(&self) -> bool {
        self.readings.is_some()
    }

    fn close(&mut self, _: Time) -> Result<(), Diagnostic> {
        (self.commands, self.readings) = (None, None);
        let checked = self.check();
        let Some(outcome) = self.outcome.take() else { return checked };
        checked.and(loop {
            let backlog = self.unsent.len();
            match outcome.recv_timeout(PATIENCE) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Disconnected) => break Err(panicked()),
                Err(RecvTimeoutError::Timeout) if self.unsent.len() < backlog => {}
                Err(RecvTimeoutError::Timeout) => {
                    signals::before_dying();
                    break Err(Diagnostic::error(
                        "the driver is stuck, and did not confirm a stop",
                    ));
                }
            }
        })
    }
}

impl Drop for Threaded {
    fn drop(&mut self) {
        if let Err(error) = self.close(Time::INFINITY) {
            tracing::warn!("{}", error.message);
        }
    }
}

impl Worker {
    /// Returns when the loop has hung up and its outputs are written, or at once on an interrupt.
    fn serve(&mut self) -> Result<(), Diagnostic> {
        let bell = self.station.driver.bell();
        while self.interrupt.load(Relaxed) == 0 {
            // One poll for each round of outputs, so that neither starves the other.
            for _ in 0..=self.commands.len() {
                match self.commands.try_recv() {
                    Ok(_) if self.interrupt.load(Relaxed) != 0 => return Ok(()),
                    Ok((port, value)) => self.station.driver.write(port, &value)?,
                    Err(TryRecvError::Empty) => break,
                    Err(TryRecvError::Disconnected) => return Ok(()),
                }
            }
            self.poll(bell.as_ref())?;
            self.wait(bell.as_ref());
        }
        Ok(())
    }

    fn poll(&mut self, bell: Option<&Receiver<()>>) -> Result<(), Diagnostic> {
        let Some(readings) = self.readings.as_ref().filter(|readings| !readings.is_full()) else {
            return Ok(());
        };
        let (rung, now) =
            (bell.map_or(Err(TryRecvError::Empty), Receiver::try_recv), self.clock.now());
        if rung == Err(TryRecvError::Empty) && now < self.station.next_poll() {
            return Ok(());
        }
        let polled = self.station.poll(|| self.clock.now())?;
        if !polled.values.is_empty() {
            // There is room, so this fails only if the run is over.
            let _ = readings.try_send(polled);
        }
        if rung == Err(TryRecvError::Disconnected) {
            self.readings = None;
        }
        Ok(())
    }

    /// Waits for an output, the bell or the next poll.
    fn wait(&self, bell: Option<&Receiver<()>>) {
        let mut select = Select::new();
        select.recv(&self.commands);
        let patience = match &self.readings {
            None => LONGEST_WAIT,
            Some(readings) if readings.is_full() => Duration::from_millis(1),
            Some(_) => {
                bell.map(|bell| select.recv(bell));
                self.clock.wall_time_until(self.station.next_poll()).min(LONGEST_WAIT)
            }
        };
        // Whatever ended the wait, the next round finds it.
        let _ = select.ready_timeout(patience);
    }
}
