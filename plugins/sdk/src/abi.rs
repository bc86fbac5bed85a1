//! `cdpp_plugin.h` in Rust, for both sides of the interface. The header has the documentation.
#![allow(missing_docs)]

use std::ffi::{c_char, c_int, c_void};

pub const VERSION: u32 = 1;
pub const INFINITY: i64 = i64::MAX;

pub const NEEDS_PARALLEL: u32 = 1;
pub const LATE_PARAMETERS: u32 = 2;
pub const IN_MODEL_FOLDER: u32 = 4;
pub const FOR_VERSION_2: u32 = 8;
pub const FOR_VERSION_3: u32 = 16;
pub const FOR_VERSION_4: u32 = 32;

pub type Text = *const c_char;
pub type Method<T = ()> = unsafe extern "C" fn(*mut c_void, *mut Call) -> T;

#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Message {
    pub port: u32,
    pub is_tuple: u32,
    pub count: usize,
    pub numbers: *const f64,
}

#[repr(C)]
pub struct Call {
    pub host: *const Host,
    pub now: i64,
    pub name: Text,
    pub id: u32,
    pub is_parallel: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct AtomicType {
    pub size: usize,
    pub name: Text,
    pub flags: u32,
    pub data: *const c_void,
    pub create: Option<unsafe extern "C" fn(*mut Call, *const c_void) -> *mut c_void>,
    pub time_advance: Option<Method<i64>>,
    pub output: Option<Method>,
    pub internal: Option<Method>,
    pub external: Option<unsafe extern "C" fn(*mut c_void, *mut Call, i64, *const Message, usize)>,
    pub confluent: Option<unsafe extern "C" fn(*mut c_void, *mut Call, *const Message, usize)>,
    pub init: Option<Method>,
    pub phase: Option<Method<Text>>,
    pub destroy: Option<Method>,
}

#[repr(C)]
pub struct DriverSetup {
    pub size: usize,
    pub device: Text,
    pub baud: u32,
    pub inputs: *const Text,
    pub input_count: usize,
    pub outputs: *const Text,
    pub output_count: usize,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DriverType {
    pub size: usize,
    pub name: Text,
    pub open: Option<unsafe extern "C" fn(*mut Call, *const DriverSetup) -> *mut c_void>,
    pub read: Option<unsafe extern "C" fn(*mut c_void, *mut Call, u32)>,
    pub write: Option<unsafe extern "C" fn(*mut c_void, *mut Call, *const Message)>,
    pub close: Option<Method>,
    pub halt: Option<unsafe extern "C" fn()>,
}

#[repr(C)]
pub struct Host {
    pub size: usize,
    pub fail: unsafe extern "C" fn(*mut Call, Text),
    pub add_atomic: unsafe extern "C" fn(*mut Call, *const AtomicType),
    pub add_alias: unsafe extern "C" fn(*mut Call, Text, Text),
    pub add_driver: unsafe extern "C" fn(*mut Call, *const DriverType),
    pub add_input: unsafe extern "C" fn(*mut Call, Text) -> u32,
    pub add_output: unsafe extern "C" fn(*mut Call, Text) -> u32,
    pub number_parameter: unsafe extern "C" fn(*mut Call, Text, *mut f64) -> c_int,
    pub time_parameter: unsafe extern "C" fn(*mut Call, Text, *mut i64) -> c_int,
    pub file_parameter: unsafe extern "C" fn(*mut Call, Text) -> Text,
    pub missing_parameter: unsafe extern "C" fn(*mut Call, Text),
    pub parameter: unsafe extern "C" fn(*mut Call, Text, Text) -> Text,
    pub send: unsafe extern "C" fn(*mut Call, u32, f64),
    pub send_tuple: unsafe extern "C" fn(*mut Call, u32, *const f64, usize),
    pub random: unsafe extern "C" fn(*mut Call) -> f64,
    pub sample: unsafe extern "C" fn(*mut Call, Text, *const f64, usize) -> f64,
    pub send_stamped: unsafe extern "C" fn(*mut Call, i64, *const Message),
    pub write_text: unsafe extern "C" fn(*mut Call, c_int, Text, usize),
    pub legacy_delay: unsafe extern "C" fn(*mut Call, f32) -> i64,
    pub reseed: unsafe extern "C" fn(*mut Call),
    pub c_rand: unsafe extern "C" fn(*mut Call) -> c_int,
    pub c_srand: unsafe extern "C" fn(*mut Call, u32),
    pub c_clock: unsafe extern "C" fn(*mut Call) -> u32,
    pub parent_name: unsafe extern "C" fn(*mut Call) -> Text,
}

/// C text from Rust text, which is cut at any zero byte.
pub fn c_text(text: &str) -> std::ffi::CString {
    std::ffi::CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

/// Rust text from C text, unless that is null.
///
/// # Safety
/// `text` is null, or ends with a zero byte and lasts for `'a`.
pub unsafe fn text<'a>(text: Text) -> Option<std::borrow::Cow<'a, str>> {
    // SAFETY: as the caller promises.
    (!text.is_null()).then(|| unsafe { std::ffi::CStr::from_ptr(text) }.to_string_lossy())
}

/// A slice from C, where an empty one may be null.
///
/// # Safety
/// `start` is null, or points to `count` items that last for `'a`.
pub unsafe fn slice<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: as the caller promises.
    if start.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(start, count) } }
}
