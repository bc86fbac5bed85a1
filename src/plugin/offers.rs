//! What a plugin offers when it registers.

use std::ffi::c_void;

use cdpp_plugin::abi;

#[derive(Default)]
pub struct Offers {
    pub types: Vec<(String, Offer)>,
    pub drivers: Vec<DriverType>,
}

pub enum Offer {
    Atomic(abi::AtomicType),
    /// A built-in type, by its own name.
    Alias(String),
}

impl Offers {
    /// It replaces an earlier type of the same name.
    pub fn add_type(&mut self, name: &str, offer: Offer) {
        let name = name.to_ascii_lowercase();
        self.types.retain(|(other, _)| *other != name);
        self.types.push((name, offer));
    }
}

/// A kind of driver that a loaded plugin offers. It can be sent to any thread.
#[derive(Clone, Debug)]
pub struct DriverType {
    pub(super) name: String,
    pub(super) open: unsafe extern "C" fn(*mut abi::Call, *const abi::DriverSetup) -> *mut c_void,
    pub(super) read: unsafe extern "C" fn(*mut c_void, *mut abi::Call, u32),
    pub(super) write: unsafe extern "C" fn(*mut c_void, *mut abi::Call, *const abi::Message),
    pub(super) close: abi::Method,
    pub(super) halt: Option<unsafe extern "C" fn()>,
}

impl DriverType {
    /// `None` if the table lacks a function that it needs.
    pub(super) fn new(name: &str, table: &abi::DriverType) -> Option<Self> {
        Some(Self {
            name: name.to_owned(),
            open: table.open?,
            read: table.read?,
            write: table.write?,
            close: table.close?,
            halt: table.halt,
        })
    }

    /// In lower case.
    pub fn name(&self) -> &str {
        &self.name
    }
}
