//! Runs a command of cdpp in a process of its own, since native code has global state and may crash.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::model::Time;
use crate::plugin::first_rand;
use crate::signals::{self, Interrupt};

/// How much of the end of standard error is kept.
const KEPT_BYTES: u64 = 4000;

/// When a run is stopped.
pub struct Limits {
    pub time: Duration,
    /// For each file that it writes.
    pub bytes: u64,
    pub interrupt: Interrupt,
}

/// A run that has ended. Its files last as long as this does.
pub struct Ended {
    /// `None` if it was stopped.
    pub status: Option<i32>,
    /// What it wrote on standard error, and why it was stopped.
    pub said: String,
    /// The output file, and standard output, which is the log or the drawing.
    pub results: [PathBuf; 2],
    /// When it first drew a number that depends on the clock.
    pub first_rand: Option<Time>,
    _folder: tempfile::TempDir,
}

pub fn run(folder: &Path, job: &str, arguments: &[OsString], limits: &Limits) -> io::Result<Ended> {
    let scratch = tempfile::tempdir()?;
    let files = ["new.out", "new.log", "errors"].map(|name| scratch.path().join(name));
    let [output, log, errors] = &files;
    let rand_report = scratch.path().join("rand");
    let mut command = Command::new(std::env::current_exe()?);
    command.arg(job).args(arguments).current_dir(folder);
    if job == "run" {
        command.arg("-o").arg(output);
    }
    command.env(first_rand::REPORT, &rand_report).env("NO_COLOR", "1").env_remove("RUST_LOG");
    let mut child = command
        .stdin(Stdio::null())
        .stdout(File::create(log)?)
        .stderr(File::create(errors)?)
        .spawn()?;

    let (started, mut pause) = (Instant::now(), Duration::from_millis(1));
    let is_too_large =
        |file: &PathBuf| file.metadata().is_ok_and(|facts| facts.len() > limits.bytes);
    let (status, remark) = loop {
        let reason = match child.try_wait()? {
            Some(status) => {
                break (
                    status.code(),
                    status.code().map_or(format!("the run died: {status}"), |_| String::new()),
                );
            }
            None if limits.interrupt.load(Relaxed) != 0 => "the run was interrupted".to_owned(),
            None if started.elapsed() > limits.time => {
                format!("the run was stopped after {:?}; see --timeout", limits.time)
            }
            None if files.iter().any(is_too_large) => {
                "the run was stopped, as it wrote far more than was recorded".to_owned()
            }
            None => {
                std::thread::sleep(pause);
                pause = pause.mul_f32(1.3).min(Duration::from_millis(50));
                continue;
            }
        };
        signals::stop(&mut child)?;
        break (None, reason);
    };
    Ok(Ended {
        status,
        said: tail(errors)? + &remark,
        results: [output.clone(), log.clone()],
        first_rand: first_rand::read(&rand_report),
        _folder: scratch,
    })
}

fn tail(path: &Path) -> io::Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(KEPT_BYTES)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
