//! `cdpp view`.

mod args;
mod outline;

pub use args::Args;
pub use outline::load_to_draw;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdpp_parsers::Severity;

use super::outcome::{Failure, Outcome, Status, counted, reporting, say};
use super::progress;
use super::run::rehearse;
use super::scenario::{Scenario, ScenarioArgs};
use crate::input::{Diagnostic, locate};
use crate::kernel::Simulation;
use crate::realtime::{Report, SimulatedRobot};
use crate::trace::output::Records;
use crate::trace::{open_sinks, probe_result_paths};
use crate::view::{History, Notice, Page, Palette, Subject, Watcher};
use crate::{load, signals};

pub fn run(args: &Args) -> Outcome {
    let mut draft =
        Draft { page: Page::new(title(args), History::new(args.max_events)), inputs: Vec::new() };
    if let Some(path) = &args.palette {
        draft.take_palette(locate(path)?)?;
    }
    let ending = match (&args.from, &args.model.scenario) {
        (Some(log), _) => draft.import(log, args)?,
        (None, Some(scenario)) => draft.simulate(scenario, args)?,
        (None, None) => {
            return Err(Diagnostic::error("there is no model (-m) and no log (--from)").into());
        }
    };
    draft.explain(&ending, args);
    if let [Some(sink)] = open_sinks([Some(&args.output)], &draft.inputs)? {
        draft.page.write(sink)?;
    }
    ending
}

/// The names of the model and of what drove it.
fn title(args: &Args) -> String {
    let scenario = args.model.scenario.iter();
    let files =
        scenario.flat_map(|run| [Some(&run.model), run.events.as_ref(), run.replay.as_ref()]);
    let names = files.flatten().chain(&args.from).filter_map(|path| path.file_name());
    names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(" · ")
}

/// A page in the making. An `Err` from its methods means that there will be no page; the outcome
/// inside an `Ok` is how the run ended.
struct Draft {
    page: Page,
    inputs: Vec<PathBuf>,
}

impl Draft {
    fn simulate(&mut self, scenario: &ScenarioArgs, args: &Args) -> Result<Outcome, Failure> {
        let options = outline::options(&scenario.model_args);
        let Scenario { mut loaded, inputs } =
            reporting(|diagnostics| scenario.load(options, diagnostics))?;
        let robot = args.port.as_ref().map(|port| {
            reporting(|diagnostics| SimulatedRobot::new(port, &mut loaded, diagnostics))
        });
        let mut robot = robot.transpose()?;
        self.take_model(&loaded, args);
        probe_result_paths(&[Some(&args.output)], &self.inputs)?;

        let mut simulation = Simulation::new(loaded.model, scenario.kernel_options(true));
        let mut watcher = Watcher::new(&mut self.page.history, Arc::clone(simulation.structure()));
        let (result, report) =
            progress::simulating(inputs.stop, true, |progress| match &mut robot {
                Some(robot) => rehearse(robot, &inputs, &mut simulation, progress, &mut watcher),
                None => {
                    let (result, report) =
                        inputs.drive_judged(&mut simulation, progress, &mut watcher);
                    (result.map_err(Failure::from), report)
                }
            });
        self.page.trip = robot.map(|robot| robot.trip());
        let verdict = self.tell_deadlines(report);
        Ok(match (result, signals::received()) {
            (Err(failure), _) if !self.page.history.is_full() => Err(failure),
            (_, Some(signal)) => Ok(Status::Signal(signal)),
            (result, None) => {
                // A wait is part of the story, unless nothing could ever end it.
                let is_waiting = simulation.next_time().is_finite() || scenario.replay.is_some();
                if result.is_ok() && is_waiting && inputs.stop.is_finite() {
                    self.page.history.end = self.page.history.end.max(inputs.stop);
                }
                Ok(verdict)
            }
        })
    }

    fn tell_deadlines(&mut self, mut report: Report) -> Status {
        // Their answers may come after the end of the page.
        if self.page.history.is_full() {
            report.deadlines.unanswered = 0;
        }
        say(&report.to_string());
        let (met, missed) = (report.deadlines.met, report.deadlines.missed());
        if missed == 0 {
            return Status::Fine;
        }
        let text = format!("The run missed {missed} of {}.", counted(met + missed, "deadline"));
        self.page.notices.push(Notice { is_error: true, text });
        Status::Refuted
    }

    fn import(&mut self, log: &Path, args: &Args) -> Result<Outcome, Failure> {
        let records = Records::open(log)?;
        self.inputs.extend_from_slice(&records.files);
        if let Some(ScenarioArgs { model, model_args, .. }) = &args.model.scenario {
            let loaded = reporting(|diagnostics| load_to_draw(model, model_args, diagnostics))?;
            self.take_model(&loaded, args);
        }
        probe_result_paths(&[Some(&args.output)], &self.inputs)?;
        let structure = self.page.subject.as_ref().map(|subject| &*subject.structure);
        for warning in self.page.history.import(records, structure, args.model.stop)? {
            say(&(warning.render(true) + "\n"));
        }
        Ok(Ok(Status::Fine))
    }

    fn take_model(&mut self, loaded: &load::Loaded, args: &Args) {
        self.inputs.extend_from_slice(&loaded.files);
        self.page.subject = Some(Subject::of(loaded));
        let structure = &loaded.model.structure;
        let has_cells = structure.atomics().any(|id| structure.interface(id).cells.is_some());
        let wants_palette = has_cells && args.palette.is_none();
        let namesake =
            loaded.files.first().filter(|_| wants_palette).map(|model| model.with_extension("pal"));
        // The user did not ask for this file, so a fault in it must not cost the page.
        if let Some(Err(error)) =
            namesake.and_then(|path| locate(&path).ok()).map(|path| self.take_palette(path))
        {
            say(&(Diagnostic { severity: Severity::Warning, ..error }.render(true) + "\n"));
        }
    }

    fn take_palette(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        let palette = Palette::read(&path);
        self.inputs.push(path);
        palette.map(|palette| self.page.palette = palette)
    }

    /// Says in the page why it ends early, if it does.
    fn explain(&mut self, ending: &Outcome, args: &Args) {
        let end = self.page.history.end;
        let (is_error, text) = match ending {
            Err(Failure { diagnostic: Some(error), .. }) => {
                let help =
                    error.help.as_ref().map_or(String::new(), |help| format!(". Help: {help}"));
                (true, format!("The run failed: {}{help}.", error.message))
            }
            Ok(Status::Signal(_)) => (false, format!("The run was interrupted at {end}.")),
            _ if self.page.history.is_full() => {
                let cut =
                    format!("at {end}, where it reached the limit of {} events", args.max_events);
                let warning = Diagnostic::warning(format!("the page ends {cut}"))
                    .with_help("give a stop time with -t, or raise --max-events");
                say(&(warning.render(true) + "\n"));
                (false, format!("The run goes on. This page ends {cut}."))
            }
            _ => return,
        };
        self.page.notices.push(Notice { is_error, text });
    }
}
