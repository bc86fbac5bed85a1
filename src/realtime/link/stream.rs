//! A serial port and a TCP connection behind one face.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

#[cfg(unix)]
type NativePort = serialport::TTYPort;
#[cfg(windows)]
type NativePort = serialport::COMPort;

/// How long a full output buffer is waited for.
const WRITE_TIMEOUT: Duration = Duration::from_secs(1);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

pub enum Stream {
    Serial(NativePort),
    Tcp(TcpStream),
}

impl Stream {
    /// With 8 data bits, no parity, 1 stop bit and no flow control.
    pub fn open_serial(path: &str, baud: u32) -> serialport::Result<Self> {
        serialport::new(path, baud).dtr_on_open(true).open_native().map(Self::Serial)
    }

    /// `address` is `HOST:PORT`.
    pub fn connect(address: &str) -> io::Result<Self> {
        let mut connected = Err(io::Error::new(ErrorKind::NotFound, "the host has no address"));
        for address in address.to_socket_addrs()? {
            connected =
                connected.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT));
        }
        let socket = connected?;
        socket.set_nodelay(true)?;
        socket.set_write_timeout(Some(WRITE_TIMEOUT))?;
        Ok(Self::Tcp(socket))
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(match self {
            Self::Serial(port) => Self::Serial(port.try_clone_native()?),
            Self::Tcp(socket) => Self::Tcp(socket.try_clone()?),
        })
    }

    /// Silence gives 0; a hang-up is an error.
    pub fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let read = match self {
            Self::Serial(port) => {
                // Windows counts in milliseconds, and does not define a timeout of none.
                port.set_timeout(timeout.max(Duration::from_millis(cfg!(windows).into())))?;
                port.read(buffer)
            }
            Self::Tcp(socket) if timeout.is_zero() => {
                socket.set_nonblocking(true)?;
                let read = socket.read(buffer);
                socket.set_nonblocking(false)?;
                read
            }
            Self::Tcp(socket) => {
                socket.set_read_timeout(Some(timeout))?;
                socket.read(buffer)
            }
        };
        match read.as_ref().map_err(io::Error::kind) {
            Ok(0) => Err(io::Error::new(ErrorKind::BrokenPipe, "the other end hung up")),
            Err(ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(0),
            _ => read,
        }
    }

    pub fn is_drained(&self) -> bool {
        #[cfg(unix)]
        if !crate::signals::is_writable(self, Duration::ZERO) {
            return false;
        }
        match self {
            // A port that cannot tell is taken at its word that the write is done.
            Self::Serial(port) => port.bytes_to_write().unwrap_or(0) == 0,
            Self::Tcp(_) => true,
        }
    }

    pub fn set_baud(&mut self, baud: u32) -> bool {
        match self {
            Self::Serial(port) => port.set_baud_rate(baud).is_ok(),
            Self::Tcp(_) => false,
        }
    }

    /// Drops what has not left, which would be stale on arrival and would hold up the closing.
    pub fn discard_unsent(&self) {
        if let Self::Serial(port) = self {
            let _ = port.clear(ClearBuffer::Output);
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Serial(port) => {
                port.set_timeout(WRITE_TIMEOUT)?;
                port.write(bytes)
            }
            Self::Tcp(socket) => socket.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Serial(port) => port.flush(),
            Self::Tcp(socket) => socket.flush(),
        }
    }
}

#[cfg(unix)]
impl std::os::fd::AsRawFd for Stream {
    fn as_raw_fd(&self) -> std::os::fd::RawFd {
        match self {
            Self::Serial(port) => port.as_raw_fd(),
            Self::Tcp(socket) => socket.as_raw_fd(),
        }
    }
}
