//! The model checker: every run of a network of DEVS graphs, in dense time.
//!
//! `docs/verify.md` defines the semantics.

mod environment;
pub mod export;
mod network;
mod query;
mod system;

pub use environment::{Environment, FreeInput, Input, InputOption};
pub use network::{Delivery, Member, Network};
pub use query::{Atom, Formula, Property, Query};
pub use system::{Channel, System, Ties};
