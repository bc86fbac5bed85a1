//! `cdpp -mM.ma -eE.ev …`: cdpp standing in for `simu` and `cd++`.

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;

use super::Cli;
use super::terminal::Terminal;
use crate::api::{Error, FrontEnd, Remark, old_command};

/// Leaves a command line that names a command as it is.
pub fn modernise(arguments: Vec<OsString>) -> Result<Vec<OsString>, Error> {
    if !is_legacy(&arguments) {
        return Ok(arguments);
    }
    let stand_in = format!("--stand-in-for={}", program(&arguments));
    let mut modern = old_command::modernise(arguments.into_iter().skip(1))?;
    let terminal = Terminal { quiet: modern.words.contains(&"--quiet".into()), strict: false };
    for letter in modern.ignored.iter().filter(|_| !terminal.quiet) {
        terminal.hear(Remark::News(&format!("note: -{letter} changes no result, and is ignored")));
    }
    modern.warning.inspect(|warning| terminal.hear(Remark::Warning(warning)));
    modern.words.push(stand_in.into());
    Ok(modern.words)
}

/// The name under which cdpp was called.
fn program(arguments: &[OsString]) -> String {
    let stem = arguments.first().and_then(|path| Path::new(path).file_stem());
    stem.unwrap_or_default().to_string_lossy().into_owned()
}

fn is_legacy(arguments: &[OsString]) -> bool {
    let program = program(arguments);
    let mut words = arguments.iter().skip(1).map(|word| word.to_string_lossy());
    match (words.clone().next(), words.find(|word| !old_command::is_verbosity(word))) {
        (None, _) => program.eq_ignore_ascii_case("simu") || program.eq_ignore_ascii_case("cd++"),
        (Some(first), _)
            if !first.starts_with('-')
                || ["-h", "--help", "-V", "--version"].contains(&&*first) =>
        {
            false
        }
        (_, word) => word.is_none_or(|word| {
            word.starts_with('-') || Cli::command().find_subcommand(&*word).is_none()
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn modern(line: &str) -> String {
        let words = modernise(line.split(' ').map(OsString::from).collect()).unwrap();
        words[1..].join(&OsString::from(" ")).into_string().unwrap()
    }

    #[test]
    fn values_are_glued_or_spaced_and_the_leftmost_wins() {
        assert_eq!(
            modern("cdpp -m\"A.ma\" -e b.ev -mc.ma -b"),
            "run --model=A.ma --events=b.ev --no-preprocess --legacy-bugs --stand-in-for=cdpp"
        );
        assert_eq!(
            modern("cdpp -t2 -l -F"),
            "run --stop=02:00:00:000 --log=- -F --model=model.ma --legacy-bugs --no-output --stand-in-for=cdpp"
        );
        assert_eq!(modern("/bin/simu"), "run --model=model.ma --legacy-bugs --stand-in-for=simu");
    }

    #[test]
    fn commands_are_left_alone() {
        for line in ["run -m a.ma", "-vv run -m a.ma", "--help", "chek a.ma"] {
            assert_eq!(modern(&format!("cdpp {line}")), line);
        }
    }
}
