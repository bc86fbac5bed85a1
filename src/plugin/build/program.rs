//! The files of a project, as they are compiled: each a copy whose includes name other copies.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use cdpp_plugin::abi;
use rustc_hash::FxHashMap;

use super::cache::digest;
use super::code::Code;
use super::compiler::Dialect;
use super::folders::{files_in, folder_of};
use super::headers;
use super::includes::{Finder, Meaning};
use super::repairs::{Edit, renamings, repairs};
use super::search_path::SearchPath;
use super::sources::{Sources, entry_point, is_header, is_source};
use super::stale::Cuts;
use crate::input::Diagnostic;

const MAX_FILES: usize = 10_000;
/// How many files of other folders are tried for what is missing.
const MAX_FILES_AROUND: usize = 200;
/// What only code for CD++ 4 says.
const OF_VERSION_4: [&str; 5] =
    ["from_value (", "Tuple < Real", "value_ptr", "AbstractValue", "TupleMsgValue"];

pub struct Program {
    pub files: Vec<File>,
    /// The files that must be compiled.
    pub units: Vec<usize>,
    pub dialect: Dialect,
    indices: FxHashMap<PathBuf, usize>,
    finder: Finder,
    search_path: SearchPath,
    /// The units that are left out.
    cut: Vec<usize>,
}

pub struct File {
    pub code: Code,
    /// The name and the text of the copy.
    pub name: String,
    pub text: String,
    /// Each of its includes, and which of the files it means, if any.
    pub resolved: Vec<(Range<usize>, Option<usize>)>,
}

impl File {
    fn includes(&self) -> impl Iterator<Item = usize> {
        self.resolved.iter().filter_map(|(_, target)| *target)
    }
}

impl Program {
    pub fn read(sources: &Sources, cuts: &Cuts) -> Result<Self, Diagnostic> {
        let first = Code::read(sources.first())?;
        let (is_native, is_registered) = (first.is_native_entry(), first.is_registration());
        let mut program = Self {
            files: Vec::new(),
            units: Vec::new(),
            dialect: if is_native { Dialect::Native } else { Dialect::Classic },
            indices: FxHashMap::default(),
            finder: Finder::new(&first),
            search_path: SearchPath::of_user(),
            cut: Vec::new(),
        };
        let mut units = Vec::new();
        if !is_native && !is_registered {
            let none = || {
                Diagnostic::error(format!("found no atomic model in {}", folder_of(&first.path).display())).with_help(
                    "expected a file that defines MainSimulator::registerNewAtomics, a class derived from Atomic, or CDPP_PLUGIN",
                )
            };
            units.push(program.add(registration_for(sources)?.ok_or_else(none)?));
        } else if let Some(text) = &cuts.registration {
            program.add(Code::new(first.path, text.clone()));
        }
        for path in sources.files.iter().filter(|path| is_source(path)) {
            let index = program.index_of(path)?;
            if units.is_empty() || !program.files[index].code.has("main (") {
                units.push(index);
            }
        }
        let units = program.complete(units, 0)?.into_iter();
        (program.cut, program.units) =
            units.partition(|&unit| cuts.units.contains(&program.files[unit].code.path));
        if !is_native {
            program.adapt_to_legacy();
        }
        Ok(program)
    }

    /// Whether it registers any type that is not built into cdpp.
    pub fn has_own_types(&self) -> bool {
        let is_own = |class| {
            headers::hiding(class).is_none()
                || self.closure(0).any(|file| file.code.derived_classes().any(|own| own.0 == class))
        };
        self.files[0].code.registrations().any(|one| is_own(one.class))
    }

    /// Reads the other source files of the project's folders, which may define what is missing.
    pub fn read_units_beside(&mut self) -> Vec<usize> {
        let folders: BTreeSet<_> =
            self.files.iter().map(|file| folder_of(&file.code.path)).collect();
        let paths = folders.into_iter().flat_map(files_in).collect();
        self.read_spare_units(paths)
    }

    /// The same for the folders below the registration file, and the one above it.
    pub fn read_units_around(&mut self) -> Vec<usize> {
        let mut paths = self.finder.sources_around();
        paths.retain(|path| !self.indices.contains_key(path));
        paths.truncate(MAX_FILES_AROUND);
        self.read_spare_units(paths)
    }

    fn read_spare_units(&mut self, mut paths: Vec<PathBuf>) -> Vec<usize> {
        paths.retain(|path| is_source(path) && !self.indices.contains_key(path));
        // The first definition wins, and `Copy of x.cpp` is not the one that was built.
        paths.sort_by_key(|path| path.file_name().map(|name| name.len()));
        let known = self.files.len();
        let codes = paths.iter().filter_map(|path| Code::read(path).ok());
        // An old copy of a broken file must not stand in for it.
        let lost: BTreeSet<_> =
            self.cut.iter().flat_map(|&unit| self.files[unit].code.functions()).collect();
        let libraries = codes.filter(|code| {
            let is_copy = !lost.is_empty() && !code.functions().is_disjoint(&lost);
            !code.has("main (") && !code.is_registration() && !code.is_native_entry() && !is_copy
        });
        let units = Vec::from_iter(libraries).into_iter().map(|code| self.add(code)).collect();
        self.complete(units, known).unwrap_or_default()
    }

    /// A unit and all that it includes.
    pub fn closure(&self, unit: usize) -> impl Iterator<Item = &File> {
        self.reach(unit).into_iter().map(|index| &self.files[index])
    }

    /// The same, as indices.
    pub fn reach(&self, file: usize) -> BTreeSet<usize> {
        let (mut seen, mut waiting) = (BTreeSet::from([file]), vec![file]);
        while let Some(index) = waiting.pop() {
            waiting.extend(self.files[index].includes().filter(|&other| seen.insert(other)));
        }
        seen
    }

    /// Makes the copies of the files from `start` on, and adds the source file of each header.
    fn complete(&mut self, mut units: Vec<usize>, start: usize) -> Result<Vec<usize>, Diagnostic> {
        let mut index = start;
        while index < self.files.len() {
            self.make_copy(index)?;
            let path = &self.files[index].code.path;
            if let Some(partner) = is_header(path).then(|| self.finder.partner(path)).flatten()
                && !self.indices.contains_key(&partner)
                && let Some(code) = Code::read(&partner).ok().filter(|code| !code.is_registration())
            {
                units.push(self.add(code));
            }
            index += 1;
        }
        // A source file that another includes is compiled there.
        let included: BTreeSet<_> = self.files.iter().flat_map(File::includes).collect();
        let mut seen = BTreeSet::new();
        units.retain(|&unit| seen.insert(unit) && (unit == 0 || !included.contains(&unit)));
        for &unit in units.iter().filter(|_| self.dialect != Dialect::Native) {
            let lines: String = self.closure(unit).flat_map(|file| renamings(&file.code)).collect();
            self.files[unit].text.insert_str(0, &lines);
        }
        Ok(units)
    }

    fn index_of(&mut self, path: &Path) -> Result<usize, Diagnostic> {
        match self.indices.get(path) {
            Some(&index) => Ok(index),
            None if self.files.len() < MAX_FILES => Code::read(path).map(|code| self.add(code)),
            None => Err(Diagnostic::error(format!("a plugin can have at most {MAX_FILES} files"))),
        }
    }

    fn add(&mut self, code: Code) -> usize {
        // The linker's messages show this name.
        let shown = code.path.file_name().unwrap_or_default().to_string_lossy();
        let is_plain = |c: &char| c.is_ascii_alphanumeric() || "._-".contains(*c);
        let shown: String = shown.chars().filter(is_plain).take(100).collect();
        let name = format!("{}-{shown}", digest([code.path.as_os_str().as_encoded_bytes()]));
        self.indices.insert(code.path.clone(), self.files.len());
        self.files.push(File { code, name, text: String::new(), resolved: Vec::new() });
        self.files.len() - 1
    }

    fn make_copy(&mut self, index: usize) -> Result<(), Diagnostic> {
        let code = &self.files[index].code;
        let mut edits = if self.dialect == Dialect::Native { Vec::new() } else { repairs(code) };
        let meanings: Vec<_> = (code.includes.iter())
            .map(|include| {
                (include.span.clone(), include.is_import, self.finder.resolve(include, &code.path))
            })
            .collect();
        let unresolved =
            code.includes.iter().zip(&meanings).filter_map(|(include, (.., meaning))| {
                matches!(meaning, Meaning::Unchanged).then_some(include.name.as_str())
            });
        let outside = self.search_path.fingerprint(unresolved);
        for (span, is_import, meaning) in meanings {
            let (target, text) = match meaning {
                Meaning::Unchanged => (None, None),
                Meaning::Text(text) => (None, Some(text)),
                Meaning::File(path) => {
                    let included = self.index_of(&path)?;
                    let directive = if is_import { "import" } else { "include" };
                    (
                        Some(included),
                        Some(format!("#{directive} \"{}\"", self.files[included].name)),
                    )
                }
            };
            self.files[index].resolved.push((span.clone(), target));
            edits.extend(text.map(|text| (span, text)));
        }
        self.files[index].text = edited(&self.files[index].code, edits);
        self.files[index].text.extend(outside.map(|digest| format!("/* {digest} */\n")));
        Ok(())
    }

    /// Works out which version of CD++ the code is for, and ends the registration file with what
    /// the runtime needs to know.
    fn adapt_to_legacy(&mut self) {
        let uses = |patterns: &[&str]| {
            self.files.iter().any(|file| patterns.iter().any(|pattern| file.code.has(pattern)))
        };
        let has_new_entry = self.files[0].code.is_version_4_registration();
        let is_version_4 = has_new_entry || uses(&OF_VERSION_4);
        let lacks_old_entry = !self.files[0].code.has(": : registerNewAtomics (");
        let takes_bags = uses(&["MessageBag &"]);
        let uses_files =
            uses(&["fopen", "freopen", "open (", "fstream", "ifstream", "ofstream", "system ("]);
        let version = match uses(&["VTime", "CollectMessage", "ParallelMainSimulator"]) {
            _ if is_version_4 => abi::FOR_VERSION_4,
            true => abi::FOR_VERSION_3,
            false => abi::FOR_VERSION_2,
        };
        let flags = abi::LATE_PARAMETERS
            | version
            | if is_version_4 || takes_bags { abi::NEEDS_PARALLEL } else { 0 }
            | if uses_files { abi::IN_MODEL_FOLDER } else { 0 };
        self.dialect = if is_version_4 { Dialect::Version4 } else { Dialect::Classic };
        let own_classes = self.closure(0).flat_map(|file| file.code.derived_classes());
        let hidden: String = own_classes.filter_map(|(class, _)| headers::hiding(class)).collect();
        self.files[0].text.insert_str(0, &hidden);
        let text = &mut self.files[0].text;
        writeln!(text, "extern const unsigned cdppTypeFlags = {flags};").unwrap_or_default();
        if has_new_entry && lacks_old_entry {
            *text += "void MainSimulator::registerNewAtomics() { register_atomics_on(SingleModelAdm::Instance()); }\n";
        }
    }
}

/// The text with its edits, and with directives that keep its name and its line numbers.
fn edited(code: &Code, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.0.start);
    let name =
        code.path.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
    let (mut text, mut copied) = (format!("#line 1 \"{name}\"\n"), 0);
    for (span, replacement) in edits {
        // Repairs overlap only in text that is no C++, which the compiler reports.
        if span.start < copied {
            continue;
        }
        text += &code.text[copied..span.start];
        text += &replacement;
        if replacement.contains('\n') {
            writeln!(text, "\n#line {}", code.line_at(span.end)).unwrap_or_default();
        }
        copied = span.end;
    }
    text + &code.text[copied..] + "\n\n"
}

/// Whether there is anything to register, as against C++ that only lies in the same folders.
pub fn has_types(sources: &Sources) -> bool {
    entry_point(sources.first()).is_some() || !matches!(registration_for(sources), Ok(None))
}

/// For a project that has no registration file, one that names each atomic after its class.
fn registration_for(sources: &Sources) -> Result<Option<Code>, Diagnostic> {
    let headers = sources.files.iter().flat_map(|file| {
        let has_same_stem = |other: &PathBuf| {
            other
                .file_stem()
                .unwrap_or_default()
                .eq_ignore_ascii_case(file.file_stem().unwrap_or_default())
        };
        files_in(folder_of(file))
            .into_iter()
            .filter(move |other| is_header(other) && has_same_stem(other))
    });
    let paths: BTreeSet<_> = headers.chain(sources.files.iter().cloned()).collect();
    let codes = paths.iter().map(|path| Code::read(path)).collect::<Result<Vec<_>, _>>()?;

    let folder = folder_of(sources.first());
    let (mut atomics, mut includes, mut calls) = (vec!["Atomic"], BTreeSet::new(), String::new());
    let classes: Vec<_> = codes
        .iter()
        .flat_map(|code| code.derived_classes().map(move |class| (code, class)))
        .collect();
    while let Some((code, (class, _))) = classes.iter().find(|(_, (class, bases))| {
        !atomics.contains(class) && bases.iter().any(|base| atomics.contains(base))
    }) {
        atomics.push(class);
        includes.insert(include_from(folder, &code.path)?);
        writeln!(calls, "    cdpp::registerIfCreatable<{class}>(\"{class}\", 0);")
            .unwrap_or_default();
    }
    if calls.is_empty() {
        return Ok(None);
    }
    let text = format!(
        "{}void MainSimulator::registerNewAtomics() {{\n{calls}}}\n",
        String::from_iter(includes)
    );
    Ok(Some(Code::new(folder.join("(generated) register.cpp"), text)))
}

/// An `#include` has no escapes, so it names no more of the path than it must.
fn include_from(folder: &Path, file: &Path) -> Result<String, Diagnostic> {
    let (up, down) = super::steps_between(folder, file);
    let own = file.iter().skip(file.iter().count() - down).map(|part| part.to_string_lossy());
    let parts: Vec<_> = std::iter::repeat_n("..".into(), up).chain(own).collect();
    if parts.iter().any(|part| part.contains(['"', '\\', '\n', '\r'])) {
        let error = Diagnostic::error(format!("C++ cannot include {}", file.display()));
        return Err(error.with_help("take quotes, backslashes and line ends out of its name"));
    }
    Ok(format!("#include \"{}\"\n", parts.join("/")))
}
