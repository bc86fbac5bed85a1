//! Where the lines come from and go to: a device, or standard input and output.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::LinesSettings;
use crate::input::Diagnostic;
use crate::realtime::Device;
use crate::realtime::clock::LONGEST_WAIT;
use crate::realtime::link::{Link, OpenDevice};
use crate::signals::{self, Armed, Interrupt};

/// On Windows a read that waits holds up the writes.
const READ_TIMEOUT: Duration = if cfg!(windows) { Duration::from_millis(1) } else { LONGEST_WAIT };
const RETRY: Duration = Duration::from_millis(250);

pub struct Channel {
    /// What messages call it.
    pub name: String,
    pub chunks: Receiver<io::Result<Vec<u8>>>,
    pub bell: Receiver<()>,
    pub settings: LinesSettings,
    pub has_reopened: bool,
    output: Output,
    /// The thread that reads a device, which goes on while the token lives.
    reader: Option<(JoinHandle<()>, Arc<()>)>,
    last_words: Vec<u8>,
    interrupt: Interrupt,
    is_lost: bool,
}

enum Output {
    Device(Box<OpenDevice>),
    Standard { _armed: Option<Armed> },
}

impl Channel {
    pub fn open(
        device: &Device,
        last_words: Vec<u8>,
        settings: LinesSettings,
        interrupt: Interrupt,
    ) -> Result<Self, Diagnostic> {
        let (is_standard, token) = (device.path == "-", Arc::new(()));
        let name = if is_standard { "standard input" } else { &device.path }.to_owned();
        let (output, listening) = if is_standard {
            #[cfg(unix)]
            let stream = &io::stdout();
            #[cfg(not(unix))]
            let stream = io::stdout();
            let _armed = device.is_guarded.then(|| Armed::writing(stream, last_words.clone()));
            (Output::Standard { _armed }, listen(read_standard_input))
        } else {
            let (open, token) = (device.open(last_words.clone())?, Arc::downgrade(&token));
            let listening = open.reader().and_then(|mut read| {
                listen(move |buffer| {
                    token.upgrade().map(|_| read(buffer, READ_TIMEOUT)).transpose()
                })
            });
            (Output::Device(Box::new(open)), listening)
        };
        let Listening { chunks, bell, thread } = listening.map_err(|error| lost(&name, &error))?;
        Ok(Self {
            name,
            chunks,
            bell,
            settings,
            has_reopened: false,
            output,
            reader: (!is_standard).then_some((thread, token)),
            last_words,
            interrupt,
            is_lost: false,
        })
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        match &mut self.output {
            Output::Device(device) => device.send(bytes).map_err(|error| self.lose(&error)),
            Output::Standard { .. } => signals::unless_dying(|| io::stdout().write_all(bytes))
                .flatten()
                .map_err(|error| lost("standard output", &error)),
        }
    }

    pub fn is_drained(&mut self) -> bool {
        match &mut self.output {
            Output::Device(device) => device.is_drained(),
            #[cfg(unix)]
            Output::Standard { .. } => signals::is_writable(&io::stdout(), Duration::ZERO),
            #[cfg(not(unix))]
            Output::Standard { .. } => true,
        }
    }

    pub fn lose(&mut self, error: &io::Error) -> Diagnostic {
        self.is_lost = true;
        lost(&self.name, error)
    }

    /// Says whether the time passed without an interrupt.
    pub fn pause(&self, time: Duration) -> bool {
        let began = Instant::now();
        while self.interrupt.load(Relaxed) == 0 && began.elapsed() < time {
            std::thread::sleep(time.saturating_sub(began.elapsed()).min(LONGEST_WAIT));
        }
        self.interrupt.load(Relaxed) == 0
    }

    pub fn can_reopen(&self) -> bool {
        matches!(self.output, Output::Device(_)) && !self.last_words.is_empty()
    }

    /// If the link was lost, opens it again to send the `onstop` values.
    pub fn repeat_last_words(&mut self) -> Result<(), Diagnostic> {
        if !self.is_lost || !self.can_reopen() {
            return Ok(());
        }
        let LinesSettings { boot, reconnect } = self.settings;
        tracing::warn!("lost the link on {}; trying to stop it for {reconnect:?}", self.name);
        self.end_reading();
        // A line end comes first, in case one was cut short.
        let (began, last_words) = (Instant::now(), [b"\n", &*self.last_words].concat());
        while let Output::Device(device) = &mut self.output {
            device.close();
            if device.reopen().is_ok() {
                self.pause(boot);
                self.has_reopened = self.send(&last_words).is_ok();
            }
            if self.has_reopened {
                return Ok(());
            } else if began.elapsed() >= reconnect || !self.pause(RETRY) {
                break;
            }
        }
        Err(Diagnostic::error("the `onstop` values were not sent, so it may still be moving"))
    }

    /// The port is not free until its reader has let go.
    fn end_reading(&mut self) {
        if let Some((thread, token)) = self.reader.take() {
            drop(token);
            self.chunks = crossbeam_channel::never();
            let _ = thread.join();
        }
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.end_reading();
    }
}

fn lost(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("lost the link on {name}: {error}"))
        .with_help("check the cable, and that the other end is still running")
}

struct Listening {
    chunks: Receiver<io::Result<Vec<u8>>>,
    bell: Receiver<()>,
    thread: JoinHandle<()>,
}

/// Calls `read` on a thread of its own. It gives a count of bytes, or `None` at the end.
fn listen(
    mut read: impl FnMut(&mut [u8]) -> io::Result<Option<usize>> + Send + 'static,
) -> io::Result<Listening> {
    let ((sender, chunks), (ringer, bell)) =
        (crossbeam_channel::bounded(16), crossbeam_channel::bounded(1));
    let mut forward = move |sender: Sender<_>, ringer: &Sender<()>| {
        let mut buffer = [0; 1024];
        while let Some(result) = read(&mut buffer).transpose() {
            let has_failed = result.is_err();
            let chunk = result.map(|count| buffer[..count].to_vec());
            if chunk.as_ref().is_ok_and(Vec::is_empty) {
                continue;
            }
            if sender.send(chunk).is_err() || has_failed {
                return;
            }
            // If the bell is full, it is still ringing.
            let _ = ringer.try_send(());
        }
    };
    // The bell is dropped last, so that its end finds every chunk there.
    let thread = std::thread::Builder::new().name("lines".to_owned());
    Ok(Listening { chunks, bell, thread: thread.spawn(move || forward(sender, &ringer))? })
}

fn read_standard_input(buffer: &mut [u8]) -> io::Result<Option<usize>> {
    match io::stdin().read(buffer) {
        Ok(0) => Ok(None),
        Err(error) if error.kind() == ErrorKind::Interrupted => Ok(Some(0)),
        result => result.map(Some),
    }
}
