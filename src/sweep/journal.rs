//! The runs that are done so far, on disk, so that a sweep can resume and shares can be merged.
//!
//! A journal is JSON lines: an [`Identity`], then one line for each run, in order of finishing.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Plan, PortTally, Results, RunResult, Shard};
use crate::input::Diagnostic;

const VERSION: u32 = 1;
const EXTENSION: &str = "part";

/// What makes two journals parts of one sweep.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    cdpp_sweep: u32,
    pub plan: Plan,
    /// The other options that bear on the results.
    settings: Vec<String>,
    /// A checksum of each input file.
    inputs: Vec<u32>,
}

impl Identity {
    pub fn new(plan: Plan, settings: Vec<String>, inputs: Vec<u32>) -> Self {
        Self { cdpp_sweep: VERSION, plan, settings, inputs }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Line {
    Done { run: u64, ports: Vec<PortTally> },
    Failed { run: u64, error: String },
}

pub struct Journal {
    pub path: PathBuf,
    file: File,
}

impl Journal {
    /// Opens the journal of one share of the sweep that writes `output`, and gives what it holds.
    pub fn open(
        output: &Path,
        shard: Shard,
        identity: &Identity,
    ) -> Result<(Self, Results), Diagnostic> {
        let share = if shard == Shard::WHOLE {
            String::new()
        } else {
            format!("{}-of-{}.", shard.index, shard.count)
        };
        let path = output.with_added_extension(share + EXTENSION);
        let cannot_write = |error: io::Error| {
            Diagnostic::error(format!("cannot write {}: {error}", path.display()))
        };
        let mut file = OpenOptions::new()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .map_err(cannot_write)?;
        // Some network file systems have no locks, which must not stop the sweep.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Diagnostic::error(format!("another sweep is writing {}", path.display())));
        }

        let mut results = Results::new();
        let (found, whole_lines) = read(&file, &path, &mut results)?;
        if found.as_ref().is_some_and(|found| found != identity) && !results.is_empty() {
            let error = Diagnostic::error(format!(
                "{} holds runs with other options or other input files",
                path.display()
            ));
            return Err(error.with_help("to start afresh, remove it or choose another -o"));
        }
        let kept = if results.is_empty() { 0 } else { whole_lines };
        file.set_len(kept).and_then(|()| file.seek(io::SeekFrom::End(0))).map_err(cannot_write)?;
        let mut journal = Self { path, file };
        if kept == 0 {
            journal.write(identity).map_err(|error| Diagnostic::error(error.to_string()))?;
        }
        Ok((journal, results))
    }

    pub fn record(&mut self, run: u64, result: &RunResult) -> io::Result<()> {
        self.write(&match result.clone() {
            Ok(ports) => Line::Done { run, ports },
            Err(error) => Line::Failed { run, error },
        })
    }

    fn write(&mut self, line: &impl Serialize) -> io::Result<()> {
        let line = serde_json::to_string(line)? + "\n";
        self.file.write_all(line.as_bytes()).map_err(|error| {
            io::Error::other(format!("cannot write {}: {error}", self.path.display()))
        })
    }
}

/// Adds a journal's runs to `results`. Gives its identity and the length of its whole lines, since
/// a killed process can leave half of one.
fn read(
    file: &File,
    path: &Path,
    results: &mut Results,
) -> Result<(Option<Identity>, u64), Diagnostic> {
    let (mut reader, mut text) = (BufReader::new(file), String::new());
    let (mut identity, mut length) = (None::<Identity>, 0);
    for number in 1.. {
        text.clear();
        reader.read_line(&mut text).map_err(|error| Diagnostic::unreadable(path, &error))?;
        let damaged = || {
            Diagnostic::error(format!(
                "{}:{number}: this is not a line of a sweep that this version can read",
                path.display()
            ))
        };
        match &identity {
            _ if !text.ends_with('\n') && (number > 1 || text.is_empty()) => break,
            None => {
                let found = serde_json::from_str(&text).ok().filter(|found: &Identity| {
                    found.cdpp_sweep == VERSION && found.plan.is_sound()
                });
                identity = Some(found.ok_or_else(damaged)?);
            }
            Some(identity) => {
                let (run, result) = match serde_json::from_str(&text).map_err(|_| damaged())? {
                    Line::Done { run, ports } => (run, Ok(ports)),
                    Line::Failed { run, error } => (run, Err(error)),
                };
                results.insert(
                    (run < identity.plan.runs()).then_some(run).ok_or_else(damaged)?,
                    result,
                );
            }
        }
        length += text.len() as u64;
    }
    Ok((identity, length))
}

/// The journals that lie beside `output`.
pub fn parts_of(output: &Path) -> Vec<PathBuf> {
    let prefix = format!("{}.", output.file_name().unwrap_or_default().display());
    let entries =
        Path::new(".").join(output).with_file_name("").read_dir().into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let is_part = |name: &String| {
        name.starts_with(&prefix)
            && Path::new(name).extension().is_some_and(|extension| extension == EXTENSION)
    };
    let mut parts: Vec<_> = names.filter(is_part).map(|name| output.with_file_name(name)).collect();
    parts.sort();
    parts
}

/// The runs of all the journals of one sweep, which must be complete together.
pub fn read_parts(parts: &[PathBuf]) -> Result<(Identity, Results), Diagnostic> {
    let (mut first, mut results) = (None::<(Identity, &PathBuf)>, Results::new());
    for path in parts {
        let file = File::open(path).map_err(|error| Diagnostic::unreadable(path, &error))?;
        let Some(identity) = read(&file, path, &mut results)?.0 else { continue };
        let (expected, other) = first.get_or_insert_with(|| (identity.clone(), path));
        if identity != *expected {
            return Err(Diagnostic::error(format!(
                "{} and {} are parts of different sweeps",
                other.display(),
                path.display()
            )));
        }
    }
    let nothing = || {
        Diagnostic::error("there is nothing to merge")
            .with_help("name the .part files, or the -o that the shares were given")
    };
    let identity = first.ok_or_else(nothing)?.0;
    let plan = &identity.plan;
    if let Some(run) = (0..plan.runs()).find(|run| !results.contains_key(run)) {
        let error = Diagnostic::error(format!(
            "{} of {} runs are missing, the first being run {run}",
            plan.runs() - results.len() as u64,
            plan.runs()
        ));
        return Err(error.with_help("start the shares again; each resumes where it stopped"));
    }
    Ok((identity, results))
}

/// The CRC-32 of a file.
pub fn checksum(path: &Path) -> Result<u32, Diagnostic> {
    let mut summed = flate2::CrcWriter::new(io::sink());
    File::open(path)
        .and_then(|mut file| io::copy(&mut file, &mut summed))
        .map_err(|error| Diagnostic::unreadable(path, &error))?;
    Ok(summed.crc().sum())
}
