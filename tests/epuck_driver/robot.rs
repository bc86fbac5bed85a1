//! A robot on a pseudo-terminal, which acts by the number of the poll and never by the time.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use serialport::{SerialPort, TTYPort};

use crate::support::{Finished, Sandbox, words};

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A new terminal is open to inheritance for a moment, in which no process may be started.
static STARTING: Mutex<()> = Mutex::new(());

/// The answer to a poll. Polls count from 1 once the motors have been set, and are 0 till then.
pub enum Answer {
    Raw(Vec<u16>),
    Bytes(&'static [u8]),
    HangUp,
}

/// `cdpp`, at one end of a terminal.
pub struct Session {
    child: Child,
    /// Held open, as a device would stay, and to write on once `cdpp` has gone.
    port: TTYPort,
    journal: Receiver<String>,
    heard: Vec<String>,
}

/// Starts `cdpp` with `--port` on a new terminal, whose other end is returned too.
pub fn on_terminal(sandbox: &Sandbox, line: &str) -> (Child, TTYPort, TTYPort) {
    let (mut far, near) = {
        let _starting = STARTING.lock().unwrap();
        let (far, near) = TTYPort::pair().unwrap();
        (far.try_clone_native().unwrap(), near.try_clone_native().unwrap())
    };
    far.set_timeout(PATIENCE).unwrap();
    let mut command = sandbox.command();
    command.args(words(line)).args(["--port", &near.name().unwrap()]);
    (start(&mut command), near, far)
}

pub fn signal(child: &Child, name: &str) {
    let kill = ["-c", r#"kill -s "$0" "$1""#, name, &child.id().to_string()];
    finished(Command::new("sh").args(kill)).exits(0);
}

/// Runs `cdpp` to its end.
pub fn cdpp(sandbox: &Sandbox, line: &str) -> Finished {
    finished(sandbox.command().args(words(line)))
}

pub fn finished(command: &mut Command) -> Finished {
    start(command).wait_with_output().unwrap().into()
}

fn start(command: &mut Command) -> Child {
    let _starting = STARTING.lock().unwrap();
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

impl Session {
    pub fn start(
        sandbox: &Sandbox,
        line: &str,
        answer: impl FnMut(u32) -> Answer + Send + 'static,
    ) -> Self {
        let line = format!("{line} --set driver.epuck.timeout=1min");
        let (child, port, far) = on_terminal(sandbox, &line);
        let (notes, journal) = crossbeam_channel::unbounded();
        std::thread::spawn(move || Firmware { port: far, notes }.run(answer));
        Self { child, port, journal, heard: Vec::new() }
    }

    /// Waits until the robot next hears this.
    pub fn until(&mut self, entry: &str) {
        loop {
            let next = self.journal.recv_timeout(PATIENCE);
            self.heard.push(next.unwrap_or_else(|_| panic!("no `{entry}` in {:?}", self.heard)));
            if self.heard.last().is_some_and(|last| last == entry) {
                return;
            }
        }
    }

    pub fn signal(&self, name: &str) {
        signal(&self.child, name);
    }

    /// Waits for `cdpp` to end, and gives all that the robot heard.
    pub fn finish(mut self) -> (Finished, Vec<String>) {
        let finished = self.child.wait_with_output().unwrap().into();
        // The robot has heard everything once it hears this. It may have hung up already.
        let _ = self.port.write_all(b"!\r");
        self.heard.extend(self.journal.iter());
        (finished, self.heard)
    }
}

struct Firmware {
    port: TTYPort,
    notes: Sender<String>,
}

impl Firmware {
    fn run(&mut self, mut answer: impl FnMut(u32) -> Answer) -> Option<()> {
        let (mut polls, mut has_moved) = (1.., false);
        loop {
            match self.take()? {
                [0] => {}
                [0xBC] => {
                    let [left, right] = [self.take()?, self.take()?].map(i16::from_le_bytes);
                    self.notes.send(format!("motors {left} {right}")).ok()?;
                    has_moved = true;
                }
                [0xB4] => {
                    let [number, action] = self.take()?;
                    self.notes.send(format!("led {number} {action}")).ok()?;
                }
                [0xB2] => match answer(if has_moved { polls.next()? } else { 0 }) {
                    Answer::Raw(raw) => {
                        self.say(&raw.into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>())?
                    }
                    Answer::Bytes(bytes) => self.port.write_all(bytes).ok()?,
                    Answer::HangUp => return None,
                },
                [first] => self.text(first)?,
            }
        }
    }

    fn text(&mut self, mut letter: u8) -> Option<()> {
        while letter == b'\r' {
            [letter] = self.take()?;
        }
        while self.take()? != [b'\r'] {}
        let (note, reply) = match letter {
            b'!' => return None,
            b'S' => ("stop", "s\r\n"),
            b'V' => ("version", "v,Version 2.0 January 2018 GCtronic\r\nHW version: FFFF\r\n"),
            b'K' => ("calibrate", "k, Starting calibration\r\nk, Calibration finished\r\n"),
            _ => ("unknown", "z,Command not found\r\n"),
        };
        self.notes.send(note.to_owned()).ok()?;
        self.say(reply.as_bytes())
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        self.port.read_exact(&mut bytes).ok().map(|()| bytes)
    }

    /// In pieces, as over Bluetooth.
    fn say(&mut self, bytes: &[u8]) -> Option<()> {
        bytes.chunks(7).try_for_each(|piece| {
            std::thread::sleep(Duration::from_millis(1));
            self.port.write_all(piece).ok()
        })
    }
}
