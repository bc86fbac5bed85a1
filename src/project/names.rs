//! The runs behind recordings that no script mentions, from the names and contents of the files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::case::{Case, Origin, Run, name_within};
use super::recording::Recording;
use crate::input::Source;
use crate::model::Time;
use crate::plugin::build::{folder_of, has_extension, steps_between};

/// How many models, and how many event files with each, are tried for one recording.
const MAX_MODELS: usize = 3;
const MAX_EVENT_FILES: usize = 8;

/// An output file and a log that seem to come from one run.
type Pair = [Option<(PathBuf, Recording)>; 2];

/// A model file or an event file.
struct Input<'a> {
    path: &'a Path,
    /// In lower case.
    words: FxHashSet<String>,
    /// For an event file, the time and the port of its earliest event.
    first_event: Option<(Time, String)>,
}

/// All of a project's.
pub struct Inputs<'a> {
    models: Vec<Input<'a>>,
    events: Vec<Input<'a>>,
}

impl<'a> Inputs<'a> {
    pub fn read(files: &'a [PathBuf]) -> Self {
        let read = |extensions: &'static [&str]| {
            let files = files.iter().filter(move |file| has_extension(file, extensions));
            files.filter_map(|file| Input::read(file))
        };
        let oddly_named = read(&["evt", "dat", "in"]).filter(|input| input.first_event.is_some());
        let (models, events) =
            (read(&["ma"]).collect(), read(&["ev"]).chain(oddly_named).collect());
        Self { models, events }
    }

    /// Scripts get out of date. A log says enough to tell for certain that other files made it.
    pub fn add_stand_ins(&self, case: &mut Case) {
        let Some(log) = &case.recordings[1] else { return };
        let Ok(recording) = Recording::read(log) else { return };
        let scripted = case.runs[0].clone();
        let (runs, _) = runs_for(log, &recording, &self.models, &self.events);
        let others = runs
            .into_iter()
            .filter(|run| (&run.model, &run.events) != (&scripted.model, &scripted.events));
        case.runs.extend(others.map(|Run { folder, model, events, .. }| Run {
            folder,
            model,
            events,
            is_stand_in: true,
            ..scripted.clone()
        }));
    }
}

pub fn cases(root: &Path, files: &[PathBuf], scripted: &[Case], inputs: &Inputs<'_>) -> Vec<Case> {
    let claimed: FxHashSet<_> =
        scripted.iter().flat_map(|case| case.recordings.iter().flatten()).collect();
    let mut groups: BTreeMap<_, Vec<Pair>> = BTreeMap::new();
    for file in
        files.iter().filter(|file| has_extension(file, &["out", "log"]) && !claimed.contains(file))
    {
        let Some(recording) =
            Recording::read(file).ok().filter(|recording| recording.end.is_some())
        else {
            continue;
        };
        let (pairs, slot) = (
            groups.entry((folder_of(file), pair_name(file))).or_default(),
            usize::from(recording.is_log),
        );
        if pairs.last().is_none_or(|pair| pair[slot].is_some()) {
            pairs.push([None, None]);
        }
        pairs
            .last_mut()
            .into_iter()
            .for_each(|pair| pair[slot] = Some((file.clone(), recording.clone())));
    }
    let pairs = groups.into_values().flatten();
    pairs
        .filter_map(|pair| {
            let (path, recording) = pair.iter().flatten().last()?;
            let (runs, origin) = runs_for(path, recording, &inputs.models, &inputs.events);
            let name = name_within(root, &path.with_extension(""));
            Some(Case { name, origin, runs, recordings: pair.map(|one| one.map(|(path, _)| path)) })
        })
        .collect()
}

fn runs_for(
    path: &Path,
    recording: &Recording,
    models: &[Input<'_>],
    events: &[Input<'_>],
) -> (Vec<Run>, Origin) {
    let has_its_names =
        |model: &&Input<'_>| recording.names.iter().all(|name| model.words.contains(name));
    let has_its_input = |events: &&Input<'_>| {
        !recording.shows_inputs() || events.first_event == recording.first_input
    };
    let models = nearest(path, models.iter().filter(has_its_names), MAX_MODELS);
    let events = nearest(path, events.iter().filter(has_its_input), MAX_EVENT_FILES);

    let mut runs = Vec::new();
    for model in &models {
        let fitting = events
            .iter()
            .filter(|events| events.first_event.iter().all(|(_, port)| model.words.contains(port)));
        runs.extend(fitting.map(|events| Run::beside_its_model(model.path, Some(events.path))));
        runs.extend(
            recording.first_input.is_none().then(|| Run::beside_its_model(model.path, None)),
        );
    }
    let is_namesake = |run: &Run| {
        core_name(&run.model) == core_name(path)
            || run.events.as_deref().map(core_name) == Some(core_name(path))
    };
    let origin = if runs.iter().any(is_namesake) { Origin::Names } else { Origin::Guess };
    (runs, origin)
}

/// The inputs in the nearest folders, and among those the ones with the most similar names.
fn nearest<'a, 'b>(
    to: &Path,
    inputs: impl Iterator<Item = &'b Input<'a>>,
    count: usize,
) -> Vec<&'b Input<'a>> {
    let mut inputs: Vec<_> = inputs.collect();
    inputs.sort_by_cached_key(|input| {
        let distance =
            |name: fn(&Path) -> String| strsim::levenshtein(&name(to), &name(input.path));
        (
            steps_between(folder_of(to), folder_of(input.path)),
            distance(core_name),
            distance(pair_name),
        )
    });
    inputs.truncate(count);
    inputs
}

/// What an output file and its log have in common: `liftOUT_1.out` and `liftLOG_1.log` give `lift_1`.
fn pair_name(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let (name, number) =
        stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').len());
    let name = name
        .strip_suffix("log")
        .or(name.strip_suffix("out"))
        .filter(|rest| !rest.is_empty())
        .unwrap_or(name);
    format!("{name}{number}")
}

/// The same without `MA`, which CD++'s Eclipse plug-in adds to the names of models.
fn core_name(file: &Path) -> String {
    pair_name(file).replace("ma", "").replace(|c: char| !c.is_alphanumeric(), "")
}

impl<'a> Input<'a> {
    fn read(path: &'a Path) -> Option<Self> {
        let text = Source::read(path).ok()?.text.to_lowercase();
        let event = |line: &str| {
            let mut words = line.split_whitespace();
            let time = cdpp_parsers::time::parse(words.next()?).ok()?;
            Some((Time::from_literal(time.nanos), words.next()?.to_owned()))
        };
        let is_model = has_extension(path, &["ma"]);
        let words =
            text.split(|c: char| c.is_whitespace() || "@:[]%".contains(c)).filter(|_| is_model);
        let first_event =
            text.lines().filter(|_| !is_model).filter_map(event).min_by_key(|event| event.0);
        Some(Self { path, words: words.map(str::to_owned).collect(), first_event })
    }
}
