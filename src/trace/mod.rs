//! Writing, reading and comparing outputs and message logs.

mod audience;
pub mod diff;
mod extension;
pub mod film;
mod log;
pub mod number;
pub mod output;
mod probe;
mod reader;
mod recorder;
pub mod rescue;
mod rows;
mod sink;
pub mod trip;

pub use audience::Audience;
pub use extension::misleading_name;
pub use log::{LogKinds, LogPlan, LogWriter, is_null_device};
pub use number::Layout;
pub use output::{Format, OutputLine, OutputWriter, Verdict};
pub use probe::probe_result_paths;
pub use reader::Reader;
pub use recorder::{Recorder, Tap};
pub use sink::{Sink, check_result_paths, open_sinks};
