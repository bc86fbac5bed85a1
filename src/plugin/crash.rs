//! Keeps native code from spoiling a run: by printing among the results, by calling `exit`, by
//! crashing, or by never returning. The last three end with a message, and with results flushed.
#![allow(unsafe_code, reason = "it handles signals and `exit`")]

use std::cell::Cell;
use std::ffi::c_int;
use std::io::{Cursor, Write};
use std::sync::Once;

use crate::model::Time;
use crate::signals;
use crate::trace::rescue;

const RUN_FAILED: c_int = 3;
const CRASHED: &str = "it crashed";

/// Where in a plugin a thread is.
pub struct Site<'a> {
    pub name: &'a str,
    pub function: &'static str,
    pub time: Option<Time>,
}

thread_local! {
    static SITE: Cell<*const Site<'static>> = const { Cell::new(std::ptr::null()) };
    static HAS_HANDLER_STACK: Cell<bool> = const { Cell::new(false) };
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
    if !HAS_HANDLER_STACK.replace(true) {
        platform::give_handler_a_stack();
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
    die("it called exit", || {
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
    }
}

fn die(reason: &str, last_step: impl FnOnce()) -> ! {
    signals::before_dying();
    report(reason);
    last_step();
    // SAFETY: it ends the process at once.
    unsafe { libc::_exit(RUN_FAILED) }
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

#[cfg(unix)]
mod platform {
    use super::on_signal;

    const STACK_BYTES: usize = 1 << 18;

    /// Each thread needs one, as the crash may be a stack overflow. The one that Rust gives it is
    /// too small for a driver's `halt` on processors with wide registers.
    #[cold]
    pub fn give_handler_a_stack() {
        let stack = vec![0u8; STACK_BYTES].leak();
        let stack =
            libc::stack_t { ss_sp: stack.as_mut_ptr().cast(), ss_flags: 0, ss_size: STACK_BYTES };
        // SAFETY: the stack is never freed.
        unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) };
    }

    pub fn catch_crashes() {
        // SAFETY: all zeros is an action with an empty mask.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as *const () as usize;
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
            for signal in [
                libc::SIGSEGV,
                libc::SIGBUS,
                libc::SIGILL,
                libc::SIGFPE,
                libc::SIGABRT,
                libc::SIGTRAP,
            ] {
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
        }
    }

    /// Results may go to a pipe that nobody reads, and the user wants the process to end.
    pub fn limit_time_left() {
        // SAFETY: both calls are async-signal-safe.
        unsafe {
            libc::signal(libc::SIGALRM, libc::SIG_DFL);
            libc::alarm(5);
        }
    }

    /// Makes C's `stdout` write to standard error. Results do not go through it.
    pub fn divert_c_output() {
        #[cfg(any(target_env = "gnu", target_vendor = "apple"))]
        {
            unsafe extern "C" {
                #[cfg_attr(target_vendor = "apple", link_name = "__stdoutp")]
                static mut stdout: *mut libc::FILE;
                #[cfg_attr(target_vendor = "apple", link_name = "__stderrp")]
                static stderr: *mut libc::FILE;
            }
            // SAFETY: these C libraries let the variable be set, and no C code is running yet.
            unsafe { stdout = stderr };
        }
    }
}

#[cfg(not(unix))]
mod platform {
    pub fn give_handler_a_stack() {}
    pub fn limit_time_left() {}
    pub fn catch_crashes() {
        for signal in [libc::SIGSEGV, libc::SIGILL, libc::SIGFPE, libc::SIGABRT] {
            // SAFETY: the handler is a plain function.
            unsafe { libc::signal(signal, super::on_signal as *const () as usize) };
        }
    }

    /// Here a plugin may have a C library of its own, which cdpp cannot reach.
    pub fn divert_c_output() {}
}
