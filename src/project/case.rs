use std::path::{Path, PathBuf};

use crate::plugin::build::folder_of;

/// Recorded results, and the run that should reproduce them.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub origin: Origin,
    /// The recorded output file, and the log or a drawing of it.
    pub recordings: [Option<PathBuf>; 2],
    /// The runs that may have made them, the likeliest first. One that matches is enough.
    pub runs: Vec<Run>,
    /// The options with which a script drew it, each as one word such as `-w3`.
    pub drawlog: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    List,
    Script,
    /// The names of the files say which belong together.
    Names,
    /// Nothing says so, and the runs are only guesses.
    Guess,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    /// Its working directory.
    pub folder: PathBuf,
    pub model: PathBuf,
    pub events: Option<PathBuf>,
    pub stop: Option<String>,
    /// Its other options.
    pub options: Vec<String>,
    /// The files that are copied over others before it starts, each with its target.
    pub copies: Vec<[PathBuf; 2]>,
    /// Whether it is tried only because a script may be out of date.
    pub is_stand_in: bool,
}

impl Run {
    pub fn beside_its_model(model: &Path, events: Option<&Path>) -> Self {
        Self {
            folder: folder_of(model).to_owned(),
            model: model.to_owned(),
            events: events.map(Path::to_owned),
            stop: None,
            options: Vec::new(),
            copies: Vec::new(),
            is_stand_in: false,
        }
    }

    pub fn missing_input(&self) -> Option<&Path> {
        [&self.model]
            .into_iter()
            .chain(&self.events)
            .map(PathBuf::as_path)
            .find(|file| !self.original(file).exists())
    }

    /// The project's file whose contents the run finds under this name.
    pub fn original<'a>(&'a self, file: &'a Path) -> &'a Path {
        self.copies.iter().rfind(|copy| copy[1] == file).map_or(file, |copy| &copy[0])
    }

    pub fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|word| word.starts_with(name))
    }

    pub fn log_kinds(&self) -> Option<&str> {
        self.options.iter().find_map(|word| word.strip_prefix("--log-kinds="))
    }

    /// For a stand-in, which files it has that the stated run has not.
    pub fn in_place_of(&self, stated: &Self) -> Option<String> {
        let files = |run: &Self| {
            let copied = run.copies.iter().map(|copy| &copy[0]);
            Vec::from_iter([&run.model].into_iter().chain(&run.events).chain(copied).cloned())
        };
        let (old, new) = (files(stated), files(self));
        let others = new.iter().filter(|file| !old.contains(file));
        let names = Vec::from_iter(others.map(|file| name_within(&stated.folder, file)));
        self.is_stand_in.then(|| match &names[..] {
            [] => "without the events that its script names".to_owned(),
            _ => format!("with {} standing in", names.join(" and ")),
        })
    }
}

/// A file's path within the project, spelt alike on every system.
pub fn name_within(root: &Path, file: &Path) -> String {
    file.strip_prefix(root).unwrap_or(file).to_string_lossy().replace('\\', "/")
}

/// Removes an option from a command line, however it is written, and gives its values.
pub fn take_option(words: &mut Vec<String>, short: Option<&str>, long: &str) -> Vec<String> {
    let (mut values, mut rest) = (Vec::new(), std::mem::take(words).into_iter().peekable());
    while let Some(word) = rest.next() {
        let glued = short
            .and_then(|short| word.strip_prefix(short))
            .map(|value| value.trim_start_matches('='));
        match glued.or_else(|| {
            word.strip_prefix(long)
                .filter(|rest| rest.is_empty())
                .or(word.strip_prefix(long)?.strip_prefix('='))
        }) {
            Some("") => {
                values.push(rest.next_if(|next| !next.starts_with('-')).unwrap_or("-".to_owned()))
            }
            Some(value) => values.push(value.to_owned()),
            None => words.push(word),
        }
    }
    values
}

/// The values of `-m`, `-e`, `-t`, `-o` and `-l`, which are removed.
pub fn take_main_options(words: &mut Vec<String>) -> [Option<String>; 5] {
    [("-m", "--model"), ("-e", "--events"), ("-t", "--stop"), ("-o", "--output"), ("-l", "--log")]
        .map(|(short, long)| take_option(words, Some(short), long).into_iter().next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_taken_in_every_spelling() {
        let mut words: Vec<_> = "-ma.ma --events=b.ev --log-kinds Y --stop 1s -l -b"
            .split(' ')
            .map(String::from)
            .collect();
        let values = take_main_options(&mut words).map(Option::unwrap_or_default);
        assert_eq!(values, ["a.ma", "b.ev", "1s", "", "-"]);
        assert_eq!(words, ["--log-kinds", "Y", "-b"]);
    }
}
