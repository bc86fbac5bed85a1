//! One self-contained page to explore a run.

mod outline;

pub(super) use outline::load_to_draw;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdpp_parsers::Severity;

use super::run::{Conductor, Devices, Named, RealTime};
use super::scenario::Ready;
use super::{Builder, Error, Handle, Scenario, Status};
use crate::input::{Diagnostic, counted, locate};
use crate::kernel::{Control, Simulation};
use crate::load;
use crate::model::Time;
use crate::realtime::Report;
use crate::trace::output::Records;
use crate::trace::{open_sinks, probe_result_paths};
use crate::view::{History, Notice, Page, Palette, Subject, Watcher};

pub struct View {
    /// With `from`, only its model counts, and there need be none.
    pub scenario: Option<Scenario>,
    /// A log or an output file to show up to `stop`, instead of simulating.
    pub from: Option<PathBuf>,
    pub stop: Time,
    /// Simulated robots.
    pub ports: Vec<Named<String>>,
    pub palette: Option<PathBuf>,
    pub max_events: u64,
    pub output: PathBuf,
}

/// The page has been written, even if the run failed.
pub struct ViewReport {
    /// The lines about deadlines.
    pub punctuality: String,
    pub ending: Ending,
}

type Ending = Result<Status, Error>;

pub fn view(builder: &Builder, options: &View, handle: &Handle) -> Result<ViewReport, Error> {
    handle.check_names(&[(Some(&options.output), "html")])?;
    let page = Page::new(title(options), History::new(options.max_events));
    let mut draft = Draft { page, inputs: Vec::new(), punctuality: String::new(), builder, handle };
    if let Some(path) = &options.palette {
        draft.take_palette(locate(path)?)?;
    }
    let ending = match (&options.from, &options.scenario) {
        (Some(log), _) => draft.import(log, options)?,
        (None, Some(scenario)) => draft.simulate(scenario, options)?,
        (None, None) => {
            return Err(Diagnostic::error("there is no model (-m) and no log (--from)").into());
        }
    };
    draft.explain(&ending, options);
    if let [Some(sink)] = open_sinks([Some(&options.output)], &draft.inputs)? {
        draft.page.write(sink)?;
    }
    Ok(ViewReport { punctuality: draft.punctuality, ending })
}

/// The names of the model and of what drove it.
fn title(options: &View) -> String {
    let scenario = options.scenario.iter();
    let files =
        scenario.flat_map(|run| [Some(&run.model), run.events.as_ref(), run.replay.as_ref()]);
    let names = files.flatten().chain(&options.from).filter_map(|path| path.file_name());
    names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(" · ")
}

/// A page in the making. An `Err` from its methods means that there will be no page; what is
/// inside an `Ok` is how the run ended.
struct Draft<'a> {
    page: Page,
    inputs: Vec<PathBuf>,
    punctuality: String,
    builder: &'a Builder,
    handle: &'a Handle,
}

impl Draft<'_> {
    fn simulate(&mut self, scenario: &Scenario, options: &View) -> Result<Ending, Error> {
        let (builder, handle) = (self.builder, self.handle);
        let loading = outline::options(builder);
        let Ready { mut loaded, inputs } = self
            .handle
            .reporting(|diagnostics| scenario.load(builder, loading, handle, diagnostics))?;
        let devices = Devices { ports: options.ports.clone(), ..Devices::default() };
        let mut real_time = RealTime { devices, ..RealTime::default() };
        if real_time.speed().is_some() {
            return Err(Error::input("only simulated robots can be viewed"));
        }
        let mut robots = real_time.connect(builder, scenario, &mut loaded, handle)?.robots;
        self.take_model(&loaded, options);
        probe_result_paths(&[Some(&options.output)], &self.inputs)?;

        let mut simulation = Simulation::new(loaded.model, scenario.kernel_options(true));
        let mut watcher = Watcher::new(&mut self.page.history, Arc::clone(simulation.structure()));
        let (result, report) = handle.simulating(inputs.stop, |progress| {
            let control = Control { interrupt: handle.heed(), progress };
            match &mut robots {
                Some(robots) => {
                    let (simulation, deadlines) = (&mut simulation, &loaded.top.deadlines);
                    Conductor { simulation, inputs: &inputs, deadlines, control }
                        .rehearse(robots, &mut watcher)
                }
                None => {
                    let (result, report) =
                        inputs.drive_judged(&mut simulation, control, &mut watcher);
                    (result.map_err(Error::from), report)
                }
            }
        });
        self.page.trip = robots.map(|robots| robots.trip());
        let verdict = self.tell_deadlines(report);
        Ok(match (result, handle.signal()) {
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
        self.punctuality = report.to_string();
        let (met, missed) = (report.deadlines.met, report.deadlines.missed());
        if missed == 0 {
            return Status::Fine;
        }
        let text = format!("The run missed {missed} of {}.", counted(met + missed, "deadline"));
        self.page.notices.push(Notice { is_error: true, text });
        Status::Refuted
    }

    fn import(&mut self, log: &Path, options: &View) -> Result<Ending, Error> {
        let records = Records::open(log)?;
        self.inputs.extend_from_slice(&records.files);
        if let Some(Scenario { model, .. }) = &options.scenario {
            let loaded = self.handle.reporting(|diagnostics| {
                load_to_draw(model, self.builder, self.handle, diagnostics)
            })?;
            self.take_model(&loaded, options);
        }
        probe_result_paths(&[Some(&options.output)], &self.inputs)?;
        let structure = self.page.subject.as_ref().map(|subject| &*subject.structure);
        for warning in self.page.history.import(records, structure, options.stop)? {
            self.handle.warn(&warning);
        }
        Ok(Ok(Status::Fine))
    }

    fn take_model(&mut self, loaded: &load::Loaded, options: &View) {
        self.inputs.extend_from_slice(&loaded.files);
        self.page.subject = Some(Subject::of(loaded));
        let structure = &loaded.model.structure;
        let has_cells = structure.atomics().any(|id| structure.interface(id).cells.is_some());
        let wants_palette = has_cells && options.palette.is_none();
        let namesake =
            loaded.files.first().filter(|_| wants_palette).map(|model| model.with_extension("pal"));
        // The user did not ask for this file, so a fault in it must not cost the page.
        if let Some(Err(error)) =
            namesake.and_then(|path| locate(&path).ok()).map(|path| self.take_palette(path))
        {
            self.handle.warn(&Diagnostic { severity: Severity::Warning, ..error });
        }
    }

    fn take_palette(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        let palette = Palette::read(&path);
        self.inputs.push(path);
        palette.map(|palette| self.page.palette = palette)
    }

    /// Says in the page why it ends early, if it does.
    fn explain(&mut self, ending: &Ending, options: &View) {
        let end = self.page.history.end;
        let (is_error, text) = match ending {
            Err(failure) if let [error] = &failure.diagnostics()[..] => {
                let help =
                    error.help.as_ref().map_or(String::new(), |help| format!(". Help: {help}"));
                (true, format!("The run failed: {}{help}.", error.message))
            }
            Ok(Status::Signal(_)) => (false, format!("The run was interrupted at {end}.")),
            _ if self.page.history.is_full() => {
                let cut = format!(
                    "at {end}, where it reached the limit of {} events",
                    options.max_events
                );
                let warning = Diagnostic::warning(format!("the page ends {cut}"))
                    .with_help("give a stop time with -t, or raise --max-events");
                self.handle.warn(&warning);
                (false, format!("The run goes on. This page ends {cut}."))
            }
            _ => return,
        };
        self.page.notices.push(Notice { is_error, text });
    }
}
