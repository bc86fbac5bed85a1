//! Keeps native code from spoiling a run: by printing among the results, by calling `exit`, by
//! crashing, or by never returning. The last three end with a message, and with results flushed.
#![allow(unsafe_code, reason = "it handles signals and `exit`")]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod platform;

use std::cell::Cell;
use std::ffi::c_int;
use std::io::{Cursor, Write};
use std::sync::Once;

use crate::model::Time;
use crate::signals;
use crate::trace::rescue;

const RUN_FAILED: c_int = 3;
const CRASHED: &str = "it crashed";
const EXITED: &str = "it called exit";
const HANDLER_STACK_BYTES: usize = 1 << 18;

/// Where in a plugin a thread is.
pub struct Site<'a> {
    pub name: &'a str,
    pub function: &'static str,
    pub time: Option<Time>,
}

thread_local! {
    static SITE: Cell<*const Site<'static>> = const { Cell::new(std::ptr::null()) };
    static IS_PREPARED: Cell<bool> = const { Cell::new(false) };
}

/// Call it before the first plugin is loaded.
pub fn prepare() {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        rescue::enable();
        platform::divert_c_output();
        platform::catch_crashes();
        signals::when_stuck(on_stuck);
        // SAFETY: the handler is a plain function.
        unsafe { libc::atexit(on_exit) };
    });
}

/// Runs native code, which is blamed if the process dies meanwhile.
#[inline]
pub fn watching<T>(site: &Site<'_>, native: impl FnOnce() -> T) -> T {
    if !IS_PREPARED.replace(true) {
        platform::prepare_thread();
    }
    SITE.set(std::ptr::from_ref(site).cast());
    let result = native();
    SITE.set(std::ptr::null());
    result
}

extern "C" fn on_exit() {
    if SITE.get().is_null() {
        // This is the normal end, unless a thread that a plugin started has called it.
        signals::before_dying();
        return rescue::flush();
    }
    die(EXITED, || {
        // SAFETY: null means every stream. The model's own files get what `exit` would give them.
        unsafe { libc::fflush(std::ptr::null_mut()) };
    });
}

extern "C" fn on_signal(signal: c_int) {
    let reason = match signal {
        libc::SIGABRT => "it aborted, as a failed assertion does",
        libc::SIGFPE => "it divided a whole number by zero",
        libc::SIGSEGV => "it crashed with a segmentation fault: a bad pointer, or a stack overflow",
        _ => CRASHED,
    };
    die(reason, || ());
}

/// Whether the last words of a run tell of a crash, as against an error that the model raised.
pub fn tells_of_crash(said: &str) -> bool {
    said.lines().last().is_some_and(|line| line.starts_with("error: ") && line.contains(CRASHED))
}

fn on_stuck() {
    if !SITE.get().is_null() {
        platform::limit_time_left();
        report("it was interrupted and had not returned");
    } else if cfg!(windows) {
        // There Ctrl-C has a thread of its own, which cannot see where the others are.
        rescue::flush();
    }
}

fn die(reason: &str, last_step: impl FnOnce()) -> ! {
    signals::before_dying();
    report(reason);
    last_step();
    platform::end_process(RUN_FAILED)
}

/// The heap may be corrupt or locked, so nothing here allocates.
fn report(reason: &str) {
    rescue::flush();
    let mut message = Cursor::new([0; 1024]);
    // SAFETY: the pointer is set only while its site is alive, further up this thread's stack.
    let site = unsafe { SITE.get().as_ref() };
    // A message that does not fit is cut.
    let _ = describe(&mut message, site, reason);
    // SAFETY: so many bytes have been written.
    unsafe { libc::write(2, message.get_ref().as_ptr().cast(), message.position() as _) };
}

fn describe(text: &mut impl Write, site: Option<&Site<'_>>, reason: &str) -> std::io::Result<()> {
    let Some(Site { name, function, time }) = site else {
        return writeln!(
            text,
            "error: cdpp failed, perhaps because a plugin spoilt its memory: {reason}"
        );
    };
    write!(text, "error: `{name}` failed")?;
    if let Some(millis) = time.map(Time::as_millis) {
        let (hours, minutes, seconds) =
            (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
        write!(text, " at {hours:02}:{minutes:02}:{seconds:02}:{:03}", millis % 1000)?;
    }
    writeln!(text, ": in its {function}, {reason}")
}
