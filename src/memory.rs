//! Running out of memory. Rust would abort, and lose the results that are still in their buffers.
#![allow(unsafe_code, reason = "like a fatal signal, this ends the process from inside a call")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;

use crate::signals;

const RUN_FAILED: i32 = 3;
const MESSAGE: &str = "error: out of memory; what was simulated so far has been written\n";

static LAST_ACT: OnceLock<fn()> = OnceLock::new();

thread_local! {
    static MAY_BE_REFUSED: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator, but for what it does when there is no more. Only the command uses it.
#[derive(Debug)]
pub struct Allocator;

/// Sets what saves the results. `act` must not allocate.
pub fn when_exhausted(act: fn()) {
    LAST_ACT.get_or_init(|| act);
}

/// Runs a reservation whose failure the caller reports.
pub fn refusable<T>(reserve: impl FnOnce() -> T) -> T {
    MAY_BE_REFUSED.set(true);
    let result = reserve();
    MAY_BE_REFUSED.set(false);
    result
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        exhausted();
    }
    block
}

#[cold]
fn exhausted() {
    // If the last act allocates after all, that must not lead back here.
    if MAY_BE_REFUSED.replace(true) {
        return;
    }
    signals::before_dying();
    LAST_ACT.get().inspect(|act| act());
    // SAFETY: the message is that long, and the process ends without running any more of its code.
    unsafe {
        libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len() as _);
        libc::_exit(RUN_FAILED);
    }
}

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
