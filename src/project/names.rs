//! The cases of recordings that no script mentions, from the names and contents of the files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::case::{Case, name_within};
use super::inputs::{Inputs, pair_name};
use super::recording::{Form, Recording, first_receiver, index_name, parts_of};
use crate::plugin::build::{folder_of, has_extension};

/// An output file and a log that seem to come from one run. A drawing is alone, in the log's place.
type Pair = [Option<(PathBuf, Recording)>; 2];

pub fn cases(root: &Path, files: &[PathBuf], scripted: &[Case], inputs: &Inputs<'_>) -> Vec<Case> {
    let mut claimed = FxHashSet::default();
    for path in scripted.iter().flat_map(|case| case.recordings.iter().flatten()) {
        claimed.extend(parts_of(path).into_iter().flatten().chain([path.clone()]));
    }
    let mut groups: BTreeMap<_, Vec<Pair>> = BTreeMap::new();
    // An index comes before its parts, since its name is shorter.
    for file in files {
        let is_part = || index_name(file).is_some() && first_receiver(file).is_some();
        if claimed.contains(file) || !(has_extension(file, &["out", "log", "drw"]) || is_part()) {
            continue;
        }
        claimed.extend(parts_of(file).into_iter().flatten());
        let Some(recording) = Recording::opening(file).filter(|recording| recording.end.is_some())
        else {
            continue;
        };
        let is_drawing = matches!(recording.form, Form::Drawing(_));
        let pairs = groups.entry((folder_of(file), pair_name(file), is_drawing)).or_default();
        let slot = usize::from(!recording.is_outputs());
        let mut pair = pairs.pop_if(|pair| pair[slot].is_none()).unwrap_or_default();
        pair[slot] = Some((file.clone(), recording));
        pairs.push(pair);
    }
    let case_of = |pair: Pair| {
        let (path, recording) = pair.iter().flatten().last()?.clone();
        let (runs, origin) = inputs.runs_for(&recording);
        let name = match recording.form {
            Form::Drawing(_) => name_within(root, &path),
            _ => name_within(root, &path.with_extension("")),
        };
        let recordings = pair.map(|one| one.map(|(path, _)| path));
        let mut case = Case { name, origin, runs, recordings, drawlog: Vec::new() };
        inputs.add_other_values(&mut case, &recording);
        Some(case)
    };
    groups.into_values().flatten().filter_map(case_of).collect()
}
