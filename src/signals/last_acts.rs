//! What a process that cannot unwind still does, to leave its hardware safe.

use std::io;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};
use std::time::Instant;

use super::PATIENCE;

/// A device takes two: one for its last words, and one to dismiss its watchdog.
pub const MAX_LAST_ACTS: usize = 64;

type Act = Box<dyn Fn() + Send + Sync>;

/// Whoever takes a pointer out owns it.
static ACTS: [AtomicPtr<Act>; MAX_LAST_ACTS] = [const { AtomicPtr::new(null_mut()) }; _];
static IS_DYING: AtomicBool = AtomicBool::new(false);
static WRITERS: AtomicUsize = AtomicUsize::new(0);

/// Leaves the hardware safe when the process is about to die without unwinding. It may be called
/// from a signal handler.
pub fn before_dying() {
    if ACTS.iter().all(|slot| slot.load(SeqCst).is_null()) {
        return;
    }
    // A command that is on its way must not land after the last act, and undo it.
    IS_DYING.store(true, SeqCst);
    let began = Instant::now();
    while WRITERS.load(SeqCst) > 0 && began.elapsed() < PATIENCE {
        std::thread::yield_now();
    }
    for slot in &ACTS {
        // SAFETY: the pointer came from a box, and once it is out of its slot nobody frees it.
        unsafe { slot.swap(null_mut(), SeqCst).as_ref() }.inspect(|act| act());
    }
}

/// Commands the hardware, unless [`before_dying`] has had the last word.
pub fn unless_dying<T>(command: impl FnOnce() -> T) -> io::Result<T> {
    WRITERS.fetch_add(1, SeqCst);
    let result = (!IS_DYING.load(SeqCst)).then(command);
    WRITERS.fetch_sub(1, SeqCst);
    result.ok_or_else(|| io::Error::other("the process is ending"))
}

/// While this lives, [`before_dying`] has something to do.
pub struct Armed {
    /// The slot, and the address of the act in it.
    held: Option<(&'static AtomicPtr<Act>, usize)>,
}

impl Armed {
    /// Installs signal handlers. `last_act` must be async-signal-safe.
    pub fn new(last_act: impl Fn() + Send + Sync + 'static) -> Self {
        static INSTALLED: Once = Once::new();
        INSTALLED.call_once(super::catch_with_hardware);
        let act = Box::into_raw(Box::new(Box::new(last_act) as Act));
        let mut slots = ACTS.iter();
        let slot =
            slots.find(|slot| slot.compare_exchange(null_mut(), act, SeqCst, SeqCst).is_ok());
        if slot.is_none() {
            tracing::warn!("there are too many devices to stop them all after a crash");
        }
        Self { held: slot.map(|slot| (slot, act.addr())) }
    }

    /// The last act is to write `bytes`. Drop the result before `device` is closed.
    #[cfg(unix)]
    pub fn writing(device: &impl std::os::fd::AsRawFd, bytes: Vec<u8>) -> Self {
        let fd = device.as_raw_fd();
        Self::new(move || {
            if is_writable(&fd, PATIENCE) {
                // SAFETY: the call is async-signal-safe, and the pointer is to that many bytes.
                unsafe { libc::write(fd, bytes.as_ptr().cast(), bytes.len()) };
            }
        })
    }

    /// The last act is to write `bytes`. Here handlers are ordinary code on some thread.
    #[cfg(not(unix))]
    pub fn writing(device: impl io::Write + Send + 'static, bytes: Vec<u8>) -> Self {
        let device = std::sync::Mutex::new(device);
        Self::new(move || {
            if let Ok(mut device) = device.try_lock() {
                let _ = device.write_all(&bytes).and_then(|()| device.flush());
            }
        })
    }
}

impl Drop for Armed {
    fn drop(&mut self) {
        let Some((slot, address)) = self.held else { return };
        let take = |act: *mut Act| (act.addr() == address).then_some(null_mut());
        if let Ok(act) = slot.fetch_update(SeqCst, SeqCst, take) {
            // SAFETY: the pointer came from a box, and taking it out of its slot made it ours.
            drop(unsafe { Box::from_raw(act) });
        }
    }
}

/// While this lives, a device is sent some bytes if the process dies: on Unix, even by SIGKILL.
pub struct LastWords {
    _armed: Armed,
    #[cfg(unix)]
    _watchdog: Option<super::watchdog::Watchdog>,
}

impl LastWords {
    /// Drop the result before `device` is closed.
    #[cfg(unix)]
    pub fn new(device: &impl std::os::fd::AsRawFd, bytes: &[u8]) -> Self {
        let _armed = Armed::writing(device, bytes.to_vec());
        let watchdog = super::watchdog::Watchdog::start(device, bytes).inspect_err(|error| {
            tracing::warn!("no watchdog will stop the device if cdpp is killed: {error}");
        });
        Self { _armed, _watchdog: watchdog.ok() }
    }

    #[cfg(not(unix))]
    pub fn new(device: impl io::Write + Send + 'static, bytes: &[u8]) -> Self {
        Self { _armed: Armed::writing(device, bytes.to_vec()) }
    }
}

/// Whether a write would return at once, be it with an error. It is async-signal-safe.
#[cfg(unix)]
pub fn is_writable(device: &impl std::os::fd::AsRawFd, patience: std::time::Duration) -> bool {
    let mut wanted = libc::pollfd { fd: device.as_raw_fd(), events: libc::POLLOUT, revents: 0 };
    // SAFETY: the pointer is to one live entry.
    unsafe { libc::poll(&mut wanted, 1, patience.as_millis() as i32) == 1 }
}
