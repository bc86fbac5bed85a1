//! The runs that a project's batch files and shell scripts describe.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::case::{Case, Origin, Run, name_within, take_main_options, take_option};
use super::old_command::{is_verbosity, modernise};
use super::shell::{self, Variables};
use crate::input::{Source, locate};
use crate::plugin::build::{canonical, has_extension};

/// The options that change results and name no file. A script's others are dropped.
const KEPT: [(Option<&str>, &str); 10] = [
    (Some("-w"), "--width"),
    (Some("-L"), "--log-kinds"),
    (Some("-d"), "--tolerance"),
    (Some("-q"), "--quantum"),
    (None, "--shrink-quantum"),
    (None, "--grow-quantum"),
    (None, "--kernel"),
    (None, "--set"),
    (None, "--seed"),
    (None, "--clock"),
];

/// A larger file with no extension is data or a program, not a script.
const MAX_BARE_BYTES: u64 = 1 << 16;

/// The cases that can be run, and those that lack an input file.
pub fn cases(root: &Path, files: &[PathBuf]) -> [Vec<Case>; 2] {
    let [mut cases, mut incomplete]: [Vec<Case>; 2] = Default::default();
    for script in
        files.iter().filter(|file| is_script(file)).filter_map(|file| Source::read(file).ok())
    {
        for (folder, words) in simulator_commands(root, &script) {
            let Some(case) = case_of(root, &folder, words) else { continue };
            if case.runs[0].missing_input().is_some() {
                incomplete.push(case);
                continue;
            }
            // Scripts that write to the same files have left the results of only one of them.
            match cases
                .iter_mut()
                .find(|other| other.name == case.name && other.recordings == case.recordings)
            {
                Some(other) if other.runs.contains(&case.runs[0]) => {}
                Some(other) => other.runs.splice(..0, case.runs).for_each(drop),
                None => cases.push(case),
            }
        }
    }
    [cases, incomplete]
}

fn is_script(file: &Path) -> bool {
    has_extension(file, &["bat", "cmd", "sh", "bash"])
        || file.extension().is_none()
            && file.metadata().is_ok_and(|facts| facts.len() <= MAX_BARE_BYTES)
}

/// The arguments of each command that starts a simulator, with the folder that it is run in.
fn simulator_commands(root: &Path, script: &Source) -> Vec<(PathBuf, Vec<String>)> {
    let (mut found, mut variables, mut folder) =
        (Vec::new(), Variables::default(), script.folder().to_owned());
    let continuation = if has_extension(&script.path, &["bat", "cmd"]) { "^\n" } else { "\\\n" };
    for line in script.text.replace(continuation, " ").lines() {
        for command in shell::commands(&variables.expand(line)) {
            let first = command[0].trim_start_matches('@').to_lowercase();
            if first == "rem" || first.starts_with("::") {
                break;
            } else if first == "cd" || first == "pushd" {
                // A folder on the author's machine usually means the script's own.
                let target = command.last().and_then(|target| find(&folder, target));
                folder = target
                    .filter(|target| target.is_dir() && target.starts_with(root))
                    .unwrap_or(folder);
            } else if first != "echo" && !variables.assign(&command) {
                let arguments =
                    command.iter().position(|word| is_simulator(word)).map(|at| &command[at + 1..]);
                found.extend(arguments.map(|arguments| (folder.clone(), arguments.to_vec())));
            }
        }
    }
    found
}

fn is_simulator(word: &str) -> bool {
    let name = word.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    let name = name.trim_start_matches(['@', '$', '%', '{']).trim_end_matches(".exe");
    !name.contains('.')
        && !word.starts_with('-')
        && ["simu", "cd++", "cdpp"].iter().any(|start| name.starts_with(start))
}

fn case_of(root: &Path, folder: &Path, mut words: Vec<String>) -> Option<Case> {
    let redirection = words.iter().position(|word| word == ">").map(|at| words.split_off(at));
    let redirected = redirection.and_then(|words| words.into_iter().find(|word| word != ">"));
    let mut words = match words.first()? {
        _ if words.iter().find(|word| !is_verbosity(word)).is_some_and(|word| word == "run") => {
            words
        }
        first if first.starts_with('-') => {
            let modern = modernise(words.iter().map(Into::into)).ok()?.words;
            modern.into_iter().map(|word| word.into_string().ok()).collect::<Option<_>>()?
        }
        _ => return None,
    };
    let [model, events, stop, output, log] = take_main_options(&mut words);
    let file = |name: &str| {
        let bare = name.rsplit(['/', '\\']).next().unwrap_or_default();
        // Notepad adds `.txt`.
        let noted = format!("{bare}.txt");
        [name, bare, &noted]
            .into_iter()
            .find_map(|name| find(folder, name).filter(|file| file.is_file()))
    };
    let input = |name: &str| {
        // A script's own arguments are not known.
        let is_name = !name.contains(['%', '$', '*']) && !name.starts_with('-');
        let written = || folder.join(name.replace('\\', "/"));
        file(name).or_else(|| Some(written()).filter(|path| is_name && path.extension().is_some()))
    };
    let model = input(&model?)?;
    let events = match events {
        Some(name) => Some(input(&name)?),
        None => None,
    };
    let recorded =
        |name: String| file(&Some(name).filter(|name| name != "-").or(redirected.clone())?);
    let (mut output, mut log) = (output.and_then(recorded), log.and_then(recorded));
    // Every run writes to its log, so one that left it blank failed, and its blank output says nothing.
    if log.take_if(|log| is_blank(log)).is_some() {
        output.take_if(|output| is_blank(output));
    }
    let output = output.filter(|output| Some(output) != log.as_ref());

    let mut options = Vec::new();
    for (short, long) in KEPT {
        options.extend(
            take_option(&mut words, short, long).iter().map(|value| format!("{long}={value}")),
        );
    }
    options.extend(words.into_iter().filter(|word| word == "-b" || word == "--no-preprocess"));
    let name = name_within(
        root,
        &log.as_ref().or(output.as_ref()).or(events.as_ref()).unwrap_or(&model).with_extension(""),
    );

    let run = Run { folder: folder.to_owned(), model, events, stop, options, is_stand_in: false };
    Some(Case { name, origin: Origin::Script, recordings: [output, log], runs: vec![run] })
}

fn is_blank(file: &Path) -> bool {
    let is_space = |byte: io::Result<u8>| byte.is_ok_and(|byte| byte.is_ascii_whitespace());
    File::open(file).is_ok_and(|file| BufReader::new(file).bytes().all(is_space))
}

fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    locate(&folder.join(name.trim().replace('\\', "/"))).ok().map(|path| canonical(&path))
}
