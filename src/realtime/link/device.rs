//! The device that the command line names: opening it, and what to say when that fails.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::stream::Stream;
use super::{Link, find_ports};
use crate::input::Diagnostic;
use crate::signals::{self, LastWords};

const DEFAULT_BAUD: u32 = 115_200;

#[derive(Clone, Debug)]
pub struct Device {
    /// A serial port, or `tcp:HOST:PORT`.
    pub path: String,
    /// Only if the user has given one.
    pub baud: Option<u32>,
    /// Whether to see to it that the device is stopped if the process dies, which takes signal
    /// handlers and a watchdog.
    pub is_guarded: bool,
}

pub struct OpenDevice {
    device: Device,
    baud: u32,
    last_words: Vec<u8>,
    open: Option<Open>,
    born: Instant,
}

struct Open {
    /// Before the stream, so that it is dropped first.
    _last_words: Option<LastWords>,
    stream: Stream,
    silent_since: Instant,
}

impl Device {
    /// The `HOST:PORT` of `tcp:HOST:PORT`.
    pub fn address_in(path: &str) -> Option<&str> {
        path.strip_prefix("tcp:")
    }

    /// If it is guarded and the process dies without unwinding, it is sent `last_words`.
    pub fn open(&self, last_words: Vec<u8>) -> Result<OpenDevice, Diagnostic> {
        let (device, baud) = (self.clone(), self.baud.unwrap_or(DEFAULT_BAUD));
        let mut opened = OpenDevice { device, baud, last_words, open: None, born: Instant::now() };
        opened.open().map_err(|error| self.cannot_open(&error))?;
        Ok(opened)
    }

    fn is_bluetooth(&self) -> bool {
        let path = std::fs::canonicalize(&self.path).unwrap_or_default();
        path.to_string_lossy().contains("rfcomm")
    }

    fn cannot_open(&self, error: &serialport::Error) -> Diagnostic {
        if let Some(address) = Self::address_in(&self.path) {
            return Diagnostic::error(format!("cannot connect to {address}: {error}"))
                .with_help("the other end must be listening before cdpp starts");
        }
        let help = if error.kind() == serialport::ErrorKind::Io(ErrorKind::PermissionDenied) {
            "you lack permission; on Linux, join the port's group (`dialout` or `uucp`) and log in \
             again"
                .to_owned()
        } else if cfg!(unix)
            && error.kind() == serialport::ErrorKind::NoDevice
            && Path::new(&self.path).exists()
        {
            "another program may be using it, such as a terminal or ModemManager".to_owned()
        } else {
            let names: Vec<_> = find_ports().into_iter().flatten().map(|port| port.path).collect();
            let found = match names.as_slice() {
                [] => "no serial ports were found".to_owned(),
                _ => format!("the serial ports found are {}", names.join(", ")),
            };
            format!("{found}; `--port sim` needs no robot")
        };
        Diagnostic::error(format!("cannot open the serial port {}: {error}", self.path))
            .with_help(help)
    }
}

impl OpenDevice {
    fn open(&mut self) -> serialport::Result<()> {
        let stream = match Device::address_in(&self.device.path) {
            Some(address) => Stream::connect(address)?,
            None => Stream::open_serial(&self.device.path, self.baud)?,
        };
        let is_guarded = self.device.is_guarded && !self.last_words.is_empty();
        #[cfg(unix)]
        let _last_words = is_guarded.then(|| LastWords::new(&stream, &self.last_words));
        #[cfg(not(unix))]
        let _last_words = (is_guarded.then(|| stream.try_clone()).transpose()?)
            .map(|stream| LastWords::new(stream, &self.last_words));
        self.open = Some(Open { _last_words, stream, silent_since: Instant::now() });
        Ok(())
    }

    pub fn close(&mut self) {
        self.open.take().inspect(|open| open.stream.discard_unsent());
    }

    /// A way for another thread to read it, until it is closed.
    pub fn reader(
        &self,
    ) -> io::Result<impl FnMut(&mut [u8], Duration) -> io::Result<usize> + use<>> {
        let mut stream = self.open.as_ref().ok_or(ErrorKind::NotConnected)?.stream.try_clone()?;
        Ok(move |buffer: &mut [u8], timeout| stream.receive(buffer, timeout))
    }
}

impl Link for OpenDevice {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let stream = &mut self.open.as_mut().ok_or(ErrorKind::NotConnected)?.stream;
        signals::unless_dying(|| stream.write_all(bytes))?.inspect_err(|_| self.close())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let Some(open) = &mut self.open else {
            std::thread::sleep(timeout);
            return Ok(0);
        };
        let received = open.stream.receive(buffer, timeout);
        match received {
            Ok(0) => {}
            Ok(_) => open.silent_since = Instant::now(),
            Err(_) => self.close(),
        }
        received
    }

    fn age(&self) -> Duration {
        self.born.elapsed()
    }

    fn is_drained(&mut self) -> bool {
        self.open.as_ref().is_some_and(|open| open.stream.is_drained())
    }

    fn reopen(&mut self) -> io::Result<()> {
        if self.open.is_none() { Ok(self.open()?) } else { Ok(()) }
    }

    fn close_if_stale(&mut self) {
        // Linux connects a Bluetooth port after opening it, which takes seconds.
        let patience = Duration::from_secs(if self.device.is_bluetooth() { 6 } else { 2 });
        if self.open.as_ref().is_some_and(|open| open.silent_since.elapsed() > patience) {
            self.close();
        }
    }

    fn try_baud(&mut self, baud: u32) {
        let is_free = self.device.baud.is_none() && !self.device.is_bluetooth();
        if is_free && self.open.as_mut().is_some_and(|open| open.stream.set_baud(baud)) {
            self.baud = baud;
        }
    }
}
