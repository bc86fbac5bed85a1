//! Does for paths on Windows what the shell and `/dev` do elsewhere.
//!
//! Only the words that a command takes as paths are changed, so a `*` in a query or in `-L` stays.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};
use glob::MatchOptions;

const DEVICES: [(&str, &str); 4] =
    [("/dev/null", "NUL"), ("/dev/tty", "CON"), ("/dev/stdin", "-"), ("/dev/stdout", "-")];

pub fn resolve(command: Command, words: Vec<OsString>) -> Vec<OsString> {
    // `diff *.out` lacks its second file until it is expanded.
    let Ok(matches) = command.ignore_errors(true).try_get_matches_from(&words) else {
        return words;
    };
    let paths = paths_in(&matches);
    let resolved = |word: &str| {
        let device = DEVICES.iter().find_map(|(unix, windows)| {
            let option = word.strip_suffix(unix).filter(|_| paths.contains(&Path::new(unix)))?;
            is_option_or_nothing(option).then(|| vec![format!("{option}{windows}").into()])
        });
        device.or_else(|| paths.contains(&Path::new(word)).then(|| expand(word))?)
    };
    words
        .iter()
        .flat_map(|word| word.to_str().and_then(resolved).unwrap_or(vec![word.clone()]))
        .collect()
}

/// Such as `-l` or `--log=`.
fn is_option_or_nothing(start: &str) -> bool {
    match start.strip_prefix("--") {
        Some(long) => long.find('=') == long.len().checked_sub(1),
        None => start.is_empty() || start.starts_with('-') && start.len() == 2,
    }
}

fn paths_in(matches: &ArgMatches) -> Vec<&Path> {
    let own = matches.ids().filter_map(|id| matches.try_get_many::<PathBuf>(id.as_str()).ok()?);
    let inner = matches.subcommand().into_iter().flat_map(|(_, inner)| paths_in(inner));
    own.flatten().map(PathBuf::as_path).chain(inner).collect()
}

/// The files that match, by name. No name can hold `*` or `?` here, so quotes make no difference.
fn expand(pattern: &str) -> Option<Vec<OsString>> {
    if !pattern.trim_start_matches(r"\\?\").contains(['*', '?']) {
        return None;
    }
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?;
    // A folder that cannot be read must not pass for an empty one. The command then refuses the pattern.
    let found: Vec<_> = found.map(|path| path.ok().map(OsString::from)).collect::<Option<_>>()?;
    (!found.is_empty()).then_some(found)
}
