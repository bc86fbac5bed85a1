//! The public library: a thin layer of names and owned values over the loader and the kernel.

mod builder;
mod coupled;
mod error;
mod rust_type;
mod simulation;

pub use builder::Builder;
pub use coupled::Coupled;
pub use error::{Error, ErrorKind};
pub use rust_type::Setup;
pub use simulation::{Output, Simulation};
