//! Sending to the robot, and collecting what it says.

use std::fmt;
use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crate::realtime::clock::LONGEST_WAIT;
use crate::realtime::link::Link;
use crate::signals::Interrupt;

/// After this much silence, the robot has said all that it will.
pub const QUIET: Duration = Duration::from_millis(50);
/// A link that fails at once is tried no more often than this.
pub const RETRY: Duration = Duration::from_millis(250);
/// More than any reply, the boot text included.
const MAX_REPLY_BYTES: usize = 1024;
const MAX_WARNINGS: u32 = 10;

pub struct Wire {
    pub link: Box<dyn Link>,
    /// What messages call it: "the robot on COM5".
    pub robot: String,
    /// What has come and has not been used yet.
    pub heard: Vec<u8>,
    pub interrupt: Interrupt,
    last_heard: Duration,
    /// When the reply to the last question is overdue.
    limit: Duration,
    warnings: u32,
}

#[derive(Debug)]
pub enum Trouble {
    Silence,
    Garbage(Vec<u8>),
    Lost(io::Error),
    Disobedient,
    Restarted,
    Interrupted,
}

impl Wire {
    pub fn new(link: Box<dyn Link>, robot: String, interrupt: Interrupt) -> Self {
        let (heard, last_heard, limit, warnings) = Default::default();
        Self { link, robot, heard, interrupt, last_heard, limit, warnings }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Relaxed) != 0
    }

    /// Adds what has come to [`Self::heard`], waiting at most `patience` for the first of it. Gives
    /// a time up to which nothing was missed, however long this thread is held up.
    pub fn listen(&mut self, mut patience: Duration) -> Result<Duration, Trouble> {
        let mut buffer = [0; 256];
        loop {
            let now = self.link.age();
            let count = self.link.receive(&mut buffer, std::mem::take(&mut patience))?;
            if count == 0 {
                return Ok(now);
            }
            self.heard.extend_from_slice(&buffer[..count]);
            self.last_heard = self.link.age();
            if self.heard.len() > MAX_REPLY_BYTES {
                return Err(self.complaint());
            }
        }
    }

    /// Gives up on what has been heard.
    pub fn complaint(&mut self) -> Trouble {
        match std::mem::take(&mut self.heard) {
            bytes if bytes.is_empty() => Trouble::Silence,
            bytes => Trouble::Garbage(bytes),
        }
    }

    /// `timeout` is for the whole reply, in however many pieces it comes.
    pub fn ask(&mut self, question: &[u8], timeout: Duration) -> Result<(), Trouble> {
        self.link.send(question)?;
        self.limit = self.link.age() + timeout;
        Ok(())
    }

    /// The reply, once it is complete and the line has gone quiet. It does not wait.
    pub fn reply(
        &mut self,
        is_complete: impl Fn(&[u8]) -> bool,
    ) -> Result<Option<Vec<u8>>, Trouble> {
        let now = self.listen(Duration::ZERO)?;
        let is_complete = is_complete(&self.heard);
        if is_complete && now >= self.last_heard + QUIET {
            Ok(Some(std::mem::take(&mut self.heard)))
        } else if now >= self.limit + if is_complete { 4 * QUIET } else { Duration::ZERO } {
            Err(self.complaint())
        } else {
            Ok(None)
        }
    }

    /// Asks, and waits for the reply or an interrupt.
    pub fn exchange(
        &mut self,
        question: &[u8],
        timeout: Duration,
        is_complete: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<u8>, Trouble> {
        self.ask(question, timeout)?;
        loop {
            if let Some(reply) = self.reply(&is_complete)? {
                return Ok(reply);
            }
            self.wait()?;
        }
    }

    /// Waits until the link is this old. What comes meanwhile is of no use.
    pub fn pause_until(&mut self, age: Duration) {
        while self.link.age() < age && !self.is_interrupted() {
            let _ = self.wait();
            self.heard.clear();
        }
    }

    fn wait(&mut self) -> Result<(), Trouble> {
        if self.is_interrupted() {
            return Err(Trouble::Interrupted);
        }
        self.listen(LONGEST_WAIT).map(drop)
    }

    /// Warns of a mishap that may come often.
    pub fn warn(&mut self, what: fmt::Arguments<'_>) {
        self.warnings += 1;
        let robot = &self.robot;
        match self.warnings {
            ..MAX_WARNINGS => tracing::warn!("{robot} {what}"),
            MAX_WARNINGS => tracing::warn!("{robot} {what} (no more of these are reported)"),
            _ => tracing::debug!("{robot} {what}"),
        }
    }
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Lost(error)
    }
}

/// What the robot did.
impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silence => write!(f, "did not answer"),
            Self::Garbage(bytes) => {
                let start = bytes[..bytes.len().min(24)].escape_ascii();
                write!(f, "sent a garbled reply, \"{start}\"")
            }
            Self::Lost(error) => write!(f, "was disconnected ({error})"),
            Self::Disobedient => write!(f, "did not take the speeds that it was sent"),
            Self::Restarted => write!(f, "has restarted, or otherwise lost its calibration"),
            Self::Interrupted => write!(f, "had not answered when the run was interrupted"),
        }
    }
}
