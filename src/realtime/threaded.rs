//! Runs each driver on a thread of its own, so that a slow device never delays the clock.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TrySendError};

use super::hardware::{Command, Readings, both};
use super::worker::Worker;
use super::{Clock, Hardware, Station, WallClock};
use crate::input::Diagnostic;
use crate::model::{Port, Time};
use crate::signals::{self, Interrupt};

/// How many outputs may wait for a device before the run is given up.
const MAX_COMMANDS: usize = 1 << 14;

/// The loop's end of the channels.
pub struct Threaded {
    clock: WallClock,
    posts: Vec<Post>,
    /// Disconnected once the inputs have ended.
    readings: Option<Receiver<Readings>>,
    receipts: Receiver<Command>,
    /// Once this is set, every thread stops its device at once.
    has_failed: Arc<AtomicBool>,
    has_overflowed: bool,
}

/// The way to one driver.
struct Post {
    outputs: Vec<Port>,
    /// Dropping this tells the thread to stop the device.
    commands: Option<Sender<Command>>,
    /// The same queue, to see whether it moves.
    unsent: Receiver<Command>,
    outcome: Receiver<Result<(), Diagnostic>>,
    patience: Duration,
}

impl Threaded {
    /// The threads heed `interrupt` themselves, so the devices stop even if a model is stuck.
    pub fn spawn(
        stations: Vec<Station>,
        clock: &WallClock,
        interrupt: &Interrupt,
    ) -> io::Result<Self> {
        let (read, readings) = crossbeam_channel::unbounded();
        let (settled, receipts) = crossbeam_channel::unbounded();
        let mut threaded = Self {
            clock: clock.clone(),
            posts: Vec::new(),
            readings: Some(readings),
            receipts,
            has_failed: Arc::default(),
            has_overflowed: false,
        };
        for station in stations {
            let (commands, unsent) = crossbeam_channel::bounded(MAX_COMMANDS);
            let (ended, outcome) = crossbeam_channel::bounded(1);
            let (outputs, patience) = (station.outputs.clone(), station.driver.patience());
            let worker = Worker {
                station,
                clock: clock.clone(),
                interrupt: interrupt.clone(),
                has_failed: Arc::clone(&threaded.has_failed),
                commands: unsent.clone(),
                current: None,
                readings: Some(read.clone()),
                receipts: settled.clone(),
            };
            // The port is free again by the time that the loop hears of the end.
            let thread = std::thread::Builder::new().name("driver".to_owned());
            thread.spawn(move || ended.send(worker.run()))?;
            let commands = Some(commands);
            threaded.posts.push(Post { outputs, commands, unsent, outcome, patience });
        }
        Ok(threaded)
    }
}

impl Post {
    /// How the thread ended, or nothing if it is stuck.
    fn outcome(&self) -> Option<Result<(), Diagnostic>> {
        loop {
            let backlog = self.unsent.len();
            match self.outcome.recv_timeout(self.patience) {
                Ok(outcome) => return Some(outcome),
                Err(RecvTimeoutError::Disconnected) => {
                    return Some(Err(Diagnostic::error("the driver panicked")));
                }
                Err(RecvTimeoutError::Timeout) if self.unsent.len() < backlog => {}
                Err(RecvTimeoutError::Timeout) => return None,
            }
        }
    }
}

impl Hardware for Threaded {
    /// A failure is given once every device has been stopped, so that it can say how that went.
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        match self.readings.as_ref().map(|readings| self.clock.receive_towards(time, readings)) {
            Some(Ok(readings)) if !self.has_overflowed => return Ok(Some(readings)),
            Some(Err(RecvTimeoutError::Disconnected)) => self.readings = None,
            Some(_) => {}
            None => clock.wait_towards(time),
        }
        if self.has_failed.load(SeqCst) {
            self.close(time)?;
        }
        Ok(None)
    }

    fn command(&mut self, command: &Command) -> bool {
        let Some(post) = self.posts.iter().find(|post| post.outputs.contains(&command.port)) else {
            return false;
        };
        let sent = post.commands.as_ref().map(|commands| commands.try_send(command.clone()));
        if let Some(Err(TrySendError::Full(_))) = sent {
            // The device must not get later outputs with this one missing.
            self.has_overflowed = true;
            self.has_failed.store(true, SeqCst);
        }
        true
    }

    fn receipt(&mut self) -> Option<Command> {
        self.receipts.try_recv().ok()
    }

    fn is_live(&self) -> bool {
        self.readings.is_some()
    }

    fn close(&mut self, _: Time) -> Result<(), Diagnostic> {
        self.readings = None;
        self.posts.iter_mut().for_each(|post| post.commands = None);
        let mut closed = Ok(());
        if std::mem::take(&mut self.has_overflowed) {
            let message = format!("the device is {MAX_COMMANDS} outputs behind the model");
            closed = Err(Diagnostic::error(message).with_help("send fewer, or raise --baud"));
        }
        let outcomes: Vec<_> = self.posts.drain(..).map(|post| post.outcome()).collect();
        if outcomes.iter().any(Option::is_none) {
            self.has_failed.store(true, SeqCst);
            signals::before_dying();
        }
        let stuck = || Err(Diagnostic::error("the driver is stuck, and did not confirm a stop"));
        outcomes.into_iter().map(|outcome| outcome.unwrap_or_else(stuck)).fold(closed, both)
    }
}

impl Drop for Threaded {
    fn drop(&mut self) {
        if let Err(error) = self.close(Time::INFINITY) {
            tracing::warn!("{}", error.message);
        }
    }
}
