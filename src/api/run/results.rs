//! Where the results of a run go, and in what form.

use std::path::{Path, PathBuf};

use crate::api::simulation::PortNames;
use crate::api::{Error, Output};
use crate::input::Diagnostic;
use crate::load::Loaded;
use crate::realtime::{EventWriter, Files};
use crate::trace::{
    Format, Layout, LogKinds, LogPlan, OutputWriter, Recorder, Sink, Tap, is_null_device,
    misleading_name, open_sinks,
};

/// By default nothing is written. The path `-` is standard output.
#[derive(Default)]
pub struct Results {
    pub output: Option<PathBuf>,
    /// Whether outputs with no file go to standard output, if nothing else claims it.
    pub prints_by_default: bool,
    pub log: Option<PathBuf>,
    /// The inputs, as an event file.
    pub record: Option<PathBuf>,
    /// The path of the simulated robot.
    pub drawing: Option<PathBuf>,
    /// By default that of the dialect.
    pub format: Option<Format>,
    pub log_kinds: LogKinds,
    pub layout: Layout,
    pub on_output: Option<Box<dyn FnMut(Output) + Send>>,
}

impl Results {
    /// What C++ for CD++ 4 can ask about them.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let names = [("output file", &self.output), ("log file", &self.log)].into_iter();
        let names =
            names.filter_map(|(key, path)| Some((key, path.as_ref()?.display().to_string())));
        let layout = [("width", self.layout.width), ("precision", self.layout.decimals)];
        names.chain(layout.map(|(key, number)| (key, number.to_string()))).collect()
    }

    /// Gives standard output to one thing only, and says whether that is a result.
    pub(super) fn settle_standard_output(&mut self, is_taken: bool) -> Result<bool, Diagnostic> {
        let prints = |path: &Option<PathBuf>| path.as_deref() == Some(Path::new("-"));
        let claims = [is_taken, prints(&self.record), prints(&self.drawing)];
        let claims = claims.into_iter().filter(|&claims| claims).count();
        if claims == 0 && self.prints_by_default {
            self.output.get_or_insert_with(|| "-".into());
        }
        match claims + usize::from(prints(&self.output) || prints(&self.log)) {
            0 => Ok(false),
            1 => Ok(!is_taken),
            _ => Err(Diagnostic::error("two things would be written to standard output")
                .with_help("give a file name to -o, -l, --record or --draw-path")),
        }
    }

    /// The warnings for names that promise another format.
    pub(super) fn misleading_names(&self) -> impl Iterator<Item = Diagnostic> {
        let named = |path: &Option<PathBuf>, written| misleading_name(path.as_deref()?, written);
        let format = self.output.as_deref().and_then(Format::of).map(Format::written);
        let output = named(&self.output, self.format.unwrap_or_default().written())
            .map(|own| own.with_optional_help(format.map(|name| format!("add --format {name}"))));
        let log = named(&self.log, "a log of CD++")
            .map(|own| own.with_help("`cdpp convert` makes csv, jsonl or vcd of a log"));
        let others = [named(&self.record, "an event file"), named(&self.drawing, "svg")];
        [output, log].into_iter().chain(others).flatten()
    }

    /// Gives what is written during the run, and where the drawing goes after it.
    pub(super) fn open(mut self, loaded: &Loaded) -> Result<(Files, Option<Sink>), Error> {
        // Old scripts ask for no log in this way, and a run without one is much faster.
        self.log.take_if(|path| is_null_device(path));
        let paths = [&self.output, &self.log, &self.record, &self.drawing].map(Option::as_deref);
        let (structure, windows_1252) = (&loaded.model.structure, loaded.is_windows_1252);
        let results: Vec<_> =
            paths.into_iter().flatten().filter(|path| *path != Path::new("-")).collect();
        let plan = |path| LogPlan::new(path, &loaded.model, windows_1252, &loaded.files, &results);
        let plan = self.log.as_deref().map(plan).transpose()?;
        let [output, log, record, drawing] = open_sinks(paths, &loaded.files)?;
        let format = self.format.unwrap_or(Format::of_dialect(loaded.model.dialect));
        let output = output.map(|sink| {
            OutputWriter::new(sink, format, self.layout, structure.top(), windows_1252)
        });
        let log = plan.zip(log).map(|(plan, sink)| plan.start(sink, self.log_kinds, self.layout));
        let log = log.transpose()?;
        let tap = self.on_output.map(|mut hear| -> Tap {
            let names = PortNames::of(structure.top());
            Box::new(move |line| hear(names.output(line.time, line.port, line.value)))
        });
        let recorder = Recorder { output: output.transpose()?, log, tap };
        let inputs = record.map(|sink| EventWriter::new(sink, &loaded.model));
        Ok((Files { recorder, inputs }, drawing))
    }
}
