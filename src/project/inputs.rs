//! The files of a project that may have gone into a recording.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::case::{Case, Origin, Run};
use super::recording::{Form, Recording, index_name};
use crate::input::{Source, find_file};
use crate::model::Time;
use crate::plugin::build::{canonical, folder_of, has_extension, steps_between};

/// How many models are tried for one recording, and how many files of events or of values with each.
const MAX_MODELS: usize = 3;
const MAX_DATA_FILES: usize = 8;

/// A model file or an event file.
struct Input<'a> {
    path: &'a Path,
    /// In lower case.
    words: FxHashSet<String>,
    /// For an event file, the time and the port of its earliest event.
    first_event: Option<(Time, String)>,
    /// For a model, the file that gives its cells their initial values.
    values: Option<PathBuf>,
}

/// All of a project's.
pub struct Inputs<'a> {
    root: &'a Path,
    models: Vec<Input<'a>>,
    events: Vec<Input<'a>>,
    values: Vec<&'a Path>,
}

impl<'a> Inputs<'a> {
    pub fn read(root: &'a Path, files: &'a [PathBuf]) -> Self {
        let with = |extensions: &'static [&str]| {
            files.iter().map(PathBuf::as_path).filter(move |file| has_extension(file, extensions))
        };
        let read = |extensions| with(extensions).filter_map(Input::read);
        let oddly_named =
            read(&["ext", "evt", "dat", "in"]).filter(|input| input.first_event.is_some());
        let (models, events) =
            (read(&["ma"]).collect(), read(&["ev"]).chain(oddly_named).collect());
        Self { root, models, events, values: with(&["val", "map"]).collect() }
    }

    /// Scripts get out of date. A log or a drawing says enough to tell that other files made it, but
    /// outputs may agree by chance, so for them only a file that is lost gets stand-ins.
    pub fn add_stand_ins(&self, case: &mut Case, recording: &Recording) {
        let Some(stated) = case.runs.first().cloned() else { return };
        let keeps = |old: Option<&Path>, new: Option<&Path>| {
            !recording.is_outputs()
                || old == new
                || old.is_some_and(|old| !stated.original(old).exists())
        };
        for Run { folder, model, events, .. } in self.runs_for(recording).0 {
            let is_known =
                case.runs.iter().any(|run| (&run.model, &run.events) == (&model, &events));
            if !is_known
                && keeps(Some(&stated.model), Some(&model))
                && keeps(stated.events.as_deref(), events.as_deref())
            {
                case.runs.push(Run { folder, model, events, is_stand_in: true, ..stated.clone() });
            }
        }
    }

    /// Authors copy one file of initial values after another to the name that the model reads.
    pub fn add_other_values(&self, case: &mut Case, recording: &Recording) {
        let mut seen = FxHashSet::default();
        let firsts = case.runs.iter().filter(|run| seen.insert(&run.model)).take(MAX_MODELS);
        let mut more = Vec::new();
        for run in firsts {
            let model = self.models.iter().find(|model| model.path == run.original(&run.model));
            let Some(read) = model.and_then(|model| model.values.as_deref()) else { continue };
            let is_other = |file: &&Path| {
                *file != run.original(read)
                    && file.extension().map(|it| it.to_ascii_lowercase())
                        == read.extension().map(|it| it.to_ascii_lowercase())
            };
            if read.starts_with(self.root) && (!recording.is_outputs() || !read.exists()) {
                for file in nearest(
                    &recording.path,
                    self.values.iter().copied().filter(is_other),
                    |file| file,
                    MAX_DATA_FILES,
                ) {
                    let copies = [&run.copies[..], &[[file.to_owned(), read.to_owned()]]].concat();
                    more.push(Run { copies, is_stand_in: true, ..run.clone() });
                }
            }
        }
        case.runs.extend(more);
    }

    pub fn runs_for(&self, recording: &Recording) -> (Vec<Run>, Origin) {
        let path = &recording.path;
        let is_drawing = matches!(recording.form, Form::Drawing(_));
        let has_its_names = |model: &&Input<'_>| {
            recording.names.iter().all(|name| model.words.contains(name))
                && (!is_drawing || model.words.contains("localtransition"))
        };
        let has_its_input = |events: &&Input<'_>| {
            !recording.shows_inputs() || events.first_event == recording.first_input
        };
        let is_namesake = |file: &Path| core_name(file) == core_name(path);
        let mut models =
            nearest(path, self.models.iter().filter(has_its_names), |it| it.path, MAX_MODELS);
        let events =
            nearest(path, self.events.iter().filter(has_its_input), |it| it.path, MAX_DATA_FILES);
        // Another model's outputs must not make up for those of the one that the name points at.
        let is_its_own = |model: &&Input<'_>| {
            is_namesake(model.path) && folder_of(model.path) == folder_of(path)
        };
        if recording.is_outputs() && models.iter().any(is_its_own) {
            models.retain(is_its_own);
        }

        let mut runs = Vec::new();
        for model in &models {
            let takes = |(_, port): &(Time, String)| model.words.contains(port);
            let fitting =
                events.iter().filter(|events| events.first_event.as_ref().is_some_and(takes));
            runs.extend(fitting.map(|events| Run::beside_its_model(model.path, Some(events.path))));
            if recording.first_input.is_none() || !recording.shows_inputs() {
                runs.push(Run::beside_its_model(model.path, None));
            }
        }
        let is_named =
            |run: &Run| is_namesake(&run.model) || run.events.as_deref().is_some_and(is_namesake);
        let origin = if runs.iter().any(is_named) { Origin::Names } else { Origin::Guess };
        (runs, origin)
    }
}

/// The inputs in the nearest folders, and among those the ones with the most similar names.
fn nearest<'a, T: Copy>(
    to: &Path,
    inputs: impl Iterator<Item = T>,
    path: fn(T) -> &'a Path,
    count: usize,
) -> Vec<T> {
    let mut inputs: Vec<_> = inputs.collect();
    let names = [core_name, pair_name].map(|name| (name, name(to)));
    inputs.sort_by_cached_key(|&input| {
        let distances =
            names.each_ref().map(|(name, wanted)| strsim::levenshtein(wanted, &name(path(input))));
        (steps_between(folder_of(to), folder_of(path(input))), distances)
    });
    inputs.truncate(count);
    inputs
}

/// What an output file and its log have in common: `liftOUT_1.out` and `liftLOG_1.log` give `lift_1`.
pub fn pair_name(file: &Path) -> String {
    let file = index_name(file).unwrap_or(file.to_owned());
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let (name, number) =
        stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').len());
    let bare = ["log", "out", "drw"].iter().find_map(|kind| name.strip_suffix(kind));
    format!("{}{number}", bare.filter(|rest| !rest.is_empty()).unwrap_or(name))
}

/// The same without `MA`, which CD++'s Eclipse plug-in adds to the names of models.
fn core_name(file: &Path) -> String {
    pair_name(file).replace("ma", "").replace(|c: char| !c.is_alphanumeric(), "")
}

/// The words of a model file, without its comments, in lower case.
pub fn words_of(model: &str) -> FxHashSet<String> {
    words(model).map(str::to_lowercase).collect()
}

/// The neighbour ports that a model gives its cells.
pub fn neighbour_ports(model: &str) -> Vec<String> {
    let lines = model.lines().map(|line| words(line).map(str::to_lowercase));
    let lists = lines.filter_map(|mut words| (words.next()? == "neighborports").then_some(words));
    lists.flatten().collect()
}

fn words(model: &str) -> impl Iterator<Item = &str> {
    let lines = model.lines().filter_map(|line| line.split('%').next());
    let words =
        lines.flat_map(|line| line.split(|c: char| c.is_whitespace() || "@:[]()".contains(c)));
    words.filter(|word| !word.is_empty())
}

impl<'a> Input<'a> {
    fn read(path: &'a Path) -> Option<Self> {
        let text = Source::read(path).ok()?.text;
        if has_extension(path, &["ma"]) {
            let is_key = |word: &&str| {
                ["initialcellsvalue", "initialmapvalue"].contains(&&*word.to_lowercase())
            };
            let values = words(&text).skip_while(|word| !is_key(word)).nth(1).map(|name| {
                let found = find_file(name, folder_of(path)).map(|file| canonical(&file));
                found.unwrap_or_else(|_| {
                    path.with_file_name(name.rsplit(['/', '\\']).next().unwrap_or(name))
                })
            });
            return Some(Self { path, words: words_of(&text), first_event: None, values });
        }
        let event = |line: &str| {
            let mut words = line.split_whitespace();
            let time = cdpp_parsers::time::parse(words.next()?).ok()?;
            // A deadline may stand between the time and the port.
            let port =
                words.take(2).find(|word| !word.starts_with(|c: char| c.is_ascii_digit()))?;
            Some((Time::from_literal(time.nanos), port.to_lowercase()))
        };
        let first_event = text.lines().filter_map(event).min_by_key(|event| event.0);
        Some(Self { path, words: FxHashSet::default(), first_event, values: None })
    }
}
