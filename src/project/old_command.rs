//! The command line of `simu` and `cd++`, rewritten as that of `cdpp run`.

use std::ffi::OsString;

use crate::input::Diagnostic;
use crate::model::Time;

pub struct Modern {
    /// They start with `cdpp run`.
    pub words: Vec<OsString>,
    /// The flags that have no counterpart.
    pub ignored: Vec<char>,
    pub warning: Option<Diagnostic>,
}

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

/// `words` are those after the program's name.
pub fn modernise(words: impl Iterator<Item = OsString>) -> Result<Modern, Diagnostic> {
    let mut modern: Vec<OsString> = ["cdpp", "run"].map(OsString::from).into();
    let (mut seen, mut ignored, mut warning) = (String::new(), Vec::new(), None);
    let mut words = words.peekable();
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
                modern.push(option(name, legacy_time(value, &mut warning)))
            }
            // A script from Windows wants no file of this name.
            (Rewrite::Stream(name), Some(value)) if value.eq_ignore_ascii_case("nul") => {
                modern.push(option(name, "/dev/null".into()))
            }
            (Rewrite::Option(name) | Rewrite::Stream(name), Some(value)) => {
                modern.push(option(name, value))
            }
            (Rewrite::Stream(name), None) => modern.push(option(name, "-".into())),
            (Rewrite::Option(_), None) => {
                return Err(Diagnostic::error(format!("`-{letter}` needs a value")));
            }
            (Rewrite::Switch(name), _) => modern.push(name.into()),
            (Rewrite::Ignored, _) => ignored.push(letter),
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
    Ok(Modern { words: modern, ignored, warning })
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
fn legacy_time(text: OsString, warning: &mut Option<Diagnostic>) -> OsString {
    match cdpp_parsers::time::parse(&text.to_string_lossy()) {
        Ok(cdpp_parsers::time::TimeLiteral { nanos, doubt: Some(doubt) }) => {
            let time = Time::from_literal(nanos);
            let doubtful = Diagnostic::warning(format!("-t{} is read as {time}", text.display()));
            *warning = Some(doubtful.with_help(doubt));
            time.to_string().into()
        }
        _ => text,
    }
}

/// Whether a word is `-v` or its like, which may stand before the name of a command.
pub fn is_verbosity(word: &str) -> bool {
    word == "--verbose"
        || word.strip_prefix('-').is_some_and(|flags| flags.chars().all(|flag| flag == 'v'))
}
