//! Makes single runs of a sweep: in this process, or each in its own where there is native code.

use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::{Builders, Sweep};
use crate::api::scenario::Ready;
use crate::api::{Error, Handle};
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::kernel::{Control, Simulation};
use crate::sweep::{Plan, RunResult, Tally};

pub struct Worker<'a> {
    pub sweep: &'a Sweep,
    pub plan: Plan,
    pub handle: &'a Handle,
    pub has_plugins: bool,
    builders: Builders<'a>,
    /// Where the sweep was started, whatever a plugin does later.
    folder: PathBuf,
}

impl<'a> Worker<'a> {
    pub fn new(
        builders: Builders<'a>,
        sweep: &'a Sweep,
        handle: &'a Handle,
    ) -> Result<Self, Error> {
        let builder = builders();
        let plan = Plan::new(&sweep.axes, sweep.runs, builder.options.seed.unwrap_or(1))?;
        let folder = std::env::current_dir().map_err(Error::doing("find the working directory"))?;
        let has_plugins = builder.has_plugins();
        if has_plugins && sweep.command.is_empty() {
            let error =
                Diagnostic::error("a plugin's global variables would carry over from run to run");
            return Err(error.with_help("`cdpp sweep` gives each run a process of its own").into());
        }
        Ok(Self { sweep, plan, handle, has_plugins, builders, folder })
    }

    /// `None` if the sweep has been cancelled.
    pub fn run(&self, run: u64) -> Option<RunResult> {
        let result = match self.handle.signal() {
            Some(_) => return None,
            None if self.has_plugins => self
                .ask_apart(&format!("--only-run={run}"))
                .unwrap_or_else(|error| Err(error.to_string())),
            None => self.run_here(run),
        };
        self.handle.signal().is_none().then_some(result)
    }

    pub(super) fn load(&self, run: u64, diagnostics: &mut Diagnostics) -> Result<Ready, Reported> {
        let (builder, varied) = ((self.builders)(), self.plan.overrides(run));
        let mut options = builder.options.clone();
        options.overrides.retain(|set| {
            varied.iter().all(|axis| (&axis.section, &axis.key) != (&set.section, &set.key))
        });
        options.overrides.extend(varied);
        options.seed = Some(self.plan.seed(run));
        self.sweep.scenario.load(&builder, options, self.handle, diagnostics)
    }

    pub fn run_here(&self, run: u64) -> RunResult {
        let mut diagnostics = Diagnostics::default();
        let Ok(Ready { loaded, inputs }) = self.load(run, &mut diagnostics) else {
            let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
            return Err(errors.map(|error| error.message.as_str()).collect::<Vec<_>>().join("; "));
        };
        let structure = Arc::clone(&loaded.model.structure);
        let mut tally = Tally::new(structure.top());
        let mut simulation =
            Simulation::new(loaded.model, self.sweep.scenario.kernel_options(false));
        let control = Control { interrupt: self.handle.heed(), progress: &Default::default() };
        let (result, _) = inputs.drive_judged(&mut simulation, control, &mut tally);
        result.map_err(|error| error.to_string())?;
        Ok(tally.finish(structure.top()))
    }

    /// Starts the sweep's command with one more option, and takes the last line that it prints.
    /// Legacy C++ keeps state in globals, and may crash.
    pub fn ask_apart<T: DeserializeOwned>(&self, option: &str) -> io::Result<T> {
        let about =
            |what: &'static str| move |error| io::Error::other(format!("cannot {what}: {error}"));
        let scratch = || tempfile::tempfile().map_err(about("make a temporary file"));
        let (mut output, mut errors) = (scratch()?, scratch()?);
        let mut child = Command::new(&self.sweep.command[0])
            .args(&self.sweep.command[1..])
            .arg(option)
            .current_dir(&self.folder)
            .env("NO_COLOR", "1")
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(errors.try_clone()?)
            .spawn()
            .map_err(about("start a process for the run"))?;
        let mut pause = Duration::from_micros(200);
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if self.handle.signal().is_some() {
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

/// The last `bytes` of a file.
fn tail(file: &mut std::fs::File, bytes: u64) -> io::Result<String> {
    let mut text = Vec::new();
    file.seek(io::SeekFrom::Start(file.metadata()?.len().saturating_sub(bytes)))?;
    file.read_to_end(&mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
