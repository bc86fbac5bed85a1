//! Crashes arrive as signals, and a plugin shares the C library of cdpp.

use std::ffi::c_int;

use super::{HANDLER_STACK_BYTES, on_signal};

/// Gives the handler a stack, as the crash may be a stack overflow. The one that Rust gives it is
/// too small for a driver's `halt` on processors with wide registers.
#[cold]
pub fn prepare_thread() {
    let stack = vec![0u8; HANDLER_STACK_BYTES].leak();
    let stack = libc::stack_t {
        ss_sp: stack.as_mut_ptr().cast(),
        ss_flags: 0,
        ss_size: HANDLER_STACK_BYTES,
    };
    // SAFETY: the stack is never freed.
    unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) };
}

pub fn catch_crashes() {
    // SAFETY: all zeros is an action with an empty mask.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_signal as *const () as usize;
        action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
        for signal in
            [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT, libc::SIGTRAP]
        {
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

pub fn end_process(status: c_int) -> ! {
    // SAFETY: it ends the process at once.
    unsafe { libc::_exit(status) }
}
