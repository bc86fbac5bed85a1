//! Ctrl-C and its kin ask a run to stop, so that what was simulated can be flushed.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

#[cfg(unix)]
const SIGNALS: [i32; 3] = [SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (received, was_interrupted) =
        (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
    // A second Ctrl-C ends a process that is stuck inside a model.
    let mut results = vec![
        signal_hook::flag::register_conditional_shutdown(
            SIGINT,
            128 + SIGINT,
            Arc::clone(&was_interrupted),
        ),
        signal_hook::flag::register(SIGINT, was_interrupted),
    ];
    results.extend(SIGNALS.map(|signal| {
        signal_hook::flag::register_usize(signal, Arc::clone(&received), signal as usize)
    }));
    if let Some(error) = results.into_iter().find_map(Result::err) {
        tracing::warn!("a signal will end the run without flushing: {error}");
    }
    received
});

/// Catches the signals from now on. The flag holds the number of the last one, or 0.
pub fn catch() -> &'static AtomicUsize {
    &RECEIVED
}

/// The signal that has been caught, if any. Call it only after [`catch`].
pub fn received() -> Option<u8> {
    Some(RECEIVED.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
}

/// Leaves the hardware safe when the process is about to die without unwinding. It may be called
/// from a signal handler.
pub fn before_dying() {}
