//! Finds what an `#include` means, as it did on the author's Windows machine.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::code::{Code, Include};
use super::folders::{canonical, enclosing, files_in, files_under, folder_of, steps_between};
use super::headers;
use super::sources::{CPP_EXTENSIONS, entry_point, is_source};

pub enum Meaning {
    /// One of the user's files.
    File(PathBuf),
    /// Text to put in its place.
    Text(String),
    /// The compiler finds it, or reports it.
    Unchanged,
}

pub struct Finder {
    /// The folder of the registration file.
    home: PathBuf,
    /// Whether the project takes files from outside its home.
    is_spread: bool,
    listings: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl Finder {
    pub fn new(first: &Code) -> Self {
        let home = folder_of(&first.path).to_owned();
        let mut finder = Self { home, is_spread: false, listings: FxHashMap::default() };
        finder.is_spread = first.includes.iter().any(|include| {
            matches!(finder.resolve(include, &first.path), Meaning::File(file) if folder_of(&file) != finder.home)
        });
        finder
    }

    pub fn resolve(&mut self, include: &Include, from: &Path) -> Meaning {
        let written = include.name.trim().replace('\\', "/");
        let name = written.rsplit('/').next().unwrap_or_default().to_lowercase();
        let (system, legacy) = (headers::system(&name), headers::legacy(&name));
        let is_system = system.is_some() || !name.contains('.') || name == "cdpp_plugin.h";
        let is_bare = !written.contains('/');
        // `<sys/time.h>` is not `time.h`.
        let is_in_system_folder = !include.is_quoted && written.starts_with("sys/");

        let mut found = None;
        if include.is_quoted || !is_system {
            found = [folder_of(from), &self.home]
                .into_iter()
                .find_map(|folder| follow(folder, &written));
        }
        // Another folder's queue.h may belong to another model, unless this one is spread out.
        let may_be_elsewhere = match legacy {
            Some(_) => self.is_spread && headers::built_in_class(&name).is_some(),
            None => !is_system || include.is_quoted && name.contains('.'),
        };
        if found.is_none() && (include.is_quoted || is_bare) {
            let beside = || follow(folder_of(from), &name).filter(|_| include.is_quoted);
            found = if may_be_elsewhere {
                self.nearest(from, &[&name], include.is_quoted && !is_system)
            } else if legacy.is_some() && include.is_quoted {
                self.nearest(from, &[&name], false)
                    .filter(|file| folder_of(file) == folder_of(from) || self.is_own(file))
            } else {
                beside()
            };
        }
        match found {
            Some(file) => match self.stand_in(&name, &file) {
                Some(text) => Meaning::Text(text),
                None => Meaning::File(file),
            },
            None if is_in_system_folder => Meaning::Unchanged,
            None if headers::is_rare_kernel_header(&name) => Meaning::Text(String::new()),
            // `<boost/set>` is not `<set>`.
            None if !is_bare && !name.contains('.') => Meaning::Unchanged,
            None => system.or(legacy).map_or(Meaning::Unchanged, Meaning::Text),
        }
    }

    /// The source file that goes with a header: the nearest of the same name.
    pub fn partner(&mut self, header: &Path) -> Option<PathBuf> {
        let stem = header.file_stem()?.to_string_lossy().to_lowercase();
        let names = CPP_EXTENSIONS.map(|extension| format!("{stem}.{extension}"));
        let folder = folder_of(header);
        // Headers may be kept apart, in `include` beside `src`.
        let is_apart = !files_in(folder).iter().any(|file| is_source(file));
        let beside = [folder, &self.home]
            .into_iter()
            .find_map(|folder| names.iter().find_map(|name| follow(folder, name)));
        beside.or_else(|| self.nearest(header, &names.each_ref().map(String::as_str), is_apart))
    }

    /// The source files below the home and directly above it, but for those of other projects.
    pub fn sources_around(&self) -> Vec<PathBuf> {
        let above = enclosing(&self.home).get(1).map(|parent| files_in(parent)).unwrap_or_default();
        let files = files_under(&self.home).into_iter().chain(above);
        let mut verdicts = FxHashMap::default();
        let is_own = |file: &PathBuf| {
            *verdicts.entry(folder_of(file).to_owned()).or_insert_with(|| self.is_own(file))
        };
        files.filter(|file| is_source(file)).filter(is_own).collect()
    }

    /// Whether a file below the home, or directly above it, lies in no other project.
    fn is_own(&self, file: &Path) -> bool {
        let between = file.ancestors().skip(1).take_while(|&folder| folder != self.home);
        let count = if file.starts_with(&self.home) { usize::MAX } else { 1 };
        !between.take(count).any(|folder| {
            let registers = |file: &PathBuf| is_source(file) && entry_point(file).is_some();
            holds_kernel(folder) || files_in(folder).iter().any(registers)
        })
    }

    /// What replaces a file that is a copy of one of CD++'s own, whose code the project lacks.
    fn stand_in(&mut self, name: &str, file: &Path) -> Option<String> {
        let legacy = headers::legacy(name)?;
        let code = Code::read(file).ok()?;
        // RANLIB stands alone, so a project can bring its own. The kernel's shares the run's stream.
        let folder = folder_of(file);
        let has_code =
            ["randlib.c", "randlib.cpp"].iter().any(|name| follow(folder, name).is_some());
        if name == "randlib.h" && has_code && !holds_kernel(folder) {
            return None;
        } else if headers::is_kernel_copy(name, &code) {
            let states = headers::added_states(&code);
            let guarded =
                format!("#ifndef CDPP_ADDED_STATES\n#define CDPP_ADDED_STATES\n{states}#endif");
            return Some(if states.is_empty() { legacy } else { guarded });
        }
        let class = headers::built_in_class(name)?;
        let definition = format!("{class} : : initFunction");
        let defines_it = |file: &PathBuf| {
            is_source(file) && Code::read(file).is_ok_and(|code| code.has(&definition))
        };
        let is_only_declared = code.has(&format!("class {class} :"))
            && !code.has("sendOutput")
            && self.partner(file).is_none()
            && !files_in(folder).iter().any(defines_it);
        is_only_declared.then_some(legacy)
    }

    /// The file nearest to `from` with one of these names, under the home or, if it may `climb`, around it.
    fn nearest(&mut self, from: &Path, names: &[&str], climb: bool) -> Option<PathBuf> {
        let is_named = |file: &&PathBuf| {
            file.file_name()
                .is_some_and(|name| names.contains(&&*name.to_string_lossy().to_lowercase()))
        };
        let roots = enclosing(&self.home).into_iter().take(if climb { usize::MAX } else { 1 });
        let mut candidates =
            follow(folder_of(from), names[0]).into_iter().chain(roots.filter_map(|root| {
                let files =
                    self.listings.entry(root.to_owned()).or_insert_with(|| files_under(root));
                files.iter().filter(is_named).min_by_key(|file| steps_between(from, file)).cloned()
            }));
        candidates.next()
    }
}

/// Whether a folder has the source of CD++ itself.
fn holds_kernel(folder: &Path) -> bool {
    ["mainsimu.cpp", "parsimu.cpp"].iter().any(|name| follow(folder, name).is_some())
}

/// The file at a relative path, in that case or else in any.
fn follow(folder: &Path, path: &str) -> Option<PathBuf> {
    let mut found = if path.starts_with('/') { PathBuf::from("/") } else { folder.to_owned() };
    for part in path.split('/').filter(|part| !part.is_empty()) {
        let exact = found.join(part);
        found = if exact.exists() {
            exact
        } else {
            let wanted = part.to_lowercase();
            let entries = found.read_dir().ok()?.flatten();
            let matching = entries
                .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted);
            matching.map(|entry| entry.path()).min()?
        };
    }
    found.is_file().then(|| canonical(&found))
}
