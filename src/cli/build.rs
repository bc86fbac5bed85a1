//! `cdpp build`.

use std::path::PathBuf;
use std::time::Instant;

use super::outcome::{Outcome, say};
use crate::api::build::build;
use crate::api::{Handle, Status, counted};

/// Compile C++ atomics written for CD++, unchanged, into a plugin
///
/// It starts from the file that registers the types, and finds the others by their includes. C and
/// C++ that use cdpp_plugin.h are built too. The sources are only read; objects are cached.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp build elevator/ -o elevator.so          A folder
  cdpp build lift/register.cpp -o lift.so      One registration file of several
  cdpp build door.cpp motor.cpp -o parts.so    Files, whose types are named after their classes

Environment: CXX, CXXFLAGS, LDFLAGS and AR as for make; CDPP_CACHE is the folder to build in.")]
pub struct Args {
    /// A folder, a registration file, or a list of source files
    #[arg(value_name = "SOURCES", required = true)]
    sources: Vec<PathBuf>,

    /// The plugin to write
    #[arg(short, long, value_name = "P.so")]
    output: PathBuf,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let started = Instant::now();
    let files = counted(build(&args.sources, &args.output, handle)?, "file");
    let seconds = started.elapsed().as_secs_f64();
    say(&format!("built {}: compiled {files} in {seconds:.1} s\n", args.output.display()));
    Ok(Status::Fine)
}
