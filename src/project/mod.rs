//! A project's recorded runs: finding them, running them again, and comparing.

mod bench;
mod case;
mod child;
mod judge;
pub mod junit;
mod list;
mod names;
pub mod old_command;
mod recording;
mod scripts;
mod shell;
mod verdict;

pub use bench::Bench;
pub use case::{Case, Origin, name_within};
pub use judge::{bless, judge};
pub use list::FILE_NAME as CASE_LIST;
pub use verdict::{Judgement, Verdict};

use std::path::{Path, PathBuf};

use crate::input::{Diagnostics, Reported};
use crate::plugin::build::{canonical, files_under};

pub struct Project {
    pub root: PathBuf,
    pub files: Vec<PathBuf>,
    pub cases: Vec<Case>,
}

impl Project {
    /// The cases of the project's list; or else those of its scripts, then those that names suggest.
    pub fn open(folder: &Path, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let root = canonical(folder);
        let files = files_under(&root);
        let mut cases;
        if folder.join(CASE_LIST).is_file() {
            cases = list::read(folder, &root, diagnostics)?;
        } else {
            let incomplete;
            [cases, incomplete] = scripts::cases(&root, &files);
            let inputs = names::Inputs::read(&files);
            cases.iter_mut().for_each(|case| inputs.add_stand_ins(case));
            cases.extend(names::cases(&root, &files, &cases, &inputs));
            // The names may have found the run that an outdated script misdescribes.
            for case in incomplete {
                let has = |file: &PathBuf| case.recordings.iter().flatten().any(|own| own == file);
                let covers = |other: &Case| {
                    other.name == case.name || other.recordings.iter().flatten().any(has)
                };
                if !cases.iter().any(covers) {
                    cases.push(case);
                }
            }
            cases.sort_by_cached_key(|case| case.name.to_lowercase());
        }
        Ok(Self { root, files, cases })
    }
}
