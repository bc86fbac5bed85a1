//! Atomic models and hardware drivers for cdpp, in safe Rust.
//!
//! Implement [`Atomic`] or [`Driver`] in a crate of type `cdylib`, name the types in [`export!`],
//! and pass the library to `cdpp run --plugin`. An error or a panic ends the run with status 3.
//! Print with `eprintln!`, since standard output carries the results.
//!
//! ```
//! use cdpp_plugin::{Atomic, Bag, Context, Duration, Port, Result, Setup};
//!
//! /// Repeats its last input after a delay.
//! struct Echo {
//!     out: Port,
//!     delay: Duration,
//!     held: Option<f64>,
//! }
//!
//! impl Atomic for Echo {
//!     fn new(setup: &mut Setup) -> Result<Self> {
//!         setup.input("in");
//!         Ok(Self { out: setup.output("out"), delay: setup.required("delay")?, held: None })
//!     }
//!
//!     fn time_advance(&self) -> Option<Duration> {
//!         self.held.map(|_| self.delay)
//!     }
//!
//!     fn output(&mut self, context: &mut Context) -> Result {
//!         context.send(self.out, self.held.ok_or("nothing is held")?);
//!         Ok(())
//!     }
//!
//!     fn internal(&mut self, _: &mut Context) -> Result {
//!         self.held = None;
//!         Ok(())
//!     }
//!
//!     fn external(&mut self, _elapsed: Duration, inputs: Bag, _: &mut Context) -> Result {
//!         for (_port, value) in inputs.iter() {
//!             self.held = Some(value.number()?);
//!         }
//!         Ok(())
//!     }
//! }
//!
//! cdpp_plugin::export! { atomic "echo" => Echo }
//! ```
#![allow(unsafe_code, reason = "this crate is the plugin's side of the C interface")]

#[doc(hidden)]
pub mod abi;
mod atomic;
mod driver;
mod export;
mod host;

pub use std::time::Duration;

pub use atomic::{Atomic, Bag, Port, Value};
pub use driver::{Driver, DriverSetup};
#[doc(hidden)]
pub use export::Registrar;
pub use host::{Context, Parameter, Setup};

/// A result whose error ends the run. Any error converts to it, and so does text.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The files of this crate, which `cdpp new` writes into a project.
#[doc(hidden)]
pub const SOURCES: [(&str, &str); 6] = [
    ("src/lib.rs", include_str!("lib.rs")),
    ("src/abi.rs", include_str!("abi.rs")),
    ("src/atomic.rs", include_str!("atomic.rs")),
    ("src/driver.rs", include_str!("driver.rs")),
    ("src/export.rs", include_str!("export.rs")),
    ("src/host.rs", include_str!("host.rs")),
];
