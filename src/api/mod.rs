//! Every job, as plain options in and a report out.
//!
//! Nothing here prints or exits. What a job has to say meanwhile goes through its [`Handle`].
//! `lib.rs` names the few items that are public; the rest serve the front ends in this repository.

pub mod build;
mod builder;
pub mod check;
pub mod convert;
mod coupled;
pub mod diff;
pub mod drawlog;
mod error;
pub mod export;
pub mod frame;
mod handle;
pub mod new;
pub mod ports;
pub mod run;
mod rust_type;
mod scenario;
mod simulation;
pub mod sweep;
pub mod test;
pub mod verify;
pub mod view;

pub use builder::Builder;
pub use coupled::Coupled;
pub use error::{Error, ErrorKind, Status};
pub use handle::{FrontEnd, Handle, Progress, Remark};
pub use rust_type::Setup;
pub use scenario::{Scenario, parse_time};
pub use simulation::{Output, Simulation};

// What options and reports are made of.
pub use crate::cell::{Quantum, Settings as CellSettings};
pub use crate::input::{Diagnostic, Diagnostics, Files, counted, split_list, suggest};
pub use crate::load::Override;
pub use crate::model::{DialectName, Kernel, Time};
pub use crate::project::old_command;
pub use crate::trace::{Format, Layout, LogKinds};
pub use cdpp_parsers::value::number as parse_number;

use std::io::Write;
use std::path::{Path, PathBuf};

/// Writes a whole result, unless that would overwrite one of the `inputs`.
pub fn save(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Error> {
    for mut sink in crate::trace::open_sinks([Some(path)], inputs)?.into_iter().flatten() {
        sink.write_all(bytes)?;
        sink.flush()?;
    }
    Ok(())
}
