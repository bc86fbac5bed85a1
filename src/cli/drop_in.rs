//! `cdpp -mM.ma -eE.ev …`: the command line of `simu` and `cd++`, rewritten as that of `cdpp run`.

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;

use super::Cli;
use super::outcome::{Failure, say};
use crate::input::Diagnostic;
use crate::model::Time;

/// What becomes of a legacy flag.
enum Rewrite {
    /// It takes a value, and is this option.
    Option(&'static str),
    /// The same, but without a value it means standard output.
    Stream(&'static str),
    Switch(&'static str),
    /// It debugs CD++ itself or spreads it over machines, which changes no result.
    Ignored,
}

fn rewrite(letter: char) -> Option<Rewrite> {
    Some(match letter {
        'm' => Rewrite::Option("--model"),
        'e' => Rewrite::Option("--events"),
        't' => Rewrite::Option("--stop"),
        'w' => Rewrite::Option("--width"),
        'L' => Rewrite::Option("--log-kinds"),
        'd' => Rewrite::Option("--tolerance"),
        'q' => Rewrite::Option("--quantum"),
        'y' => Rewrite::Option("--shrink-quantum"),
        'Y' => Rewrite::Option("--grow-quantum"),
        'o' => Rewrite::Stream("--output"),
        'l' => Rewrite::Stream("--log"),
        'v' => Rewrite::Stream("--trace-rules"),
        'b' => Rewrite::Switch("--no-preprocess"),
        's' => Rewrite::Switch("--show-end-time"),
        'r' => Rewrite::Switch("--check-rules"),
        'F' => Rewrite::Switch("-F"),
        'W' => Rewrite::Switch("--realtime"),
        'h' => Rewrite::Switch("--help"),
        'p' | 'f' | 'g' | 'D' | 'P' => Rewrite::Ignored,
        _ => return None,
    })
}

/// Leaves a command line that names a command as it is.
pub fn modernise(arguments: Vec<OsString>) -> Result<Vec<OsString>, Failure> {
    if !is_legacy(&arguments) {
        return Ok(arguments);
    }
    let mut modern: Vec<OsString> = ["cdpp", "run"].map(OsString::from).into();
    let mut seen = String::new();
    let mut words = arguments.into_iter().skip(1).peekable();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let Some(letter) = text
            .strip_prefix('-')
            .and_then(|flag| flag.chars().next())
            .filter(|&letter| letter != '-')
        else {
            modern.push(word);
            continue;
        };
        let unknown = || {
            Diagnostic::error(format!("unknown option `-{letter}`"))
                .with_help("`cdpp run --help` lists the options")
        };
        let rewrite = rewrite(letter).ok_or_else(unknown)?;
        let mut value = glued_value(&word);
        if value.is_none() && !matches!(rewrite, Rewrite::Switch(_)) {
            value = words.next_if(|next| next == "-" || !next.to_string_lossy().starts_with('-'));
        }
        // CD++ reads its options from the right, so the leftmost of a kind wins.
        if seen.contains(letter) {
            continue;
        }
        seen.push(letter);
        let option = |name: &str, value: OsString| {
            [name.into(), "=".into(), value].into_iter().collect::<OsString>()
        };
        match (rewrite, value) {
            (Rewrite::Option(name), Some(value)) if letter == 't' => {
                modern.push(option(name, legacy_time(value)))
            }
            (Rewrite::Option(name) | Rewrite::Stream(name), Some(value)) => {
                modern.push(option(name, value))
            }
            (Rewrite::Stream(name), None) => modern.push(option(name, "-".into())),
            (Rewrite::Option(_), None) => {
                return Err(Diagnostic::error(format!("`-{letter}` needs a value")).into());
            }
            (Rewrite::Switch(name), _) => modern.push(name.into()),
            (Rewrite::Ignored, _) => {
                say(&format!("note: -{letter} changes no result, and is ignored\n"))
            }
        }
    }

    let has = |name: &str| modern.iter().any(|word| word.to_string_lossy().starts_with(name));
    let defaults = [
        ("--model=model.ma", !has("--model")),
        ("--legacy-bugs", !has("--legacy-bugs")),
        // Scripts redirect a bare -l into the log file, which the outputs must stay out of.
        ("--no-output", has("--log=-") && !has("--output") && !has("--no-output")),
    ];
    modern.extend(defaults.into_iter().filter(|default| default.1).map(|default| default.0.into()));
    Ok(modern)
}

fn is_legacy(arguments: &[OsString]) -> bool {
    let program =
        arguments.first().and_then(|path| Path::new(path).file_stem()).unwrap_or_default();
    let mut words = arguments.iter().skip(1).map(|word| word.to_string_lossy());
    let is_verbosity = |word: &str| {
        word == "--verbose"
            || word.strip_prefix('-').is_some_and(|flags| flags.chars().all(|flag| flag == 'v'))
    };
    match (words.clone().next(), words.find(|word| !is_verbosity(word))) {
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

/// What follows `-x`. Quotes survive where a Windows script is run by another shell.
fn glued_value(word: &OsString) -> Option<OsString> {
    let value: OsString = match word.to_str() {
        Some(text) => text.get(2..)?.trim_matches('"').into(),
        #[cfg(unix)]
        None => std::os::unix::ffi::OsStringExt::from_vec(word.as_encoded_bytes()[2..].to_vec()),
        #[cfg(not(unix))]
        None => word.to_string_lossy().get(2..)?.into(),
    };
    (!value.is_empty()).then_some(value)
}

/// An old script cannot be asked what it means, so a doubtful time keeps its legacy meaning.
fn legacy_time(text: OsString) -> OsString {
    match cdpp_parsers::time::parse(&text.to_string_lossy()) {
        Ok(cdpp_parsers::time::TimeLiteral { nanos, doubt: Some(doubt) }) => {
            let time = Time::from_literal(nanos);
            say(&format!(
                "{}\n",
                Diagnostic::warning(format!("-t{} is read as {time}", text.display()))
                    .with_help(doubt)
                    .render(true)
            ));
            time.to_string().into()
        }
        _ => text,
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
            "run --model=A.ma --events=b.ev --no-preprocess --legacy-bugs"
        );
        assert_eq!(
            modern("cdpp -t2 -l -F"),
            "run --stop=02:00:00:000 --log=- -F --model=model.ma --legacy-bugs --no-output"
        );
        assert_eq!(modern("/bin/simu"), "run --model=model.ma --legacy-bugs");
    }

    #[test]
    fn commands_are_left_alone() {
        for line in ["run -m a.ma", "-vv run -m a.ma", "--help", "chek a.ma"] {
            assert_eq!(modern(&format!("cdpp {line}")), line);
        }
    }
}
