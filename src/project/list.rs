//! The case list of a new project: lines of `NAME: options of cdpp run`.

use std::path::{Component, Path};

use cdpp_parsers::Span;

use super::case::{Case, Origin, Run, take_main_options};
use super::shell;
use crate::input::{Diagnostic, Diagnostics, Reported, Source};

pub const FILE_NAME: &str = "cdpp-tests.txt";

pub fn read(
    folder: &Path,
    root: &Path,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Case>, Reported> {
    let source = diagnostics.take(Source::read(&folder.join(FILE_NAME)))?;
    diagnostics.checked(|diagnostics| {
        let (mut cases, mut start) = (Vec::new(), 0);
        for line in source.text.split('\n') {
            let span = Span { start, end: start + line.len() as u32 };
            start = span.end + 1;
            if line.trim().is_empty() || line.trim_start().starts_with('#') {
                continue;
            }
            match case_of(line, root, &cases) {
                Ok(case) => cases.push(case),
                Err(why) => {
                    diagnostics.add(Diagnostic::error(why).at(source.place(span)).with_help(
                        "a case reads `busy: -m bank.ma -e busy.ev -t 1h -o expected/busy.out`",
                    ))
                }
            }
        }
        Ok(cases)
    })
}

fn case_of(line: &str, root: &Path, earlier: &[Case]) -> Result<Case, String> {
    let parts =
        line.split_once(':').filter(|(name, _)| !name.trim().is_empty() && !name.contains(" -"));
    let (name, options) = parts.ok_or("expected a name, a colon and options of `cdpp run`")?;
    let name = name.trim().to_owned();
    let Ok([mut options]) = <[_; 1]>::try_from(shell::commands(options)) else {
        return Err(
            "expected options of `cdpp run`; put quotes around any `;`, `&` or `|`".to_owned()
        );
    };
    let [model, events, stop, output, log] = take_main_options(&mut options);
    let model = root.join(model.ok_or("the case needs a model, after -m")?);
    let events = events.map(|events| root.join(events));

    let is_inside = |name: &&String| {
        Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    };
    if let Some(name) = output.iter().chain(&log).find(|name| *name == "-" || !is_inside(name)) {
        return Err(format!("`{name}` is not a file inside the project"));
    }
    let recordings = [output, log].map(|name| name.map(|name| root.join(name)));
    let is_shared = |case: &&Case| {
        case.recordings
            .iter()
            .flatten()
            .any(|file| recordings.iter().flatten().any(|own| own == file))
    };
    if recordings == [None, None] {
        return Err("the case needs a file of expected results, after -o or -l".to_owned());
    } else if earlier.iter().any(|case| case.name == name) {
        return Err(format!("there is a case `{name}` already"));
    } else if let Some(other) = earlier.iter().find(is_shared) {
        return Err(format!("the case `{}` has the same file of expected results", other.name));
    }
    let run = Run {
        folder: root.to_owned(),
        stop,
        options,
        ..Run::beside_its_model(&model, events.as_deref())
    };
    Ok(Case { name, origin: Origin::List, recordings, runs: vec![run], drawlog: Vec::new() })
}
