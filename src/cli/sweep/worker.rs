//! Makes single runs of a sweep: in this process, or each in its own where there is native code.

use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use cdpp_parsers::Severity;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cli::outcome::{Outcome, Status};
use crate::cli::scenario::{Scenario, ScenarioArgs};
use crate::input::{Diagnostics, Reported};
use crate::kernel::Simulation;
use crate::sweep::{Plan, RunResult, Tally};
use crate::{load, signals};

pub struct Worker<'a> {
    pub scenario: &'a ScenarioArgs,
    pub plan: &'a Plan,
    /// Where the sweep was started, whatever a plugin does later.
    folder: PathBuf,
}

impl<'a> Worker<'a> {
    pub fn new(scenario: &'a ScenarioArgs, plan: &'a Plan) -> io::Result<Self> {
        Ok(Self { scenario, plan, folder: std::env::current_dir()? })
    }

    /// `None` if a signal came.
    pub fn run(&self, run: u64) -> Option<RunResult> {
        let result = match signals::received() {
            Some(_) => return None,
            None if self.scenario.model_args.has_plugins() => self
                .ask_apart(&format!("--only-run={run}"))
                .unwrap_or_else(|error| Err(error.to_string())),
            None => self.run_here(run),
        };
        signals::received().is_none().then_some(result)
    }

    pub fn load(&self, run: u64, diagnostics: &mut Diagnostics) -> Result<Scenario, Reported> {
        let (overrides, seed) = (self.plan.overrides(run), Some(self.plan.seed(run)));
        self.scenario.load(
            load::Options { overrides, seed, ..self.scenario.model_args.options() },
            diagnostics,
        )
    }

    pub fn run_here(&self, run: u64) -> RunResult {
        let mut diagnostics = Diagnostics::default();
        let Ok(Scenario { loaded, inputs }) = self.load(run, &mut diagnostics) else {
            let errors =
                diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            return Err(errors.map(|error| error.message.as_str()).collect::<Vec<_>>().join("; "));
        };
        let structure = Arc::clone(&loaded.model.structure);
        let mut tally = Tally::new(structure.top());
        let mut simulation = Simulation::new(loaded.model, self.scenario.kernel_options(false));
        let (result, _) = inputs.drive_judged(&mut simulation, &Default::default(), &mut tally);
        result.map_err(|error| error.to_string())?;
        Ok(tally.finish(structure.top()))
    }

    /// Starts this command again with one more option, and takes its [`answer`]. Legacy C++ keeps
    /// state in globals, and may crash.
    pub fn ask_apart<T: DeserializeOwned>(&self, option: &str) -> io::Result<T> {
        let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut child = Command::new(std::env::current_exe()?)
            .args(std::env::args_os().skip(1))
            .arg(option)
            .current_dir(&self.folder)
            .env("NO_COLOR", "1")
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(errors.try_clone()?)
            .spawn()?;
        let mut pause = Duration::from_micros(200);
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if signals::received().is_some() {
                child.kill()?;
            }
            std::thread::sleep(pause);
            pause = (pause * 9 / 8).min(Duration::from_millis(50));
        };
        if let Ok(result) =
            serde_json::from_str(tail(&mut output, 1 << 28)?.lines().last().unwrap_or_default())
        {
            return Ok(result);
        }
        let said = tail(&mut errors, 1 << 16)?;
        Err(io::Error::other(
            said.lines()
                .rev()
                .find_map(|line| line.strip_prefix("error: "))
                .map_or_else(|| format!("it ended with {status}"), String::from),
        ))
    }
}

/// The other end of [`Worker::ask_apart`].
pub fn answer(result: &impl Serialize) -> Outcome {
    if let Some(signal) = signals::received() {
        return Ok(Status::Signal(signal));
    }
    // On a line of its own, the last, since a plugin may have printed too.
    writeln!(io::stdout(), "\n{}", serde_json::to_string(result).map_err(io::Error::from)?)?;
    Ok(Status::Fine)
}

/// The last `bytes` of a file.
fn tail(file: &mut std::fs::File, bytes: u64) -> io::Result<String> {
    let mut text = Vec::new();
    file.seek(io::SeekFrom::Start(file.metadata()?.len().saturating_sub(bytes)))?;
    file.read_to_end(&mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
