//! Compiles and links a program, doing only what the cache lacks.

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::cache::{digest, write};
use super::compiler::{Dialect, run, variable};
use super::program::{File, Program};
use super::runtime::Runtime;
use super::{BuildError, Built, Progress, in_parallel};

pub struct Maker<'a> {
    runtime: Runtime,
    progress: &'a Progress,
    compiled: AtomicUsize,
}

/// One try at building a program.
struct Attempt<'a> {
    maker: &'a Maker<'a>,
    program: &'a Program,
    dialect: Dialect,
    /// The folder with the copies of the program's files.
    copies: &'a Path,
}

enum Job {
    Prelude,
    Runtime(&'static str),
    Unit(usize),
}

/// A failure, with the unit at fault if it was the compiler's.
type Setback = (BuildError, Option<usize>);

impl<'a> Maker<'a> {
    pub fn new(progress: &'a Progress) -> Result<Self, BuildError> {
        Ok(Self { runtime: Runtime::open()?, progress, compiled: AtomicUsize::new(0) })
    }

    pub fn make(&self, mut program: Program) -> Result<Built, BuildError> {
        let library = match self.cached(&program, &[]) {
            Some(library) => library,
            None => {
                let spare = program.read_spare_units();
                self.cached(&program, &spare)
                    .map_or_else(|| self.make_afresh(&program, &spare), Ok)?
            }
        };
        let inputs = program.files.into_iter().map(|file| file.code.path).collect();
        Ok(Built { library, inputs, compiled: self.compiled.load(Relaxed) })
    }

    fn attempt<'b>(
        &'b self,
        program: &'b Program,
        dialect: Dialect,
        copies: &'b Path,
    ) -> Attempt<'b> {
        Attempt { maker: self, program, dialect, copies }
    }

    fn cached(&self, program: &Program, spare: &[usize]) -> Option<PathBuf> {
        let library = |&dialect| self.attempt(program, dialect, Path::new("")).library(spare);
        program.dialects.iter().map(library).find(|library| library.exists())
    }

    /// Moves on to a later dialect only if the file that failed is sound in it.
    fn make_afresh(&self, program: &Program, spare: &[usize]) -> Result<PathBuf, BuildError> {
        let copies = self.runtime.cache.scratch()?;
        program
            .files
            .iter()
            .try_for_each(|file| write(&copies.path().join(&file.name), &file.text))?;
        let mut attempts =
            program.dialects.iter().map(|&dialect| self.attempt(program, dialect, copies.path()));
        let mut setback: Option<Setback> = None;
        while let Some(attempt) = attempts.find(|attempt| {
            setback.as_ref().is_none_or(|(_, unit)| unit.is_some_and(|unit| attempt.accepts(unit)))
        }) {
            match attempt.run(spare) {
                Ok(library) => return Ok(library),
                Err(later) => setback = Some(later),
            }
        }
        Err(setback.expect("every program has a dialect").0)
    }
}

impl Attempt<'_> {
    fn run(&self, spare: &[usize]) -> Result<PathBuf, Setback> {
        let objects = self.compile_all()?;
        let linked = self.link(&objects, &[]).or_else(|error| {
            if spare.is_empty() { Err(error) } else { self.link(&objects, spare) }
        });
        linked.map_err(|mut error| {
            let help = "each function that a model declares must be defined once, in a file beside its header";
            error.diagnostic.help.get_or_insert_with(|| help.to_owned());
            (error, None)
        })
    }

    fn compile_all(&self) -> Result<Vec<PathBuf>, Setback> {
        let mut jobs = Vec::new();
        if self.dialect != Dialect::Native {
            jobs.extend([Job::Prelude].into_iter().chain(Runtime::parts().map(Job::Runtime)));
        }
        jobs.extend(self.program.units.iter().copied().map(Job::Unit));
        let (runtime, has_failed) = (&self.maker.runtime, AtomicBool::new(false));
        self.maker.progress.expect(jobs.len());
        let results = in_parallel(&jobs, |job| {
            let result = match *job {
                _ if has_failed.load(Relaxed) => Ok(None),
                Job::Prelude => {
                    runtime.prelude(self.dialect).map(|_| None).map_err(|error| (error, None))
                }
                Job::Runtime(part) => runtime.object(part).map(Some).map_err(|error| (error, None)),
                Job::Unit(unit) => {
                    self.compile(unit).map(Some).map_err(|error| (error, Some(unit)))
                }
            };
            has_failed.fetch_or(result.is_err(), Relaxed);
            self.maker.progress.advance();
            result
        });
        results.into_iter().filter_map(Result::transpose).collect()
    }

    fn compile(&self, unit: usize) -> Result<PathBuf, BuildError> {
        let (runtime, file) = (&self.maker.runtime, &self.program.files[unit]);
        let object = runtime.cache.root.join("objects").join(self.key(unit) + ".o");
        let is_new = runtime.cache.produce(&object, |draft| {
            let mut command = self.command(file);
            if self.dialect != Dialect::Native && !is_c(file) {
                command.arg("-include").arg(runtime.prelude(self.dialect)?);
            }
            run(
                command.arg("-c").arg("-o").arg(draft),
                &format!("compile {}", file.code.path.display()),
            )
        })?;
        self.maker.compiled.fetch_add(is_new.into(), Relaxed);
        Ok(object)
    }

    /// Whether a unit is sound, found without precompiling the dialect's headers.
    fn accepts(&self, unit: usize) -> bool {
        let mut command = self.command(&self.program.files[unit]);
        run(command.args(["-include", "cdpp/cdpp_legacy.h", "-fsyntax-only"]), "").is_ok()
    }

    fn command(&self, file: &File) -> Command {
        let runtime = &self.maker.runtime;
        let mut command =
            if is_c(file) { runtime.c_command() } else { runtime.cpp_command(self.dialect) };
        command.args((self.dialect == Dialect::Native && is_c(file)).then_some("-O2"));
        command.arg(self.copies.join(&file.name));
        command
    }

    /// Spare units go in an archive, so that only those that define something missing are linked.
    fn link(&self, objects: &[PathBuf], spare: &[usize]) -> Result<PathBuf, BuildError> {
        let (runtime, library) = (&self.maker.runtime, self.library(spare));
        let spare_objects: Vec<_> =
            in_parallel(spare, |&unit| self.compile(unit)).into_iter().flatten().collect();
        runtime.cache.produce(&library, |draft| {
            let mut linker = runtime.compiler.linker();
            linker.args(objects);
            if !spare_objects.is_empty() {
                let archive = draft.with_extension("a");
                let archiver = std::env::var_os("AR").unwrap_or("ar".into());
                run(
                    Command::new(archiver).arg("rcs").arg(&archive).args(&spare_objects),
                    "link the plugin",
                )?;
                linker.arg(archive);
            }
            run(linker.args(variable("LDFLAGS")).arg("-o").arg(draft), "link the plugin")
        })?;
        Ok(library)
    }

    fn library(&self, spare: &[usize]) -> PathBuf {
        let name = digest(self.program.units.iter().chain(spare).map(|&unit| self.key(unit)));
        self.maker.runtime.cache.root.join("plugins").join(name).with_extension(DLL_EXTENSION)
    }

    fn key(&self, unit: usize) -> String {
        let (runtime, file) = (&self.maker.runtime, &self.program.files[unit]);
        let how = format!("{} {:?} {}", runtime.identity, self.dialect, file.name);
        digest(self.program.closure(unit).map(|file| &file.text).chain([&how]))
    }
}

fn is_c(file: &File) -> bool {
    file.code.path.extension().is_some_and(|extension| extension == "c")
}
