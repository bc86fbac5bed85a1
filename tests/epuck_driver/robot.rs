//! A robot on a pseudo-terminal, which acts by the number of the poll and never by the time.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use serialport::{SerialPort, TTYPort};

use crate::support::{Finished, Sandbox, words};

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// However slow the machine, no reply is late.
pub const PATIENT: &str = "--set driver.epuck.timeout=1min";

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

/// The near end of a new terminal, and its far end.
pub fn terminal() -> (TTYPort, TTYPort) {
    let _starting = STARTING.lock().unwrap();
    let (far, near) = TTYPort::pair().unwrap();
    let (near, mut far) = (near.try_clone_native().unwrap(), far.try_clone_native().unwrap());
    far.set_timeout(PATIENCE).unwrap();
    (near, far)
}

/// Starts `cdpp` with `--port` on a new terminal, whose ends are returned too.
pub fn on_terminal(sandbox: &Sandbox, line: &str) -> (Child, TTYPort, TTYPort) {
    let (near, far) = terminal();
    (spawn(sandbox, &format!("{line} --port {}", near.name().unwrap())), near, far)
}

pub fn spawn(sandbox: &Sandbox, line: &str) -> Child {
    start(sandbox.command().args(words(line)))
}

/// A socket on this machine, and the `--port` that names it.
pub fn listener() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("tcp:{}", listener.local_addr().unwrap());
    (listener, port)
}

/// Plays the robot on `port`, and gives what it hears.
pub fn serve(
    port: impl Read + Write + Send + 'static,
    answer: impl FnMut(u32) -> Answer + Send + 'static,
) -> Receiver<String> {
    let (notes, journal) = crossbeam_channel::unbounded();
    std::thread::spawn(move || Firmware { port, notes, speeds: [0; 4] }.run(answer));
    journal
}

/// Waits until a robot next hears this.
pub fn hears(journal: &Receiver<String>, entry: &str) {
    while journal.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no `{entry}`")) != entry {}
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
        let line = format!("{line} {PATIENT}");
        let (child, port, far) = on_terminal(sandbox, &line);
        Self { child, port, journal: serve(far, answer), heard: Vec::new() }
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

struct Firmware<P> {
    port: P,
    notes: Sender<String>,
    speeds: [u8; 4],
}

impl<P: Read + Write> Firmware<P> {
    fn run(&mut self, mut answer: impl FnMut(u32) -> Answer) -> Option<()> {
        // The replies of a batch, or none if they were replaced.
        let (mut polls, mut has_moved, mut replies) = (1.., false, Some(Vec::new()));
        loop {
            match self.take()? {
                [0] => self.say(&replies.replace(Vec::new()).unwrap_or_default())?,
                [0xBB] => replies.iter_mut().for_each(|replies| replies.extend(self.speeds)),
                [0xBC] => {
                    self.speeds = self.take()?;
                    let [left, right] = self.wheels();
                    self.notes.send(format!("motors {left} {right}")).ok()?;
                    has_moved = true;
                }
                [0xB4] => {
                    let [number, action] = self.take()?;
                    self.notes.send(format!("led {number} {action}")).ok()?;
                }
                [0xB2] => match answer(if has_moved { polls.next()? } else { 0 }) {
                    Answer::Raw(raw) => {
                        replies.as_mut()?.extend(raw.into_iter().flat_map(u16::to_le_bytes))
                    }
                    Answer::Bytes(bytes) => {
                        self.port.write_all(bytes).ok()?;
                        replies = None;
                    }
                    Answer::HangUp => return None,
                },
                [first] => self.text(first)?,
            }
        }
    }

    fn wheels(&self) -> [i16; 2] {
        let [a, b, c, d] = self.speeds;
        [[a, b], [c, d]].map(i16::from_le_bytes)
    }

    fn text(&mut self, mut letter: u8) -> Option<()> {
        while letter == b'\r' {
            [letter] = self.take()?;
        }
        while self.take()? != [b'\r'] {}
        let [left, right] = self.wheels();
        let (note, reply) = match letter {
            b'!' => return None,
            b'E' => return self.say(format!("e,{left},{right}\r\n").as_bytes()),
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

    /// In one piece, since a pause that a busy machine stretches would look like its end.
    fn say(&mut self, bytes: &[u8]) -> Option<()> {
        self.port.write_all(bytes).ok()
    }
}
