//! The runs that a project's batch files and shell scripts describe.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::case::{Case, Origin, Run, name_within, take_main_options, take_option};
use super::drawing::is_drawing;
use super::old_command::modernise;
use super::recording::{first_receiver, index_name, numbered};
use super::steps::{self, Command, Step, find, resolve};
use crate::input::Source;
use crate::plugin::build::has_extension;

/// The options that change results and name no file. A script's others are dropped.
const KEPT: [(Option<&str>, &str); 11] = [
    (Some("-w"), "--width"),
    (Some("-L"), "--log-kinds"),
    (Some("-d"), "--tolerance"),
    (Some("-q"), "--quantum"),
    (None, "--shrink-quantum"),
    (None, "--grow-quantum"),
    (None, "--dialect"),
    (None, "--kernel"),
    (None, "--set"),
    (None, "--seed"),
    (None, "--clock"),
];

/// A larger file with no extension is data or a program, not a script.
const MAX_BARE_BYTES: u64 = 1 << 16;

/// A script's run, and the log that it names, whether or not that was kept.
struct Scripted {
    case: Case,
    log: Option<PathBuf>,
}

pub fn cases(root: &Path, files: &[PathBuf]) -> Vec<Case> {
    let (mut all, mut drawings) = (Vec::new(), Vec::new());
    for script in
        files.iter().filter(|file| is_script(file)).filter_map(|file| Source::read(file).ok())
    {
        let (steps, mut copies) = (steps::read(root, &script), Vec::<[PathBuf; 2]>::new());
        let mut last_run = None;
        for (index, step) in steps.iter().enumerate() {
            match step {
                Step::Copy([from, to]) => {
                    let from =
                        copies.iter().rfind(|copy| copy[1] == *from).map_or(from, |copy| &copy[0]);
                    copies.extend(from.is_file().then(|| [from.clone(), to.clone()]));
                }
                Step::Simulate(command) => {
                    let scripted = run_of(root, command, &copies, &steps[index + 1..]);
                    last_run = scripted.is_some().then_some(all.len());
                    all.extend(scripted);
                }
                Step::Draw(command) => {
                    drawings.extend(drawing_of(root, command).map(|it| (it, last_run)))
                }
            }
        }
    }
    let (mut cases, mut drawn) = (Vec::new(), Vec::new());
    for (Scripted { mut case, log }, last_run) in drawings {
        let wrote_it = |&index: &usize| log.is_none() || is_same_name(&all[index].log, &log);
        let writers: Vec<_> = match last_run.filter(wrote_it) {
            Some(index) => vec![index],
            None => (0..all.len()).filter(|index| log.is_some() && wrote_it(index)).collect(),
        };
        if !writers.is_empty() {
            case.origin = Origin::Script;
            case.runs = writers.iter().map(|&index| all[index].case.runs[0].clone()).collect();
        }
        drawn.extend(writers);
        merge(&mut cases, case);
    }
    for (index, Scripted { case, .. }) in all.into_iter().enumerate() {
        if case.recordings != [None, None] || !drawn.contains(&index) {
            merge(&mut cases, case);
        }
    }
    cases
}

fn is_same_name(first: &Option<PathBuf>, second: &Option<PathBuf>) -> bool {
    first.as_ref().zip(second.as_ref()).is_some_and(|(a, b)| a.as_os_str().eq_ignore_ascii_case(b))
}

/// Scripts that write to the same files have left the results of only one of them.
fn merge(cases: &mut Vec<Case>, case: Case) {
    let is_same =
        |other: &&mut Case| other.name == case.name && other.recordings == case.recordings;
    let Some(other) = cases.iter_mut().find(is_same) else { return cases.push(case) };
    for run in case.runs {
        if !other.runs.contains(&run) {
            other
                .runs
                .insert(if run.missing_input().is_some() { other.runs.len() } else { 0 }, run);
        }
    }
}

fn is_script(file: &Path) -> bool {
    has_extension(file, &["bat", "cmd", "sh", "bash"])
        || file.extension().is_none()
            && file.metadata().is_ok_and(|facts| facts.len() <= MAX_BARE_BYTES)
}

fn file(folder: &Path, name: &str) -> Option<PathBuf> {
    let bare = name.rsplit(['/', '\\']).next().unwrap_or_default();
    // Notepad adds `.txt`.
    let noted = format!("{bare}.txt");
    [name, bare, &noted]
        .into_iter()
        .find_map(|name| find(folder, name).filter(|file| file.is_file()))
}

/// An input file, even if it is lost. A script's own arguments are not known.
fn input(folder: &Path, name: &str) -> Option<PathBuf> {
    let is_name = !name.contains(['%', '$', '*']) && !name.starts_with('-');
    file(folder, name).or_else(|| {
        Some(resolve(folder, name)).filter(|path| is_name && path.extension().is_some())
    })
}

/// The case of the file that a drawlog writes, with a run that is only a guess.
fn drawing_of(root: &Path, command: &Command) -> Option<Scripted> {
    let (folder, mut words) = (&command.folder, command.arguments.clone());
    let drawing = file(folder, command.redirected.as_ref()?).filter(|file| is_drawing(file))?;
    let mut take =
        |short: &str, long| take_option(&mut words, Some(short), long).into_iter().next();
    let model = input(folder, &take("-m", "--model")?)?;
    let log = take("-l", "--log").filter(|name| name != "-").map(|name| resolve(folder, &name));
    let options = [
        ("-c", "--space"),
        ("-n", "--port"),
        ("-f", "--plane"),
        ("-w", "--width"),
        ("-p", "--precision"),
        ("-t", "--start"),
        ("-i", "--interval"),
    ];
    let mut drawlog: Vec<_> = options
        .into_iter()
        .filter_map(|(short, long)| Some(format!("{short}{}", take(short, long)?)))
        .collect();
    drawlog.extend(
        words.iter().any(|word| word == "-0" || word == "--hide-zeros").then(|| "-0".to_owned()),
    );
    // To CD++, plane 0 is all of them.
    drawlog.retain(|word| word != "-f0");
    let (name, runs) = (name_within(root, &drawing), vec![Run::beside_its_model(&model, None)]);
    let case =
        Case { name, origin: Origin::Names, recordings: [None, Some(drawing)], runs, drawlog };
    Some(Scripted { case, log })
}

/// `copies` have been made before the command, and the steps `after` it may copy its results.
fn run_of(
    root: &Path,
    command: &Command,
    copies: &[[PathBuf; 2]],
    after: &[Step],
) -> Option<Scripted> {
    let folder = &command.folder;
    let mut words = match command.arguments.first()? {
        first if first == "run" => command.arguments.clone(),
        first if first.starts_with('-') => {
            let modern =
                modernise(command.arguments.iter().map(Into::into)).ok()?.words.into_iter();
            modern.map(|word| word.into_string().ok()).collect::<Option<_>>()?
        }
        _ => return None,
    };
    let [model, events, stop, output, log] = take_main_options(&mut words);
    let model = input(folder, &model?)?;
    let events = match events {
        Some(name) => Some(input(folder, &name)?),
        None => None,
    };
    let [output, log] = [output, log]
        .map(|name| Some(name?).filter(|name| name != "-").or(command.redirected.clone()));
    let named_log = log.as_ref().map(|name| resolve(folder, name));
    let recorded = |name: String| {
        let written = resolve(folder, &name);
        let mut later = after.iter().take_while(|step| !matches!(step, Step::Simulate(_)));
        let copied = later.find_map(|step| match step {
            Step::Copy([from, to])
                if *from == written || index_name(from).as_ref() == Some(&written) =>
            {
                Some(to.clone()).filter(|to| to.is_file())
            }
            _ => None,
        });
        copied
            .or_else(|| file(folder, &name))
            .or_else(|| numbered(&written).into_iter().find(|part| first_receiver(part).is_some()))
    };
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
    // CD++ reads a mistyped `-decrypt.log` as the tolerance 0.
    for word in &mut options {
        if word.strip_prefix("--tolerance=").is_some_and(|value| value.parse::<f64>().is_err()) {
            "--tolerance=0".clone_into(word);
        }
    }
    options.extend(words.into_iter().filter(|word| word == "-b" || word == "--no-preprocess"));
    let name = name_within(
        root,
        &log.as_ref().or(output.as_ref()).or(events.as_ref()).unwrap_or(&model).with_extension(""),
    );

    let (folder, copies) = (folder.clone(), copies.to_vec());
    let runs = vec![Run { folder, model, events, stop, options, copies, is_stand_in: false }];
    let case =
        Case { name, origin: Origin::Script, recordings: [output, log], runs, drawlog: Vec::new() };
    Some(Scripted { case, log: named_log })
}

fn is_blank(file: &Path) -> bool {
    let is_space = |byte: io::Result<u8>| byte.is_ok_and(|byte| byte.is_ascii_whitespace());
    File::open(file).is_ok_and(|file| BufReader::new(file).bytes().all(is_space))
}
