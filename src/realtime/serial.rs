//! Serial ports, and what to say when they fail.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use serialport::SerialPort;

use crate::input::Diagnostic;
use crate::signals::{self, Armed};

#[cfg(unix)]
type NativePort = serialport::TTYPort;
#[cfg(windows)]
type NativePort = serialport::COMPort;

/// How long a full output buffer is waited for.
const WRITE_TIMEOUT: Duration = Duration::from_secs(1);

/// A stream of bytes in each direction.
pub trait Link: Send {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Reads what has come, waiting at most `timeout` for it. Silence gives 0; a hang-up is an error.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// How long it has been open, on the clock that its timeouts follow.
    fn age(&self) -> Duration;
}

/// A serial port, as the command line names it.
#[derive(Clone, Debug)]
pub struct Device {
    pub path: String,
    pub baud: u32,
}

pub struct Serial {
    /// Before the port, so that it is dropped first.
    _armed: Option<Armed>,
    port: NativePort,
    opened: Instant,
}

impl Device {
    /// Opens the port with 8 data bits, no parity, 1 stop bit and no flow control. If the process
    /// dies without unwinding, it writes `last_words` there.
    pub(super) fn open(&self, last_words: Vec<u8>) -> Result<Serial, Diagnostic> {
        let port = serialport::new(&self.path, self.baud).dtr_on_open(true).open_native();
        let port = port.map_err(|error| self.cannot_open(&error))?;
        #[cfg(unix)]
        let armed = Armed::writing(&port, last_words);
        #[cfg(windows)]
        let armed = Armed::writing(
            port.try_clone_native().map_err(|error| self.cannot_open(&error))?,
            last_words,
        );
        Ok(Serial { _armed: Some(armed), port, opened: Instant::now() })
    }

    fn cannot_open(&self, error: &serialport::Error) -> Diagnostic {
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
            format!("{}; `--port sim` needs no robot", ports_found())
        };
        Diagnostic::error(format!("cannot open the serial port {}: {error}", self.path))
            .with_help(help)
    }
}

fn ports_found() -> String {
    // The crate's search panics without this folder, which containers may lack.
    let can_search = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = can_search.then(serialport::available_ports).and_then(Result::ok);
    let mut names: Vec<_> = ports.into_iter().flatten().map(|port| port.port_name).collect();
    // It also overlooks Linux's Bluetooth ports.
    let bluetooth = (0..32).map(|number| format!("/dev/rfcomm{number}"));
    names.extend(bluetooth.filter(|name| Path::new(name).exists()));
    names.sort();
    names.dedup();
    if names.is_empty() {
        "no serial ports were found".to_owned()
    } else {
        format!("the serial ports found are {}", names.join(", "))
    }
}

impl Serial {
    /// The same port again, for another thread to read.
    pub(super) fn reader(&self) -> io::Result<Self> {
        Ok(Self { _armed: None, port: self.port.try_clone_native()?, opened: self.opened })
    }
}

impl Link for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.set_timeout(WRITE_TIMEOUT)?;
        signals::unless_dying(|| self.port.write_all(bytes)).unwrap_or(Ok(()))
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        // Windows counts in milliseconds, and does not define a timeout of none.
        self.port.set_timeout(timeout.max(Duration::from_millis(cfg!(windows).into())))?;
        match self.port.read(buffer) {
            Ok(0) => Err(ErrorKind::BrokenPipe.into()),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(0)
            }
            result => result,
        }
    }

    fn age(&self) -> Duration {
        self.opened.elapsed()
    }
}
