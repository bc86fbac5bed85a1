//! A process that has the last word to a device if this one is killed.
//!
//! It is the system's shell, waiting on a pipe that only this process can write. So it needs no
//! program of ours, and killing every `cdpp` by name spares it.

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use super::Armed;

/// A line dismisses it. The end of the pipe without one means that this process is gone.
const SCRIPT: &str = r#"read -r dismissed || printf "$1""#;
/// Descriptors from here up are not looked at, since their limit can be in the millions.
const MAX_DESCRIPTOR: i32 = 4096;

pub struct Watchdog {
    /// A process that dies in a way that it notices writes the last words itself.
    dismissal: Option<Armed>,
    child: Child,
}

impl Watchdog {
    pub fn start(device: &impl AsRawFd, last_words: &[u8]) -> io::Result<Self> {
        let fd = device.as_raw_fd();
        // SAFETY: `device` keeps the descriptor open during these calls.
        let port = unsafe {
            // A port that takes no more bytes must not keep the watchdog alive.
            if libc::isatty(fd) == 1 {
                libc::fcntl(fd, libc::F_SETFL, libc::fcntl(fd, libc::F_GETFL) | libc::O_NONBLOCK);
            }
            BorrowedFd::borrow_raw(fd).try_clone_to_owned()?
        };
        let octal: String = last_words.iter().map(|byte| format!("\\{byte:03o}")).collect();
        let mut command = Command::new("/bin/sh");
        command.args(["-c", SCRIPT, "watchdog", &octal]).env_clear().current_dir("/");
        command.stdin(Stdio::piped()).stdout(port).stderr(Stdio::null());
        // SAFETY: `detach` makes only async-signal-safe calls.
        let child = unsafe { command.pre_exec(detach) }.spawn()?;
        let dismissal = child.stdin.as_ref().map(|pipe| Armed::writing(pipe, b"\n".to_vec()));
        Ok(Self { dismissal, child })
    }
}

/// Takes the new process out of reach of signals to our group, and lets it inherit nothing.
fn detach() -> io::Result<()> {
    // SAFETY: none of these calls touches memory.
    unsafe {
        libc::setsid();
        for signal in super::SIGNALS {
            libc::signal(signal, libc::SIG_IGN);
        }
        for fd in 3..MAX_DESCRIPTOR {
            libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC);
        }
    }
    Ok(())
}

/// Once this returns, the watchdog no longer holds the port.
impl Drop for Watchdog {
    fn drop(&mut self) {
        self.dismissal = None;
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
