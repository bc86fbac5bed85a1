//! Decides which files a build starts from.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cdpp_parsers::model_file;

use super::code::Code;
use super::folders::{canonical, files_in, files_under, folder_of, has_extension, steps_between};
use crate::input::{Diagnostic, Source};

pub const CPP_EXTENSIONS: [&str; 4] = ["cpp", "cc", "cxx", "c++"];
const HEADER_EXTENSIONS: [&str; 4] = ["h", "hpp", "hh", "hxx"];

/// Whether a file is C or C++ that is compiled by itself.
pub fn is_source(path: &Path) -> bool {
    has_extension(path, &CPP_EXTENSIONS) || has_extension(path, &["c"])
}

pub fn is_header(path: &Path) -> bool {
    has_extension(path, &HEADER_EXTENSIONS)
}

/// The files that a build starts from. It finds the others by their includes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sources {
    /// If one of them registers types, it is the first.
    pub(super) files: Vec<PathBuf>,
}

impl Sources {
    /// What a command line names: one folder, or files.
    pub fn named(paths: &[PathBuf]) -> Result<Self, Diagnostic> {
        if let [folder] = paths
            && folder.is_dir()
        {
            return Self::in_folder(folder);
        }
        if let Some(other) =
            paths.iter().find(|path| !path.is_file() || !(is_source(path) || is_header(path)))
        {
            return Err(Diagnostic::error(format!("{} is not a C or C++ file", other.display()))
                .with_help("name one folder, or a registration file, or a list of source files"));
        }
        let mut files: Vec<_> = paths.iter().map(|path| canonical(path)).collect();
        files.sort_by_cached_key(|file| entry_point(file).is_none());
        Ok(Self { files })
    }

    /// The file that stands for the project in messages.
    pub fn first(&self) -> &Path {
        &self.files[0]
    }

    fn in_folder(folder: &Path) -> Result<Self, Diagnostic> {
        let root = canonical(folder);
        let mut entries = entry_points(&root);
        if entries.iter().any(|code| folder_of(&code.path) == root) {
            entries.retain(|code| folder_of(&code.path) == root);
            if entries.iter().any(|code| !is_oddly_named(&code.path)) {
                entries.retain(|code| !is_oddly_named(&code.path));
            }
        }
        match &entries[..] {
            [] => Self::unregistered(folder),
            [only] => Ok(Self { files: vec![only.path.clone()] }),
            several => {
                let name =
                    |code: &Code| folder.join(code.path.strip_prefix(&root).unwrap_or(&code.path));
                let names: Vec<_> =
                    several.iter().take(20).map(|code| name(code).display().to_string()).collect();
                let message =
                    format!("{} holds {} registration files", folder.display(), several.len());
                Err(Diagnostic::error(message).with_help(format!(
                    "name one, or let `cdpp run --plugin FOLDER` choose for the model:\n{}",
                    names.join("\n")
                )))
            }
        }
    }

    /// Without a registration file, all the C++ of a folder counts.
    fn unregistered(folder: &Path) -> Result<Self, Diagnostic> {
        let cpp = |files: Vec<PathBuf>| {
            let is_cpp = |file: &PathBuf| has_extension(file, &CPP_EXTENSIONS) || is_header(file);
            Some(files.into_iter().filter(is_cpp).collect::<Vec<_>>())
                .filter(|files| !files.is_empty())
        };
        let root = canonical(folder);
        let files = cpp(files_in(&root)).or_else(|| cpp(files_under(&root)));
        let none = || Diagnostic::error(format!("there is no C++ in {}", folder.display()));
        files.map(|files| Self { files }).ok_or_else(|| {
            let is_crate = folder.join("Cargo.toml").is_file();
            none().with_optional_help(is_crate.then(|| {
                "build a Rust plugin with cargo, and name the library that it makes".to_owned()
            }))
        })
    }
}

/// The projects in a folder and below it. Each has a registration file of its own.
pub struct Projects {
    root: PathBuf,
    /// Each registration file, with the types that it registers.
    registrations: Vec<(PathBuf, Vec<String>)>,
}

impl Projects {
    pub fn under(root: &Path) -> Self {
        let registration = |code: Code| (code.path.clone(), code.registered_types());
        Self {
            root: root.to_owned(),
            registrations: entry_points(root).into_iter().map(registration).collect(),
        }
    }

    /// The nearest to a model, of those that register the most of its types.
    pub fn for_model(&self, model: &Source) -> Result<Sources, Diagnostic> {
        let (types, path) = (types_in_model(model), canonical(&model.path));
        let beside = folder_of(&path);
        let best = self.registrations.iter().min_by_key(|(file, registered)| {
            let missing = types.iter().filter(|name| !registered.contains(name)).count();
            (missing, steps_between(beside, folder_of(file)), is_oddly_named(file))
        });
        if let Some((file, _)) = best {
            return Ok(Sources { files: vec![file.clone()] });
        }
        let is_inside = beside.starts_with(canonical(&self.root));
        let has_sources_beside = is_inside && files_in(beside).iter().any(|file| is_source(file));
        Sources::unregistered(if has_sources_beside { beside } else { &self.root })
    }
}

pub(super) fn entry_point(file: &Path) -> Option<Code> {
    Code::read(file).ok().filter(|code| code.is_registration() || code.is_native_entry())
}

fn entry_points(root: &Path) -> Vec<Code> {
    let files = files_under(&canonical(root));
    files.iter().filter(|file| is_source(file)).filter_map(|file| entry_point(file)).collect()
}

/// Old versions of a registration file are kept under other names.
fn is_oddly_named(file: &Path) -> bool {
    file.file_stem().is_none_or(|stem| !stem.eq_ignore_ascii_case("register"))
}

/// The atomic types that a model file names, in lower case.
pub fn types_in_model(model: &Source) -> BTreeSet<String> {
    // Mistakes are reported when the model is loaded.
    let expanded = model_file::preprocess(&model.text, &[], &mut Vec::new());
    let file = model_file::parse(&expanded.text, &mut Vec::new());
    let entries = file.sections().flat_map(|section| section.entries());
    let members =
        entries.filter(|entry| entry.key.text == "components").flat_map(|entry| entry.words());
    members.filter_map(|word| Some(word.text.split_once('@')?.1.to_owned())).collect()
}
