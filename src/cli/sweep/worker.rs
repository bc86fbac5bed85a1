//! Makes single runs of a sweep: in this process, or each in its own where there is native code.

use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use cdpp_parsers::Severity;

use crate::cli::outcome::{Failure, Outcome, Status, reporting};
use crate::cli::scenario::{Scenario, ScenarioArgs};
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::kernel::Simulation;
use crate::sweep::{Plan, RunResult, Tally};
use crate::{load, signals};

/// How many points of the grid may fail to load before the fault is taken to lie in the files.
const POINTS_TRIED: usize = 20;

pub struct Worker<'a> {
    scenario: &'a ScenarioArgs,
    pub plan: &'a Plan,
    /// Where the sweep was started, whatever a plugin does later.
    folder: PathBuf,
}

impl<'a> Worker<'a> {
    pub fn new(scenario: &'a ScenarioArgs, plan: &'a Plan) -> io::Result<Self> {
        Ok(Self { scenario, plan, folder: std::env::current_dir()? })
    }

    /// Shows the model's errors and warnings once, before any run, and gives the files that it reads.
    pub fn check_inputs(&self) -> Result<Vec<PathBuf>, Failure> {
        let mut first_errors = None;
        for run in self.plan.points().take(POINTS_TRIED) {
            let mut diagnostics = Diagnostics::default();
            match self.load(run, &mut diagnostics).map(|scenario| scenario.loaded.files) {
                Ok(files) => return show(&diagnostics, Ok(files)).and_then(readable_again),
                Err(reported) => first_errors = first_errors.or(Some((diagnostics, reported))),
            }
        }
        first_errors
            .map_or(Ok(Vec::new()), |(diagnostics, reported)| show(&diagnostics, Err(reported)))
    }

    /// `None` if a signal came.
    pub fn run(&self, run: u64) -> Option<RunResult> {
        let result = match signals::received() {
            Some(_) => return None,
            None if self.scenario.model_args.has_plugins() => {
                self.run_apart(run).unwrap_or_else(|error| Err(error.to_string()))
            }
            None => self.run_here(run),
        };
        signals::received().is_none().then_some(result)
    }

    /// The other end of [`Self::run_apart`].
    pub fn serve(&self, run: u64) -> Outcome {
        let result = self.run_here(run % self.plan.runs());
        if let Some(signal) = signals::received() {
            return Ok(Status::Signal(signal));
        }
        // On a line of its own, the last, since a plugin may have printed too.
        writeln!(io::stdout(), "\n{}", serde_json::json!(result))?;
        Ok(Status::Fine)
    }

    fn load(&self, run: u64, diagnostics: &mut Diagnostics) -> Result<Scenario, Reported> {
        let (overrides, seed) = (self.plan.overrides(run), Some(self.plan.seed(run)));
        self.scenario.load(
            load::Options { overrides, seed, ..self.scenario.model_args.options() },
            diagnostics,
        )
    }

    fn run_here(&self, run: u64) -> RunResult {
        let mut diagnostics = Diagnostics::default();
        let Ok(Scenario { loaded, inputs }) = self.load(run, &mut diagnostics) else {
            let errors =
                diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            return Err(errors.map(|error| error.message.as_str()).collect::<Vec<_>>().join("; "));
        };
        let structure = Arc::clone(&loaded.model.structure);
        let mut tally = Tally::new(structure.top());
        let mut simulation = Simulation::new(loaded.model, self.scenario.kernel_options(false));
        inputs
            .drive(&mut simulation, &Default::default(), &mut tally)
            .map_err(|error| error.to_string())?;
        Ok(tally.finish(structure.top()))
    }

    /// Legacy C++ keeps state in globals, and may crash.
    fn run_apart(&self, run: u64) -> io::Result<RunResult> {
        let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut child = Command::new(std::env::current_exe()?)
            .args(std::env::args_os().skip(1))
            .arg(format!("--only-run={run}"))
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
        Ok(Err(said
            .lines()
            .rev()
            .find_map(|line| line.strip_prefix("error: "))
            .map_or_else(|| format!("it ended with {status}"), String::from)))
    }
}

fn show<T>(found: &Diagnostics, result: Result<T, Reported>) -> Result<T, Failure> {
    reporting(|diagnostics| {
        found.iter().for_each(|diagnostic| diagnostics.add(diagnostic.clone()));
        result
    })
}

/// Every run reads the files anew, which a pipe does not allow.
fn readable_again(files: Vec<PathBuf>) -> Result<Vec<PathBuf>, Failure> {
    match files.iter().find(|path| !path.is_file() && !path.is_dir()) {
        Some(path) => Err(Diagnostic::error(format!(
            "{} is not a regular file, so a sweep cannot read it for each run",
            path.display()
        ))
        .into()),
        None => Ok(files.into_iter().filter(|path| path.is_file()).collect()),
    }
}

/// The last `bytes` of a file.
fn tail(file: &mut std::fs::File, bytes: u64) -> io::Result<String> {
    let mut text = Vec::new();
    file.seek(io::SeekFrom::Start(file.metadata()?.len().saturating_sub(bytes)))?;
    file.read_to_end(&mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
