//! Writes the result files on a thread of its own, so that a slow disk never delays the clock.

use std::io;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, TrySendError};

use super::Files;
use super::entry::{Entry, MAX_BACKLOG};
use crate::kernel::{Message, Observer};
use crate::model::{ComponentId, Event, Note, Port, Time, Value};
use crate::trace::{Audience, OutputLine};

/// A long instant is handed over in batches of this many entries.
const BATCH: usize = 1 << 12;

pub struct Scribe {
    /// What the thread has not been given yet.
    backlog: Vec<Entry>,
    batches: Option<Sender<Vec<Entry>>>,
    thread: Option<JoinHandle<(Files, io::Result<()>)>>,
}

impl Scribe {
    pub fn new(mut files: Files) -> io::Result<Self> {
        let (batches, received) = crossbeam_channel::bounded(2);
        let thread = thread::Builder::new().name("results".to_owned()).spawn(move || {
            let result = write_batches(&received, &mut files);
            (files, result)
        })?;
        Ok(Self { backlog: Vec::new(), batches: Some(batches), thread: Some(thread) })
    }

    /// Waits for everything to be written, and ends the files of a run that got as far as `end`.
    pub fn finish(mut self, end: Time) -> io::Result<()> {
        let (mut files, result) = self.join().ok_or_else(stopped)?;
        result.and(files.finish(end))
    }

    fn join(&mut self) -> Option<(Files, io::Result<()>)> {
        // If the thread has gone, its result says why.
        let _ = self.batches.take()?.send(std::mem::take(&mut self.backlog));
        self.thread.take()?.join().ok()
    }

    fn add(&mut self, entry: Entry) -> io::Result<()> {
        self.backlog.push(entry);
        if self.backlog.len().is_multiple_of(BATCH) { self.idle() } else { Ok(()) }
    }
}

/// A panic must not lose what was simulated.
impl Drop for Scribe {
    fn drop(&mut self) {
        self.join();
    }
}

fn stopped() -> io::Error {
    io::Error::other("the results can no longer be written")
}

fn write_batches(batches: &Receiver<Vec<Entry>>, files: &mut Files) -> io::Result<()> {
    batches.iter().try_for_each(|batch| {
        batch.iter().try_for_each(|entry| entry.tell(files))?;
        files.flush()
    })
}

impl Observer for Scribe {
    fn output(&mut self, time: Time, port: Port, value: &Value) -> io::Result<()> {
        self.judged(OutputLine { time, port, value, verdict: None })
    }

    fn input(&mut self, event: &Event) -> io::Result<()> {
        self.add(Entry::Input(event.clone()))
    }

    fn note(&mut self, time: Time, component: ComponentId, note: &Note) -> io::Result<()> {
        self.add(Entry::Note(time, component, note.clone()))
    }

    fn message(&mut self, message: &Message<'_>) -> io::Result<()> {
        self.add(Entry::message(message))
    }
}

impl Audience for Scribe {
    fn judged(&mut self, line: OutputLine<'_>) -> io::Result<()> {
        self.add(Entry::Output(line.time, line.port, line.value.clone(), line.verdict))
    }

    /// The error is only a sign to stop: [`Scribe::finish`] has the reason.
    fn idle(&mut self) -> io::Result<()> {
        if self.thread.as_ref().is_none_or(JoinHandle::is_finished) {
            return Err(stopped());
        }
        let Some(batches) = self.batches.as_ref().filter(|_| !self.backlog.is_empty()) else {
            return Ok(());
        };
        match batches.try_send(std::mem::take(&mut self.backlog)) {
            Ok(()) => Ok(()),
            Err(TrySendError::Disconnected(_)) => Err(stopped()),
            Err(TrySendError::Full(backlog)) => {
                self.backlog = backlog;
                if self.backlog.len() < MAX_BACKLOG {
                    return Ok(());
                }
                let message = format!("the result files are {MAX_BACKLOG} lines behind the run");
                Err(io::Error::other(message))
            }
        }
    }
}
