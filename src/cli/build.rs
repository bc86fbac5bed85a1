//! `cdpp build`.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::outcome::{Outcome, Status, counted, say};
use super::progress;
use crate::input::{Diagnostic, locate};
use crate::plugin::build::{self, BuildError, Built, Progress, Sources, is_source};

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

pub fn run(args: &Args) -> Outcome {
    let started = Instant::now();
    let paths = args.sources.iter().map(|path| locate(path)).collect::<Result<Vec<_>, _>>()?;
    let built = showing_errors(building(&Sources::named(&paths)?))?;
    let output = &args.output;
    let is_output = |input: &PathBuf| same_file::is_same_file(input, output).unwrap_or(false);
    if is_source(output)
        || built.inputs.iter().any(is_output)
        || holds_other_data(output, &built.library)
    {
        let message = format!("{} is a source file or data, not a plugin", output.display());
        return Err(Diagnostic::error(message).with_help("give -o a name of its own").into());
    }
    install(&built.library, output).map_err(|error| {
        Diagnostic::error(format!("cannot write {}: {error}", output.display()))
    })?;
    let (files, seconds) = (counted(built.compiled, "file"), started.elapsed().as_secs_f64());
    say(&format!("built {}: compiled {files} in {seconds:.1} s\n", output.display()));
    Ok(Status::Fine)
}

/// Builds a plugin, showing how far it has come.
pub fn building(sources: &Sources) -> Result<Built, BuildError> {
    let progress = Progress::default();
    let status = || {
        let (done, total) = progress.counts();
        (format!("compiling C++: {done} of {total}"), Some(done as f64 / total.max(1) as f64))
    };
    progress::showing(status, || build::build(sources, &progress))
}

/// Passes on what the compiler said about a failure.
pub fn showing_errors(result: Result<Built, BuildError>) -> Result<Built, Diagnostic> {
    result.map_err(|error| {
        say(&error.output);
        error.diagnostic
    })
}

/// Whether a file exists, and starts otherwise than libraries do.
fn holds_other_data(file: &Path, library: &Path) -> bool {
    let signature = |path: &Path| {
        let mut bytes = [0; 2];
        File::open(path).and_then(|mut file| file.read_exact(&mut bytes)).ok().map(|()| bytes)
    };
    file.metadata().is_ok_and(|facts| facts.is_file() && facts.len() > 0)
        && signature(file) != signature(library)
}

/// Replaces a plugin as a whole, since writing into one would crash a run that has it loaded.
fn install(library: &Path, output: &Path) -> std::io::Result<()> {
    let bytes = std::fs::read(library)?;
    if output.exists() && !output.is_file() {
        return std::fs::write(output, bytes);
    }
    let folder = Path::new(".").join(output.parent().unwrap_or(Path::new("")));
    std::fs::create_dir_all(&folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(&bytes)?;
    draft.as_file().set_permissions(library.metadata()?.permissions())?;
    draft.persist(output).map(drop).map_err(|error| error.error)
}
