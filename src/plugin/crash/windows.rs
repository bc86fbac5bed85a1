//! Crashes arrive as exceptions, and a plugin may use another C library than cdpp does.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::LazyLock;

use libloading::os::windows::{LOAD_LIBRARY_SEARCH_SYSTEM32, Library};
use windows_sys::Win32::Foundation::{
    EXCEPTION_ACCESS_VIOLATION, EXCEPTION_ILLEGAL_INSTRUCTION, EXCEPTION_INT_DIVIDE_BY_ZERO,
    EXCEPTION_INT_OVERFLOW, EXCEPTION_PRIV_INSTRUCTION, EXCEPTION_STACK_OVERFLOW,
    HANDLE_FLAG_PROTECT_FROM_CLOSE, STATUS_HEAP_CORRUPTION, SetHandleInformation,
};
use windows_sys::Win32::System::Console::{GetStdHandle, STD_OUTPUT_HANDLE, SetStdHandle};
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_SEARCH, EXCEPTION_POINTERS,
    SetUnhandledExceptionFilter,
};
use windows_sys::Win32::System::Memory::{PAGE_GUARD, PAGE_READWRITE, VirtualProtect};
use windows_sys::Win32::System::Threading::{
    FlsAlloc, FlsSetValue, GetCurrentProcess, GetCurrentThreadStackLimits, SetThreadStackGuarantee,
    TerminateProcess,
};

use super::{CRASHED, EXITED, HANDLER_STACK_BYTES, SITE, die, on_signal};

/// MinGW's compilers link to either of these, and Microsoft's to the second.
static C_LIBRARIES: LazyLock<Vec<Library>> = LazyLock::new(|| {
    // SAFETY: both are part of the system.
    let load = |name| unsafe { Library::load_with_flags(name, LOAD_LIBRARY_SEARCH_SYSTEM32) }.ok();
    ["msvcrt.dll", "ucrtbase.dll"].into_iter().filter_map(load).collect()
});

/// A slot of each thread. Windows calls `on_thread_end` for it however the process is ended.
// SAFETY: the callback is a plain function.
static END_SLOT: LazyLock<u32> = LazyLock::new(|| unsafe { FlsAlloc(Some(on_thread_end)) });

#[cold]
pub fn prepare_thread() {
    keep_stack_for_handler();
    // SAFETY: the slot's value is never read.
    unsafe { FlsSetValue(*END_SLOT, std::ptr::dangling()) };
    // Windows starts a thread with the x87 rounding to doubles. Classic results need all its digits.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: Rust does not use the x87 here, and this is its state on Linux.
    unsafe {
        std::arch::asm!("fninit", options(nomem, nostack));
    }
}

/// The handler of a stack overflow runs on what is left of that stack.
fn keep_stack_for_handler() {
    let (mut low, mut high, mut before) = (0, 0, 0);
    // SAFETY: they concern only the far end of this thread's stack, which is not in use.
    unsafe {
        GetCurrentThreadStackLimits(&mut low, &mut high);
        if SetThreadStackGuarantee(&mut (HANDLER_STACK_BYTES as u32)) != 0 {
            // Wine heeds the guarantee only at a guard page. Windows has its own, and refuses this.
            let end = (low + HANDLER_STACK_BYTES) as *const c_void;
            VirtualProtect(end, 1, PAGE_READWRITE | PAGE_GUARD, &mut before);
        }
    }
}

/// Catches the ways out that pass `atexit` by: `_exit`, `ExitProcess`, and another library's `exit`.
extern "system" fn on_thread_end(_: *const c_void) {
    if !SITE.get().is_null() {
        die(EXITED, || ());
    }
}

pub fn catch_crashes() {
    type Signal = unsafe extern "C" fn(c_int, extern "C" fn(c_int)) -> usize;
    // SAFETY: the handlers are plain functions, and `signal` has this type in every C library.
    unsafe {
        AddVectoredExceptionHandler(1, Some(on_exception));
        SetUnhandledExceptionFilter(Some(on_unhandled_exception));
        for signal in C_LIBRARIES.iter().filter_map(|c| c.get::<Signal>("signal").ok()) {
            signal(libc::SIGABRT, on_signal);
        }
    }
}

/// It comes before any unwinding, which a spoilt stack would defeat.
unsafe extern "system" fn on_exception(exception: *mut EXCEPTION_POINTERS) -> i32 {
    if !SITE.get().is_null() {
        // SAFETY: Windows has passed it.
        unsafe { die_of_fault(exception) };
    }
    EXCEPTION_CONTINUE_SEARCH
}

unsafe extern "system" fn on_unhandled_exception(exception: *const EXCEPTION_POINTERS) -> i32 {
    // SAFETY: Windows has passed it.
    unsafe { die_of_fault(exception) };
    die(CRASHED, || ())
}

/// Returns from other exceptions, such as those that C++ throws.
unsafe fn die_of_fault(exception: *const EXCEPTION_POINTERS) {
    // SAFETY: an exception has a record.
    on_signal(match unsafe { (*(*exception).ExceptionRecord).ExceptionCode } {
        EXCEPTION_ACCESS_VIOLATION | EXCEPTION_STACK_OVERFLOW => libc::SIGSEGV,
        EXCEPTION_INT_DIVIDE_BY_ZERO | EXCEPTION_INT_OVERFLOW => libc::SIGFPE,
        EXCEPTION_ILLEGAL_INSTRUCTION | EXCEPTION_PRIV_INSTRUCTION | STATUS_HEAP_CORRUPTION => {
            libc::SIGILL
        }
        _ => return,
    });
}

/// One more Ctrl-C gets a thread of its own, and ends the process.
pub fn limit_time_left() {}

/// Makes C's `stdout` write to standard error, at once. Results do not go through it.
pub fn divert_c_output() {
    // A C library reads the standard handles when it is loaded.
    let libraries = &*C_LIBRARIES;
    // SAFETY: no C code is running yet. `_dup2` would close the handle of the results, and replace it.
    unsafe {
        let results = GetStdHandle(STD_OUTPUT_HANDLE);
        SetHandleInformation(
            results,
            HANDLE_FLAG_PROTECT_FROM_CLOSE,
            HANDLE_FLAG_PROTECT_FROM_CLOSE,
        );
        for library in libraries {
            divert_in(library);
        }
        SetHandleInformation(results, HANDLE_FLAG_PROTECT_FROM_CLOSE, 0);
        SetStdHandle(STD_OUTPUT_HANDLE, results);
    }
}

/// A `FILE` of msvcrt.dll, which has its standard streams in an array. Only the size matters.
#[repr(C)]
struct Stream(*mut c_char, c_int, *mut c_char, [c_int; 4], *mut c_char);

unsafe fn divert_in(library: &Library) -> Option<()> {
    type Dup2 = unsafe extern "C" fn(c_int, c_int) -> c_int;
    type Setvbuf = unsafe extern "C" fn(*mut Stream, *mut c_char, c_int, usize) -> c_int;
    // SAFETY: these are the functions' documented types, and the numbers those of standard streams.
    unsafe {
        library.get::<Dup2>("_dup2").ok()?(2, 1);
        let by_number = library.get::<unsafe extern "C" fn(u32) -> *mut Stream>("__acrt_iob_func");
        let array = library.get::<unsafe extern "C" fn() -> *mut Stream>("__iob_func");
        for number in [1, 2] {
            let stream = match &by_number {
                Ok(stream) => stream(number),
                Err(_) => array.as_ref().ok()?().add(number as usize),
            };
            library.get::<Setvbuf>("setvbuf").ok()?(stream, null_mut(), libc::_IONBF, 0);
        }
    }
    Some(())
}

pub fn end_process(status: c_int) -> ! {
    // SAFETY: it ends the process at once, where `_exit` would still run the plugin's destructors.
    unsafe { TerminateProcess(GetCurrentProcess(), status as u32) };
    std::process::abort()
}
