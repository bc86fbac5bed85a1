//! Which options were typed, as opposed to having a default.

use clap::CommandFactory;
use clap::parser::ValueSource;

use crate::cli::Cli;

/// These say where and how a sweep is made, and have no bearing on its results.
const INCIDENTAL: [&str; 10] =
    ["output", "summary", "json", "jobs", "shard", "merge", "verbose", "quiet", "strict", "help"];
/// These count through the plan, or through the contents of their files.
const COUNTED_OTHERWISE: [&str; 6] = ["runs", "set", "seed", "model", "events", "playback"];

/// The long name and the values of each typed option that bears on the results.
pub struct Given(Vec<(String, String)>);

impl Given {
    pub fn from_command_line() -> Self {
        let command = Cli::command();
        let matches = command.clone().get_matches();
        let (Some(sweep), Some(matches)) =
            (command.find_subcommand("sweep"), matches.subcommand_matches("sweep"))
        else {
            return Self(Vec::new());
        };
        let given = sweep.get_arguments().filter(|option| {
            matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
        });
        let entry = |option: &clap::Arg| {
            let name = option.get_long().filter(|name| !INCIDENTAL.contains(name))?;
            let values = matches.get_raw(option.get_id().as_str()).into_iter().flatten();
            let values: Vec<_> = values.map(|value| value.to_string_lossy()).collect();
            Some((name.to_owned(), values.join(",")))
        };
        Self(given.filter_map(entry).collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// Those that a sweep's identity must hold as text.
    pub fn settings(&self) -> Vec<String> {
        let others = self.0.iter().filter(|(name, _)| !COUNTED_OTHERWISE.contains(&name.as_str()));
        let mut settings: Vec<_> =
            others.map(|(name, value)| format!("--{name}={value}")).collect();
        settings.sort();
        settings
    }
}
