//! What a batch file or a shell script does that bears on its runs. Nothing is ever run.

use std::path::{Component, Path, PathBuf};

use super::shell::{self, Variables};
use crate::input::{Source, locate};
use crate::plugin::build::{canonical, has_extension};

pub enum Step {
    Simulate(Command),
    Draw(Command),
    /// From the first file to the second. Both are inside the project, but need not exist.
    Copy([PathBuf; 2]),
}

pub struct Command {
    pub folder: PathBuf,
    pub arguments: Vec<String>,
    /// The name after `>`.
    pub redirected: Option<String>,
}

pub fn read(root: &Path, script: &Source) -> Vec<Step> {
    let (mut steps, mut variables, mut folder) =
        (Vec::new(), Variables::default(), script.folder().to_owned());
    let continuation = if has_extension(&script.path, &["bat", "cmd"]) { "^\n" } else { "\\\n" };
    for line in script.text.replace(continuation, " ").lines() {
        for mut words in shell::commands(&variables.expand(line)) {
            let first = words[0].trim_start_matches('@').to_lowercase();
            let redirection =
                words.iter().position(|word| word == ">").map(|at| words.split_off(at));
            let redirected =
                redirection.and_then(|words| words.into_iter().find(|word| word != ">"));
            let command = |at: usize| Command {
                folder: folder.clone(),
                arguments: words[at + 1..].to_vec(),
                redirected: redirected.clone(),
            };
            let program = |starts: &[&str]| words.iter().position(|word| is_program(word, starts));
            if first == "rem" || first.starts_with("::") {
                break;
            } else if first == "cd" || first == "pushd" {
                // A folder on the author's machine usually means the script's own.
                let target = words.last().and_then(|target| find(&folder, target));
                folder = target
                    .filter(|target| target.is_dir() && target.starts_with(root))
                    .unwrap_or(folder);
            } else if ["copy", "cp", "xcopy", "move", "mv", "ren", "rename"].contains(&&*first) {
                steps.extend(copy(root, &folder, &words[1..]));
            } else if first == "cat" || first == "type" {
                steps.extend(
                    redirected.and_then(|to| copy(root, &folder, &[&words[1..], &[to]].concat())),
                );
            } else if first == "echo" || variables.assign(&words) {
            } else if let Some(at) = program(&["drawlog"]) {
                steps.push(Step::Draw(command(at)));
            } else if let Some(at) = program(&["simu", "cd++", "cdpp"]) {
                steps.push(Step::Simulate(command(at)));
            }
        }
    }
    steps
}

fn is_program(word: &str, starts: &[&str]) -> bool {
    let name = word.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    let name = name.trim_start_matches(['@', '$', '%', '{']).trim_end_matches(".exe");
    !name.contains('.')
        && !word.starts_with('-')
        && starts.iter().any(|start| name.starts_with(start))
}

fn copy(root: &Path, folder: &Path, words: &[String]) -> Option<Step> {
    let is_switch =
        |word: &&String| word.starts_with('-') || word.starts_with('/') && word.len() <= 3;
    let names: Vec<_> = words.iter().filter(|word| !is_switch(word)).collect();
    let [from, mut to] = <[_; 2]>::try_from(names).ok()?.map(|name| resolve(folder, name));
    if to.is_dir() {
        to.push(from.file_name()?);
    }
    let is_inside = from.starts_with(root) && to.starts_with(root);
    (is_inside && !from.is_dir() && from != to).then_some(Step::Copy([from, to]))
}

pub fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    locate(&folder.join(name.trim().replace('\\', "/"))).ok().map(|path| canonical(&path))
}

/// The file that a name means, whether or not it exists. The path has no `..`.
pub fn resolve(folder: &Path, name: &str) -> PathBuf {
    find(folder, name).unwrap_or_else(|| {
        let mut path = PathBuf::new();
        for part in folder.join(name.trim().replace('\\', "/")).components() {
            if part == Component::ParentDir {
                path.pop();
            } else {
                path.push(part)
            }
        }
        path
    })
}
