//! Compiles and links a program, doing only what the cache lacks.

use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::cache::{digest, write};
use super::compiler::{Compiler, Dialect, run, variable};
use super::program::{File, Program};
use super::runtime::Runtime;
use super::weak::Inputs;
use super::{Blame, BuildError, Progress, advice, in_parallel};

/// How much of a linker's complaints is shown.
const MAX_LINKER_LINES: usize = 40;

/// Gives the library, and how many files were compiled.
pub fn make(program: &mut Program, progress: &Progress) -> Result<(PathBuf, usize), BuildError> {
    let runtime = Runtime::open()?;
    let cached = |program: &Program, spare: &[usize]| {
        Some((library_path(&runtime, program, spare), 0)).filter(|(library, _)| library.exists())
    };
    // Ever more files are tried for what is missing. They are read only if the cache lacks the rest.
    let (mut spares, mut found) = (vec![Vec::new()], cached(program, &[]));
    for read_more in [Program::read_units_beside, Program::read_units_around] {
        if found.is_none() {
            let spare = [&spares[spares.len() - 1][..], &read_more(program)].concat();
            found = cached(program, &spare);
            spares.push(spare);
        }
    }
    spares.dedup();
    found.map_or_else(|| Maker::new(&runtime, program, progress)?.make(&spares), Ok)
}

fn object_name(runtime: &Runtime, program: &Program, unit: usize) -> String {
    let how = format!("{} {:?} {}", runtime.identity, program.dialect, program.files[unit].name);
    digest(program.closure(unit).map(|file| &file.text).chain([&how]))
}

fn library_path(runtime: &Runtime, program: &Program, spare: &[usize]) -> PathBuf {
    let name =
        digest(program.units.iter().chain(spare).map(|&unit| object_name(runtime, program, unit)));
    runtime.cache.root.join("plugins").join(name).with_extension(DLL_EXTENSION)
}

struct Maker<'a> {
    runtime: &'a Runtime,
    program: &'a Program,
    progress: &'a Progress,
    /// The folder with the copies of the program's files.
    copies: tempfile::TempDir,
    compiled: AtomicUsize,
}

enum Job {
    Prelude,
    Runtime(&'static str),
    Unit(usize),
}

impl<'a> Maker<'a> {
    fn new(
        runtime: &'a Runtime,
        program: &'a Program,
        progress: &'a Progress,
    ) -> Result<Self, BuildError> {
        let copies = runtime.cache.scratch()?;
        program
            .files
            .iter()
            .try_for_each(|file| write(&copies.path().join(&file.name), &file.text))?;
        Ok(Self { runtime, program, progress, copies, compiled: AtomicUsize::new(0) })
    }

    /// Links with each set of spare units in turn.
    fn make(self, spares: &[Vec<usize>]) -> Result<(PathBuf, usize), BuildError> {
        let (objects, mut failures) = (self.compile_all()?, Vec::new());
        for spare in spares {
            let has_c = spare.iter().any(|&unit| self.is_c(unit));
            for c_as_cpp in [false].into_iter().chain(has_c.then_some(true)) {
                match self.link(&objects, spare, c_as_cpp) {
                    Ok(library) => return Ok((library, self.compiled.into_inner())),
                    Err(failure) => failures.push(failure),
                }
            }
        }
        // Later attempts are guesses, whose errors would mislead.
        let mut error = failures.swap_remove(usize::from(failures.len() > 1));
        let help = "each function that is declared must be defined once, in a file beside its header; LDFLAGS adds libraries";
        error.diagnostic.help.get_or_insert_with(|| help.to_owned());
        Err(error)
    }

    fn is_c(&self, unit: usize) -> bool {
        self.program.files[unit].code.path.extension().is_some_and(|extension| extension == "c")
    }

    fn compile_all(&self) -> Result<Vec<PathBuf>, BuildError> {
        let mut jobs = Vec::new();
        if self.program.dialect != Dialect::Native {
            let parts = Runtime::parts(self.program.dialect).map(Job::Runtime);
            jobs.extend([Job::Prelude].into_iter().chain(parts));
        }
        jobs.extend(self.program.units.iter().copied().map(Job::Unit));
        let has_failed = AtomicBool::new(false);
        self.progress.expect(jobs.len());
        let results = in_parallel(&jobs, |job| {
            let result = match *job {
                _ if has_failed.load(Relaxed) => Ok(None),
                Job::Prelude => self.runtime.prelude(self.program.dialect).map(|_| None),
                Job::Runtime(part) => self.runtime.object(part, self.program.dialect).map(Some),
                Job::Unit(unit) => self.compile(unit, self.is_c(unit)).map(Some),
            };
            has_failed.fetch_or(result.is_err(), Relaxed);
            self.progress.advance();
            result
        });
        results.into_iter().filter_map(Result::transpose).collect()
    }

    fn compile(&self, unit: usize, as_c: bool) -> Result<PathBuf, BuildError> {
        let (cache, file) = (&self.runtime.cache, &self.program.files[unit]);
        let name = object_name(self.runtime, self.program, unit) + if as_c { ".c.o" } else { ".o" };
        let object = cache.root.join("objects").join(name);
        let is_new = cache.produce(&object, |draft| {
            if !as_c {
                return self.compile_cpp(file, draft);
            }
            let mut command = self.runtime.c_command();
            command.args(Compiler::c_flags(self.program.dialect));
            self.compile_with(command, file, draft)
        })?;
        self.compiled.fetch_add(is_new.into(), Relaxed);
        Ok(object)
    }

    /// Tries each dialect in turn. Of several failures, the one with the fewest errors counts.
    fn compile_cpp(&self, file: &File, object: &Path) -> Result<(), BuildError> {
        let dialect = self.program.dialect;
        let mut command = self.runtime.cpp_command(dialect);
        if dialect != Dialect::Native {
            command.arg("-include").arg(self.runtime.prelude(dialect)?);
        }
        let Err(mut failure) = self.compile_with(command, file, object) else { return Ok(()) };
        for &other in dialect.fallbacks() {
            let mut command = self.runtime.cpp_command(other);
            command.args(["-include", "cdpp/cdpp_legacy.h"]);
            let Err(later) = self.compile_with(command, file, object) else { return Ok(()) };
            failure = std::cmp::min_by_key(failure, later, |failure| {
                failure.output.matches("error").count()
            });
        }
        Err(failure)
    }

    fn compile_with(
        &self,
        mut command: Command,
        file: &File,
        object: &Path,
    ) -> Result<(), BuildError> {
        command.arg(self.copies.path().join(&file.name)).args(["-c", "-o"]).arg(object);
        let path = &file.code.path;
        run(&mut command, &format!("compile {}", path.display())).map_err(|mut error| {
            // A compiler that could not be run says nothing about the file.
            if !error.output.is_empty() {
                *error.blame = Blame::Compiling(path.clone());
            }
            if self.program.dialect != Dialect::Native {
                error.diagnostic.help = advice::for_errors(&error.output);
            }
            error
        })
    }

    /// Spare units go in an archive, so that only those that define something missing are linked.
    /// Makefiles gave C files to g++ too, so with `c_as_cpp` those come first as C++.
    fn link(
        &self,
        objects: &[PathBuf],
        spare: &[usize],
        c_as_cpp: bool,
    ) -> Result<PathBuf, BuildError> {
        let library = library_path(self.runtime, self.program, spare);
        let (mut spare_objects, mut refusals) = (Vec::new(), String::new());
        let converted = spare.iter().filter(|&&unit| c_as_cpp && self.is_c(unit));
        let converted = converted.map(|&unit| (unit, false));
        let jobs: Vec<_> =
            converted.chain(spare.iter().map(|&unit| (unit, self.is_c(unit)))).collect();
        for compiled in in_parallel(&jobs, |&(unit, as_c)| self.compile(unit, as_c)) {
            compiled.map_or_else(
                |error| refusals += &error.output,
                |object| spare_objects.push(object),
            );
        }
        let linked = self.runtime.cache.produce(&library, |draft| {
            let (runtime, own) = objects.split_at(objects.len() - self.program.units.len());
            let mut inputs = Inputs { runtime, own, archive: None, spare: &spare_objects };
            if !spare_objects.is_empty() {
                let archive = draft.with_extension("a");
                let archiver = std::env::var_os("AR").unwrap_or("ar".into());
                run(
                    Command::new(archiver).arg("rcs").arg(&archive).args(&spare_objects),
                    "link the plugin",
                )?;
                inputs.archive = Some(archive);
            }
            let mut linker = self.runtime.compiler.linker();
            linker.args(inputs.arguments(&self.runtime.compiler, draft));
            run(linker.args(variable("LDFLAGS")).arg("-o").arg(draft), "link the plugin")
        });
        // What is missing may be in a file that did not compile.
        linked.map(|_| library).map_err(|BuildError { output, diagnostic, .. }| {
            let help =
                "the C++ library is missing: CXX must name a C++ compiler, such as g++ and not gcc";
            let help = output.contains("__gxx_personality").then(|| help.to_owned());
            let is_named =
                |unit: &&usize| output.contains(&object_name(self.runtime, self.program, **unit));
            let units = self.program.units.iter().filter(is_named);
            let units = units.map(|&unit| self.program.files[unit].code.path.clone()).collect();
            let shown = shortened(&refusals) + &shortened(&output);
            // Which of two definitions is meant cannot be told.
            let is_twice =
                ["multiple definition", "duplicate symbol"].iter().any(|it| output.contains(it));
            let is_general = help.is_some() || is_twice;
            let blame =
                Box::new(if is_general { Blame::Other } else { Blame::Linking { units, output } });
            BuildError { output: shown, diagnostic: diagnostic.with_optional_help(help), blame }
        })
    }
}

/// The start and the end of a long complaint.
fn shortened(output: &str) -> String {
    let lines: Vec<_> = output.split_inclusive('\n').collect();
    let (half, left_out) = (MAX_LINKER_LINES / 2, lines.len().saturating_sub(MAX_LINKER_LINES));
    if left_out < 2 {
        return output.to_owned();
    }
    let (start, end) = (lines[..half].concat(), lines[half + left_out..].concat());
    format!("{start}... and {left_out} more lines ...\n{end}")
}
