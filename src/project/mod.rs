//! A project's recorded runs: finding them, running them again, and comparing.

mod bench;
mod bless;
mod case;
mod causes;
mod child;
mod comparison;
mod dialects;
mod drawing;
mod inputs;
mod judge;
pub mod junit;
mod list;
mod names;
pub mod old_command;
mod recording;
mod scripts;
mod shell;
mod steps;
mod trial;
mod verdict;

pub use bench::Bench;
pub use bless::bless;
pub use case::{Case, Origin, name_within};
pub use judge::judge;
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
            cases = scripts::cases(&root, &files);
            let inputs = inputs::Inputs::read(&root, &files);
            for case in &mut cases {
                let last = case.recordings.iter().flatten().last();
                if let Some(recording) = last.and_then(|path| recording::Recording::opening(path)) {
                    inputs.add_stand_ins(case, &recording);
                    inputs.add_other_values(case, &recording);
                }
            }
            cases.extend(names::cases(&root, &files, &cases, &inputs));
            // A script whose results are lost needs no row beside the recording that has its name.
            let is_recorded = |case: &Case| case.recordings != [None, None];
            let recorded: Vec<_> =
                cases.iter().filter(|it| is_recorded(it)).map(|it| it.name.clone()).collect();
            cases.retain(|case| is_recorded(case) || !recorded.contains(&case.name));
            cases.sort_by_cached_key(|case| case.name.to_lowercase());
        }
        Ok(Self { root, files, cases })
    }
}
