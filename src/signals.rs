//! Ctrl-C and its kin ask a run to stop, so that what was simulated can be flushed. Where the
//! process cannot unwind, [`before_dying`] still leaves the hardware safe.
#![allow(unsafe_code, reason = "this is the signal boundary")]

mod last_acts;
#[cfg(unix)]
mod watchdog;

#[cfg(unix)]
pub use last_acts::is_writable;
pub use last_acts::{Armed, LastWords, MAX_LAST_ACTS, before_dying, unless_dying};

use std::io;
use std::process::Child;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once, OnceLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGABRT, SIGINT, SIGTERM};
use signal_hook::low_level;

#[cfg(unix)]
const SIGNALS: [i32; 3] = [SIGINT, SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];

/// These would kill or suspend the process, and leave a robot moving with nobody to steer it.
#[cfg(unix)]
const SIGNALS_WITH_HARDWARE: [i32; 7] = {
    use libc::{SIGALRM, SIGQUIT, SIGTSTP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
    [SIGQUIT, SIGTSTP, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ]
};
#[cfg(not(unix))]
const SIGNALS_WITH_HARDWARE: [i32; 0] = [];

/// These leave no time to unwind. Windows sends the second when the console is closed.
#[cfg(not(windows))]
const FATAL_SIGNALS: [i32; 1] = [SIGABRT];
#[cfg(windows)]
const FATAL_SIGNALS: [i32; 2] = [SIGABRT, signal_hook::consts::SIGBREAK];

/// A signal this long after the first ends a process that is stuck inside a model. One that comes
/// sooner is an echo, such as `timeout` and some shells send.
const INSISTENCE_MILLIS: u64 = 500;

/// How long a dying process waits for a device.
const PATIENCE: Duration = Duration::from_millis(100);

/// Asks a job to stop. It holds 0, or the number of the signal that asked.
pub type Interrupt = Arc<AtomicUsize>;

static RECEIVED: LazyLock<Interrupt> = LazyLock::new(Interrupt::default);
static WHEN_STUCK: OnceLock<fn()> = OnceLock::new();

/// What the signals set, once they are caught.
pub fn interrupt() -> Interrupt {
    Arc::clone(&RECEIVED)
}

/// Catches the signals from now on.
pub fn catch() {
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(install_handlers);
}

fn install_handlers() {
    static FIRST_MILLIS: AtomicU64 = AtomicU64::new(u64::MAX);
    let origin = Instant::now();
    for signal in SIGNALS {
        let insist = move || {
            let now = origin.elapsed().as_millis() as u64;
            let first = FIRST_MILLIS.fetch_min(now, Ordering::SeqCst);
            if now.saturating_sub(first) >= INSISTENCE_MILLIS {
                before_dying();
                WHEN_STUCK.get().inspect(|act| act());
                die(signal);
            }
        };
        // SAFETY: the handler uses the clock, atomics, the last acts and `die`, which are async-signal-safe.
        warn_if_failed(unsafe { low_level::register(signal, insist) });
    }
    record_in(&RECEIVED, &SIGNALS);
}

/// Sets what a process does before a second signal ends it. `act` must be async-signal-safe.
pub fn when_stuck(act: fn()) {
    WHEN_STUCK.get_or_init(|| act);
}

/// Ends another cdpp so that it keeps its results: it is asked, then told, and only then killed.
pub fn stop(child: &mut Child) -> io::Result<()> {
    #[cfg(unix)]
    for _ in 0..4 {
        if child.try_wait()?.is_some() {
            return Ok(());
        }
        // SAFETY: the child has not been reaped, so the id is still its own.
        unsafe { libc::kill(child.id() as libc::pid_t, SIGTERM) };
        let deadline = Instant::now() + Duration::from_millis(INSISTENCE_MILLIS) + PATIENCE;
        while child.try_wait()?.is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
    child.kill().and_then(|()| child.wait()).map(drop)
}

fn die(signal: i32) {
    before_dying();
    low_level::exit(128 + signal);
}

/// Catches every other way to die that can be caught.
fn catch_with_hardware() {
    extern "C" fn at_exit() {
        before_dying();
    }
    record_in(&RECEIVED, &SIGNALS_WITH_HARDWARE);
    for signal in FATAL_SIGNALS {
        // SAFETY: `die` is async-signal-safe.
        warn_if_failed(unsafe { low_level::register(signal, move || die(signal)) });
    }
    // SAFETY: `at_exit` lives as long as the process, and does not unwind.
    unsafe { libc::atexit(at_exit) };
}

fn record_in(flag: &Arc<AtomicUsize>, signals: &[i32]) {
    for &signal in signals {
        let number = signal as usize;
        warn_if_failed(signal_hook::flag::register_usize(signal, Arc::clone(flag), number));
    }
}

fn warn_if_failed<T>(registered: io::Result<T>) {
    if let Err(error) = registered {
        tracing::warn!("a signal will end the run without tidying up: {error}");
    }
}
